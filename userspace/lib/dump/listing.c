// SPDX-License-Identifier: GPL-2.0
/*
 * Listings with an address on each row.
 *
 * "2bb2" is the bytes 2b b2 to xxd and b2 2b to U-Boot, in rows that look
 * alike. Both print a text column in the order of memory, which settles it.
 * So groups are stored as printed, and turned round at the end if need be.
 */
#include "dump.h"
#include "row.h"

struct listing {
	struct dump *dump;
	struct layout layout;
	size_t line;
	u64 first_address, next_address;
	size_t row_bytes;		/* of the last row */
	size_t first_line, star_line, stray_line;
	size_t padding_bytes;		/* that od added to the last word */
	bool ended;
	bool from_uboot;		/* by a prompt or a command beside the rows */
	size_t as_printed, reversed;	/* rows whose column shows that order */
};

static void reverse_groups(u8 *data, size_t bytes, size_t group_bytes)
{
	for (size_t at = 0; at < bytes; at += group_bytes) {
		const size_t end = at + group_bytes < bytes ? at + group_bytes :
							      bytes;

		for (size_t i = at, j = end - 1; i < j; i++, j--) {
			const u8 byte = data[i];

			data[i] = data[j];
			data[j] = byte;
		}
	}
}

static bool column_shows(struct span column, const u8 *data, size_t bytes)
{
	if (span_length(column) == bytes + 2)
		column = (struct span){ column.at + 1, column.end - 1 };
	if (span_length(column) != bytes)
		return false;
	for (size_t i = 0; i < bytes; i++)
		if (data[i] >= ' ' && data[i] <= '~' && data[i] != (u8)column.at[i])
			return false;
	return true;
}

static void weigh_column(struct listing *listing, const struct row *row)
{
	const size_t bytes = listing->row_bytes;
	const size_t group_bytes = listing->layout.group_bytes;
	u8 *data = listing->dump->data + listing->dump->bytes - bytes;
	bool as_printed, reversed;

	if (group_bytes == 1 || span_empty(row->column))
		return;
	as_printed = column_shows(row->column, data, bytes);
	reverse_groups(data, bytes, group_bytes);
	reversed = column_shows(row->column, data, bytes);
	reverse_groups(data, bytes, group_bytes);
	listing->as_printed += as_printed && !reversed;
	listing->reversed += reversed && !as_printed;
}

static int put_group(struct listing *listing, struct span digits)
{
	const struct layout *layout = &listing->layout;
	const size_t bytes = layout->group_bytes;
	u64 value;

	if (layout->radix == 16)
		return dump_put_hex(listing->dump, listing->line, digits);
	if (!span_number(digits, layout->radix, &value) ||
	    span_length(digits) != layout->model.digits ||
	    (bytes < 8 && value >> (8 * bytes)))
		return dump_fail(listing->dump, listing->line,
				 "the values are neither hex nor octal; dump in hex, as with od -t x1");
	return dump_put_word(listing->dump, listing->line, value, bytes, true);
}

/* A "*" stands for copies of the row above it, up to @address. */
static int repeat_row(struct listing *listing, u64 address)
{
	const size_t row_bytes = listing->row_bytes;
	const u64 bytes = address - listing->next_address;
	u8 *out = dump_extend(listing->dump, listing->line, bytes);

	if (!out)
		return -1;
	for (size_t i = 0; i < bytes; i++)
		out[i] = (out - row_bytes)[i];
	listing->next_address = address;
	return 0;
}

static int seek(struct listing *listing, const struct row *row)
{
	struct dump *dump = listing->dump;
	u64 address;

	if (!span_number(row->address, listing->layout.address_radix, &address))
		return dump_fail_damaged(dump, listing->line);
	if (!listing->first_line) {
		listing->first_line = listing->line;
		listing->first_address = address;
		listing->next_address = address;
	}
	if (listing->star_line && address > listing->next_address &&
	    (!row->count ||
	     !((address - listing->next_address) % listing->row_bytes)) &&
	    repeat_row(listing, address))
		return -1;
	listing->star_line = 0;

	if (!row->count &&
	    listing->next_address - address < listing->layout.group_bytes &&
	    listing->next_address - address < dump->bytes)
		listing->padding_bytes = (size_t)(listing->next_address - address);
	else if (address != listing->next_address)
		return dump_fail_address(dump, listing->line, address,
					 listing->next_address);
	return 0;
}

/* A last row of less than a group has nothing to be shorter than. */
static bool fits(const struct row *row, const struct row *model)
{
	if (row->garbage || row->tail_digits % 2)
		return false;
	return row->digits == model->digits || !row->count ||
	       (row->count == 1 && row->digits < model->digits &&
		!(row->digits % 2) && !span_empty(row->column));
}

static int read_row(struct listing *listing, const struct row *row)
{
	struct span groups = row->groups;
	struct dump *dump = listing->dump;
	size_t before;

	if (listing->ended)
		return dump_fail(dump, listing->line,
				 "more data after the end of the listing; keep one read in each file");
	if (listing->stray_line)
		return dump_fail_garbage(dump, listing->stray_line);
	if (!fits(row, &listing->layout.model) || (!row->count && row->colon))
		return dump_fail_garbage(dump, listing->line);
	if (seek(listing, row))
		return -1;
	listing->ended = !row->count || row->tail_digits ||
			 row->digits != listing->layout.model.digits;
	before = dump->bytes;
	while (!span_empty(groups))
		if (put_group(listing, row_take_group(&groups)))
			return -1;
	listing->row_bytes = dump->bytes - before;
	listing->next_address += listing->row_bytes;
	weigh_column(listing, row);
	return 0;
}

/* A long dump is often asked for in parts. The addresses vouch for the join. */
static bool is_prompt(struct span line)
{
	static const char *const prompts[] = {
		"=>", ">", "U-Boot>", "(gdb)", "--Type <RET>", "---Type <return>",
	};

	for (size_t i = 0; i < ARRAY_SIZE(prompts); i++)
		if (span_take_text(&line, prompts[i]))
			return true;
	return false;
}

static bool is_uboot_line(struct span line)
{
	static const char *const marks[] = { "md.b ", "md.w ", "md.l ", "md.q ", "> md " };

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++)
		if (span_contains(line, marks[i]))
			return true;
	return span_take_text(&line, "=>");
}

/* Without a colon, a date or a word such as "deadbeef" is an address too. */
static bool is_row(const struct listing *listing, const struct row *row)
{
	const struct row *model = &listing->layout.model;

	if (!row_addressed_like(row, model))
		return false;
	if (!row->count && span_only(row->address, "abcdefABCDEF"))
		return false;
	if (row->colon)
		return listing->first_line || span_length(row->address) >= 6 ||
		       row->count == model->count;
	if (listing->first_line && !listing->ended)
		return true;
	return row->count == model->count && row->digits == model->digits;
}

static bool resembles_data(const struct row *model, struct span line)
{
	const size_t length = (size_t)(model->groups.end - model->address.at) + 2;
	struct span head = line;

	if (span_length(head) > length)
		head.end = head.at + length;
	return dump_resembles_words(line, model->digits, model->count) ||
	       dump_resembles_row(head, span_length(model->address) +
					model->count * model->digits);
}

static int read_line(struct listing *listing, struct span line)
{
	const struct row *model = &listing->layout.model;
	const bool inside = listing->first_line && !listing->ended;
	struct row row;

	if (row_parse(&row, line) && is_row(listing, &row))
		return read_row(listing, &row);
	if (resembles_data(model, line))
		return dump_fail_damaged(listing->dump, listing->line);
	listing->from_uboot |= is_uboot_line(line);
	if (inside && span_is(line, "*") && !listing->stray_line)
		listing->star_line = listing->line;
	else if (inside && !listing->stray_line && !is_prompt(line))
		listing->stray_line = listing->line;
	return 0;
}

/* xxd's rows, and those of U-Boot's md.w, once the column is gone or blank. */
static bool order_is_unclear(const struct listing *listing)
{
	const struct row *model = &listing->layout.model;
	const struct dump *dump = listing->dump;

	if (dump->hint != DUMP_DETECTED || dump->big_endian || !model->colon ||
	    model->address_0x || model->digits != 4 ||
	    span_contains(dump->text, "md.w"))
		return false;
	if (!span_empty(model->column) && !span_only(model->address, "0"))
		return false;
	for (size_t i = 0; i + 1 < dump->bytes; i += 2)
		if (dump->data[i] != dump->data[i + 1])
			return true;
	return false;
}

static int settle_order(struct listing *listing)
{
	struct dump *dump = listing->dump;
	bool reverse = !dump->big_endian && dump->hint != DUMP_BYTE_ORDER;

	if (listing->reversed > listing->as_printed) {
		if (dump->big_endian)
			return dump_fail(dump, listing->first_line,
					 "the text column shows that the words are little-endian; leave out --endian");
		reverse = true;
	} else if (listing->as_printed) {
		reverse = false;
	} else if (order_is_unclear(listing)) {
		return dump_fail(dump, listing->first_line,
				 "ambiguous: the groups may be bytes in order or 16-bit words; give --format xxd or --format uboot");
	}
	if (reverse)
		reverse_groups(dump->data, dump->bytes,
			       listing->layout.group_bytes);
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
	const struct row *model = &listing->layout.model;
	const struct dump *dump = listing->dump;

	if (dump->column != DUMP_COLUMN_UNNAMED)
		return dump->column == DUMP_COLUMN_ADDRESSES;
	if (model->address_0x || listing->from_uboot)
		return true;
	if (!model->colon || (listing->as_printed > listing->reversed && !dump->big_endian))
		return false;
	return listing->first_address;
}

static int listing_read(struct dump *dump)
{
	struct listing listing = { .dump = dump };
	struct lines lines = lines_of(dump->text);

	if (!layout_find(&listing.layout, dump->text, dump->hint == DUMP_OD))
		return 0;
	while (lines_next(&lines)) {
		listing.line = lines.number;
		if (read_line(&listing, lines.line))
			return -1;
	}
	if (listing.star_line)
		return dump_fail(dump, listing.star_line,
				 "the listing is cut short: no address follows the \"*\"; capture the dump again");
	if (has_addresses(&listing))
		dump->address = (struct pufkey_address){ listing.first_address, true };
	return settle_order(&listing);
}

static size_t listing_probe(struct span text)
{
	struct layout layout;

	return layout_find(&layout, text, false) ?
		       row_count_claimed(text, &layout.model) : 0;
}

const struct dump_reader dump_listing = { listing_probe, listing_read };
