// SPDX-License-Identifier: GPL-2.0
/*
 * Finds a receipt in a console's log. A logger may start each line with a time
 * stamp, and the kernel may write a message into the middle of any line.
 *
 * A wrong guess here cannot give a wrong key, as the padding of RSA-OAEP is checked.
 */
#include <ctype.h>
#include <stdio.h>

#include "io/file.h"
#include "receipt.h"
#include "token.h"

#define BEGIN		"-----BEGIN " RECEIPT_PEM_NAME "-----"
#define END		"-----END " RECEIPT_PEM_NAME "-----"
#define LINE_CHARS	64
#define BLANKS		" \t"
#define BASE64		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/="

struct body {
	char text[sizeof(((struct receipt *)NULL)->data) / 3 * 4 + 4];
	size_t length, wanted;
	/* The start of a line that a message broke into, with that message's first word. */
	const char *head;
	size_t head_length;
};

/* Drops colours, carriage returns and NULs. A receipt is ASCII, so that also undoes UTF-16. */
static void tidy(char *log, size_t bytes)
{
	const bool has_newlines = memchr(log, '\n', bytes);
	bool in_escape = false;
	size_t kept = 0;

	for (size_t i = 0; i < bytes; i++) {
		const unsigned char c = (unsigned char)log[i];

		if (c == '\n' || (c == '\r' && !has_newlines)) {
			log[kept++] = '\n';
			in_escape = false;
		} else if (in_escape || c == '\033') {
			in_escape = !isalpha(c);
		} else if (c && c != '\r') {
			log[kept++] = log[i];
		}
	}
	log[kept] = '\0';
}

/* The last @marker from @from on, and before @limit unless that is NULL. */
static char *find_last(char *from, const char *limit, const char *marker)
{
	char *last = NULL;

	for (char *at = from; (at = strstr(at, marker)) && (!limit || at < limit); at++)
		last = at;
	return last;
}

/*
 * A first boot that was cut off may have printed a receipt for a volume that never
 * was, so only the last counts, even if a message broke its first line.
 */
static char *find_start(char *log)
{
	char *begin = find_last(log, NULL, BEGIN), *end = find_last(begin ?: log, NULL, END);

	return (end ? find_last(begin ?: log, end, "Volume: ") : NULL) ?: begin;
}

static const char *skip_word(const char *text)
{
	while (isalnum((unsigned char)*text))
		text++;
	return text;
}

/* Skips what is shaped like @prefix: the same punctuation, between any words and numbers. */
static const char *skip_prefix(const char *line, const char *prefix)
{
	const char *at = line;

	for (;;) {
		at += strspn(at, BLANKS);
		prefix += strspn(prefix, BLANKS);
		if (!*prefix)
			return at;
		if (isalnum((unsigned char)*prefix) && isalnum((unsigned char)*at)) {
			prefix = skip_word(prefix);
			at = skip_word(at);
			if (!*prefix || (isblank((unsigned char)*prefix) && !isblank((unsigned char)*at)))
				break;
		} else if (*prefix++ != *at++) {
			break;
		}
	}
	return line + strspn(line, BLANKS);
}

static bool is_kernel_stamp(const char *text)
{
	int length = 0;

	return sscanf(text, "[ %*[0-9].%*[0-9]]%n", &length) >= 0 && length;
}

static void append(struct body *body, const char *text, size_t length)
{
	const size_t room = body->wanted - body->length;

	length = length < room ? length : room;
	memcpy(body->text + body->length, text, length);
	body->length += length;
}

/* Where a message has no time stamp, only the length of the rest tells where it began. */
static void append_rest(struct body *body, const char *text, size_t length)
{
	const size_t in_line = LINE_CHARS - body->length % LINE_CHARS;
	const size_t in_all = body->wanted - body->length;
	const size_t left = in_line < in_all ? in_line : in_all;

	if (body->head && left > length && left - length <= body->head_length)
		append(body, body->head, left - length);
	append(body, text, length);
	body->head = NULL;
}

static void add_line(struct body *body, const char *line)
{
	const size_t length = strspn(line, BASE64);
	const char *after = line + length;

	if (!after[strspn(after, BLANKS)]) {
		append_rest(body, line, length);
		/* An empty line ends the headers, of which a message may have left pieces. */
		if (!length && body->length < LINE_CHARS)
			body->length = 0;
	} else if (is_kernel_stamp(after)) {
		append(body, line, length);
	} else if (!body->head) {
		body->head = line;
		body->head_length = length;
	}
}

/* @start lies in @log, which is cut into lines. Returns false if the receipt has no end. */
static bool read_body(struct body *body, const char *log, char *start)
{
	char *rest = strchr(start, '\n'), *prefix = start;

	while (prefix > log && prefix[-1] != '\n')
		prefix--;
	*start = '\0';
	for (rest = rest ? rest + 1 : NULL; rest && body->length < body->wanted;) {
		const char *line = strsep(&rest, "\n");

		if (strstr(line, END))
			return true;
		add_line(body, skip_prefix(line, prefix));
	}
	return body->length == body->wanted;
}

static bool decode(struct receipt *receipt, const struct body *body)
{
	const int bytes = from_base64(body->text, (int)body->length, receipt->data,
				      sizeof(receipt->data));

	receipt->bytes = bytes < 0 ? 0 : (size_t)bytes;
	return bytes > 0;
}

int receipt_from_log(struct receipt *receipt, const char *path, EVP_PKEY *maker,
		     struct pufkey_error *error)
{
	struct body body = { .wanted = ((size_t)EVP_PKEY_size(maker) + 2) / 3 * 4 };
	size_t bytes;
	char *start;
	int ret = 0;
	u8 *log;

	if (pufkey_file_read(path, PUFKEY_MAX_FILE_BYTES, &log, &bytes, error))
		return -1;
	if (body.wanted > sizeof(body.text))
		body.wanted = sizeof(body.text);
	tidy((char *)log, bytes);
	start = find_start((char *)log);
	if (!start || !read_body(&body, (char *)log, start) || !decode(receipt, &body))
		ret = pufkey_fail(error,
				  "%s has %s; give the first boot's log as the console sent it, or the volume itself",
				  path, start ? "a damaged receipt" : "no receipt");
	pufkey_free(log);
	return ret;
}
