// SPDX-License-Identifier: GPL-2.0
/*
 * Hex bytes, hex words, unbroken hex and bits, with no address or checksum.
 *
 * Only regularity shows damage here: numbers of one width, lines of one
 * length, and a total that is round, as the size of a window is.
 */
#include "dump.h"
#include "shape.h"

#define ROUND_BYTES	16
/* The most digits in a banner that happens to be hex, such as "DEAD BEEF". */
#define WORD_DIGITS	12

struct bare {
	struct dump *dump;
	struct shape shape;
	size_t byte_digits;
	bool unbroken;		/* one string of digits on each line */
	bool padded;
	struct lines first, last;	/* of the data */
	size_t digits;			/* between them, as if padded */
};

static size_t line_digits(const struct bare *bare, const struct tally *line)
{
	return bare->unbroken ? line->digits : line->count * bare->shape.digits;
}

static size_t usual_digits(const struct bare *bare)
{
	return bare->shape.count * bare->shape.digits;
}

static const char *format_name(const struct bare *bare)
{
	if (bare->shape.radix == 2)
		return "bits";
	return bare->unbroken || bare->shape.digits == 2 ? "hex" : "words";
}

static bool is_round(const struct bare *bare, size_t digits)
{
	return !(digits % (ROUND_BYTES * bare->byte_digits));
}

/* After a last line with no line end: a prompt, or a word such as "done". */
static bool is_sign_off(const struct bare *bare, struct span rest)
{
	if (span_length(rest) > 80 ||
	    dump_resembles_words(rest, bare->shape.digits, 2))
		return false;
	return strchr(">#$", rest.end[-1]) ||
	       (span_length(rest) > bare->shape.digits + 1 && !is_digit(*rest.at));
}

/* Tallies @line, less any label, and says whether it is written as the data. */
static bool is_data(const struct bare *bare, struct span *line,
		    struct tally *tally)
{
	const struct shape *shape = &bare->shape;

	shape_tally(tally, *line, shape->radix);
	if (!span_empty(tally->rest) && !tally->count) {
		*line = shape_skip_label(*line);
		shape_tally(tally, *line, shape->radix);
		if (line_digits(bare, tally) < usual_digits(bare) ||
		    tally->digits < 2 * WORD_DIGITS)
			return false;
	}
	if (!tally->count ||
	    (!span_empty(tally->rest) &&
	     (tally->digits < 2 * WORD_DIGITS || !is_sign_off(bare, tally->rest))))
		return false;
	if (bare->unbroken)
		return tally->count == 1;
	if (tally->digits <= WORD_DIGITS && !tally->prefixed &&
	    shape->all.prefixed > shape->all.count / 2)
		return false;
	return tally->max_digits <= shape->digits &&
	       (!bare->padded || tally->min_digits == shape->digits);
}

/* Is this line, at an end of the data, a word that happens to be hex? */
static bool is_word(const struct bare *bare, const struct tally *line,
		    bool leading)
{
	const struct tally *all = &bare->shape.all;
	const size_t digits = line_digits(bare, line);

	if (line->digits > WORD_DIGITS || line->prefixed ||
	    all->digits < 16 * line->digits)
		return false;
	if ((line->lower && all->lower <= WORD_DIGITS && all->upper > 64) ||
	    (line->upper && all->upper <= WORD_DIGITS && all->lower > 64))
		return true;
	if (digits == usual_digits(bare))
		return false;
	if (digits % bare->byte_digits)
		return leading || line->lower + line->upper == line->digits;
	return line->lower + line->upper == line->digits &&
	       !is_round(bare, bare->digits) &&
	       (leading || is_round(bare, bare->digits - digits));
}

static bool resembles_data(const struct bare *bare, const struct lines *lines)
{
	const struct shape *shape = &bare->shape;
	const size_t usual = usual_digits(bare);
	const struct span line = lines->line;
	size_t digits = 0;

	if (span_is(line, "*") || dump_resembles_row(line, usual - usual / 8))
		return true;
	if (bare->unbroken)
		return dump_resembles_run(line, shape->digits);
	if (dump_resembles_words(line, shape->digits, shape->count))
		return true;
	if (shape->count > 2 || bare->dump->hint != DUMP_DETECTED ||
	    lines->number + 2 < bare->first.number)
		return false;
	/* A damaged number leaves little to go by, but the total is short. */
	for (const char *at = line.at; at < line.end; at++)
		digits += digit_value(*at) < shape->radix;
	return !is_round(bare, bare->digits) && 2 * digits >= usual &&
	       (is_round(bare, bare->digits + usual) ||
		is_round(bare, bare->digits + 2 * usual));
}

/* Drops the first or the last line of the data for as long as it is a word. */
static void drop_words(struct bare *bare, bool leading)
{
	struct lines *end = leading ? &bare->first : &bare->last;

	for (int i = 0; i < 4 && bare->first.number < bare->last.number; i++) {
		struct lines lines = bare->first, found = *end;
		const size_t limit = bare->last.number;
		struct span line = end->line;
		struct tally tally;

		is_data(bare, &line, &tally);
		if (!is_word(bare, &tally, leading))
			return;
		bare->digits -= line_digits(bare, &tally);
		do {
			line = lines.line;
			if (lines.number == end->number ||
			    !is_data(bare, &line, &tally))
				continue;
			found = lines;
			if (leading)
				break;
		} while (lines.number < limit && lines_next(&lines));
		*end = found;
	}
}

static void find_data(struct bare *bare)
{
	struct lines lines = lines_of(bare->dump->text);
	struct tally tally;

	while (lines_next(&lines)) {
		struct span line = lines.line;

		if (!is_data(bare, &line, &tally))
			continue;
		if (!bare->first.number)
			bare->first = lines;
		bare->last = lines;
		bare->digits += line_digits(bare, &tally);
	}
	drop_words(bare, true);
	drop_words(bare, false);
}

/* Text that is wrapped at a margin has lines of many lengths; a dump has not. */
static int check_length(const struct bare *bare, const struct tally *line,
			size_t number)
{
	const size_t digits = line_digits(bare, line), usual = usual_digits(bare);
	const size_t count = bare->shape.count;
	const bool regular = bare->unbroken || bare->padded ||
			     !(count & (count - 1));

	if (digits == usual || (digits < usual && number == bare->last.number))
		return 0;
	if (number != bare->first.number) {
		if (!regular || bare->dump->hint != DUMP_DETECTED)
			return 0;
	} else if (bare->dump->hint != DUMP_DETECTED ||
		   (!regular && line->digits > WORD_DIGITS) ||
		   (is_round(bare, bare->digits) && line->count == 1 &&
		    !bare->unbroken)) {
		/* Firmware that ends a line after byte 0, 16, 32... is common. */
		return 0;
	}
	return dump_fail(bare->dump, number,
			 "ambiguous: this line has %zu digits where others have %zu; capture the dump again, delete the line if it is not data, or give --format %s to take it as it is",
			 digits, usual, format_name(bare));
}

static int put_bits(struct bare *bare, size_t line, struct span digits,
		    size_t *bits)
{
	struct dump *dump = bare->dump;
	size_t padding = 0;

	if (!bare->unbroken)
		padding = bare->shape.digits - span_length(digits);
	for (size_t i = 0; i < padding + span_length(digits); i++, ++*bits) {
		if (!(*bits % 8) && dump_put_word(dump, line, 0, 1, false))
			return -1;
		if (i >= padding && digits.at[i - padding] == '1')
			dump->data[*bits / 8] |= 0x80 >> (*bits % 8);
	}
	return 0;
}

static int put_line(struct bare *bare, size_t number, struct span line,
		    size_t *bits)
{
	const bool as_printed = bare->dump->big_endian ||
				bare->dump->hint == DUMP_BYTE_ORDER;
	struct dump *dump = bare->dump;
	struct span digits;
	bool prefixed;
	int result = 0;
	u64 value;

	while (!result &&
	       shape_take_number(&line, bare->shape.radix, &digits, &prefixed)) {
		if (bare->shape.radix == 2)
			result = put_bits(bare, number, digits, bits);
		else if (bare->unbroken && !(span_length(digits) % 2))
			result = dump_put_hex(dump, number, digits);
		else if (!bare->unbroken && span_number(digits, 16, &value))
			result = dump_put_word(dump, number, value,
					       bare->shape.digits / 2, as_printed);
		else
			result = dump_fail(dump, number,
					   "an odd number of hex digits; capture the dump again");
	}
	return result;
}

static int read_lines(struct bare *bare)
{
	struct lines lines = lines_of(bare->dump->text);
	struct dump *dump = bare->dump;
	struct tally tally;
	size_t bits = 0;

	while (lines_next(&lines)) {
		const size_t number = lines.number;
		struct span line = lines.line;

		if (number < bare->first.number || number > bare->last.number) {
			if (resembles_data(bare, &lines))
				return dump_fail_damaged(dump, number);
			continue;
		}
		if (!is_data(bare, &line, &tally) ||
		    (line.at != lines.line.at && number != bare->first.number) ||
		    (!span_empty(tally.rest) && number != bare->last.number))
			return dump_fail_garbage(dump, number);
		if (check_length(bare, &tally, number) ||
		    put_line(bare, number, line, &bits))
			return -1;
	}
	if (bits % 8)
		return dump_fail(dump, bare->last.number,
				 "the bits do not fill the last byte; capture the dump again");
	return 0;
}

static bool is_word_width(size_t digits)
{
	return digits == 4 || digits == 8 || digits == 16;
}

static int check_ambiguity(const struct bare *bare)
{
	const struct shape *shape = &bare->shape;
	const size_t bytes = bare->digits / bare->byte_digits;
	struct dump *dump = bare->dump;

	if (dump->hint != DUMP_DETECTED || shape->count > 1 || bare->unbroken)
		return 0;
	if (shape->radix == 16 && shape->digits > 2 && !shape->all.prefixed &&
	    !dump->big_endian)
		return dump_fail(dump, bare->first.number,
				 "ambiguous: each line may be bytes in order or a word; give --format hex or --format words");
	if (bytes > 64 && bytes % 64 &&
	    bytes % 64 * bare->byte_digits <= 2 * shape->digits)
		return dump_fail(dump, bare->first.number,
				 "ambiguous: %zu bytes are just over a round size, so this line or the last may be a banner; delete it, or give --format %s to keep it",
				 bytes, format_name(bare));
	return 0;
}

static int bare_read(struct dump *dump)
{
	struct bare bare = { .dump = dump };
	const struct shape *shape = &bare.shape;
	const unsigned int radix = dump->hint == DUMP_BITS ? 2 : 16;

	if (!shape_find(&bare.shape, dump->text,
			dump->hint == DUMP_DETECTED ? 0 : radix))
		return 0;
	bare.byte_digits = shape->radix == 2 ? 8 : 2;
	bare.unbroken = shape->count == 1 && shape->digits > bare.byte_digits &&
			(shape->radix == 2 || !is_word_width(shape->digits) ||
			 dump->hint == DUMP_BYTE_ORDER);
	bare.padded = shape->all.zero_led > shape->all.count / 256 &&
		      dump->hint == DUMP_DETECTED;
	if (!bare.unbroken && shape->radix == 16 && shape->digits != 2 &&
	    !is_word_width(shape->digits))
		return dump_fail(dump, 0,
				 "numbers of %zu digits are neither hex bytes nor words; dump in hex, as with xxd",
				 shape->digits);
	find_data(&bare);
	return read_lines(&bare) ? -1 : check_ambiguity(&bare);
}

static size_t bare_probe(struct span text)
{
	struct shape shape;

	if (!shape_find(&shape, text, 0))
		return 0;
	/* Wider than a byte and with next to no letters: decimal counts. */
	if (shape.radix == 16 && shape.digits > 2 && shape.digits <= 20 &&
	    !shape.all.prefixed && shape.all.binary < shape.all.count &&
	    shape.all.lower + shape.all.upper <= shape.all.digits / 32)
		return 0;
	return shape.characters;
}

const struct dump_reader dump_bare = { bare_probe, bare_read };
