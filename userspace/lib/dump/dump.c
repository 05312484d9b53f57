// SPDX-License-Identifier: GPL-2.0
/* Gives a file to the reader that the format setting names, or to the best match. */
#include "dump.h"

#include <pufkey/bits.h>
#include <uapi/pufkey_model.h>

#include "readers.h"
#include "text.h"

/* This is enough to tell the format, unless a long log comes first. */
#define PROBE_CHARACTERS	((size_t)64 << 10)
/* Less than this is a number in a sentence, not a dump. */
#define MIN_DATA_CHARACTERS	16

/* A binary format has no reader. */
static const struct format {
	const char *name;
	const struct dump_reader *reader;
	enum dump_hint hint;
} formats[] = {
	{ "raw", NULL, DUMP_BYTE_ORDER },
	{ "ihex", &dump_records, DUMP_IHEX },
	{ "srec", &dump_records, DUMP_SREC },
	{ "xxd", &dump_listing, DUMP_BYTE_ORDER },
	{ "hexdump", &dump_listing, DUMP_NAMED },
	{ "od", &dump_listing, DUMP_OD },
	{ "uboot", &dump_listing, DUMP_ADDRESSES },
	{ "openocd", &dump_listing, DUMP_ADDRESSES },
	{ "gdb", &dump_listing, DUMP_ADDRESSES },
	{ "c", &dump_array, DUMP_NAMED },
	{ "hex", &dump_plain, DUMP_BYTE_ORDER },
	{ "words", &dump_plain, DUMP_NAMED },
	{ "bits", &dump_plain, DUMP_BITS },
	{ "decimal", &dump_plain, DUMP_DECIMAL },
	{ "lines", &dump_plain, DUMP_LINES },
	{ "csv", &dump_counts, DUMP_NAMED },
	{ "csv-rows", &dump_counts, DUMP_OSCILLATOR_ROWS },
	{ "csv-columns", &dump_counts, DUMP_OSCILLATOR_COLUMNS },
	{ "counters", NULL, DUMP_NAMED },
};

const char *pufkey_read_formats(void)
{
	return "raw, ihex, srec, xxd, hexdump, od, uboot, openocd, gdb, c, hex, words, bits, decimal, lines, csv, csv-rows, csv-columns, counters";
}

static const struct format *find_format(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (!strcmp(name, formats[i].name))
			return &formats[i];
	return NULL;
}

bool pufkey_read_format_known(const char *name)
{
	return find_format(name);
}

static int read_raw(struct dump *dump, const u8 *file, size_t bytes)
{
	u8 *out = dump_extend(dump, bytes);

	if (!out)
		return -1;
	memcpy(out, file, bytes);
	return 0;
}

static int read_counters(struct dump *dump, const u8 *file, size_t bytes)
{
	if (bytes % PUFKEY_COUNTER_BYTES || !dump_oscillators_valid(bytes / PUFKEY_COUNTER_BYTES))
		return dump_fail(dump, NULL,
				 "%zu bytes are not a power of two from %d to %d of 32-bit counters; dump the whole window, once",
				 bytes, PUFKEY_MIN_OSCILLATORS, PUFKEY_MAX_OSCILLATORS);
	dump->counters = true;
	for (size_t at = 0; at < bytes; at += PUFKEY_COUNTER_BYTES)
		if (dump_put_word(dump, pufkey_load32(file + at), PUFKEY_COUNTER_BYTES,
				  dump->big_endian))
			return -1;
	return 0;
}

/*
 * The lines of each reader would also pass for some of those after it. So the
 * first to claim half of @text is @sure to be right, and a later one must claim
 * half as much again as an earlier one to replace it.
 */
static const struct dump_reader *probe(struct span text, bool *sure)
{
	static const struct dump_reader *const readers[] = {
		&dump_records, &dump_array, &dump_listing, &dump_plain, &dump_counts,
	};
	const struct dump_reader *best = NULL;
	size_t to_beat = MIN_DATA_CHARACTERS - 1;

	for (size_t i = 0; i < ARRAY_SIZE(readers) && !*sure; i++) {
		const size_t claimed = readers[i]->probe(text);

		if (claimed > to_beat) {
			best = readers[i];
			to_beat = claimed + claimed / 2;
			*sure = claimed > span_length(text) / 2;
		}
	}
	return best;
}

static int read_detected(struct dump *dump)
{
	bool sure = false;
	const struct dump_reader *reader = probe(span_head(dump->text, PROBE_CHARACTERS), &sure);

	if (!sure && span_length(dump->text) > PROBE_CHARACTERS)
		reader = probe(dump->text, &sure);
	if (!reader)
		return dump_fail(dump, NULL,
				 "this is text, and no dump in a known format; name its format with {format}, or give {format} raw if the text itself is the memory");
	return reader->read(dump);
}

int dump_read(struct dump *dump, const char *name, const u8 *file, size_t bytes)
{
	const struct format *format = name ? find_format(name) : NULL;
	const char *container = name ? NULL : dump_container(file, bytes);
	char *room;
	int result;

	if (name && !format)
		return pufkey_fail(dump->error, "unknown format %s; use one of %s", name,
				   pufkey_read_formats());
	if (!bytes)
		return dump_fail(dump, NULL, "the file is empty" DUMP_AGAIN);
	dump->hint = format ? format->hint : DUMP_DETECTED;
	if (format && !format->reader)
		return format->hint == DUMP_BYTE_ORDER ? read_raw(dump, file, bytes) :
							 read_counters(dump, file, bytes);
	if (container)
		return dump_fail(dump, NULL, "this is %s (if it is memory after all, give {format} raw)",
				 container);
	if (!format && bytes >= strlen(DUMP_NPY_MAGIC) &&
	    !memcmp(file, DUMP_NPY_MAGIC, strlen(DUMP_NPY_MAGIC)))
		return dump_npy(dump, file, bytes);
	if (!format && text_is_fill(file, bytes))
		return read_raw(dump, file, bytes);

	room = pufkey_alloc(bytes, 1);
	dump->text = text_decode(room, file, bytes, format);
	if (!dump->text.at)
		result = read_raw(dump, file, bytes);
	else
		result = format ? format->reader->read(dump) : read_detected(dump);
	pufkey_free(room);
	if (!result && !dump->bytes)
		return dump_fail(dump, NULL,
				 "no data in the format %s; check the file and {format}",
				 name ? name : "that it resembles");
	return result;
}
