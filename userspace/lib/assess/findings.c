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
	free(findings->finding);
	findings->finding = list;
	findings->count++;

	list[count].level = level;
	list[count].kind = kind;
	list[count].text = pufkey_alloc(TEXT_BYTES, 1);
	va_start(arguments, format);
	vsnprintf(list[count].text, TEXT_BYTES, format, arguments);
	va_end(arguments);
}

const char *pufkey_level_name(enum pufkey_level level, const char *refusal)
{
	const char *const names[] = { "note", "warning", refusal };

	return names[level];
}

void pufkey_findings_free(struct pufkey_findings *findings)
{
	for (size_t i = 0; i < findings->count; i++)
		free(findings->finding[i].text);
	free(findings->finding);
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
