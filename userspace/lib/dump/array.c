// SPDX-License-Identifier: GPL-2.0
/*
 * A C initializer, or a list in brackets as Python and JSON have it.
 *
 * The widest literal gives the size of an element. The declared type does not:
 * the size of a long is the target's, and people keep bytes in arrays of int.
 */
#include "dump.h"

/* So many numbers after a bracket are data, not an index or a version. */
#define MIN_ELEMENTS 8

struct lexer {
	struct span rest;
	size_t line;
	bool no_comment_end;	/* saves searching for it again */
};

struct element {
	u64 value;
	size_t bytes;
};

struct array {
	struct lexer start;	/* just inside the bracket */
	struct span declaration;
	size_t count, element_bytes;
	bool closed;
};

static void advance(struct lexer *lexer, const char *to)
{
	for (; lexer->rest.at < to; lexer->rest.at++)
		lexer->line += *lexer->rest.at == '\n';
}

static bool skip_comment(struct lexer *lexer)
{
	struct span rest = lexer->rest;
	const char *end;

	if (!span_take(&rest, '/'))
		return false;
	if (span_take(&rest, '/')) {
		end = memchr(rest.at, '\n', span_length(rest));
		advance(lexer, end ? end : rest.end);
		return true;
	}
	if (lexer->no_comment_end || !span_take(&rest, '*'))
		return false;
	end = memmem(rest.at, span_length(rest), "*/", 2);
	if (end)
		advance(lexer, end + 2);
	lexer->no_comment_end = !end;
	return end;
}

static void skip_space(struct lexer *lexer)
{
	do {
		while (!span_empty(lexer->rest) &&
		       (is_blank(*lexer->rest.at) || *lexer->rest.at == '\n'))
			advance(lexer, lexer->rest.at + 1);
	} while (skip_comment(lexer));
}

static bool take_element(struct span *text, struct element *element)
{
	struct span rest = *text, digits;
	const bool negative = span_take(&rest, '-');
	unsigned int radix = 10;

	if (span_take_0x(&rest))
		radix = 16;
	else if (span_take_text(&rest, "0b"))
		radix = 2;
	else if (!span_empty(rest) && *rest.at == '0')
		radix = 8;
	digits = span_take_hex(&rest);
	if (!span_number(digits, radix, &element->value))
		return false;
	while (!span_empty(rest) && strchr("uUlL", *rest.at))
		rest.at++;

	for (element->bytes = 1; element->bytes < 8; element->bytes *= 2) {
		const u64 range = 1ULL << (8 * element->bytes);

		if (element->value <= (negative ? range / 2 : range - 1) &&
		    (radix != 16 || span_length(digits) <= 2 * element->bytes))
			break;
	}
	if (negative)
		element->value = -element->value;
	*text = rest;
	return true;
}

/* False at the closing bracket, or at anything else that is out of place. */
static bool next_element(struct lexer *lexer, bool first,
			 struct element *element)
{
	skip_space(lexer);
	if (!first && !span_take(&lexer->rest, ','))
		return false;
	skip_space(lexer);
	return take_element(&lexer->rest, element);
}

/* Leaves @lexer after the next array, or where that goes wrong. */
static bool next_array(struct lexer *lexer, struct array *array)
{
	const char *statement = lexer->rest.at;
	struct element element;

	for (skip_space(lexer); !span_empty(lexer->rest); skip_space(lexer)) {
		const char c = *lexer->rest.at++;

		if (c == ';')
			statement = lexer->rest.at;
		if (c != '{' && c != '[')
			continue;
		*array = (struct array){
			.start = *lexer,
			.declaration = { statement, lexer->rest.at - 1 },
		};
		for (; next_element(lexer, !array->count, &element); array->count++)
			if (element.bytes > array->element_bytes)
				array->element_bytes = element.bytes;
		array->closed = span_take(&lexer->rest, c == '{' ? '}' : ']');
		/* "= {" is an array even if its first elements are damaged. */
		if (array->count >= MIN_ELEMENTS ||
		    (c == '{' && array->count && !array->closed))
			return true;
	}
	return false;
}

/* The N of a declaration that ends in "[N] =", or 0. */
static u64 declared_count(struct span declaration)
{
	const char *bracket = memrchr(declaration.at, '[',
				      span_length(declaration));
	struct element count;

	if (!bracket)
		return 0;
	declaration.at = bracket + 1;
	if (!take_element(&declaration, &count) ||
	    !span_take(&declaration, ']') ||
	    !span_contains(declaration, "=") ||
	    !span_only(declaration, " \t\n="))
		return 0;
	return count.value;
}

/* One wide literal among bytes is damage, and must not widen all the rest. */
static int put_elements(struct dump *dump, const struct array *array)
{
	struct lexer lexer = array->start;
	size_t wide = 0, wide_line = 0;
	struct element element;

	for (size_t i = 0; next_element(&lexer, !i, &element); i++) {
		if (element.bytes == array->element_bytes && !wide++)
			wide_line = lexer.line;
		if (dump_put_word(dump, lexer.line, element.value,
				  array->element_bytes, dump->big_endian))
			return -1;
	}
	if (wide < array->count / 4)
		return dump_fail(dump, wide_line,
				 "an element is wider than most others; mend it, or pad them all to one width");
	return 0;
}

static int array_read(struct dump *dump)
{
	struct lexer lexer = { .rest = dump->text, .line = 1 };
	struct array array, second;
	u64 declared;

	if (!next_array(&lexer, &array))
		return 0;
	if (!array.closed && span_empty(lexer.rest))
		return dump_fail(dump, array.start.line,
				 "the array that starts here is cut short; capture the dump again");
	if (!array.closed)
		return dump_fail_garbage(dump, lexer.line);
	if (next_array(&lexer, &second))
		return dump_fail(dump, second.start.line,
				 "a second array; keep one read in each file");
	declared = declared_count(array.declaration);
	if (declared && declared != array.count)
		return dump_fail(dump, array.start.line,
				 "the array is declared with %llu elements, but has %zu; capture the dump again",
				 (unsigned long long)declared, array.count);
	return put_elements(dump, &array);
}

/* A damaged array claims up to its bracket, lest it pass for bare hex. */
static size_t array_probe(struct span text)
{
	struct lexer lexer = { .rest = text };
	struct array array;
	const char *end;

	if (!next_array(&lexer, &array))
		return 0;
	end = lexer.rest.at;
	if (!array.closed) {
		end = memchr(end, array.start.rest.at[-1] == '{' ? '}' : ']',
			     span_length(lexer.rest));
		if (!end)
			end = text.end;
	}
	return (size_t)(end - array.start.rest.at);
}

const struct dump_reader dump_array = { array_probe, array_read };
