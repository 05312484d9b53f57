// SPDX-License-Identifier: GPL-2.0
/* Each kind of layout in many variants, and the advice of each refusal followed. */
#include "reads_test.h"

#define BYTES	((size_t)512)
#define READS	4

#pragma GCC diagnostic ignored "-Wformat-nonliteral"

/* Three noisy reads of one chip, and then one of another. */
static u8 memory[READS * BYTES];

static u8 random_byte(void)
{
	static u64 state = 1;

	state = state * 6364136223846793005ULL + 1442695040888963407ULL;
	return (u8)(state >> 56);
}

/* Each bit is set one time in 16. */
static u8 noise(void)
{
	u8 bits = 0xff;

	for (int i = 0; i < 4; i++)
		bits &= random_byte();
	return bits;
}

static u64 word_at(size_t at, size_t bytes)
{
	u64 word = 0;

	while (bytes--)
		word = word << 8 | memory[at + bytes];
	return word;
}

/* @prefix is given the row's number and its offset, and @value a word. */
static void add_rows(struct sample *sample, const char *prefix, const char *value,
		     size_t word_bytes, size_t row_bytes, size_t bytes)
{
	for (size_t row = 0; row < bytes; row += row_bytes) {
		add(sample, prefix, row / row_bytes, row);
		for (size_t at = row; at < row + row_bytes && at < bytes; at += word_bytes)
			add(sample, value, (unsigned long long)word_at(at, word_bytes));
		add(sample, "\n");
	}
}

static struct sample *rows(const char *prefix, const char *value, size_t word_bytes,
			   size_t row_bytes)
{
	struct sample *sample = new_sample();

	add_rows(sample, prefix, value, word_bytes, row_bytes, BYTES);
	return sample;
}

/* The refusal of @sample names @format, which then gives @count reads of @bytes. */
static void assert_advice(struct sample *sample, const char *format, size_t bytes, size_t count)
{
	char advice[32];

	snprintf(advice, sizeof(advice), "{format} %s", format);
	sample->options.format = NULL;
	assert_refused(sample, advice);
	sample->options.format = format;
	assert_reads(sample, memory, bytes, count);
}

static void prefixes_are_learnt(void **state)
{
	static const char *const prefixes[] = {
		"I (%zu) puf: ", "\033[0;32mD (%zu) adc: ", "I (12:00:01.%03zu) sram_puf: ",
		"12:00:01.%03zu -> ", "[2024-01-01 12:00:01.%03zu] ", "[%5zu.123456] puf: ",
		"<6>[%5zu.123456][    T1] puf 904000.sram: ", "Jan 01 12:00:01 board puf[%zu]: ",
		"[00:00:01.%03zu,000] <inf> puf: ", "2024-01-01T12:00:01.%03zuZ ",
		"2024-01-01T12:00:01.%06zu+01:00 board kernel: ", "INFO:root: ",
		"2024-01-01 12:00:01,%03zu - puf - INFO - ", "12:00:01.%03zu > ", "SRAM: ",
		"01-01 12:00:01.%03zu  1234  1240 I puf     : ", "12:00:01.%03zu | ", "%zu> ",
		"12:%02zu ",
	};
	static const struct {
		const char *address, *value;
		size_t word_bytes, row_bytes;
	} forms[] = {
		{ "", "%02llx ", 1, 16 }, { "", "%02llX", 1, 32 }, { "", "%llX", 1, 1 },
		{ "", "%llu,", 1, 16 }, { "", "0x%08llx", 4, 4 }, { "2000%04zx:", " %08llx", 4, 16 },
		{ "0x3ffb%04zx  ", " %02llx", 1, 16 },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(prefixes) * ARRAY_SIZE(forms); i++) {
		const size_t f = i % ARRAY_SIZE(forms);
		const char *prefix = prefixes[i / ARRAY_SIZE(forms)];
		struct sample *sample = new_sample();

		add(sample, "I (29) boot: SPI Speed : 40MHz\n");
		add(sample, prefix, (size_t)0);
		add(sample, "Dumping the memory\n");
		for (size_t row = 0; row < BYTES; row += forms[f].row_bytes) {
			add(sample, prefix, row);
			add(sample, forms[f].address, row);
			for (size_t at = 0; at < forms[f].row_bytes; at += forms[f].word_bytes)
				add(sample, forms[f].value,
				    (unsigned long long)word_at(row + at, forms[f].word_bytes));
			add(sample, "\n");
		}
		add(sample, "[9.5] crc: 1a\n");
		assert_reads(sample, memory, BYTES, 1);
	}
}

static void one_line_may_have_a_prefix(void **state)
{
	(void)state;
	assert_reads(rows("12:00:01.000 -> ", "%02llX ", 1, BYTES), memory, BYTES, 1);
	assert_reads(rows("2024-01-01T12:00:01Z ", "%02llx", 1, BYTES), memory, BYTES, 1);
}

static void zephyr_has_a_column_and_no_address(void **state)
{
	struct sample *sample = new_sample();

	(void)state;
	add(sample, "[00:00:01.000,000] <inf> puf: window\n");
	for (size_t at = 0; at < BYTES; at++)
		add(sample, "%s%02x %s", at % 8 ? "" : " ", memory[at],
		    at % 16 == 15 ? "|.ab .12. ........\n" : "");
	assert_reads(sample, memory, BYTES, 1);
}

static void a_brace_in_a_column_is_no_array(void **state)
{
	struct sample *sample = new_sample();

	(void)state;
	add(sample, "00000000: 2e 7b 39 2e  .{9.\n00000004: 61 62 63 64  abcd\n");
	add(sample, "00000008: 65 66 67 68  efgh\n");
	assert_reads(sample, ".{9.abcdefgh", 12, 1);
}

static void numbers_are_read_unpadded(void **state)
{
	static const struct {
		const char *prefix, *value;
		size_t word_bytes, row_bytes;
	} forms[] = {
		{ "", "%llu", 1, 1 }, { "", "%llu,", 1, BYTES }, { "", "%4llu", 1, 16 },
		{ "", "%03llu;", 1, 8 }, { "", "%llu\t", 1, 2 }, { "", "\"%llu\",", 1, 32 },
		{ "", "%llx", 2, 2 }, { "", "%llX", 4, 4 }, { "", "%llx", 8, 8 },
		{ "", "0x%llx", 4, 4 }, { "", "%llx ", 4, 16 }, { "", "%llx,", 4, BYTES },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++)
		assert_reads(rows(forms[i].prefix, forms[i].value, forms[i].word_bytes,
				  forms[i].row_bytes), memory, BYTES, 1);
}

static void words_of_few_ones_keep_their_width(void **state)
{
	struct sample *sample = new_sample();
	u8 sparse[BYTES];

	(void)state;
	for (size_t at = 0; at < BYTES; at++)
		sparse[at] = at % 4 == 3 ? noise() : memory[at];
	for (size_t at = 0; at < BYTES; at += 4)
		add(sample, "%x\n", (u32)sparse[at + 3] << 24 | (u32)(word_at(at, 3)));
	assert_reads(sample, sparse, BYTES, 1);
}

static void an_address_and_a_word(void **state)
{
	static const char *const lines[] = {
		"2000%04zx:%llx\n", "2000%04zx: %llX\n", "0x2000%04zx = 0x%llx\n", "%zx:%llx\n",
		"0x%zx 0x%llx\n", "2000%04zx,%llx\n", "0x2000%04zx -> 0x%llx\n", "2000%04zx %llx\n",
		"addr 0x2000%04zx: 0x%llx\n", "%zu: 0x%llx\n",
		"/dev/mem opened.\nRead at address  0x2000%04zx (0xb6f00000): 0x%llX\n",
	};

	(void)state;
	for (size_t i = 0; i < 4 * ARRAY_SIZE(lines); i++) {
		const size_t bytes = (size_t)1 << i % 4;
		struct sample *sample = new_sample();

		for (size_t at = 0; at < BYTES; at += bytes)
			add(sample, lines[i / 4], at, (unsigned long long)word_at(at, bytes));
		assert_reads(sample, memory, BYTES, 1);

		sample = new_sample();
		for (size_t at = 0; at < BYTES; at += at == 64 ? 2 * bytes : bytes)
			add(sample, lines[i / 4], at, (unsigned long long)word_at(at, bytes));
		assert_refused(sample, "a gap");

		sample = new_sample();
		for (size_t at = bytes; at < BYTES; at += bytes)
			add(sample, lines[i / 4], at, (unsigned long long)word_at(at, bytes));
		assert_refused(sample, "{format} gdb");
		sample->options.format = "gdb";
		assert_reads(sample, memory + bytes, BYTES - bytes, 1);
	}
}

/* The column repeats the digits of each word, as pyOCD's and a big-endian U-Boot's do. */
static struct sample *echoed(const char *title, const char *gap, const char *frame, size_t bytes)
{
	struct sample *sample = new_sample();

	add(sample, "%s", title);
	for (size_t row = 0; row < BYTES; row += 16) {
		add(sample, "2000%04zx:%s", row, gap);
		for (size_t at = row; at < row + 16; at += bytes)
			add(sample, " %0*llx", 2 * (int)bytes, (unsigned long long)word_at(at, bytes));
		add(sample, "    %s", frame);
		for (size_t at = row; at < row + 16; at++) {
			const u8 byte = memory[at ^ (bytes - 1)];

			add(sample, "%c", byte >= ' ' && byte <= '~' ? byte : '.');
		}
		add(sample, "%s\n", frame);
	}
	return sample;
}

static void a_column_that_echoes_settles_nothing(void **state)
{
	u8 swapped[BYTES];

	(void)state;
	for (size_t bytes = 2; bytes <= 8; bytes *= 2) {
		struct sample *sample;

		for (size_t at = 0; at < BYTES; at++)
			swapped[at] = memory[at ^ (bytes - 1)];
		assert_reads(echoed("pyocd> read\n", " ", "|", bytes), memory, BYTES, 1);
		assert_refused(echoed("", " ", "", bytes), "{endian} little");
		assert_refused(echoed("", "", "|", bytes), "{endian} little");
		for (size_t i = 0; i < 6; i++) {
			sample = i < 4 ? echoed(i < 2 ? "" : "pyocd> read\n", " ", "|", bytes) :
					 echoed("=> md\n", "", "", bytes);
			sample->options.little_endian = i % 2;
			sample->options.big_endian = !(i % 2);
			assert_reads(sample, i % 2 ? memory : swapped, BYTES, 1);
		}
	}
}

static void a_read_on_each_line(void **state)
{
	static const char *const forms[][2] = {
		{ "", "%02llX" }, { "", "%llx " }, { "", "%llu," }, { "Read %zu: ", "%02llx " },
		{ "12:00:0%zu.000 -> ", "%02llx" }, { "2024-01-01T12:00:0%zu", ",%llu" },
	};
	struct sample *sample;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		sample = new_sample();
		add_rows(sample, forms[i][0], forms[i][1], 1, BYTES, sizeof(memory));
		assert_reads(sample, memory, BYTES, READS);
	}
	sample = new_sample();
	add_rows(sample, "", "%02llx", 1, BYTES, 3 * BYTES - 16);
	assert_advice(sample, "hex", 3 * BYTES - 16, 1);

	/* Lines that are not alike may be parts of a dump, or reads of several chips. */
	sample = new_sample();
	add_rows(sample, "", "%02llx", 1, BYTES - 32, 3 * (BYTES - 32));
	assert_advice(sample, "lines", BYTES - 32, 3);
	assert_advice(sample, "hex", 3 * (BYTES - 32), 1);
	for (size_t bytes = 32; bytes <= 256; bytes *= 2)
		assert_reads(rows("", "%02llx", 1, bytes), memory, BYTES, 1);
}

static void stripes_are_not_reads(void **state)
{
	struct sample *sample = new_sample();
	u8 striped[4 * BYTES];

	(void)state;
	for (size_t at = 0; at < sizeof(striped); at++) {
		striped[at] = at & 4 ? noise() : (u8)~noise();
		add(sample, "%02x%s", striped[at], at % 256 == 255 ? "\n" : "");
	}
	assert_reads(sample, striped, sizeof(striped), 1);
}

/* A refusal is right, and so are the same number of bytes with one of them changed. */
static void assert_in_place(const struct sample *sample)
{
	struct pufkey_reads reads;
	struct pufkey_error error;
	size_t changed = 0;

	if (parse(sample, &reads, &error))
		return;
	assert_int_equal(reads.read[0].bytes, BYTES);
	for (size_t at = 0; at < BYTES; at++)
		changed += reads.read[0].data[at] != memory[at];
	assert_in_range(changed, 0, 1);
	pufkey_reads_free(&reads);
}

static void damage_to_unpadded_values_never_shifts(void **state)
{
	static const size_t row_bytes[] = { 1, 2, 16, BYTES };
	static const char *const insertions[] = { "", "?", "\n", "\n7\n" };

	(void)state;
	for (size_t i = 0; i < 2 * ARRAY_SIZE(row_bytes) * ARRAY_SIZE(insertions); i++) {
		const char *insertion = insertions[i / 8];
		const size_t length = strlen(insertion);

		for (size_t place = 0; place < 80; place++) {
			struct sample *sample = rows("", i % 2 ? "%llX " : "%llu ", 1, row_bytes[i / 2 % 4]);
			const size_t at = place < 50 ? place : sample->length - (place - 49);

			memmove(sample->text + at + length, sample->text + at + 1,
				sample->length - at - 1);
			memcpy(sample->text + at, insertion, length);
			sample->length += length - 1;
			assert_in_place(sample);
		}
	}
}

static void doubts_name_a_format_that_works(void **state)
{
	struct sample *sample = new_sample();

	(void)state;
	add_rows(sample, "", "%llx", 1, 1, BYTES - 3);
	assert_advice(sample, "hex", BYTES - 3, 1);
	sample = new_sample();
	add_rows(sample, "", "%llu", 1, 1, BYTES - 3);
	assert_advice(sample, "decimal", BYTES - 3, 1);
	sample = new_sample();
	add_rows(sample, "", "%02llx", 1, 16, BYTES + 2);
	assert_advice(sample, "hex", BYTES + 2, 1);
	sample = new_sample();
	add_rows(sample, "", "%llu,", 1, 12, 12);
	assert_refused(sample, "{format}");
	sample->options.format = "decimal";
	assert_reads(sample, memory, 12, 1);
	assert_advice(rows("", "%08llx", 4, 4), "words", BYTES, 1);

	sample = rows("", "%llx", 4, 4);
	sample->options.format = "hex";
	assert_refused(sample, "{format} words");
	sample = rows("", "%02llx ", 1, 16);
	add(sample, "42\n");
	assert_refused(sample, "line 33: ambiguous");
	assert_refused(rows("%zu,", "%llu,", 1, 16), "counts up");
	sample = rows("", "%llu,", 1, 16);
	memcpy(sample->text, "300,1", 5);
	assert_refused(sample, "line 1: ");
}

static void small_counts_are_not_bytes(void **state)
{
	static const char *const lines[] = { "%.0s%u\n", "%.0s%u,%02u\n", "%s%u,%02u\n" };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		struct sample *sample = new_sample();
		struct pufkey_reads reads;
		struct pufkey_error error;

		for (size_t at = 0; at < 128; at++) {
			char label[8];

			snprintf(label, sizeof(label), "%zu;", 100 + at);
			add(sample, lines[i], label, 190 + memory[at] % 16, memory[128 + at] % 100);
		}
		if (parse(sample, &reads, &error))
			fail_msg("%s", error.text);
		assert_int_equal(reads.kind, PUFKEY_READ_COUNTS);
		pufkey_reads_free(&reads);
	}
}

static void add_number(struct sample *sample, u64 value, size_t bytes, bool big_endian)
{
	for (size_t i = 0; i < bytes; i++)
		add(sample, "%c", (u8)(value >> 8 * (big_endian ? bytes - 1 - i : i)));
}

/* An array of all the reads, whose elements have @type and hold @bits each. */
static struct sample *npy(unsigned int version, const char *type, size_t bits, bool fortran)
{
	const size_t row = 8 * BYTES / bits;
	struct sample *sample = new_sample();

	add(sample, "\x93NUMPY");
	add_number(sample, version, 2, false);
	add_number(sample, 80, version == 1 ? 2 : 4, false);
	add(sample, "{'descr': '%s', 'fortran_order': %-5s, 'shape': (%d, %4zu), }%17s\n", type,
	    fortran ? "True" : "False", READS, row, "");
	for (size_t i = 0; i < READS * row; i++) {
		const size_t at = (fortran ? i % READS * row + i / READS : i) * bits;

		add_number(sample, bits == 1 ? memory[at / 8] >> (7 - at % 8) & 1 :
					       word_at(at / 8, bits / 8),
			   (size_t)(type[2] - '0'), *type == '>');
	}
	return sample;
}

static void numpy_arrays(void **state)
{
	static const struct {
		const char *type;
		size_t bits;
	} kinds[] = {
		{ "|u1", 8 }, { "|i1", 8 }, { "<i8", 8 }, { ">i2", 8 }, { "|b1", 1 }, { "|u1", 1 },
		{ ">i4", 1 }, { "<u2", 16 }, { "<i4", 32 }, { "<i8", 32 }, { "<u8", 64 },
	};
	struct sample *sample;

	(void)state;
	for (unsigned int i = 0; i < 6 * ARRAY_SIZE(kinds); i++)
		assert_reads(npy(1 + i % 3, kinds[i / 6].type, kinds[i / 6].bits, i % 2), memory,
			     BYTES, READS);
	sample = npy(1, ">u4", 32, false);
	assert_refused(sample, "{endian} little");
	sample->options.little_endian = true;
	assert_reads(sample, memory, BYTES, READS);
	sample->length--;
	assert_refused(sample, "cut short");
	assert_refused(npy(1, "<f8", 8, false), "astype");
	assert_refused(npy(4, "|u1", 8, false), "version");

	sample = npy(1, "<u4", 32, false);
	for (size_t at = 1; at < sizeof(memory); at += 4)
		sample->text[sample->length - at] = 0x0b;
	assert_refused(sample, "oscillator counts");
}

static void memory_stays_memory(void **state)
{
	struct sample *sample = new_sample();

	(void)state;
	sample->length = BYTES;
	for (unsigned int fill = ' '; fill <= '~'; fill++) {
		for (size_t at = 0; at < BYTES; at++)
			sample->text[at] = (char)(fill ^ noise());
		assert_reads(sample, sample->text, BYTES, 1);
		memset(sample->text, (int)fill, BYTES);
		memcpy(sample->text + 100, memory, 20);
		assert_reads(sample, sample->text, BYTES, 1);
	}
	/* This is the base64 of such a fill, and of other bytes after it. */
	memset(sample->text, 'V', BYTES);
	for (size_t at = 0; at < BYTES / 4; at++)
		sample->text[BYTES - 1 - at] = (char)('g' + memory[at] % 20);
	assert_refused(sample, "this is text");
	/* Random bytes are no pickle, even with its last opcode in place. */
	for (size_t i = 0; i < 5000; i++) {
		for (size_t at = 0; at < BYTES; at++)
			sample->text[at] = (char)random_byte();
		sample->text[BYTES - 1] = '.';
		assert_reads(sample, sample->text, BYTES, 1);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(prefixes_are_learnt),
		cmocka_unit_test(one_line_may_have_a_prefix),
		cmocka_unit_test(zephyr_has_a_column_and_no_address),
		cmocka_unit_test(a_brace_in_a_column_is_no_array),
		cmocka_unit_test(numbers_are_read_unpadded),
		cmocka_unit_test(words_of_few_ones_keep_their_width),
		cmocka_unit_test(an_address_and_a_word),
		cmocka_unit_test(a_column_that_echoes_settles_nothing),
		cmocka_unit_test(a_read_on_each_line),
		cmocka_unit_test(stripes_are_not_reads),
		cmocka_unit_test(damage_to_unpadded_values_never_shifts),
		cmocka_unit_test(doubts_name_a_format_that_works),
		cmocka_unit_test(small_counts_are_not_bytes),
		cmocka_unit_test(numpy_arrays),
		cmocka_unit_test(memory_stays_memory),
	};

	for (size_t at = 0; at < sizeof(memory); at++)
		memory[at] = at < BYTES || at >= 3 * BYTES ? random_byte() : memory[at % BYTES] ^ noise();
	return cmocka_run_group_tests(tests, NULL, NULL);
}
