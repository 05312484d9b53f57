// SPDX-License-Identifier: GPL-2.0
#include "findings.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define TEXT_BYTES 1024

void pufkey_findings_add(struct pufkey_findings *findings,
			 enum pufkey_level level, const char *kind,
			 const char *format, ...)
{
	const size_t count = findings->count;
	struct pufkey_finding *list = pufkey_alloc(count + 1, sizeof(*list));
	va_list arguments;

	if (count)
		memcpy(list, findings->finding, count * sizeof(*list));
	pufkey_free(findings->finding);
	findings->finding = list;
	findings->count++;

	list[count].level = level;
	list[count].kind = pufkey_copy(kind, strlen(kind));
	list[count].text = pufkey_alloc(TEXT_BYTES, 1);
	va_start(arguments, format);
	vsnprintf(list[count].text, TEXT_BYTES, format, arguments);
	va_end(arguments);
}

const char *pufkey_level_name(enum pufkey_level level, const char *refusal)
{
	const char *const names[] = { "note", "warning", refusal, "error" };

	return names[level];
}

enum pufkey_level pufkey_level_find(const char *name)
{
	enum pufkey_level level = PUFKEY_NOTE;

	while (level < PUFKEY_ERROR && strcmp(name, pufkey_level_name(level, "refusal")) != 0)
		level++;
	return level;
}

void pufkey_findings_pass(struct pufkey_findings *findings, const struct pufkey_findings *from,
			  const char *subject)
{
	for (size_t i = 0; i < from->count; i++)
		if (from->finding[i].level > PUFKEY_NOTE)
			pufkey_findings_add(findings, from->finding[i].level, from->finding[i].kind,
					    "%s: %s", subject, from->finding[i].text);
}

void pufkey_findings_keep(struct pufkey_findings *findings, size_t count)
{
	for (; findings->count > count; findings->count--) {
		pufkey_free(findings->finding[findings->count - 1].kind);
		pufkey_free(findings->finding[findings->count - 1].text);
	}
}

void pufkey_findings_free(struct pufkey_findings *findings)
{
	pufkey_findings_keep(findings, 0);
	pufkey_free(findings->finding);
	memset(findings, 0, sizeof(*findings));
}

bool pufkey_findings_have(const struct pufkey_findings *findings,
			  enum pufkey_level level)
{
	for (size_t i = 0; i < findings->count; i++)
		if (findings->finding[i].level == level)
			return true;
	return false;
}
