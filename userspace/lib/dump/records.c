// SPDX-License-Identifier: GPL-2.0
/* Intel HEX and Motorola S-records: lines with an address and a checksum. */
#include "dump.h"

/* Intel HEX: a count, an address, a type, 255 bytes and a checksum. */
#define MAX_RECORD_BYTES 260

enum ihex_type {
	IHEX_DATA,
	IHEX_END,
	IHEX_SEGMENT,
	IHEX_SEGMENT_START,
	IHEX_LINEAR,
	IHEX_LINEAR_START,
};

struct records {
	struct dump *dump;
	struct lines lines;
	u8 record[MAX_RECORD_BYTES];
	size_t record_bytes;
	u64 base, next_address;
	size_t data_records;
	bool ended;
};

struct record_format {
	/* Takes the start mark off @line, if it begins like a record. */
	bool (*take_mark)(struct span *line);
	int (*interpret)(struct records *records);
	size_t uncounted_bytes;
	u8 sum;
	bool needs_end;
};

static u64 field(const struct records *records, size_t at, size_t bytes)
{
	u64 value = 0;

	for (size_t i = 0; i < bytes; i++)
		value = value << 8 | records->record[at + i];
	return value;
}

/* The data runs from @at up to the checksum. */
static int put_data(struct records *records, u64 address, size_t at)
{
	const size_t bytes = records->record_bytes - 1 - at;
	const size_t line = records->lines.number;
	struct dump *dump = records->dump;
	u8 *out;

	records->data_records++;
	if (!bytes)
		return 0;
	if (dump->bytes && address != records->next_address)
		return dump_fail_address(dump, line, address,
					 records->next_address);
	if (!dump->bytes)
		dump->address = (struct pufkey_address){ address, true };
	out = dump_extend(dump, line, bytes);
	if (!out)
		return -1;
	memcpy(out, records->record + at, bytes);
	records->next_address = address + bytes;
	return 0;
}

static int fail_type(struct records *records)
{
	return dump_fail(records->dump, records->lines.number,
			 "a record of unknown type, or of the wrong length for its type; export the dump again");
}

static bool starts_with_hex(struct span line, size_t digits)
{
	if (span_length(line) < digits)
		return false;
	line.end = line.at + digits;
	return span_length(span_take_hex(&line)) == digits;
}

static bool ihex_take_mark(struct span *line)
{
	return span_take(line, ':') && starts_with_hex(*line, 8);
}

static int ihex_interpret(struct records *records)
{
	const u8 type = records->record[3];

	switch (type) {
	case IHEX_DATA:
		return put_data(records, records->base + field(records, 1, 2), 4);
	case IHEX_END:
		records->ended = true;
		return 0;
	case IHEX_SEGMENT:
	case IHEX_LINEAR:
		if (records->record[0] != 2)
			return fail_type(records);
		records->base = field(records, 4, 2)
				<< (type == IHEX_LINEAR ? 16 : 4);
		return 0;
	case IHEX_SEGMENT_START:
	case IHEX_LINEAR_START:
		return 0;
	default:
		return fail_type(records);
	}
}

static bool srec_take_mark(struct span *line)
{
	if (!span_take_text(line, "S") || !starts_with_hex(*line, 9) ||
	    !is_digit(*line->at))
		return false;
	line->at++;
	return true;
}

static int srec_interpret(struct records *records)
{
	static const u8 address_bytes[10] = { 2, 2, 3, 4, 0, 2, 3, 4, 3, 2 };
	const unsigned int type = digit_value(records->lines.line.at[1]);
	const size_t bytes = address_bytes[type];
	u64 address;

	if (!bytes || records->record_bytes < bytes + 2)
		return fail_type(records);
	address = field(records, 1, bytes);
	if (type >= 1 && type <= 3)
		return put_data(records, address, 1 + bytes);
	if ((type == 5 || type == 6) && address != records->data_records)
		return dump_fail(records->dump, records->lines.number,
				 "this counts %zu records, but there are %zu; capture the dump again",
				 (size_t)address, records->data_records);
	records->ended = type >= 7;
	return 0;
}

static int read_record(struct records *records,
		       const struct record_format *format, struct span rest)
{
	const struct span digits = span_take_hex(&rest);
	const size_t line = records->lines.number;
	struct dump *dump = records->dump;
	u8 sum = 0;

	if (records->ended)
		return dump_fail(dump, line,
				 "a record after the end record; keep one read in each file");
	records->record_bytes = format->uncounted_bytes + hex_byte(digits.at);
	if (span_length(digits) < 2 * records->record_bytes)
		return dump_fail(dump, line,
				 "the record is cut short or holds garbage; capture the dump again");
	for (size_t i = 0; i < records->record_bytes; i++) {
		records->record[i] = hex_byte(digits.at + 2 * i);
		sum += records->record[i];
	}
	if (sum != format->sum)
		return dump_fail(dump, line, "bad checksum; capture the dump again");
	if (format->interpret(records))
		return -1;
	/* A prompt may follow a file that has no last line end. */
	rest.at = digits.at + 2 * records->record_bytes;
	if (!span_empty(rest) &&
	    (!records->ended || format->take_mark(&rest)))
		return dump_fail_garbage(dump, line);
	return 0;
}

static size_t usual_digits(struct span text, const struct record_format *format)
{
	struct lines lines = lines_of(text);
	size_t longest = 0;

	for (int seen = 0; seen < 4 && lines_next(&lines);) {
		if (!format->take_mark(&lines.line))
			continue;
		seen++;
		if (span_length(lines.line) > longest)
			longest = span_length(lines.line);
	}
	return longest;
}

static int read_lines(struct records *records,
		      const struct record_format *format)
{
	struct dump *dump = records->dump;
	const size_t digits = usual_digits(dump->text, format);
	struct lines *lines = &records->lines;
	size_t last = 0, stray = 0;

	while (digits && lines_next(lines)) {
		struct span rest;

		lines->line = span_skip_prompt(lines->line);
		rest = lines->line;
		if (format->take_mark(&rest)) {
			if (stray)
				return dump_fail_garbage(dump, stray);
			if (read_record(records, format, rest))
				return -1;
			last = lines->number;
		} else if (records->ended) {
			continue;
		} else if (dump_resembles_run(lines->line, digits) ||
			   dump_resembles_row(lines->line, digits)) {
			return dump_fail_damaged(dump, lines->number);
		} else if (last && !stray) {
			stray = lines->number;
		}
	}
	if (last && format->needs_end && !records->ended)
		return dump_fail(dump, last,
				 "the file is cut short: no end record follows; capture the dump again");
	return 0;
}

static int read_records(struct dump *dump, const struct record_format *format)
{
	struct records records = { .dump = dump, .lines = lines_of(dump->text) };
	const int result = read_lines(&records, format);

	memzero_explicit(&records, sizeof(records));
	return result;
}

static size_t probe_records(struct span text, const struct record_format *format)
{
	struct lines lines = lines_of(text);
	size_t claimed = 0;

	while (lines_next(&lines))
		if (format->take_mark(&lines.line))
			claimed += span_length(lines.line);
	return claimed;
}

static const struct record_format ihex = {
	ihex_take_mark, ihex_interpret, 5, 0x00, true
};

/* srec_cat writes no end record unless there is a start address. */
static const struct record_format srec = {
	srec_take_mark, srec_interpret, 1, 0xff, false
};

static size_t ihex_probe(struct span text)
{
	return probe_records(text, &ihex);
}

static int ihex_read(struct dump *dump)
{
	return read_records(dump, &ihex);
}

static size_t srec_probe(struct span text)
{
	return probe_records(text, &srec);
}

static int srec_read(struct dump *dump)
{
	return read_records(dump, &srec);
}

const struct dump_reader dump_ihex = { ihex_probe, ihex_read };
const struct dump_reader dump_srec = { srec_probe, srec_read };
