// SPDX-License-Identifier: GPL-2.0
/*
 * Rows with an address, as xxd, hexdump, od, U-Boot, OpenOCD and gdb print them.
 *
 * "2bb2" is the bytes 2b b2 to xxd and b2 2b to U-Boot, in rows that look
 * alike. Both print a text column in the order of memory, which settles it.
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
	bool from_uboot;		/* by a prompt or a command beside the rows */
	size_t as_printed, reversed;	/* rows whose column shows that order */
};

/* The votes count the rows whose step to the next address fits each way to read them. */
struct survey {
	size_t votes[ARRAY_SIZE(forms)][ARRAY_SIZE(address_radixes)];
	size_t pairs, chained;
	struct row first_chained, longest;
	bool starred;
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
			if (forms[i].width != before->width ||
			    to - from != (u64)before->even * forms[i].bytes ||
			    (forms[i].radix == 2 && (r || before->tally.binary < before->tally.count)))
				continue;
			survey->votes[i][r]++;
			chained = true;
		}
	}
	survey->pairs++;
	if (chained && !survey->chained++)
		survey->first_chained = *before;
}

static void survey_text(struct survey *survey, struct span text)
{
	struct row before = {}, row;

	for (struct span line; span_take_line(&text, &line); before = row) {
		if (span_length(line) == 1 && *line.at == '*' && is_whole(&before))
			survey->starred |= span_length(before.address) != before.width;
		if (row_split(&row, row_skip_prompt(line), &notation) && is_whole(&before))
			survey_pair(survey, &before, &row);
		if (is_whole(&row) &&
		    row.even * row.width > survey->longest.even * survey->longest.width)
			survey->longest = row;
	}
}

/* Text is a listing if a quarter of its addresses follow on, or it has a colon or a "*". */
static bool find_layout(struct listing *listing, struct span text, bool od)
{
	const struct row *model = &listing->model;
	struct survey survey = {};
	size_t most = 0;
	bool octal;

	survey_text(&survey, text);
	if (survey.chained <= survey.pairs / 4 && !survey.longest.colon && !survey.starred)
		return false;
	listing->model = survey.chained > survey.pairs / 4 ? survey.first_chained : survey.longest;

	/*
	 * There are no votes if a "*" follows every row. Then offsets like od's
	 * are octal, unless the values are the 16-bit hex that hexdump prints.
	 */
	octal = span_length(model->address) == OD_ADDRESS_DIGITS && !model->colon &&
		(od || model->width != 4);
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		for (size_t r = 0; r < ARRAY_SIZE(address_radixes); r++) {
			const size_t score = 2 * survey.votes[i][r] + (r == octal);

			if (forms[i].width != model->width || score <= most)
				continue;
			most = score;
			listing->form = &forms[i];
			listing->address_radix = address_radixes[r];
		}
	}
	return listing->form;
}

/* Splits @line, and says whether its address is written as the model's is. */
static bool split_row(struct listing *listing, struct span line)
{
	const struct row *model = &listing->model;
	struct row *row = &listing->row;

	return row_split(row, row_skip_prompt(line), &notation) && row->colon == model->colon &&
	       row->address_0x == model->address_0x &&
	       span_length(row->address) >= span_length(model->address);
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
	       (row->even == model->even && row->width == model->width);
}

static enum line_kind classify(void *reader, struct span line)
{
	static const char *const commands[] = { "md.b ", "md.w ", "md.l ", "md.q ", "> md " };
	static const char *const prompts[] = {
		"=>", ">", "u-boot>", "(gdb)", "--type <ret>", "---type <return>",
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
	return LINE_BANNER;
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
	return scan_address(dump, address);
}

static int put_value(struct dump *dump, const struct value_form *form, struct span digits)
{
	u64 value;

	if (form->radix == 16)
		return dump_put_hex(dump, digits);
	if (!span_number(digits, form->radix, &value) || span_length(digits) != form->width ||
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

static int store(void *reader)
{
	struct listing *listing = reader;
	const struct row *row = &listing->row;
	struct dump *dump = listing->scan.dump;
	bool as_printed, reversed;
	size_t before;

	if (listing->scan.ended)
		return dump_fail(dump, dump->at,
				 "more data after the end of the listing; keep one read in each file");
	if (!fits(row, listing->form->width))
		return dump_fail(dump, dump->at, DUMP_GARBAGE);
	if (seek(listing))
		return -1;
	listing->scan.ended = row->width != listing->form->width || row->even < row->tally.count;
	before = dump->bytes;
	for (struct span values = row->values; !span_empty(values);)
		if (put_value(dump, listing->form, row_take_value(&values, &notation)))
			return -1;
	listing->row_bytes = dump->bytes - before;
	as_printed = column_shows(listing, 1);
	reversed = column_shows(listing, listing->form->bytes);
	listing->as_printed += as_printed && !reversed;
	listing->reversed += reversed && !as_printed;
	return 0;
}

/* The rows of xxd and of U-Boot's md.w are alike once the column is gone or blank. */
static bool order_is_unclear(const struct listing *listing)
{
	const struct row *model = &listing->model;
	const struct dump *dump = listing->scan.dump;

	if (dump->hint != DUMP_DETECTED || dump->big_endian || !model->colon ||
	    model->address_0x || model->width != 4 || span_find(dump->text, "md.w") ||
	    (!span_empty(model->column) && !span_only(model->address, "0")))
		return false;
	for (size_t i = 0; i + 1 < dump->bytes; i += 2)
		if (dump->data[i] != dump->data[i + 1])
			return true;
	return false;
}

static int settle_order(const struct listing *listing)
{
	struct dump *dump = listing->scan.dump;
	const bool shown_reversed = listing->reversed > listing->as_printed;
	const bool reverse = shown_reversed || (!listing->as_printed && !dump->big_endian &&
						dump->hint != DUMP_BYTE_ORDER);

	if (shown_reversed && dump->big_endian)
		return dump_fail(dump, listing->scan.first,
				 "the text column shows that the words are little-endian; leave out {endian}");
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
	return listing->model.address_0x || listing->from_uboot ||
	       (listing->model.colon && dump->address.value &&
		(listing->as_printed <= listing->reversed || dump->big_endian));
}

static int listing_read(struct dump *dump)
{
	struct listing listing = { .scan = { .dump = dump, .classify = classify, .store = store } };

	if (!find_layout(&listing, dump->text, dump->hint == DUMP_OD))
		return 0;
	if (scan_lines(&listing.scan, &listing))
		return -1;
	if (listing.star)
		return dump_fail(dump, listing.star,
				 "the listing is cut short: no address follows the \"*\"" DUMP_AGAIN);
	if (!has_addresses(&listing))
		dump->address = (struct pufkey_address){};
	return settle_order(&listing);
}

static size_t listing_probe(struct span text)
{
	struct listing listing = {};
	size_t claimed = 0;

	if (!find_layout(&listing, text, false))
		return 0;
	for (struct span line; span_take_line(&text, &line);)
		if (split_row(&listing, line))
			claimed += span_length(line);
	return claimed;
}

const struct dump_reader dump_listing = { listing_probe, listing_read };
