// SPDX-License-Identifier: GPL-2.0
/* Every spelling of a table of counts must give the same counters. */
#include "reads_test.h"

#define MAX_SIDE 128

enum spelling { HZ, MHZ, MHZ_COMMA, MHZ_UNIT, SCIENTIFIC, POINTS, SPACES, QUOTED };

struct style {
	const char *delimiter;
	enum spelling spelling;
	bool transposed;
	const char *label;	/* before a row's number, or NULL for neither */
	const char *title, *row_end;
};

static u32 count_of(size_t oscillator, size_t sample)
{
	const u32 mixed = (u32)(oscillator + 1) * 2654435761U;

	/* Some end in zeros, which a spreadsheet drops from a fraction. */
	if (oscillator == 9)
		return 200000000;
	return 190000000 + mixed % 12000000 + (mixed >> sample % 16) % 50000;
}

static void add_count(struct sample *sample, enum spelling spelling, u32 hz)
{
	const u32 mega = hz / 1000000, kilo = hz / 1000 % 1000, ones = hz % 1000;
	char *point = sample->text + sample->length + 3;

	if (spelling == HZ)
		add(sample, "%u", hz);
	else if (spelling == SCIENTIFIC)
		add(sample, "%.8E", (double)hz);
	else if (spelling == POINTS)
		add(sample, "%u.%03u.%03u,00", mega, kilo, ones);
	else if (spelling == SPACES)
		add(sample, "%u\xc2\xa0%03u\xc2\xa0%03u", mega, kilo, ones);
	else if (spelling == QUOTED)
		add(sample, "\"%u,%03u,%03u\"", mega, kilo, ones);
	else
		add(sample, "%.9g%s", hz / 1e6, spelling == MHZ_UNIT ? " MHz" : "");
	if (spelling == MHZ_COMMA && *point == '.')
		*point = ',';
}

static struct sample *table(const struct style *style, size_t oscillators,
			    size_t samples)
{
	const size_t rows = style->transposed ? samples : oscillators;
	const size_t columns = style->transposed ? oscillators : samples;
	struct sample *sample = new_sample();

	if (style->title) {
		add(sample, "%s\n\n", style->title);
		for (size_t i = 0; i < columns; i++)
			add(sample, "%s%s%zu", i || style->label ? style->delimiter : "",
			    style->label ? style->label : "", i);
		add(sample, "\n");
	}
	for (size_t row = 0; row < rows; row++) {
		if (style->label)
			add(sample, "%s%zu%s", style->label, row, style->delimiter);
		for (size_t i = 0; i < columns; i++) {
			add(sample, "%s", i ? style->delimiter : "");
			add_count(sample, style->spelling,
				  style->transposed ? count_of(i, row) : count_of(row, i));
		}
		add(sample, "%s", style->row_end ? style->row_end : "\n");
	}
	return sample;
}

static void assert_counts(const struct sample *sample, size_t oscillators,
			  size_t samples)
{
	static __le32 expected[MAX_SIDE * MAX_SIDE];

	for (size_t i = 0; i < oscillators * samples; i++)
		expected[i] = cpu_to_le32(count_of(i % oscillators, i / oscillators));
	assert_reads(sample, expected, oscillators * sizeof(*expected), samples);
}

static const struct style plain = { .delimiter = "," };

static void csv_spellings(void **state)
{
	static const struct style styles[] = {
		{ ",", .spelling = HZ }, { ",", .spelling = MHZ },
		{ ", ", .spelling = SCIENTIFIC }, { ",", .spelling = QUOTED },
		{ ",", .spelling = MHZ_UNIT }, { "\t", .spelling = MHZ_COMMA },
		{ ";", .spelling = MHZ_COMMA, .row_end = ";\r\n;;\r\n" },
		{ ";", .spelling = MHZ_COMMA }, { ";", .spelling = POINTS },
		{ ";", .spelling = SPACES }, { "  ", .spelling = MHZ },
		{ " ", .spelling = MHZ_COMMA },
	};
	static const char *const labels[] = { NULL, "", "RO" };
	static const size_t samples[] = { 1, 2, 5, 20 };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(styles) * 12; i++) {
		struct style style = styles[i / 12];

		style.transposed = i & 1;
		style.title = i & 2 ? "Chip 7, at 25.5 C" : NULL;
		style.label = labels[i % 12 / 4];
		for (size_t j = 0; j < ARRAY_SIZE(samples); j++)
			assert_counts(table(&style, 64, samples[j]), 64, samples[j]);
	}
}

static void csv_orientation_by_content(void **state)
{
	struct style style = plain;

	(void)state;
	assert_counts(table(&style, 64, 128), 64, 128);
	assert_counts(table(&style, 128, 64), 128, 64);
	/* A lost oscillator must not turn the samples into oscillators. */
	assert_refused(table(&style, 127, 64), "127 x 64");
	style.transposed = true;
	assert_counts(table(&style, 64, 128), 64, 128);
	assert_counts(table(&style, 64, 64), 64, 64);
}

static void csv_ambiguity(void **state)
{
	struct sample *sample = new_sample();

	(void)state;
	for (size_t i = 0; i < (size_t)64 * 64; i++)
		add(sample, "%u%c", count_of(i / 64 + i % 64, 0),
		    i % 64 == 63 ? '\n' : ',');
	assert_refused(sample, "{format} csv-rows");

	sample = table(&plain, 64, 64);
	sample->options.format = "csv-rows";
	assert_counts(sample, 64, 64);

	sample = new_sample();
	for (size_t i = 0; i < 64; i++)
		add(sample, "1,%u\n", count_of(i, 0));
	assert_refused(sample, "decimal mark or a delimiter");
}

static void csv_footer_is_left_out(void **state)
{
	struct sample *sample = table(&plain, 64, 2);

	(void)state;
	add(sample, "Mean,196000000,196000000\nexported at 12:00\n");
	assert_counts(sample, 64, 2);
}

static void csv_damage(void **state)
{
	/* Each row is 30 characters long. */
	static const struct {
		size_t at;
		const char *text, *cause;
	} cases[] = {
		{ 70, "      NaN", "line 3: column 2 is missing" },
		{ 0, "         ", "line 1: column 1 is missing" },
		{ 70, "     1972", "line 3: column 2 holds 1972" },
		{ 89, ",", "line 3: column 4 is beyond" },
		{ 60, "Sample one, sample two, three", "line 3: column 1" },
	};
	struct sample *sample;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		sample = table(&plain, 64, 3);
		memcpy(sample->text + cases[i].at, cases[i].text,
		       strlen(cases[i].text));
		assert_refused(sample, cases[i].cause);
	}
	assert_refused(table(&plain, 100, 3), "power of two");

	sample = new_sample();
	for (size_t i = 0; i < 64; i++)
		add(sample, "%.2E\n", (double)count_of(i, 0));
	assert_refused(sample, "rounded");
}

static void csv_outlier_is_quoted_as_written(void **state)
{
	struct sample *sample = new_sample();

	(void)state;
	for (size_t i = 0; i < 64; i++)
		add(sample, "RO%zu;%s\n", i, i == 2 ? "1,5 MHz" : "197,25 MHz");
	assert_refused(sample, "line 3: column 2 holds 1,5 MHz, unlike the counts of about 197,25 MHz");
}

static void prose_with_numbers_is_no_table(void **state)
{
	struct sample *sample = new_sample();

	(void)state;
	for (size_t i = 0; i < 64; i++)
		add(sample, "These notes say that board %zu was left without power overnight.\n",
		    i + 1);
	assert_refused(sample, "this is text");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(csv_spellings),
		cmocka_unit_test(csv_orientation_by_content),
		cmocka_unit_test(csv_ambiguity),
		cmocka_unit_test(csv_footer_is_left_out),
		cmocka_unit_test(csv_damage),
		cmocka_unit_test(csv_outlier_is_quoted_as_written),
		cmocka_unit_test(prose_with_numbers_is_no_table),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
