// SPDX-License-Identifier: GPL-2.0
/*
 * Loggers are too many to list, so a prefix is learnt from the file: it is what
 * stands before most of the values, the same on each line but for its numbers.
 * Other lines keep theirs, so that "crc: 1a2b" or a damaged one is not data.
 */
#include "prefix.h"

#include "span.h"

/* A date and a time to the nanosecond are shorter than this. */
#define MAX_TIMESTAMP	48
/* A time, a host, a unit and a function's name fit in this. */
#define MAX_PREFIX	160
/* A prefix may have two numbers in a row, such as a process and a thread, but not three. */
#define SURE_VALUES	3
/* A number of this many digits is an address or data. */
#define SURE_DIGITS	8
#define DIGITS		"0123456789"

/* Takes a terminal's "[12:00:01.5]" or the kernel's "[    1.500000]" off @line. */
static bool take_timestamp(struct span *line)
{
	struct span time = span_head(*line, MAX_TIMESTAMP);

	if (!span_take(&time, "[") || !span_find(time, "]"))
		return false;
	time.end = span_find(time, "]");
	line->at = time.end + 1;
	return span_find(time, ":") ||
	       (span_find(time, ".") && span_only(span_trim(time), DIGITS "."));
}

/* A time is "12:05" or has two or three colons. Joined bytes have more. */
static bool is_time(struct span word)
{
	size_t colons = 0;

	for (const char *at = word.at; at < word.end; at++)
		colons += *at == ':';
	return span_only(word, DIGITS ":.,-+/TZ") &&
	       (colons == 2 || colons == 3 ||
		(colons == 1 && span_length(word) >= strlen("12:05") && word.at[2] == ':'));
}

/* Returns the words before the values of @line. With no values, that is all of it. */
static struct span find_prefix(struct span line)
{
	struct span rest = span_head(line, MAX_PREFIX), prefix = { line.at, line.at };
	size_t values = 0;

	while (values < SURE_VALUES && (span_skip(&rest, " \t"), !span_empty(rest))) {
		struct span word = { rest.at, rest.at }, number = rest;
		const char *comma;
		bool label;

		if (span_take(&number, "0x"))
			return prefix;
		span_take(&number, "s");
		if (span_length(span_take_hex(&number)) >= SURE_DIGITS && span_peek(number) != '.')
			break;
		while (word.end < rest.end && !is_blank(*word.end))
			word.end++;
		/* In CSV, the values follow the time with no space. */
		comma = span_find(word, ",");
		if (comma && is_time((struct span){ word.at, comma }) &&
		    span_find((struct span){ comma + 1, word.end }, ","))
			return (struct span){ line.at, comma };
		rest.at = word.end;
		/* "adc:" and the "7:" of "Read 7:" are not addresses. */
		label = word.end[-1] == ':' && !span_empty(prefix) && !values &&
			(span_only(word, "abcdefABCDEF:") ? prefix.end[-1] != ':' :
			 prefix.end[-1] >= 'a' && span_length(word) <= 4);
		values++;
		if (label || is_time(word) || !span_only(word, DIGITS "abcdefABCDEF.,;:+-\"'|\\x") ||
		    (values == 1 && span_only(word, "-:"))) {
			prefix.end = word.end;
			values = 0;
		}
	}
	/* The labels and units of a table, and the start of a list, are not a logger's. */
	if (!span_empty(prefix) && (prefix.end[-1] == ',' || (!values && span_empty(rest)) ||
				    !(span_find(prefix, ":") || span_find(prefix, "]") ||
				      span_find(prefix, ">"))))
		return line;
	return prefix;
}

/* Takes @model off @line. Any number stands for any other, however it is padded. */
static bool take_like(struct span *line, struct span model)
{
	while (span_skip(&model, " \t"), !span_empty(model)) {
		span_skip(line, " \t");
		if (span_skip(&model, DIGITS) ? !span_skip(line, DIGITS) :
						span_empty(*line) || *line->at++ != *model.at++)
			return false;
	}
	span_take(line, " | ");
	return span_empty(*line) || strchr(" \t,", *line->at) || is_blank(line->at[-1]);
}

static bool has_digit(struct span span)
{
	while (!span_empty(span) && !is_digit(*span.at))
		span.at++;
	return !span_empty(span);
}

/* Boyer and Moore's vote, in which a line weighs as much as follows its prefix. */
static struct span find_model(struct span text)
{
	struct span model = {};
	size_t lead = 0, total = 0, lines = 0;

	for (struct span line; span_take_line(&text, &line);) {
		struct span prefix = find_prefix(line);
		const size_t weight = (size_t)(line.end - prefix.end);

		total += weight;
		if (span_empty(model) ? span_empty(prefix) :
					take_like(&line, model) && line.at >= prefix.end) {
			lead += weight;
			lines++;
		} else if (weight <= lead) {
			lead -= weight;
		} else {
			model = prefix;
			lead = weight - lead;
			lines = 1;
		}
	}
	/* A chance winner has a slight lead, and one line's label, with no number, is row.c's. */
	return lead > total / 4 && (lines > 1 || has_digit(model)) ? model : (struct span){};
}

void prefix_blank(char *text, const char *end)
{
	char copy[MAX_PREFIX];
	struct span model;

	for (struct span rest = { text, end }, line; span_take_line(&rest, &line);) {
		char *start = text + (line.at - text);

		if (take_timestamp(&line))
			memset(start, ' ', (size_t)(line.at - start));
	}
	model = find_model((struct span){ text, end });
	if (span_empty(model))
		return;
	memcpy(copy, model.at, span_length(model));
	model = (struct span){ copy, copy + span_length(model) };
	for (struct span rest = { text, end }, line; span_take_line(&rest, &line);) {
		char *start = text + (line.at - text);

		if (take_like(&line, model))
			memset(start, ' ', (size_t)(line.at - start));
	}
}
