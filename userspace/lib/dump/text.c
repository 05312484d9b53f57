// SPDX-License-Identifier: GPL-2.0
/*
 * From a file to plain lines: all that editors, terminals and loggers do to
 * text is undone here and in prefix.c, and nowhere else.
 *
 * The encoding is told by content, since one chip in 32768 powers up with a
 * UTF-16 byte-order mark. Data is ASCII in every format, so other characters
 * become '?' and the code page does not matter. iconv() would stop at the line
 * noise in a serial capture, and keep copies of the read.
 */
#include "text.h"

#include <uapi/pufkey_helper.h>

#include "output.h"
#include "prefix.h"

#define ESCAPE		0x1b
#define DOS_END		0x1a
/* A control code, which stands for any unit that is no character. */
#define NOISE		0x01
/* Random bytes never hold this many characters in a row. */
#define LONG_RUN	512
/* The lines of a text are shorter than this, and those of random bytes longer. */
#define LONG_LINE	128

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
		u32 c = unit == 1 ? file[at] : (u32)dump_load(file + at, unit, big_endian);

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

/*
 * A fill keeps two fifths of its bytes even with a tenth of the bits flipped.
 * A dump or base64 may also be mostly one character, but then the rest is text,
 * where a sixteenth or more of what is left of a fill is not. A fill has no
 * lines either, unless it is one flipped bit from a line end.
 */
bool text_is_fill(const u8 *file, size_t bytes)
{
	size_t count[UINT8_MAX + 1] = {}, binary = 0;
	u8 fill = 0;

	for (size_t i = 0; i < bytes; i++)
		count[file[i]]++;
	for (size_t c = 0; c < ARRAY_SIZE(count); c++) {
		fill = count[c] > count[fill] ? (u8)c : fill;
		binary += is_plain((char)c) || is_line_end((char)c) || c == ESCAPE ? 0 : count[c];
	}
	if (bytes < PUFKEY_MIN_WINDOW_BYTES || count[fill] == bytes)
		return bytes >= PUFKEY_MIN_WINDOW_BYTES;
	if (!is_plain((char)fill) || count[fill] < bytes / 5 * 2 ||
	    (count['\n'] + count['\r'] > bytes / LONG_LINE && !strchr("*J-M", fill)))
		return false;
	return binary > (bytes - count[fill]) / 16 ||
	       (count[fill] >= bytes - bytes / 16 && !is_hex((char)fill) && fill != ' ');
}

/* Copies @in to @out, which may be where it starts, without its control codes. */
static const char *tidy(char *out, struct span in)
{
	char *const text = out;

	/* A serial port gives NULs as the power comes and goes; DOS ends with ^Z. */
	while (in.at < in.end && !*in.at)
		in.at++;
	while (in.at < in.end && (!in.end[-1] || in.end[-1] == DOS_END))
		in.end--;
	while (in.at < in.end) {
		const char c = *in.at++;

		if (is_line_end(c)) {
			for (size_t n = take_line_ends(&in, c); n; n--)
				*out++ = '\n';
		} else if (c == ESCAPE && span_take(&in, "[")) {
			/* A colour or a cursor movement is parameters and a letter. */
			while (span_peek(in) >= '0' && span_peek(in) <= '?')
				in.at++;
			in.at += span_peek(in) >= '@' && span_peek(in) <= '~';
		} else {
			*out++ = (char)(is_plain(c) ? c : '?');
		}
	}
	prefix_blank(text, out);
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
