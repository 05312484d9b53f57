// SPDX-License-Identifier: GPL-2.0
/*
 * From a file to plain lines: all that editors and terminals do to text is
 * undone here, and nowhere else.
 *
 * The encoding is told by content, since one chip in 32768 powers up with a
 * UTF-16 byte-order mark. Data is ASCII in every format, so other characters
 * become '?' and the code page does not matter. iconv() would stop at the line
 * noise in a serial capture, and keep copies of the read.
 */
#include "dump.h"

#define ESCAPE		0x1b
#define DOS_END		0x1a
#define NO_CHARACTER	0xffffffffU
#define DUMP_RUN	512

struct source {
	const u8 *at, *end;
	size_t unit_bytes;
	bool big_endian;
};

static u32 peek_unit(const struct source *source)
{
	const size_t bytes = source->unit_bytes;
	u32 unit = 0;

	if ((size_t)(source->end - source->at) < bytes)
		return NO_CHARACTER;
	if (bytes == 1)
		return *source->at;
	for (size_t i = 0; i < bytes; i++)
		unit = unit << 8 |
		       source->at[source->big_endian ? i : bytes - 1 - i];
	return unit;
}

static u32 take_unit(struct source *source)
{
	const u32 unit = peek_unit(source);

	source->at = unit == NO_CHARACTER ? source->end :
					    source->at + source->unit_bytes;
	return unit;
}

/* A byte that starts no UTF-8 sequence stands for itself, as in Latin-1. */
static u32 take_character(struct source *source)
{
	const u32 lead = take_unit(source);
	const size_t more = lead < 0xe0 ? 1 : 2;
	u32 character = lead & (0x3f >> more);

	if (source->unit_bytes > 1 || lead < 0xc2 || lead > 0xef ||
	    (size_t)(source->end - source->at) < more)
		return lead;
	for (size_t i = 0; i < more; i++) {
		if ((source->at[i] & 0xc0) != 0x80)
			return lead;
		character = character << 6 | (source->at[i] & 0x3f);
	}
	source->at += more;
	return character < 0x80 ? '?' : character;
}

static bool is_line_end(u32 c)
{
	return c == '\n' || c == '\r';
}

static bool is_plain(u32 c)
{
	return (c >= ' ' && c <= '~') || c == '\t';
}

/* 0 for a character that takes no room. */
static char to_ascii(u32 c)
{
	switch (c) {
	case 0xfeff:	/* byte-order mark */
	case 0x200b:	/* zero-width space */
		return 0;
	case '\f':
	case 0x00a0:	/* no-break and thin spaces */
	case 0x2009:
	case 0x202f:
		return ' ';
	case 0x2019:	/* Swiss thousands separator */
		return '\'';
	default:
		/* Full-width forms, from East Asian keyboards. */
		return (char)(c > 0xff00 && c < 0xff5f ? c - 0xfee0 : '?');
	}
}

/*
 * Three quarters of a text are characters, and about 40% of random bytes,
 * biased or not. A dump may also come after a flood of noise from a boot ROM
 * at another baud rate: then a long unbroken run of digits shows it.
 */
static bool is_text(struct source source)
{
	const size_t long_run = DUMP_RUN + (size_t)(source.end - source.at) /
					   source.unit_bytes / 3;
	size_t characters = 0, plain = 0, run = 0, hex = 0;

	while (source.at < source.end) {
		const u8 *at = source.at;
		const u32 c = take_character(&source);
		const bool is_utf8 = source.unit_bytes == 1 && source.at > at + 1;

		characters++;
		if (!is_plain(c) && !is_line_end(c) && c != ESCAPE && !is_utf8 &&
		    to_ascii(c) == '?') {
			run = 0;
			hex = 0;
			continue;
		}
		plain++;
		run++;
		hex += is_plain(c) && is_hex((char)c);
		if (run >= long_run && hex > run / 2 && hex < run - run / 128)
			return true;
	}
	return plain >= characters - characters / 4;
}

static bool find_encoding(struct source *source)
{
	static const struct source encodings[] = {
		{ .unit_bytes = 1 },
		{ .unit_bytes = 2 }, { .unit_bytes = 2, .big_endian = true },
		{ .unit_bytes = 4 }, { .unit_bytes = 4, .big_endian = true },
	};

	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++) {
		struct source trial = encodings[i];

		trial.at = source->at;
		trial.end = source->end;
		if (is_text(trial)) {
			*source = trial;
			return true;
		}
	}
	return false;
}

/* LF, CR LF, CR CR LF, LF CR and telnet's CR NUL each end one line. */
static size_t take_line_ends(struct source *source, u32 c)
{
	size_t feeds = 0, returns = 0;

	for (;;) {
		const u32 next = peek_unit(source);

		feeds += c == '\n';
		returns += c == '\r';
		if (!is_line_end(next) && (next || c != '\r'))
			return feeds ? feeds : returns;
		c = take_unit(source);
	}
}

/* Colours and cursor movements: ESC [ parameters letter. */
static bool take_escape(struct source *source)
{
	if (peek_unit(source) != '[')
		return false;
	take_unit(source);
	while (peek_unit(source) >= '0' && peek_unit(source) <= '?')
		take_unit(source);
	if (peek_unit(source) >= '@' && peek_unit(source) <= '~')
		take_unit(source);
	return true;
}

/* Is @line, so far, a terminal's or the kernel's "[12:00:01.5]"? */
static bool is_timestamp(struct span line)
{
	if (span_length(line) > 48 || !span_take(&line, '['))
		return false;
	line.end--;
	if (span_contains(line, ":"))
		return !span_contains(line, "]");
	return span_contains(line, ".") &&
	       span_only(span_trim(line), "0123456789.");
}

/* A serial port gives NULs as the power comes and goes; DOS ends with ^Z. */
static void trim_padding(struct source *source)
{
	const size_t unit_bytes = source->unit_bytes;

	source->end -= (size_t)(source->end - source->at) % unit_bytes;
	while (!peek_unit(source))
		take_unit(source);
	while (source->at < source->end) {
		struct source last = *source;

		last.at = last.end - unit_bytes;
		if (peek_unit(&last) && peek_unit(&last) != DOS_END)
			break;
		source->end = last.at;
	}
}

char *dump_decode(const u8 *file, size_t bytes, bool force, size_t *length)
{
	struct source source = { file, file + bytes, 1, false };
	char *text, *out, *line;

	if (!find_encoding(&source) && !force)
		return NULL;
	trim_padding(&source);
	text = pufkey_alloc(bytes, 1);
	out = text;
	line = text;
	while (source.at < source.end) {
		const u32 c = take_character(&source);

		if (is_plain(c)) {
			*out++ = (char)c;
			if (c == ']' && is_timestamp((struct span){ line, out }))
				memset(line, ' ', (size_t)(out - line));
		} else if (is_line_end(c)) {
			for (size_t n = take_line_ends(&source, c); n; n--)
				*out++ = '\n';
			line = out;
		} else if (!(c == ESCAPE && take_escape(&source)) &&
			   to_ascii(c)) {
			*out++ = to_ascii(c);
		}
	}
	*length = (size_t)(out - text);
	return text;
}
