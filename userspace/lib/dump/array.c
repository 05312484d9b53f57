// SPDX-License-Identifier: GPL-2.0
/*
 * A C initializer, or a list in brackets as Python and JSON have it.
 *
 * The widest literal gives the size of an element. The declared type does not:
 * the size of a long is the target's, and people keep bytes in arrays of int.
 */
#include "readers.h"

/* So many numbers after a bracket are data, not an index or a version. */
#define MIN_ELEMENTS 8

struct lexer {
	struct span rest;
	bool no_comment_end;	/* saves searching for it again */
};

struct array {
	struct lexer start;	/* just inside the bracket */
	const char *closer;
	struct span declaration;
	size_t count, element_bytes;
	bool closed;
};

static void skip_space_and_comments(struct lexer *lexer)
{
	for (;;) {
		struct span rest;
		const char *end;

		span_skip(&lexer->rest, " \t\n");
		rest = lexer->rest;
		if (span_take(&rest, "//")) {
			end = span_find(rest, "\n");
			lexer->rest.at = end ? end : rest.end;
		} else if (!lexer->no_comment_end && span_take(&rest, "/*")) {
			end = span_find(rest, "*/");
			lexer->no_comment_end = !end;
			lexer->rest.at = end ? end + 2 : lexer->rest.at;
		} else {
			return;
		}
	}
}

/* Returns the fewest bytes that hold the literal as it is written, or 0 if there is none. */
static size_t take_literal(struct span *text, u64 *value)
{
	struct span rest = *text, digits;
	const bool negative = span_take(&rest, "-");
	unsigned int radix = span_peek(rest) == '0' ? 8 : 10;
	size_t bytes;

	if (span_take(&rest, "0x"))
		radix = 16;
	else if (span_take(&rest, "0b"))
		radix = 2;
	digits = span_take_hex(&rest);
	if (!span_number(digits, radix, value))
		return 0;
	span_skip(&rest, "uUlL");
	for (bytes = 1; bytes < sizeof(*value); bytes *= 2) {
		const u64 range = 1ULL << (8 * bytes);

		if (*value <= (negative ? range / 2 : range - 1) &&
		    (radix != 16 || span_length(digits) <= 2 * bytes))
			break;
	}
	if (negative)
		*value = -*value;
	*text = rest;
	return bytes;
}

/* Returns 0 at the closing bracket, or at anything else that is out of place. */
static size_t next_element(struct lexer *lexer, bool first, u64 *value)
{
	skip_space_and_comments(lexer);
	if (!first && !span_take(&lexer->rest, ","))
		return 0;
	skip_space_and_comments(lexer);
	return take_literal(&lexer->rest, value);
}

/* Leaves @lexer after the next array, or where that goes wrong. */
static bool next_array(struct lexer *lexer, struct array *array)
{
	const char *statement = lexer->rest.at;
	u64 value;

	while (skip_space_and_comments(lexer), !span_empty(lexer->rest)) {
		const int before = lexer->rest.at == statement ? ' ' : lexer->rest.at[-1];
		const char c = *lexer->rest.at++;

		if (c == ';')
			statement = lexer->rest.at;
		if (c != '{' && c != '[')
			continue;
		*array = (struct array){
			.start = *lexer,
			.closer = c == '{' ? "}" : "]",
			.declaration = { statement, lexer->rest.at - 1 },
		};
		for (size_t bytes; (bytes = next_element(lexer, !array->count, &value)); array->count++)
			if (bytes > array->element_bytes)
				array->element_bytes = bytes;
		array->closed = span_take(&lexer->rest, array->closer);
		/* "= {" is an array even if it is damaged early, but a text column's "{9" is not. */
		if (array->count >= MIN_ELEMENTS || (c == '{' && array->count && !array->closed &&
						     strchr("= \t\n", before)))
			return true;
	}
	return false;
}

/* Returns the N of a declaration that ends in "[N] =", or 0. */
static u64 declared_count(struct span declaration)
{
	u64 count;

	declaration.at = memrchr(declaration.at, '[', span_length(declaration));
	if (declaration.at && span_take(&declaration, "[") && take_literal(&declaration, &count) &&
	    span_take(&declaration, "]") && span_find(declaration, "=") &&
	    span_only(declaration, " \t\n="))
		return count;
	return 0;
}

/* If under a quarter of the literals are wide, they are damage and must not widen the rest. */
static int put_elements(struct dump *dump, const struct array *array)
{
	struct lexer lexer = array->start;
	const char *first_wide = NULL;
	size_t wide = 0;
	u64 value = 0;

	for (size_t i = 0; i < array->count; i++) {
		if (next_element(&lexer, !i, &value) == array->element_bytes && !wide++)
			first_wide = lexer.rest.at;
		dump->at = lexer.rest.at;
		if (dump_put_word(dump, value, array->element_bytes, dump->big_endian))
			return -1;
	}
	if (wide < array->count / 4)
		return dump_fail(dump, first_wide,
				 "an element is wider than most others; mend it, or pad them all to one width");
	return 0;
}

static int array_read(struct dump *dump)
{
	struct lexer lexer = { .rest = dump->text };
	struct array array, second;
	u64 declared;

	if (!next_array(&lexer, &array))
		return 0;
	if (!array.closed && span_empty(lexer.rest))
		return dump_fail(dump, array.start.rest.at,
				 "the array that starts here is cut short" DUMP_AGAIN);
	if (!array.closed)
		return dump_fail(dump, lexer.rest.at, DUMP_GARBAGE);
	if (next_array(&lexer, &second))
		return dump_fail(dump, second.start.rest.at,
				 "a second array; keep one read in each file");
	declared = declared_count(array.declaration);
	if (declared && declared != array.count)
		return dump_fail(dump, array.start.rest.at,
				 "the array is declared with %" PRIu64 " elements, but has %zu" DUMP_AGAIN,
				 declared, array.count);
	return put_elements(dump, &array);
}

/* A damaged array claims all up to its bracket, so that it cannot pass for plain hex. */
static size_t array_probe(struct span text)
{
	struct lexer lexer = { .rest = text };
	struct array array;
	const char *end;

	if (!next_array(&lexer, &array))
		return 0;
	end = array.closed ? lexer.rest.at : span_find(lexer.rest, array.closer);
	return (size_t)((end ? end : text.end) - array.start.rest.at);
}

const struct dump_reader dump_array = { array_probe, array_read };
