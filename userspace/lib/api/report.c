// SPDX-License-Identifier: GPL-2.0
#include "report.h"

#include <math.h>
#include <pufkey/hash.h>

#include "lib/base/hex.h"

struct libpufkey_report {
	const char *name;
	enum libpufkey_type type;
	u64 integer;		/* or the length of @data */
	double real;
	void *data;
	struct libpufkey_report **part;
	size_t count, room;
};

const struct libpufkey_report *libpufkey_report_at(const struct libpufkey_report *report,
						   size_t index)
{
	return report && index < report->count ? report->part[index] : NULL;
}

/* The number of parts if there is none of that name. */
static size_t index_of(const struct libpufkey_report *report, const char *name)
{
	for (size_t i = 0; name && report->type == LIBPUFKEY_GROUP && i < report->count; i++)
		if (!strcmp(report->part[i]->name, name))
			return i;
	return report->count;
}

const struct libpufkey_report *libpufkey_report_part(const struct libpufkey_report *report,
						     const char *name)
{
	return report && name ? libpufkey_report_at(report, index_of(report, name)) : report;
}

const char *libpufkey_report_name(const struct libpufkey_report *report)
{
	return report ? report->name : NULL;
}

/* A part that is absent or of another type reads as this one does. */
static const struct libpufkey_report *typed(const struct libpufkey_report *report,
					    const char *name, enum libpufkey_type type)
{
	static const struct libpufkey_report none = { .real = NAN };
	const struct libpufkey_report *part = libpufkey_report_part(report, name);

	return part && part->type == type ? part : &none;
}

enum libpufkey_type libpufkey_report_type(const struct libpufkey_report *report,
					  const char *name)
{
	const struct libpufkey_report *part = libpufkey_report_part(report, name);

	return part ? part->type : LIBPUFKEY_NONE;
}

uint64_t libpufkey_report_integer(const struct libpufkey_report *report, const char *name)
{
	return typed(report, name, LIBPUFKEY_INTEGER)->integer |
	       typed(report, name, LIBPUFKEY_BOOLEAN)->integer;
}

double libpufkey_report_real(const struct libpufkey_report *report, const char *name)
{
	return typed(report, name, LIBPUFKEY_REAL)->real;
}

const char *libpufkey_report_text(const struct libpufkey_report *report, const char *name)
{
	return typed(report, name, LIBPUFKEY_TEXT)->data;
}

const void *libpufkey_report_data(const struct libpufkey_report *report, const char *name,
				  size_t *bytes)
{
	const struct libpufkey_report *part = typed(report, name, LIBPUFKEY_DATA);

	*bytes = (size_t)part->integer;
	return part->data;
}

/* NOLINTNEXTLINE(misc-no-recursion): a report is a few levels deep */
void libpufkey_report_free(struct libpufkey_report *report)
{
	if (!report)
		return;
	for (size_t i = 0; i < report->count; i++)
		libpufkey_report_free(report->part[i]);
	pufkey_free(report->part);
	pufkey_free(report->data);
	pufkey_free(report);
}

struct libpufkey_report *pufkey_report_new(void)
{
	struct libpufkey_report *report = pufkey_alloc(1, sizeof(*report));

	report->type = LIBPUFKEY_GROUP;
	return report;
}

struct libpufkey_report *pufkey_put(struct libpufkey_report *to, const char *name,
				    enum libpufkey_type type)
{
	struct libpufkey_report *part = pufkey_report_new();
	const size_t index = index_of(to, name);

	if (index == to->room) {
		struct libpufkey_report **larger = pufkey_alloc(2 * index + 4, sizeof(void *));

		if (index)
			memcpy(larger, to->part, index * sizeof(void *));
		pufkey_free(to->part);
		to->part = larger;
		to->room = 2 * index + 4;
	}
	part->name = name;
	part->type = type;
	libpufkey_report_free(to->part[index]);
	to->part[index] = part;
	to->count += index == to->count;
	return part;
}

void pufkey_put_boolean(struct libpufkey_report *to, const char *name, bool value)
{
	pufkey_put(to, name, LIBPUFKEY_BOOLEAN)->integer = value;
}

void pufkey_put_integer(struct libpufkey_report *to, const char *name, u64 value)
{
	pufkey_put(to, name, LIBPUFKEY_INTEGER)->integer = value;
}

void pufkey_put_real(struct libpufkey_report *to, const char *name, double value)
{
	pufkey_put(to, name, LIBPUFKEY_REAL)->real = value;
}

void pufkey_put_data(struct libpufkey_report *to, const char *name, const void *data,
		     size_t bytes)
{
	struct libpufkey_report *part = pufkey_put(to, name, LIBPUFKEY_DATA);

	part->data = pufkey_copy(data, bytes);
	part->integer = bytes;
}

void pufkey_put_text(struct libpufkey_report *to, const char *name, const char *text)
{
	struct libpufkey_report *part =
		pufkey_put(to, name, text ? LIBPUFKEY_TEXT : LIBPUFKEY_NONE);

	if (text)
		part->data = pufkey_copy(text, strlen(text));
}

void pufkey_put_share(struct libpufkey_report *to, const char *name, double share)
{
	pufkey_put(to, name, share < 0 ? LIBPUFKEY_NONE : LIBPUFKEY_REAL)->real = share;
}

void pufkey_put_address(struct libpufkey_report *to, const char *name,
			struct pufkey_address start, size_t offset)
{
	pufkey_put(to, name, start.known ? LIBPUFKEY_INTEGER : LIBPUFKEY_NONE)->integer =
		start.value + offset;
}

void pufkey_put_hex(struct libpufkey_report *to, const char *name, const u8 *data,
		    size_t bytes)
{
	char text[2 * PUFKEY_DIGEST_BYTES + 1];

	pufkey_put_text(to, name, data ? pufkey_hex(text, data, bytes) : NULL);
}

void pufkey_put_findings(struct libpufkey_report *to, const struct pufkey_findings *findings)
{
	for (size_t i = 0; i < findings->count; i++) {
		const struct pufkey_finding *finding = &findings->finding[i];
		const struct pufkey_error quoted = pufkey_name_settings(finding->text, "'", "'");
		struct libpufkey_report *item = pufkey_put(to, NULL, LIBPUFKEY_GROUP);

		pufkey_put_text(item, "level", pufkey_level_name(finding->level, "refusal"));
		pufkey_put_text(item, "kind", finding->kind);
		pufkey_put_text(item, "text", quoted.text);
		pufkey_put_text(item, "template", finding->text);
	}
}
