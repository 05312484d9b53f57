// SPDX-License-Identifier: GPL-2.0
/* Re-saved and damaged dumps. tests/cli/dumps.bats has the real tools' output. */
#include "lib/dump/dump.h"
#include "reads_test.h"

#define WINDOW_BYTES 256

static u8 window[WINDOW_BYTES];

/* How a tool lays bytes out. */
static const struct form {
	const char *address, *group;
	size_t group_bytes, row_bytes;
	bool little_endian, column;
} forms[] = {
	{ "%08zx:", " ", 2, 16, false, true },		/* xxd */
	{ "2000%04zx:", " ", 2, 16, true, true },	/* md.w */
	{ "2000%04zx:", " ", 8, 16, true, true },	/* md.q */
	{ "2000%04zx:", " ", 4, 16, false, true },	/* a big-endian md.l */
	{ "0x2000%04zx:", " ", 4, 32, true, false },	/* mdw */
	{ "0x2000%04zx <sram>:", "\t0x", 1, 8, false, false },
	{ "%07zo", " ", 8, 16, true, false },		/* od -tx8 */
	{ "%08zx", " ", 4, 16, true, false },
	{ NULL, "", 1, 30, false, false },		/* xxd -p */
	{ NULL, " ", 1, 16, false, false },
	{ NULL, " ", 1, WINDOW_BYTES, false, false },
	{ NULL, "", 1, 1, false, false },
	{ NULL, " 0x", 4, 16, true, false },
};

#pragma GCC diagnostic ignored "-Wformat-nonliteral"

static void add_form(struct sample *sample, const struct form *form,
		     const char *line_end)
{
	const size_t flip = form->little_endian ? form->group_bytes - 1 : 0;

	for (size_t row = 0; row < WINDOW_BYTES; row += form->row_bytes) {
		size_t end = row + form->row_bytes;

		if (end > WINDOW_BYTES)
			end = WINDOW_BYTES;
		if (form->address)
			add(sample, form->address, row);
		for (size_t i = row; i < end; i++)
			add(sample, "%s%02x", i % form->group_bytes ? "" : form->group,
			    window[i ^ flip]);
		for (size_t i = row; form->column && i < end; i++)
			add(sample, "%s%c", i == row ? "  " : "",
			    window[i] >= ' ' && window[i] <= '~' ? window[i] : '.');
		add(sample, "%s", line_end);
	}
}

static struct sample *sample_of(const char *text)
{
	struct sample *sample = new_sample();

	add(sample, "%s", text);
	return sample;
}

static void dump_line_ends(void **state)
{
	static const char *const ends[] = {
		"\n", "\r\n", "\r\r\n", "\r", "\n\r", " \t\n\n  ", "\033[0m\n",
		"\n[12:00:01.250] ", "\xc2\xa0\n",
	};

	(void)state;
	for (size_t f = 0; f < ARRAY_SIZE(forms); f++) {
		for (size_t i = 0; i < ARRAY_SIZE(ends); i++) {
			struct sample *sample = new_sample();

			add_form(sample, &forms[f], ends[i]);
			assert_reads(sample, window, WINDOW_BYTES, 1);
		}
	}
}

static void widen(struct sample *sample, size_t unit, bool big_endian, bool mark)
{
	static struct sample narrow;

	narrow = *sample;
	sample->length = (narrow.length + mark) * unit;
	memset(sample->text, 0, sample->length);
	for (size_t i = 0; i < narrow.length; i++)
		sample->text[(i + mark) * unit + (big_endian ? unit - 1 : 0)] =
			narrow.text[i];
	if (mark) {
		sample->text[big_endian ? unit - 1 : 0] = '\xff';
		sample->text[big_endian ? unit - 2 : 1] = '\xfe';
	}
}

static void dump_encodings(void **state)
{
	(void)state;
	for (size_t f = 0; f < ARRAY_SIZE(forms); f++) {
		struct sample *sample = sample_of("\xef\xbb\xbf");

		add_form(sample, &forms[f], "\r\n");
		assert_reads(sample, window, WINDOW_BYTES, 1);
		for (unsigned int i = 0; i < 8; i++) {
			add_form(new_sample(), &forms[f], "\r\n");
			widen(sample, i & 1 ? 4 : 2, i & 2, i & 4);
			assert_reads(sample, window, WINDOW_BYTES, 1);
		}
	}
}

static void dump_no_break_spaces(void **state)
{
	static const struct form form = { NULL, "\xc2\xa0", 1, 16, false, false };
	struct sample *sample = new_sample();

	(void)state;
	add_form(sample, &form, "\n");
	assert_reads(sample, window, WINDOW_BYTES, 1);
}

static void dump_banners(void **state)
{
	static const char *const banners[] = {
		"U-Boot 2023.01\n\nDRAM:  512 MiB\nDAC: 12\n=> md.l 20000000 40\n",
		"DEAD BEEF\n", "cafe\n", "ADC\n", "AD\n", "Add a face\n", "OK\n",
		"2024-01-01 12:00:00\n", "\xff\xfe\x80 boot\n", "-----\n",
		"# 256 bytes at 0x20000000\n", "MAC: 00:11:22:33:44:55\n",
	};

	(void)state;
	for (size_t f = 0; f < ARRAY_SIZE(forms); f++) {
		for (size_t i = 0; i < ARRAY_SIZE(banners); i++) {
			struct sample *sample = sample_of(banners[i]);

			add_form(sample, &forms[f], "\n");
			add(sample, "%s=> ", banners[i]);
			assert_reads(sample, window, WINDOW_BYTES, 1);
		}
	}
}

/* A refusal names a line. Else at most the end is lost, and nothing moves. */
static void assert_not_shifted(const struct sample *sample)
{
	struct pufkey_reads reads;
	struct pufkey_error error;

	if (parse(sample, &reads, &error)) {
		if (!strstr(error.text, "dump: line "))
			fail_msg("%s, in: %.200s", error.text, sample->text);
		return;
	}
	if (reads.read[0].bytes > WINDOW_BYTES ||
	    memcmp(reads.read[0].data, window, reads.read[0].bytes) != 0)
		fail_msg("misread: %.200s", sample->text);
	pufkey_reads_free(&reads);
}

static void dump_damage_never_shifts(void **state)
{
	(void)state;
	for (size_t f = 0; f < ARRAY_SIZE(forms); f++) {
		for (size_t at = 0; at < 140; at++) {
			struct sample *sample = new_sample();

			add_form(sample, &forms[f], "\n");
			sample->text[at] = '\xfe';
			assert_not_shifted(sample);
			memmove(sample->text + at, sample->text + at + 1,
				--sample->length - at);
			assert_not_shifted(sample);
		}
	}
}

static void dump_errors_name_the_line(void **state)
{
	static const char *const cases[][2] = {
		{ ":0400000001020304F2\n:0400040005060708DF\n:00000001FF\n",
		  "line 2: bad checksum" },
		{ ":0400000001020304F2\r\r\n\r\r\n:0400080005060708DA\r\r\n",
		  "line 3: a gap in the addresses: expected 0x4, found 0x8" },
		{ ":0400000001020304F2\n:0400040005060708DE\n",
		  "line 2: the file is cut short" },
		{ ":0400000001020304F2\noops\n:00000001FF\n", "line 2: garbage" },
		{ ":0400000001020304F2\n:00000001FF\n:0400000001020304F2\n",
		  "line 3: a record after the end" },
		{ "S107000001020304EE\nS107000405060708DB\n", "line 2: bad checksum" },
		{ "S107000001020304EE\nS5030002FA\n", "line 2: this counts 2" },
		{ "0000: 01 02 03 04\n0004: 05 06 07 08\n000c: 01 02 03 04\n",
		  "line 3: a gap" },
		{ "0000: 01 02 03 04\n0004: 05 06 07 08\n0000: 01 02 03 04\n",
		  "line 3: the addresses go back" },
		{ "0000: 01 02 03 04\nwatchdog!\n0004: 05 06 07 08\n", "line 2: garbage" },
		{ "00000000  01 02 03 04  |....|\n*\n", "line 2: the listing is cut" },
		{ "00000000  01 02 03 04  |....|\n*\nfffffff0\n", "limit of 16 MiB" },
		{ "00000000: 0102 0304\n00000004: 0506 0708\n", "line 1: ambiguous" },
		{ "a1b2c3d4\ne5f6a7b8\nc9d0e1f2\n", "line 1: ambiguous" },
		{ "a1 b2 c3 d4\ne5 f6 a7 b8\nc9 d0 e1\na1 b2 c3 d4\n", "line 3: ambiguous" },
		{ "char a[9] = {\n1, 2, 3, 4, 5, 6, 7, 8 };\n", "declared with 9" },
		{ "char a[] = {\n1, 2, 3, 4, 5, 6, 7, 8,\n9 10 };\n", "line 3: garbage" },
		{ "char a[] = {\n1, 2, 3, 4, 5, 6, 7, 8,\n", "line 1: the array" },
		{ "{ 1, 2, 3, 4, 5, 6, 7, 8,\n300 }", "line 2: an element is wider" },
		{ "{ 1, 2, 3, 4, 5, 6, 7, 8 }\n{ 1, 2, 3, 4, 5, 6, 7, 8 }", "line 2: a second" },
		{ "The quick brown fox jumps over 1 lazy dog.\n", "{format} raw" },
		{ "\x1f\x8b\x08\x81\x82\x83", "gzip" },
		{ "", "empty" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_refused(sample_of(cases[i][0]), cases[i][1]);
}

static void dump_format_and_endian_decide(void **state)
{
	static const struct {
		const char *text, *format;
		bool big_endian;
		const char *bytes;
	} cases[] = {
		{ "0000: 6162 6364\n0004: 6566 6768\n", "xxd", false, "abcdefgh" },
		{ "0000: 6162 6364\n0004: 6566 6768\n", "uboot", false, "badcfehg" },
		{ "0x1000: 61626364 65666768\n", NULL, false, "dcbahgfe" },
		{ "0x1000: 61626364 65666768\n", NULL, true, "abcdefgh" },
		{ "6162636a\n6566676b\n", "hex", false, "abcjefgk" },
		{ "6162636a\n6566676b\n", "words", false, "jcbakgfe" },
		{ "{1, 2, 3, 4, 5, 6, 7, -1}", "c", false, "\1\2\3\4\5\6\7\xff" },
		{ "1100001\n01100010\n", "bits", false, "ab" },
		{ "61 62 63", "raw", false, "61 62 63" },
		{ "1000: 61 62\n=>\n1002: 63 64\n", NULL, false, "abcd" },
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct sample *sample = sample_of(cases[i].text);

		sample->options.format = cases[i].format;
		sample->options.big_endian = cases[i].big_endian;
		assert_reads(sample, cases[i].bytes, strlen(cases[i].bytes), 1);
	}
}

static void dump_raw_stays_raw(void **state)
{
	struct sample *sample = new_sample();

	(void)state;
	sample->length = WINDOW_BYTES;
	for (int byte = 0; byte < 256; byte++) {
		memset(sample->text, byte, WINDOW_BYTES);
		assert_reads(sample, sample->text, WINDOW_BYTES, 1);
	}
	memcpy(sample->text, window, WINDOW_BYTES);
	memcpy(sample->text, "\xff\xfe", 2);
	assert_reads(sample, sample->text, WINDOW_BYTES, 1);

	/* A bootloader's log in the window does not make the file a text. */
	for (int i = 0; i < 300; i++)
		add(sample, "%d\n", i);
	for (int i = 0; i < 12; i++, sample->length += WINDOW_BYTES)
		memcpy(sample->text + sample->length, window, WINDOW_BYTES);
	assert_reads(sample, sample->text, sample->length, 1);
}

static void dump_listed_formats_are_known(void **state)
{
	(void)state;
	for (const char *at = pufkey_read_formats(); *at; at += strspn(at, ", ")) {
		const size_t length = strcspn(at, ",");
		char name[32];

		snprintf(name, sizeof(name), "%.*s", (int)length, at);
		assert_true(pufkey_read_format_known(name));
		at += length;
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dump_line_ends),
		cmocka_unit_test(dump_encodings),
		cmocka_unit_test(dump_no_break_spaces),
		cmocka_unit_test(dump_banners),
		cmocka_unit_test(dump_damage_never_shifts),
		cmocka_unit_test(dump_errors_name_the_line),
		cmocka_unit_test(dump_format_and_endian_decide),
		cmocka_unit_test(dump_raw_stays_raw),
		cmocka_unit_test(dump_listed_formats_are_known),
	};

	for (size_t i = 0; i < WINDOW_BYTES; i++)
		window[i] = (u8)(i * 167 + 43);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
