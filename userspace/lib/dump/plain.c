// SPDX-License-Identifier: GPL-2.0
/*
 * Hex bytes, hex words, unbroken hex, decimal bytes and bits, with no address or checksum.
 *
 * Only regularity shows damage here: values of one width, lines of one length,
 * and a total that is round, as the size of a window is.
 */
#include "readers.h"
#include "row.h"
#include "scan.h"
#include "table.h"

/* A banner that happens to be hex, such as "DEAD BEEF", has at most these digits and lines. */
#define WORD_DIGITS	12
#define WORD_LINES	4
/* A line with this many values is data, whatever else is on it. */
#define MANY_VALUES	16
/* So many letters of one case show that the firmware prints that case. */
#define MANY_LETTERS	64
/* A 64-bit count has no more decimal digits. */
#define COUNT_DIGITS	20
/* Damage adds or takes a value or two, so it leaves no multiple of this many. */
#define ROUND_VALUES	8
/* Up to one value in so many may be damaged, or a stuck oscillator's. */
#define RARE		64

static const struct notation hex = { 16, "0x", 2, false }, bits = { 2, "0b", 8, false };
static const struct notation decimal = { 10, "", 3, false };

struct plain {
	struct scan scan;
	const struct notation *notation;
	struct tally all;		/* of the lines that hold values */
	size_t lines, characters;	/* of the same */
	size_t widest;			/* of all values */
	size_t width, count;		/* of the usual value, and of values on the usual line */
	bool unbroken;			/* each line is one string of digits */
	bool padded;			/* values have leading zeros */
	struct row first, last, row;	/* of the data, and the current one */
	size_t digits;			/* from @first to @last, as if padded */
	size_t bits_read;
	size_t narrow;			/* values that were read with fewer digits than @width */
	bool strict;			/* no notation was named, so what is in doubt is refused */
	size_t rows;			/* that were stored */
	struct {
		u64 value;
		size_t steps;
	} index[2];			/* the first column, read as decimal and as hex */
};

/* Boyer and Moore's vote: it finds the value with a majority of the weight. */
static void vote(size_t *winner, size_t *lead, size_t value, size_t weight)
{
	if (value == *winner) {
		*lead += weight;
	} else if (weight <= *lead) {
		*lead -= weight;
	} else {
		*winner = value;
		*lead = weight - *lead;
	}
}

static bool is_word_width(size_t digits)
{
	return digits == 4 || digits == 8 || digits == 16;
}

static bool holds_values(struct row *row, struct span line, const struct notation *notation)
{
	row_split(row, line, notation);
	if (row->tally.count && span_empty(row->rest))
		return true;
	if (row->tally.count < MANY_VALUES)
		row_split(row, row_skip_label(line), notation);
	return row->tally.count >= MANY_VALUES ||
	       (row->tally.count == 1 && row->width > SCAN_DIGEST_DIGITS);
}

static struct plain survey(struct span text, const struct notation *notation)
{
	struct plain plain = { .notation = notation };
	const struct tally *tally = &plain.row.tally;
	size_t width_lead = 0, count_lead = 0;

	for (struct span line; span_take_line(&text, &line);) {
		if (!holds_values(&plain.row, line, notation))
			continue;
		plain.lines++;
		plain.characters += span_length(line) + 1;
		plain.all.count += tally->count;
		plain.all.digits += tally->digits;
		plain.all.marked += tally->marked;
		plain.all.binary += tally->binary;
		plain.all.zero_led += tally->zero_led;
		plain.all.lower += tally->lower;
		plain.all.upper += tally->upper;
		vote(&plain.width, &width_lead, (tally->digits + tally->count / 2) / tally->count,
		     tally->digits);
		vote(&plain.count, &count_lead, tally->count, tally->digits);
		if (plain.row.widest > plain.widest)
			plain.widest = plain.row.widest;
	}
	/* Unpadded words of memory that is biased to zeros are often a digit or more short. */
	if (notation == &hex && !plain.all.zero_led && plain.width > 2 &&
	    is_word_width(plain.widest) && plain.widest < 2 * plain.width)
		plain.width = plain.widest;
	return plain;
}

/*
 * Bytes go up to 255 and often fall below a third of that, which the counts of
 * one chip never do. Small values in every other place are numbers of rows, or
 * follow decimal commas. With neither an 8 nor a 9, the values may be octal.
 */
static bool has_decimal_bytes(struct span text)
{
	size_t count = 0, over = 0, wide = 0, small[2] = {};
	struct row row;
	u64 value;

	for (struct span rest = text, line; span_take_line(&rest, &line);) {
		if (!holds_values(&row, line, &decimal))
			continue;
		for (size_t left = row.tally.count; left--; count++) {
			const struct span digits = row_take_value(&row.values, &decimal);

			if (span_length(digits) > decimal.byte_digits ||
			    !span_number(digits, 10, &value) || value > UINT8_MAX)
				over++;
			else if (value < UINT8_MAX / 3)
				small[(row.tally.count > 1 ? left : count) % 2]++;
			wide += span_length(digits) == decimal.byte_digits;
		}
	}
	return count >= MANY_VALUES && over <= count / RARE && wide > count / RARE &&
	       small[0] > count / RARE / 2 && small[1] > count / RARE / 2 &&
	       (span_find(text, "8") || span_find(text, "9"));
}

/* Three hex digits in 8 are letters. With under one in 32, the values are decimal. */
static bool lacks_letters(const struct tally *all)
{
	return !all->marked && all->binary < all->count && all->lower + all->upper <= all->digits / 32;
}

/*
 * The text is bits if seven eighths of what reads as hex also reads as bits,
 * unless it is hex bytes, or hex from a window of zeros. A long text in which
 * most values are neither binary nor led by a zero is spared the second survey.
 */
static struct plain survey_all(struct span text)
{
	const struct plain as_hex = survey(text, &hex);
	const struct tally *all = &as_hex.all;
	struct plain as_bits;

	if (lacks_letters(all) && all->binary < all->count - all->count / 8 && has_decimal_bytes(text))
		return survey(text, &decimal);
	if ((all->binary < all->count / 2 && all->zero_led <= all->count / 2 &&
	     as_hex.lines >= MANY_VALUES) || (as_hex.width == 2 && all->digits <= 2 * all->count))
		return as_hex;
	as_bits = survey(text, &bits);
	if (as_bits.characters > as_hex.characters - as_hex.characters / 8 &&
	    (as_bits.width == 8 || span_find(text, "1")))
		return as_bits;
	return as_hex;
}

static size_t row_digits(const struct plain *plain, const struct row *row)
{
	return plain->unbroken ? row->tally.digits : row->tally.count * plain->width;
}

static bool is_round(const struct plain *plain, size_t digits)
{
	return !(digits % (SCAN_ROUND_BYTES * plain->notation->byte_digits));
}

static const char *format_name(const struct plain *plain)
{
	if (plain->notation == &bits)
		return "bits";
	if (plain->notation == &decimal)
		return "decimal";
	return plain->unbroken || plain->width == 2 ? "hex" : "words";
}

/* A last line with no line end may run into a prompt, or a word such as "done". */
static bool is_sign_off(const struct plain *plain, struct span rest)
{
	return span_length(rest) <= ROW_MAX_PROMPT && !scan_resembles_words(rest, plain->width, 2) &&
	       (strchr(">#$", rest.end[-1]) ||
		(span_length(rest) > plain->width + 1 && !is_digit(*rest.at)));
}

/* Splits @line, and says whether it is written as the data is. */
static bool split_row(struct plain *plain, struct span line)
{
	struct row *row = &plain->row;
	const struct tally *tally = &row->tally;
	bool labelled;

	row_split(row, line, plain->notation);
	labelled = !tally->count;
	if (labelled)
		row_split(row, row_skip_label(line), plain->notation);
	row->line = line;
	/* Only a line with far more digits than a word has may hold something else too. */
	if (((labelled || !span_empty(row->rest)) && tally->digits < (size_t)2 * WORD_DIGITS) ||
	    (labelled && row_digits(plain, row) < plain->count * plain->width) ||
	    (!span_empty(row->rest) && !is_sign_off(plain, row->rest)))
		return false;
	if (plain->unbroken)
		return tally->count == 1;
	if (tally->digits <= WORD_DIGITS && !tally->marked &&
	    plain->all.marked > plain->all.count / 2)
		return false;
	return row->widest <= plain->width &&
	       (!plain->padded || tally->digits == row_digits(plain, row));
}

/*
 * Is this row, at an end of the data, a word that happens to be hex? It must be
 * short, and either in the other case or what keeps the total from being round.
 */
static bool is_word(const struct plain *plain, const struct row *row, bool leading)
{
	const struct tally *all = &plain->all, *line = &row->tally;
	const bool letters = line->lower + line->upper == line->digits;
	const size_t digits = row_digits(plain, row);

	if (plain->first.line.at == plain->last.line.at || line->digits > WORD_DIGITS ||
	    line->marked || all->digits < MANY_VALUES * line->digits)
		return false;
	if ((line->lower && all->lower <= WORD_DIGITS && all->upper > MANY_LETTERS) ||
	    (line->upper && all->upper <= WORD_DIGITS && all->lower > MANY_LETTERS))
		return true;
	if (digits == plain->count * plain->width)
		return false;
	if (digits % plain->notation->byte_digits)
		return leading || letters;
	return letters && !is_round(plain, plain->digits) &&
	       (leading || is_round(plain, plain->digits - digits));
}

/* Finds the first and the last line of data between @at and @end. */
static void find_data(struct plain *plain, const char *at, const char *end)
{
	plain->first.line = (struct span){ at, at };
	plain->last.line = plain->first.line;
	plain->digits = 0;
	for (struct span text = { at, end }, line; span_take_line(&text, &line);) {
		if (!split_row(plain, line))
			continue;
		if (!plain->digits)
			plain->first = plain->row;
		plain->last = plain->row;
		plain->digits += row_digits(plain, &plain->row);
	}
}

/*
 * With a value or two on a line, damage leaves little to go by. But the line is
 * at most two above the data, keeps half of its digits, and the total is short.
 */
static bool fills_the_total(const struct plain *plain, struct span line)
{
	const size_t usual = plain->count * plain->width;
	size_t digits = 0, line_ends = 0;

	for (const char *at = line.end; at < plain->first.line.at && line_ends <= 2; at++)
		line_ends += *at == '\n';
	for (; line.at < line.end; line.at++)
		digits += digit_value(*line.at) < plain->notation->radix;
	return line_ends <= 2 && 2 * digits >= usual && !is_round(plain, plain->digits) &&
	       (is_round(plain, plain->digits + usual) || is_round(plain, plain->digits + 2 * usual));
}

static enum line_kind classify(void *reader, struct span line)
{
	struct plain *plain = reader;
	const size_t usual = plain->count * plain->width;

	plain->row.line = line;
	if (line.at >= plain->first.line.at && line.at < plain->last.line.end)
		return LINE_DATA;
	/* A "*" stands for rows that were left out. A damaged row may lose an eighth. */
	if ((span_length(line) == 1 && *line.at == '*') ||
	    scan_resembles_row(line, usual - usual / 8))
		return LINE_DAMAGED;
	if (plain->unbroken)
		return scan_resembles_run(line, plain->width) ? LINE_DAMAGED : LINE_BANNER;
	if (scan_resembles_words(line, plain->width, plain->count) ||
	    (plain->count <= 2 && plain->strict && fills_the_total(plain, line)))
		return LINE_DAMAGED;
	return LINE_BANNER;
}

static struct span take_cell(struct span *line)
{
	struct span cell;

	span_skip(line, " \t,;");
	cell.at = line->at;
	while (!span_empty(*line) && !strchr(" \t,;", *line->at))
		line->at++;
	cell.end = line->at;
	return cell;
}

/*
 * Unpadded values have no width to know a damaged row by. But it has as many cells as the
 * others, most of them values, and those do not count up as in a header. Returns the
 * number of its first @bad cell, or 0 if @line is no such row.
 */
static size_t find_bad_cell(const struct plain *plain, struct span line, struct span *bad)
{
	size_t cells = 0, values = 0, steps = 0, first_bad = 0;
	u64 value, before = 0;

	for (struct span cell = take_cell(&line); !span_empty(cell); cell = take_cell(&line)) {
		struct span digits = cell;

		cells++;
		span_take(&digits, plain->notation->mark);
		if (span_length(digits) <= plain->width &&
		    span_number(digits, plain->notation->radix, &value)) {
			steps += values++ && value == before + 1;
			before = value;
			continue;
		}
		values += span_take(&digits, "nan") && span_empty(digits);
		if (!first_bad) {
			first_bad = cells;
			*bad = cell;
		}
	}
	return cells + 1 >= plain->count && cells <= plain->count + 1 && 2 * values > cells &&
	       steps + 2 < values ? first_bad : 0;
}

static int check_cells(const struct plain *plain, struct dump *dump, struct span text)
{
	if (plain->padded || plain->unbroken || plain->count <= 2)
		return 0;
	for (struct span line, bad = {}; span_take_line(&text, &line);) {
		const size_t cell = find_bad_cell(plain, line, &bad);

		if (cell)
			return dump_fail(dump, line.at,
					 "a damaged line of data: cell %zu holds '%.*s'; mend it, or capture the dump again",
					 cell, (int)span_length(span_head(bad, WORD_DIGITS)), bad.at);
	}
	return 0;
}

/* Text that is wrapped at a margin has lines of many lengths; a dump has not. */
static bool has_sound_length(const struct plain *plain, bool first, bool last)
{
	const size_t digits = row_digits(plain, &plain->row), usual = plain->count * plain->width;
	const bool wrapped = !plain->unbroken && !plain->padded && (plain->count & (plain->count - 1));

	if (plain->scan.dump->hint == DUMP_LINES)
		return digits == usual;
	/* No format would take a part of a byte, which has its own message. */
	if (plain->notation == &bits ? plain->digits % 8 : plain->unbroken && digits % 2)
		return true;
	if (digits == usual || (digits < usual && last) ||
	    (wrapped && (!first || plain->row.tally.digits > WORD_DIGITS)))
		return true;
	/* Firmware that ends a line after byte 0, 16, 32... is common. */
	return first && plain->row.tally.count == 1 && !plain->unbroken &&
	       is_round(plain, plain->digits);
}

static int put_value(struct plain *plain, struct span digits)
{
	const size_t length = span_length(digits), width = plain->unbroken ? length : plain->width;
	struct dump *dump = plain->scan.dump;
	u64 value;

	plain->narrow += length < width;
	if (plain->notation == &bits) {
		for (size_t left = width; left; left--, plain->bits_read++) {
			if (!(plain->bits_read % 8) && dump_put_word(dump, 0, 1, false))
				return -1;
			if (left <= length && *(digits.end - left) == '1')
				dump->data[dump->bytes - 1] |= 0x80 >> (plain->bits_read % 8);
		}
		return 0;
	}
	if (plain->unbroken && !(length % 2))
		return dump_put_hex(dump, digits);
	if (plain->unbroken || !span_number(digits, plain->notation->radix, &value))
		return dump_fail(dump, dump->at, "an odd number of hex digits" DUMP_AGAIN "%s",
				 is_word_width(plain->width) ?
				 ", or give {format} words if each line is a number" : "");
	if (plain->notation == &decimal && value > UINT8_MAX)
		return dump_fail(dump, dump->at, "%.*s is more than a byte holds" DUMP_AGAIN,
				 (int)length, digits.at);
	return dump_put_word(dump, value, width / plain->notation->byte_digits,
			     dump->big_endian || dump->hint == DUMP_BYTE_ORDER);
}

/* Counts the rows whose first value follows the one above as a row's number or address does. */
static void follow_index(struct plain *plain)
{
	const size_t others = plain->row.tally.count - 1;
	const size_t bytes = others * plain->width / plain->notation->byte_digits;
	struct span values = plain->row.values;
	const struct span digits = row_take_value(&values, plain->notation);
	u64 value;

	plain->rows++;
	for (size_t i = 0; others && i < ARRAY_SIZE(plain->index); i++) {
		const u64 above = plain->index[i].value;

		if (!span_number(digits, i ? hex.radix : decimal.radix, &value))
			continue;
		plain->index[i].steps += value == above + 1 || value == above + others ||
					 value == above + bytes;
		plain->index[i].value = value;
	}
}

/* Only the first line may have a label, and only the last a sign-off. */
static int store(void *reader)
{
	struct plain *plain = reader;
	struct dump *dump = plain->scan.dump;
	const bool first = dump->at == plain->first.line.at, last = dump->at == plain->last.line.at;
	struct row *row = &plain->row;

	if (!split_row(plain, row->line) || (row->values.at != dump->at && !first) ||
	    (!span_empty(row->rest) && !last))
		return dump_fail(dump, dump->at, DUMP_GARBAGE);
	if (plain->strict && !has_sound_length(plain, first, last))
		return dump_fail(dump, dump->at,
				 "ambiguous: this line has %zu digits where others have %zu" DUMP_AGAIN
				 ", delete the line if it is not data, or give {format} %s to take it as it is",
				 row_digits(plain, row), plain->count * plain->width,
				 format_name(plain));
	/* Whether ":" joins two bytes depends on what follows, so the whole line is given. */
	row->values.end = row->line.end;
	follow_index(plain);
	for (size_t i = 0; i < row->tally.count; i++)
		if (put_value(plain, row_take_value(&row->values, plain->notation)))
			return -1;
	return 0;
}

/* Does the last line, which is short, look like a length or a checksum after the data? */
static bool ends_in_a_number(const struct plain *plain)
{
	const size_t last = row_digits(plain, &plain->last), before = plain->digits - last;
	const struct tally *tally = &plain->last.tally;

	return before && last < plain->count * plain->width && !is_round(plain, plain->digits) &&
	       (!(before % (SCAN_ROUNDER_BYTES * plain->notation->byte_digits)) ||
		(is_round(plain, before) && !tally->lower && !tally->upper && !tally->marked));
}

/* Does the first column number the rows, or a decimal first row the columns? */
static bool is_numbered(const struct plain *plain)
{
	const struct dump *dump = plain->scan.dump;
	size_t run = 0;

	if (plain->notation == &bits)
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(plain->index); i++)
		if (plain->rows >= ROUND_VALUES && plain->index[i].steps > plain->rows - plain->rows / 4)
			return true;
	while (run < dump->bytes && dump->data[run] == dump->data[0] + run)
		run++;
	return plain->notation == &decimal && plain->count >= ROUND_VALUES && run >= plain->count;
}

/* Two unpadded values that run together look like one, and any digit like a value. */
static bool may_be_shifted(const struct plain *plain)
{
	const size_t values = plain->digits / plain->width;
	const bool full_rows = plain->lines > 1 && plain->count > 2 &&
			       !(plain->count & (plain->count - 1)) &&
			       values == plain->lines * plain->count;

	return plain->narrow && values % ROUND_VALUES && !full_rows;
}

static int check_total(const struct plain *plain)
{
	const size_t byte_digits = plain->notation->byte_digits;
	const size_t bytes = plain->digits / byte_digits, over = bytes % SCAN_ROUNDER_BYTES;
	struct dump *dump = plain->scan.dump;

	if (plain->bits_read % 8)
		return dump_fail(dump, plain->last.line.at,
				 "the bits do not fill the last byte" DUMP_AGAIN);
	if (dump->hint != DUMP_DETECTED)
		return 0;
	if (is_numbered(plain))
		return dump_fail(dump, plain->scan.first,
				 "ambiguous: the first row or column counts up; delete it if it is not data, or give {format} %s to keep it",
				 format_name(plain));
	if (ends_in_a_number(plain))
		return dump_fail(dump, plain->last.line.at,
				 "ambiguous: this line may be data, or a number after the data; delete it, or give {format} %s to keep it",
				 format_name(plain));
	if (may_be_shifted(plain))
		return dump_fail(dump, plain->scan.first,
				 "ambiguous: %zu unpadded values are no round number, so one may be lost or added" DUMP_AGAIN
				 ", or give {format} %s to take it as it is",
				 plain->digits / plain->width, format_name(plain));
	/* With one value on a line, the lengths of the lines have shown nothing. */
	if (plain->count > 1 || plain->unbroken)
		return 0;
	/* Bytes in order would keep their leading zeros, and one short line may be damage. */
	if (plain->notation == &hex && plain->width > 2 && !plain->all.marked &&
	    !dump_endian_given(dump) && (plain->narrow < 2 || plain->all.zero_led))
		return dump_fail(dump, plain->scan.first,
				 "ambiguous: each line may be bytes in order or a word; give %s or {format} words",
				 plain->narrow ? "{endian} big" : "{format} hex");
	if (bytes > SCAN_ROUNDER_BYTES && over && over * byte_digits <= 2 * plain->width)
		return dump_fail(dump, plain->scan.first,
				 "ambiguous: %zu bytes are just over a round size, so this line or the last may be a banner; delete it, or give {format} %s to keep it",
				 bytes, format_name(plain));
	return 0;
}

static int plain_read(struct dump *dump)
{
	const bool strict = dump->hint == DUMP_DETECTED || dump->hint == DUMP_LINES;
	struct plain plain = strict ? survey_all(dump->text) :
			     survey(dump->text, dump->hint == DUMP_BITS ? &bits :
						dump->hint == DUMP_DECIMAL ? &decimal : &hex);
	const size_t byte_digits = plain.notation->byte_digits;
	const bool in_bits = plain.notation == &bits;
	const bool word = is_word_width(plain.width);
	size_t line_bytes;

	if (!plain.lines)
		return 0;
	plain.strict = strict;
	/* Unpadded bytes are narrower than a byte on average, but so are single bits. */
	if (plain.notation == &decimal ||
	    (plain.width < byte_digits && (!in_bits || plain.all.digits > 2 * plain.all.count)))
		plain.width = byte_digits;
	plain.unbroken = plain.count == 1 && plain.width > byte_digits &&
			 (in_bits || !word || dump->hint == DUMP_BYTE_ORDER);
	/* One padded hex value in 16 starts with a 0. Allow for memory biased to ones. */
	plain.padded = plain.all.zero_led > plain.all.count / 256 && strict;
	if (!plain.unbroken && !in_bits && plain.width != byte_digits && !word)
		return dump_fail(dump, NULL,
				 "numbers of %zu digits are neither hex bytes nor words; dump in hex, as with xxd",
				 plain.width);

	find_data(&plain, dump->text.at, dump->text.end);
	for (int i = 0; i < WORD_LINES && is_word(&plain, &plain.first, true); i++)
		find_data(&plain, plain.first.line.end, plain.last.line.end);
	for (int i = 0; i < WORD_LINES && is_word(&plain, &plain.last, false); i++)
		find_data(&plain, plain.first.line.at, plain.last.line.at);
	plain.scan = (struct scan){ .dump = dump, .classify = classify, .store = store };
	if (check_cells(&plain, dump, (struct span){ dump->text.at, plain.first.line.at }) ||
	    check_cells(&plain, dump, (struct span){ plain.last.line.end, dump->text.end }) ||
	    scan_lines(&plain.scan, &plain) || check_total(&plain))
		return -1;
	line_bytes = plain.count * plain.width / byte_digits;
	if (!strict || !dump->bytes)
		return 0;
	if (dump->hint == DUMP_DETECTED)
		return dump_split_lines(dump, plain.scan.first, line_bytes, format_name(&plain));
	if (!line_bytes || plain.count * plain.width % byte_digits)
		return dump_fail(dump, plain.scan.first, "the line ends inside a byte" DUMP_AGAIN);
	dump->reads = dump->bytes / line_bytes;
	return 0;
}

static size_t plain_probe(struct span text)
{
	const struct plain plain = survey_all(text);

	/* Decimal values that are not bytes are counts. */
	if (plain.notation == &hex && plain.width > 2 && plain.width <= COUNT_DIGITS &&
	    lacks_letters(&plain.all))
		return 0;
	/* Small counts may pass for bytes, in either radix. */
	if (plain.notation != &bits && lacks_letters(&plain.all) && table_holds_samples(text))
		return 0;
	return plain.characters;
}

const struct dump_reader dump_plain = { plain_probe, plain_read };
