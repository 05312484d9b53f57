// SPDX-License-Identifier: GPL-2.0
/*
 * From a file to plain lines: all that editors, terminals and loggers do to
 * text is undone here, and nowhere else.
 *
 * The encoding is told by content, since one chip in 32768 powers up with a
 * UTF-16 byte-order mark. Data is ASCII in every format, so other characters
 * become '?' and the code page does not matter. iconv() would stop at the line
 * noise in a serial capture, and keep copies of the read.
 */
#include "text.h"

#define ESCAPE		0x1b
#define DOS_END		0x1a
/* A control code, which stands for any unit that is no character. */
#define NOISE		0x01
/* Random bytes never hold this many characters in a row. */
#define LONG_RUN	512
/* A date and a time to the nanosecond are shorter than this. */
#define MAX_TIMESTAMP	48

/* Returns the ASCII character that looks like @c, or else @otherwise. */
static char to_ascii(u32 c, char otherwise)
{
	/* A form feed, and no-break and thin spaces. */
	if (c == '\f' || c == 0x00a0 || c == 0x2009 || c == 0x202f)
		return ' ';
	/* The Swiss thousands separator. */
	if (c == 0x2019)
		return '\'';
	/* Full-width forms, from East Asian keyboards. */
	if (c > 0xff00 && c < 0xff5f)
		return (char)(c - 0xfee0);
	return (char)(c < 0x80 ? (char)c : otherwise);
}

/* Returns how many bytes of a UTF-8 sequence follow @at, and its character in @c. */
static size_t decode_utf8(const u8 *at, const u8 *end, u32 *c)
{
	const size_t more = *at < 0xe0 ? 1 : 2;
	u32 character = *at & (0x3f >> more);

	if (*at < 0xc2 || *at > 0xef || (size_t)(end - at) <= more)
		return 0;
	for (size_t i = 1; i <= more; i++) {
		if ((at[i] & 0xc0) != 0x80)
			return 0;
		character = character << 6 | (at[i] & 0x3f);
	}
	*c = character < 0x80 ? '?' : character;
	return more;
}

/* Writes a byte for each character, but for byte-order marks and zero-width spaces. */
static struct span narrow(char *text, const u8 *file, size_t bytes, size_t unit, bool big_endian)
{
	char *out = text;

	for (size_t at = 0; at + unit <= bytes; at += unit) {
		size_t more = 0;
		u32 c = 0;

		for (size_t i = 0; i < unit; i++)
			c = c << 8 | file[at + (big_endian ? i : unit - 1 - i)];
		if (unit == 1 && c >= 0x80)
			more = decode_utf8(file + at, file + bytes, &c);
		at += more;
		if (c != 0xfeff && c != 0x200b)
			*out++ = to_ascii(c, more ? '?' : NOISE);
	}
	return (struct span){ text, out };
}

static bool is_line_end(char c)
{
	return c == '\n' || c == '\r';
}

static bool is_plain(char c)
{
	return (c >= ' ' && c <= '~') || c == '\t';
}

/*
 * About 40% of random bytes are characters, biased or not, so a text must have
 * three quarters. A dump may also follow a flood of noise from a boot ROM at
 * another baud rate. Then a third of the file is an unbroken run of characters,
 * of which most, but not all, are digits.
 */
static bool is_text(struct span text)
{
	const size_t length = span_length(text), long_run = LONG_RUN + length / 3;
	size_t characters = 0, run = 0, hex = 0;

	for (; text.at < text.end; text.at++) {
		const bool character = is_plain(*text.at) || is_line_end(*text.at) ||
				       *text.at == ESCAPE;

		characters += character;
		run = character ? run + 1 : 0;
		hex = character ? hex + is_hex(*text.at) : 0;
		if (run >= long_run && hex > run / 2 && hex < run - run / 128)
			return true;
	}
	return characters >= length - length / 4;
}

/* LF, CR LF, CR CR LF, LF CR and telnet's CR NUL each end one line. */
static size_t take_line_ends(struct span *text, char c)
{
	size_t feeds = 0, returns = 0;

	for (;; c = *text->at++) {
		feeds += c == '\n';
		returns += c == '\r';
		if (span_empty(*text) || (!is_line_end(*text->at) && (*text->at || c != '\r')))
			return feeds ? feeds : returns;
	}
}

/* Takes a terminal's "[12:00:01.5]" or the kernel's "[    1.500000]" off @line. */
static bool take_timestamp(struct span *line)
{
	struct span time = span_head(*line, MAX_TIMESTAMP);

	if (!span_take(&time, "[") || !span_find(time, "]"))
		return false;
	time.end = span_find(time, "]");
	line->at = time.end + 1;
	return span_find(time, ":") ||
	       (span_find(time, ".") && span_only(span_trim(time), "0123456789."));
}

/* Overwrites what a logger put at the start of a line, so that no reader sees it. */
static void blank_prefix(char *line, const char *end)
{
	static bool (*const take_prefix[])(struct span *line) = { take_timestamp };

	for (size_t i = 0; i < ARRAY_SIZE(take_prefix); i++) {
		struct span rest = { line, end };

		if (take_prefix[i](&rest))
			memset(line, ' ', (size_t)(rest.at - line));
	}
}

/* Copies @in to @out, which may be where it starts, without its control codes. */
static const char *tidy(char *out, struct span in)
{
	char *line = out;

	/* A serial port gives NULs as the power comes and goes; DOS ends with ^Z. */
	while (in.at < in.end && !*in.at)
		in.at++;
	while (in.at < in.end && (!in.end[-1] || in.end[-1] == DOS_END))
		in.end--;
	while (in.at < in.end) {
		const char c = *in.at++;

		if (is_line_end(c)) {
			blank_prefix(line, out);
			for (size_t n = take_line_ends(&in, c); n; n--)
				*out++ = '\n';
			line = out;
		} else if (c == ESCAPE && span_take(&in, "[")) {
			/* A colour or a cursor movement is parameters and a letter. */
			while (span_peek(in) >= '0' && span_peek(in) <= '?')
				in.at++;
			in.at += span_peek(in) >= '@' && span_peek(in) <= '~';
		} else {
			*out++ = (char)(is_plain(c) ? c : '?');
		}
	}
	blank_prefix(line, out);
	return out;
}

struct span text_decode(char *room, const u8 *file, size_t bytes, bool force)
{
	/* Tries UTF-8, then UTF-16 and UTF-32, each with the low byte first and last. */
	for (unsigned int i = 1; i <= 5 && bytes >> (i / 2); i++) {
		const struct span text = narrow(room, file, bytes, 1U << (i / 2), i % 2);

		if (is_text(text))
			return (struct span){ room, tidy(room, text) };
	}
	if (force)
		return (struct span){ room, tidy(room, narrow(room, file, bytes, 1, false)) };
	return (struct span){};
}
