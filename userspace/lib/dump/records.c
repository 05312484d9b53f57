// SPDX-License-Identifier: GPL-2.0
/* Intel HEX and S-records: a mark, then a length, an address, data and a checksum. */
#include "readers.h"
#include "row.h"
#include "scan.h"

/* The shortest record of either format has this many digits. */
#define MIN_DIGITS	8
/* Headers come first, but one of this many records holds a full row of data. */
#define FIRST_RECORDS	4

enum record_kind { UNKNOWN, DATA, END, SEGMENT, LINEAR, COUNT, IGNORED };

/* The arrays are indexed by a record's type. */
static const struct record_format {
	const char *mark;
	bool type_in_mark;	/* else the type is a byte after the address */
	bool needs_end;		/* srec_cat writes none without a start address */
	u8 uncounted_bytes, sum;
	u8 kinds[10], address_bytes[10];
} ihex = {
	.mark = ":", .needs_end = true, .uncounted_bytes = 5, .sum = 0x00,
	.kinds = { DATA, END, SEGMENT, IGNORED, LINEAR, IGNORED },
	.address_bytes = { 2, 2, 2, 2, 2, 2 },
}, srec = {
	.mark = "s", .type_in_mark = true, .uncounted_bytes = 1, .sum = 0xff,
	.kinds = { IGNORED, DATA, DATA, DATA, UNKNOWN, COUNT, COUNT, END, END, END },
	.address_bytes = { 2, 2, 3, 4, 0, 2, 3, 4, 3, 2 },
};

struct records {
	struct scan scan;
	const struct record_format *format;
	size_t claimed, usual_digits;
	struct span record;	/* the current one, from after its mark */
	const char *last;	/* the line of the last one stored */
	u64 base;
	size_t data_records;
};

/* Takes the mark off @line, and says whether a record follows. */
static bool take_mark(struct span *line, const struct record_format *format)
{
	struct span head;

	if (!span_take(line, format->mark) || (format->type_in_mark && !is_digit(span_peek(*line))))
		return false;
	line->at += format->type_in_mark;
	head = span_head(*line, MIN_DIGITS);
	return span_length(span_take_hex(&head)) == MIN_DIGITS;
}

static struct records survey(struct span text, const struct record_format *format)
{
	struct records records = { .format = format };
	size_t seen = 0;

	for (struct span line; span_take_line(&text, &line);) {
		if (!take_mark(&line, format))
			continue;
		records.claimed += span_length(line);
		if (seen++ < FIRST_RECORDS && span_length(line) > records.usual_digits)
			records.usual_digits = span_length(line);
	}
	return records;
}

static struct records survey_both(struct span text)
{
	const struct records intel = survey(text, &ihex), motorola = survey(text, &srec);

	return motorola.claimed > intel.claimed + intel.claimed / 2 ? motorola : intel;
}

static enum line_kind classify(void *reader, struct span line)
{
	struct records *records = reader;

	line = row_skip_prompt(line);
	records->record = line;
	if (take_mark(&records->record, records->format))
		return LINE_DATA;
	if (!records->scan.ended && (scan_resembles_run(line, records->usual_digits) ||
				     scan_resembles_row(line, records->usual_digits)))
		return LINE_DAMAGED;
	return LINE_BANNER;
}

/* The number in @bytes of the record, from its byte @at. */
static u32 field(const struct records *records, size_t at, size_t bytes)
{
	u32 value = 0;

	for (size_t i = 2 * at; i < 2 * (at + bytes); i++)
		value = value << 4 | digit_value(records->record.at[i]);
	return value;
}

static int interpret(struct records *records, size_t bytes)
{
	const struct record_format *format = records->format;
	const char *digits = records->record.at;
	const u32 type = format->type_in_mark ? digit_value(digits[-1]) : field(records, 3, 1);
	const enum record_kind kind = type < sizeof(format->kinds) ? format->kinds[type] : UNKNOWN;
	const size_t address_bytes = kind == UNKNOWN ? 0 : format->address_bytes[type];
	const size_t data_at = 1 + address_bytes + !format->type_in_mark;
	struct dump *dump = records->scan.dump;
	u32 address;

	if (kind == UNKNOWN || bytes <= data_at ||
	    ((kind == SEGMENT || kind == LINEAR) && field(records, 0, 1) != 2))
		return dump_fail(dump, digits,
				 "a record of unknown type, or of the wrong length for its type; export the dump again");
	address = field(records, 1, address_bytes);
	if (kind == COUNT && address != records->data_records)
		return dump_fail(dump, digits, "this counts %zu records, but there are %zu" DUMP_AGAIN,
				 (size_t)address, records->data_records);
	if (kind == SEGMENT || kind == LINEAR)
		records->base = field(records, data_at, 2) << (kind == LINEAR ? 16 : 4);
	records->scan.ended = kind == END;
	records->data_records += kind == DATA;
	if (kind != DATA || bytes == data_at + 1)
		return 0;
	if (scan_address(dump, records->base + address, 16, 0))
		return -1;
	return dump_put_hex(dump, (struct span){ digits + 2 * data_at, digits + 2 * (bytes - 1) });
}

static int store(void *reader)
{
	struct records *records = reader;
	const size_t bytes = records->format->uncounted_bytes + field(records, 0, 1);
	struct dump *dump = records->scan.dump;
	struct span rest = records->record;
	u8 sum = 0;

	if (records->scan.ended)
		return dump_fail(dump, dump->at,
				 "a record after the end record; keep one read in each file");
	if (span_length(span_take_hex(&rest)) < 2 * bytes)
		return dump_fail(dump, dump->at, "the record is cut short or holds garbage" DUMP_AGAIN);
	for (size_t i = 0; i < bytes; i++)
		sum += (u8)field(records, i, 1);
	if (sum != records->format->sum)
		return dump_fail(dump, dump->at, "bad checksum" DUMP_AGAIN);
	if (interpret(records, bytes))
		return -1;
	/* A prompt may follow the end record of a file that has no last line end. */
	rest.at = records->record.at + 2 * bytes;
	if (!span_empty(rest) && (!records->scan.ended || take_mark(&rest, records->format)))
		return dump_fail(dump, dump->at, DUMP_GARBAGE);
	records->last = dump->at;
	return 0;
}

static int records_read(struct dump *dump)
{
	struct records records = dump->hint == DUMP_DETECTED ? survey_both(dump->text) :
				 survey(dump->text, dump->hint == DUMP_SREC ? &srec : &ihex);

	records.scan = (struct scan){ .dump = dump, .classify = classify, .store = store };
	if (records.claimed && scan_lines(&records.scan, &records))
		return -1;
	if (records.last && records.format->needs_end && !records.scan.ended)
		return dump_fail(dump, records.last,
				 "the file is cut short: no end record follows" DUMP_AGAIN);
	return 0;
}

static size_t records_probe(struct span text)
{
	return survey_both(text).claimed;
}

const struct dump_reader dump_records = { records_probe, records_read };
