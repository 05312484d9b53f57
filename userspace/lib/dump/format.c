// SPDX-License-Identifier: GPL-2.0
/* Which reader gets a file: the one that --format names, or the best match. */
#include "dump.h"

#include <pufkey/bits.h>
#include <uapi/pufkey_helper.h>
#include <uapi/pufkey_model.h>

/* Enough to tell the format, unless a long log comes first. */
#define PROBE_CHARACTERS	((size_t)64 << 10)
/* Less than this is a number in a sentence, not a dump. */
#define MIN_DATA_CHARACTERS	16

/* A binary format has no reader. */
static const struct format {
	const char *name;
	const struct dump_reader *reader;
	enum dump_hint hint;
	enum dump_column column;
} formats[] = {
	{ "raw", NULL, DUMP_NAMED, DUMP_COLUMN_UNNAMED },
	{ "ihex", &dump_ihex, DUMP_NAMED, DUMP_COLUMN_UNNAMED },
	{ "srec", &dump_srec, DUMP_NAMED, DUMP_COLUMN_UNNAMED },
	{ "xxd", &dump_listing, DUMP_BYTE_ORDER, DUMP_COLUMN_OFFSETS },
	{ "hexdump", &dump_listing, DUMP_WORDS, DUMP_COLUMN_OFFSETS },
	{ "od", &dump_listing, DUMP_OD, DUMP_COLUMN_OFFSETS },
	{ "uboot", &dump_listing, DUMP_WORDS, DUMP_COLUMN_ADDRESSES },
	{ "openocd", &dump_listing, DUMP_WORDS, DUMP_COLUMN_ADDRESSES },
	{ "gdb", &dump_listing, DUMP_WORDS, DUMP_COLUMN_ADDRESSES },
	{ "c", &dump_array, DUMP_NAMED, DUMP_COLUMN_UNNAMED },
	{ "hex", &dump_bare, DUMP_BYTE_ORDER, DUMP_COLUMN_UNNAMED },
	{ "words", &dump_bare, DUMP_WORDS, DUMP_COLUMN_UNNAMED },
	{ "bits", &dump_bare, DUMP_BITS, DUMP_COLUMN_UNNAMED },
	{ "csv", &dump_csv, DUMP_NAMED, DUMP_COLUMN_UNNAMED },
	{ "csv-rows", &dump_csv, DUMP_OSCILLATOR_ROWS, DUMP_COLUMN_UNNAMED },
	{ "csv-columns", &dump_csv, DUMP_OSCILLATOR_COLUMNS, DUMP_COLUMN_UNNAMED },
	{ "counters", NULL, DUMP_WORDS, DUMP_COLUMN_UNNAMED },
};

/* These look random enough to enroll, and would never give a key again. */
static const struct {
	const char *magic, *what;
} containers[] = {
	{ "\x1f\x8b\x08", "gzip data; unpack it first" },
	{ "\3757zXZ", "xz data; unpack it first" },
	{ "\x28\xb5\x2f\xfd", "zstd data; unpack it first" },
	{ "BZh9", "bzip2 data; unpack it first" },
	{ "7z\xbc\xaf", "a 7-Zip archive; unpack it first" },
	{ "PK\x03\x04", "a zip archive or a workbook; unpack it, or save it as CSV" },
	{ "\xd0\xcf\x11\xe0", "a workbook; save it as CSV" },
	{ "\x89PNG", "a picture; name a dump of the window" },
	{ "\177ELF", "an ELF file (program code or a core file); name a dump of the window" },
	{ PUFKEY_HELPER_MAGIC, "a helper file; check the order of the arguments" },
	{ PUFKEY_MODEL_MAGIC, "a fleet model; give it with --model" },
};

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

const char *pufkey_read_formats(void)
{
	static char list[ARRAY_SIZE(formats) * 16];
	char *end = list;

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		end = stpcpy(stpcpy(end, i ? ", " : ""), formats[i].name);
	return list;
}

static int read_raw(struct dump *dump, const u8 *file, size_t bytes)
{
	u8 *out = dump_extend(dump, 0, bytes);

	if (!out)
		return -1;
	memcpy(out, file, bytes);
	return 0;
}

static int read_counters(struct dump *dump, const u8 *file, size_t bytes)
{
	if (bytes % PUFKEY_COUNTER_BYTES ||
	    !dump_oscillators_valid(bytes / PUFKEY_COUNTER_BYTES))
		return dump_fail(dump, 0,
				 "%zu bytes are not a power of two from %d to %d of 32-bit counters; dump the whole window, once",
				 bytes, PUFKEY_MIN_OSCILLATORS,
				 PUFKEY_MAX_OSCILLATORS);
	dump->samples = 1;
	for (size_t at = 0; at < bytes; at += PUFKEY_COUNTER_BYTES)
		if (dump_put_word(dump, 0, pufkey_load32(file + at),
				  PUFKEY_COUNTER_BYTES, dump->big_endian))
			return -1;
	return 0;
}

static int read_binary(struct dump *dump, const u8 *file, size_t bytes)
{
	for (size_t i = 0; i < ARRAY_SIZE(containers); i++) {
		const size_t length = strlen(containers[i].magic);

		if (bytes >= length &&
		    !memcmp(file, containers[i].magic, length))
			return dump_fail(dump, 0,
					 "this is %s (if it is memory after all, give --format raw)",
					 containers[i].what);
	}
	return read_raw(dump, file, bytes);
}

/* The first reader to claim half of @text, or else the one that claims most. */
static const struct dump_reader *probe(struct span text, bool *sure)
{
	/* The lines of each would also pass for some of those after it. */
	static const struct dump_reader *const readers[] = {
		&dump_ihex, &dump_srec, &dump_array, &dump_listing, &dump_bare,
		&dump_csv,
	};
	const struct dump_reader *best = NULL;
	size_t most = MIN_DATA_CHARACTERS - 1;

	*sure = false;
	for (size_t i = 0; i < ARRAY_SIZE(readers) && !*sure; i++) {
		const size_t claimed = readers[i]->probe(text);

		if (claimed > most + (best ? most / 2 : 0)) {
			best = readers[i];
			most = claimed;
			*sure = claimed > span_length(text) / 2;
		}
	}
	return best;
}

static int read_text(struct dump *dump)
{
	const struct dump_reader *reader = NULL;
	struct span head = dump->text;
	bool sure = false;

	if (span_length(head) > PROBE_CHARACTERS) {
		head.end = head.at + PROBE_CHARACTERS;
		reader = probe(head, &sure);
	}
	if (!sure)
		reader = probe(dump->text, &sure);
	if (!reader)
		return dump_fail(dump, 0,
				 "this is text, and no dump in a known format; name its format with --format, or give --format raw if the text itself is the memory");
	return reader->read(dump);
}

/* A window filled with a printable byte, such as 0x55, is still memory. */
static bool is_filled(const u8 *file, size_t bytes)
{
	return bytes >= PUFKEY_MIN_WINDOW_BYTES &&
	       !memcmp(file, file + 1, bytes - 1);
}

int dump_read(struct dump *dump, const char *name, const u8 *file, size_t bytes)
{
	const struct format *format = name ? find_format(name) : NULL;
	size_t length;
	char *text;
	int result;

	if (name && !format)
		return pufkey_fail(dump->error, "unknown format %s; use one of %s",
				   name, pufkey_read_formats());
	if (!bytes)
		return dump_fail(dump, 0, "the file is empty; capture the dump again");
	dump->hint = format ? format->hint : DUMP_DETECTED;
	dump->column = format ? format->column : DUMP_COLUMN_UNNAMED;
	if (format && !format->reader)
		return format->hint == DUMP_WORDS ?
			       read_counters(dump, file, bytes) :
			       read_raw(dump, file, bytes);
	if (!format && is_filled(file, bytes))
		return read_raw(dump, file, bytes);

	text = dump_decode(file, bytes, format, &length);
	if (!text)
		return read_binary(dump, file, bytes);
	dump->text = (struct span){ text, text + length };
	result = format ? format->reader->read(dump) : read_text(dump);
	pufkey_free_secret(text, length);
	if (!result && !dump->bytes)
		return dump_fail(dump, 0,
				 "no data in the format %s; check the file and --format",
				 name ? name : "that it resembles");
	return result;
}
