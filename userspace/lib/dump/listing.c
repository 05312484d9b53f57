// SPDX-License-Identifier: GPL-2.0
/*
 * Rows with an address, as xxd, hexdump, od, U-Boot, OpenOCD, gdb, pyOCD and
 * devmem2 print them.
 *
 * "2bb2" is the bytes 2b b2 to xxd and b2 2b to U-Boot, in rows that look
 * alike. Both print a text column in the order of memory, which settles it.
 * Other tools' columns only repeat the digits, and settle nothing.
 * So values are stored as printed, and turned round at the end if need be.
 */
#include "readers.h"
#include "row.h"
#include "scan.h"

/* A shorter number before a colon may be a time or a label, such as "DAC:". */
#define SURE_ADDRESS_DIGITS	6
/* od and hexdump pad their offsets to this width. */
#define OD_ADDRESS_DIGITS	7

/* Any digit may be hex, so rows are split as hex and the width tells the rest. */
static const struct notation notation = { 16, "0x", 2, true };

/* Where two have one width, the steps of the addresses decide, or else the first wins. */
static const struct value_form {
	u8 width, radix, bytes;
} forms[] = {
	{ 2, 16, 1 }, { 4, 16, 2 }, { 8, 16, 4 }, { 16, 16, 8 }, { 32, 16, 16 },
	{ 3, 8, 1 }, { 6, 8, 2 }, { 11, 8, 4 }, { 22, 8, 8 },
	{ 8, 2, 1 },
};

static const u8 address_radixes[] = { 16, 8, 10 };

struct listing {
	struct scan scan;
	struct row model, row;		/* a typical row, and the current one */
	const struct value_form *form;
	unsigned int address_radix;
	const char *star;		/* a "*" that no row has followed yet */
	size_t row_bytes;		/* of the last row */
	size_t padding_bytes;		/* that od added to the last word */
	bool unpadded;			/* each row has one value, with no leading zeros */
	bool radix_unclear;		/* no step between addresses shows it */
	bool from_uboot, from_pyocd;	/* by a prompt or a command beside the rows */
	bool column_may_echo;		/* it is not laid out as by a tool that shows memory */
	size_t as_printed, reversed;	/* rows whose column shows that order */
};

/* The votes count the rows whose step to the next address fits each way to read them. */
struct survey {
	size_t votes[ARRAY_SIZE(forms)][ARRAY_SIZE(address_radixes)];
	size_t pairs, chained;
	struct row first_chained, longest;
	bool starred, zero_led, lettered;
};

/* Only xxd ends a row with a narrower value, and it always has the column. */
static bool is_regular(const struct row *row)
{
	return span_empty(row->rest) && row->widest == row->width &&
	       row->tally.count <= row->even + !span_empty(row->column);
}

static bool is_whole(const struct row *row)
{
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++)
		if (forms[i].width == row->width)
			return is_regular(row);
	return false;
}

static bool is_lone(const struct row *row)
{
	return row->tally.count == 1 && span_empty(row->rest) && span_empty(row->column);
}

/* A lone value may be unpadded. After a short number, it is a count unless it shows hex. */
static bool may_have_form(const struct row *row, const struct value_form *form)
{
	if (form->width == row->width && !row->loose)
		return true;
	return is_lone(row) && form->radix == 16 && row->width <= form->width &&
	       form->bytes <= sizeof(u64) &&
	       (row->tally.marked || row->tally.lower || row->tally.upper ||
		span_length(row->address) >= SURE_ADDRESS_DIGITS);
}

static void survey_pair(struct survey *survey, const struct row *before, const struct row *row)
{
	bool chained = false;
	u64 from, to;

	for (size_t r = 0; r < ARRAY_SIZE(address_radixes); r++) {
		if (!span_number(before->address, address_radixes[r], &from) ||
		    !span_number(row->address, address_radixes[r], &to))
			continue;
		for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
			/* Only xxd prints bits, and they count only beside hex addresses. */
			if (!may_have_form(before, &forms[i]) ||
			    to - from != (u64)before->even * forms[i].bytes ||
			    (forms[i].radix == 2 && (r || before->tally.binary < before->tally.count)))
				continue;
			survey->votes[i][r]++;
			chained = true;
		}
	}
	survey->pairs++;
	survey->zero_led |= before->tally.zero_led && span_length(before->address) >= SURE_ADDRESS_DIGITS;
	if (chained && !survey->chained++)
		survey->first_chained = *before;
}

static void survey_text(struct survey *survey, struct span text)
{
	struct row before = {}, row;

	for (struct span line; span_take_line(&text, &line);) {
		if (span_length(line) == 1 && *line.at == '*' && is_whole(&before)) {
			survey->starred |= span_length(before.address) != before.width;
			before = (struct row){};
		}
		if (!row_split(&row, row_skip_prompt(line), &notation))
			continue;
		if (is_whole(&before) || is_lone(&before))
			survey_pair(survey, &before, &row);
		survey->lettered |= span_length(row.address) == OD_ADDRESS_DIGITS &&
				    survey->starred && !span_only(row.address, "0123456789");
		if (is_whole(&row) && !row.loose &&
		    row.even * row.width > survey->longest.even * survey->longest.width)
			survey->longest = row;
		before = row;
	}
}

/* Text is a listing if a quarter of its addresses follow on, or it has a colon or a "*". */
static bool find_layout(struct listing *listing, struct span text, enum dump_hint hint)
{
	struct row *model = &listing->model;
	struct survey survey = {};
	size_t most = 0;
	bool octal;

	survey_text(&survey, text);
	if (survey.chained <= survey.pairs / 4 && !survey.longest.colon && !survey.starred)
		return false;
	listing->model = survey.chained > survey.pairs / 4 ? survey.first_chained : survey.longest;

	/* There are no votes if a "*" follows every row, and od's offsets look like hexdump's. */
	octal = span_length(model->address) == OD_ADDRESS_DIGITS && !model->colon &&
		!survey.lettered && (hint == DUMP_OD || hint == DUMP_DETECTED);
	listing->radix_unclear = octal && hint == DUMP_DETECTED && survey.starred && !survey.chained;
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		for (size_t r = 0; r < ARRAY_SIZE(address_radixes); r++) {
			const size_t score = 2 * survey.votes[i][r] + (r == octal);

			if (score <= most ||
			    (forms[i].width != model->width && !(is_lone(model) && survey.votes[i][r])))
				continue;
			most = score;
			listing->form = &forms[i];
			listing->address_radix = address_radixes[r];
		}
	}
	if (!listing->form)
		return false;
	listing->unpadded = is_lone(model) && listing->form->radix == 16 && !survey.zero_led &&
			    listing->form->bytes <= sizeof(u64) && survey.chained;
	model->width = listing->form->width;
	return true;
}

/* Splits @line, and says whether its address is written as the model's is. */
static bool split_row(struct listing *listing, struct span line)
{
	const struct row *model = &listing->model;
	struct row *row = &listing->row;

	return row_split(row, row_skip_prompt(line), &notation) && row->colon == model->colon &&
	       row->address_0x == model->address_0x &&
	       (!row->loose || is_lone(model)) &&
	       (span_length(row->address) >= span_length(model->address) ||
		(is_lone(model) && span_length(model->address) < SURE_ADDRESS_DIGITS));
}

/* A date or a word such as "deadbeef" passes for an address, so a first row needs more. */
static bool is_row(const struct listing *listing)
{
	const struct row *model = &listing->model, *row = &listing->row;

	if (!row->even && span_only(row->address, "abcdefABCDEF"))
		return false;
	if (row->colon)
		return listing->scan.first || span_length(row->address) >= SURE_ADDRESS_DIGITS ||
		       row->even == model->even;
	return (listing->scan.first && !listing->scan.ended) ||
	       (row->even == model->even && (row->width == model->width || listing->unpadded));
}

static enum line_kind classify(void *reader, struct span line)
{
	static const char *const commands[] = { "md.b ", "md.w ", "md.l ", "md.q ", "> md " };
	static const char *const prompts[] = {
		"=>", ">", "u-boot>", "(gdb)", "--type <ret>", "---type <return>",
		"pyocd>", "/dev/mem opened", "memory mapped at",
	};
	struct listing *listing = reader;
	const struct row *model = &listing->model;
	const struct scan *scan = &listing->scan;

	if (split_row(listing, line) && is_row(listing))
		return LINE_DATA;
	/* The column is cut off, since its letters would hide a damaged row. */
	if (scan_resembles_words(line, model->width, model->even) ||
	    scan_resembles_row(span_head(line, (size_t)(model->values.end - model->address.at) + 2),
			       span_length(model->address) + model->even * model->width))
		return LINE_DAMAGED;
	listing->from_pyocd |= span_find(line, "pyocd") || span_find(line, "pyOCD");
	listing->from_uboot |= span_find(line, "=>") == line.at;
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		listing->from_uboot |= !!span_find(line, commands[i]);
	if (span_length(line) == 1 && *line.at == '*' && scan->first && !scan->ended &&
	    !scan->stray) {
		listing->star = line.at;
		return LINE_HARMLESS;
	}
	/* A long dump is often asked for in parts. The addresses vouch for the join. */
	for (size_t i = 0; i < ARRAY_SIZE(prompts); i++)
		if (span_take(&line, prompts[i]))
			return LINE_HARMLESS;
	return span_find(line, "devmem") ? LINE_HARMLESS : LINE_BANNER;
}

/* Where byte @i of @bytes goes if each value is turned round. The last may be short. */
static size_t mirror(size_t i, size_t bytes, size_t value_bytes)
{
	const size_t first = i & ~(value_bytes - 1), last = i | (value_bytes - 1);

	return first + (last < bytes ? last : bytes - 1) - i;
}

/* Does the column show the last row's printable bytes, with @value_bytes turned round? */
static bool column_shows(const struct listing *listing, size_t value_bytes)
{
	const size_t bytes = listing->row_bytes;
	const u8 *data = listing->scan.dump->data + listing->scan.dump->bytes - bytes;
	const struct span column = listing->row.column;
	const bool framed = span_length(column) == bytes + 2;

	if (listing->form->bytes == 1 || (!framed && span_length(column) != bytes))
		return false;
	for (size_t i = 0; i < bytes; i++) {
		const u8 byte = data[mirror(i, bytes, value_bytes)];

		if (byte >= ' ' && byte <= '~' && byte != (u8)column.at[framed + i])
			return false;
	}
	return true;
}

/* Fills in what a "*" stood for, and checks that the row's address follows on. */
static int seek(struct listing *listing)
{
	struct dump *dump = listing->scan.dump;
	const u64 next = dump->address.value + dump->bytes;
	const bool closing = !listing->row.even;
	u64 address;

	if (!span_number(listing->row.address, listing->address_radix, &address))
		return dump_fail(dump, dump->at, SCAN_DAMAGED);
	if (listing->star && address > next &&
	    (closing || !((address - next) % listing->row_bytes))) {
		u8 *out = dump_extend(dump, address - next);

		if (!out)
			return -1;
		for (; out < dump->data + dump->bytes; out++)
			*out = *(out - listing->row_bytes);
	} else if (closing && next - address < listing->form->bytes &&
		   next - address < dump->bytes) {
		listing->padding_bytes = (size_t)(next - address);
		address = next;
	}
	listing->star = NULL;
	return scan_address(dump, address, listing->address_radix,
			    listing->row.address_0x ? 0 : (int)span_length(listing->row.address));
}

static int put_value(struct dump *dump, const struct value_form *form, struct span digits,
		     bool unpadded)
{
	u64 value;

	if (form->radix == 16 && !unpadded)
		return dump_put_hex(dump, digits);
	if (!span_number(digits, form->radix, &value) ||
	    (!unpadded && span_length(digits) != form->width) ||
	    (form->bytes < sizeof(value) && value >> (8 * form->bytes)))
		return dump_fail(dump, dump->at,
				 "the values are neither hex nor octal; dump in hex, as with od -t x1");
	return dump_put_word(dump, value, form->bytes, true);
}

/* The last row may be a closing address, or end in a value of fewer whole bytes. */
static bool fits(const struct row *row, size_t width)
{
	if (!is_regular(row) || (row->tally.digits - row->even * row->width) % 2)
		return false;
	if (!row->even)
		return !row->colon;
	return row->width == width || (row->even == 1 && row->width < width &&
				       !(row->width % 2) && !span_empty(row->column));
}

/* od frames its column with "><". xxd, U-Boot and tcpdump do not, and have their own gaps. */
static bool column_may_echo(const struct row *row, size_t bytes)
{
	if (span_length(row->column) != bytes)
		return *row->column.at != '>';
	return row->address_0x ? row->width > 4 : !row->colon || row->values.at[1] == ' ';
}

static int store(void *reader)
{
	struct listing *listing = reader;
	const struct row *row = &listing->row;
	struct dump *dump = listing->scan.dump;
	const bool unpadded = listing->unpadded && is_lone(row) && row->width < listing->form->width;
	bool as_printed, reversed;
	size_t before;

	if (listing->scan.ended)
		return dump_fail(dump, dump->at,
				 "more data after the end of the listing; keep one read in each file");
	if (!unpadded && !fits(row, listing->form->width))
		return dump_fail(dump, dump->at, DUMP_GARBAGE);
	if (seek(listing))
		return -1;
	listing->scan.ended = !unpadded &&
			      (row->width != listing->form->width || row->even < row->tally.count);
	before = dump->bytes;
	for (struct span values = row->values; !span_empty(values);)
		if (put_value(dump, listing->form, row_take_value(&values, &notation), unpadded))
			return -1;
	listing->row_bytes = dump->bytes - before;
	as_printed = column_shows(listing, 1);
	reversed = column_shows(listing, listing->form->bytes);
	listing->as_printed += as_printed && !reversed;
	listing->reversed += reversed && !as_printed;
	listing->column_may_echo |= as_printed && !reversed && column_may_echo(row, listing->row_bytes);
	return 0;
}

/* The rows of xxd and of U-Boot's md.w are alike once the column is gone or blank. */
static bool order_is_unclear(const struct listing *listing)
{
	const struct row *model = &listing->model;
	const struct dump *dump = listing->scan.dump;

	if (dump->hint != DUMP_DETECTED || dump_endian_given(dump) || !model->colon ||
	    (listing->unpadded && span_empty(model->column)) || listing->from_pyocd ||
	    model->address_0x || model->width != 4 || span_find(dump->text, "md.w") ||
	    (!span_empty(model->column) && !span_only(model->address, "0")))
		return false;
	for (size_t i = 0; i + 1 < dump->bytes; i += 2)
		if (dump->data[i] != dump->data[i + 1])
			return true;
	return false;
}

/* xxd prints groups of bytes, which are not words and have no order to be set. */
static bool has_groups(const struct listing *listing)
{
	const struct dump *dump = listing->scan.dump;

	if (listing->reversed > listing->as_printed)
		return false;
	return dump->hint == DUMP_BYTE_ORDER ||
	       (dump->hint == DUMP_DETECTED && listing->as_printed && !listing->column_may_echo &&
		!listing->from_uboot && listing->model.colon &&
		(listing->model.width == 4 || !dump->address.value));
}

static int settle_order(const struct listing *listing)
{
	struct dump *dump = listing->scan.dump;
	const bool as_printed = listing->as_printed && listing->as_printed >= listing->reversed;
	const bool little = dump->little_endian || !as_printed || listing->from_pyocd;
	const bool reverse = little && !dump->big_endian && !has_groups(listing);

	if (!little && !dump->big_endian && listing->column_may_echo && !has_groups(listing))
		return dump_fail(dump, listing->scan.first,
				 "ambiguous: the text column may show memory, or each word with its highest byte first; give {endian} little or {endian} big");
	if (!listing->reversed && !listing->as_printed && order_is_unclear(listing))
		return dump_fail(dump, listing->scan.first,
				 "ambiguous: the groups may be bytes in order or 16-bit words; give {format} xxd or {format} uboot");
	for (size_t i = 0; reverse && listing->form->bytes > 1 && i < dump->bytes; i++) {
		const size_t j = mirror(i, dump->bytes, listing->form->bytes);
		const u8 byte = dump->data[i];

		if (j > i) {
			dump->data[i] = dump->data[j];
			dump->data[j] = byte;
		}
	}
	dump->bytes -= listing->padding_bytes;
	return 0;
}

/*
 * Debuggers write 0x, and hexdump and od write no colon. That leaves xxd and
 * U-Boot, of which only xxd prints groups of bytes in order. The rows of xxd -e
 * and xxd -g1 are just like U-Boot's, but start at 0. So a listing from 0 has
 * addresses only if something beside the rows shows that U-Boot printed it.
 */
static bool has_addresses(const struct listing *listing)
{
	const struct dump *dump = listing->scan.dump;

	if (dump->hint != DUMP_DETECTED)
		return dump->hint == DUMP_ADDRESSES;
	return listing->model.address_0x || listing->from_uboot || listing->from_pyocd ||
	       ((listing->model.colon || listing->model.loose) && dump->address.value &&
		(listing->as_printed <= listing->reversed || dump->big_endian ||
		 (dump->little_endian && !has_groups(listing))));
}

static int listing_read(struct dump *dump)
{
	struct listing listing = { .scan = { .dump = dump, .classify = classify, .store = store } };

	if (!find_layout(&listing, dump->text, dump->hint))
		return 0;
	if (listing.radix_unclear)
		return dump_fail(dump, listing.model.line.at,
				 "ambiguous: the offsets may be octal or hex, so the length is unknown; give {format} od or {format} hexdump, or dump again with -v");
	if (scan_lines(&listing.scan, &listing))
		return -1;
	if (listing.star)
		return dump_fail(dump, listing.star,
				 "the listing is cut short: no address follows the \"*\"" DUMP_AGAIN);
	/* Little shows that a line with one value was a row, once it is damaged. */
	if (listing.unpadded && dump->hint == DUMP_DETECTED &&
	    !((dump->bytes + listing.form->bytes) % SCAN_ROUNDER_BYTES))
		return dump_fail(dump, listing.scan.first,
				 "ambiguous: one value is missing from a round size, so the first may be lost" DUMP_AGAIN
				 ", or give {format} gdb to take it as it is");
	if (settle_order(&listing))
		return -1;
	if (!has_addresses(&listing))
		dump->address = (struct pufkey_address){};
	return 0;
}

static size_t listing_probe(struct span text)
{
	struct listing listing = {};
	size_t claimed = 0;

	if (!find_layout(&listing, text, DUMP_DETECTED))
		return 0;
	for (struct span line; span_take_line(&text, &line);)
		if (split_row(&listing, line))
			claimed += span_length(line);
	return claimed;
}

const struct dump_reader dump_listing = { listing_probe, listing_read };
