/* SPDX-License-Identifier: GPL-2.0 */
/* What assessment and enrollment have to say, for commands to print. */
#ifndef PUFKEY_FINDINGS_H
#define PUFKEY_FINDINGS_H

#include "lib/error.h"

enum pufkey_level {
	PUFKEY_NOTE,
	PUFKEY_WARNING,
	PUFKEY_REFUSAL,
};

struct pufkey_finding {
	enum pufkey_level level;
	const char *kind;	/* a stable word for programs */
	char *text;
};

/* Starts out zeroed. */
struct pufkey_findings {
	struct pufkey_finding *finding;
	size_t count;
};

__printf(4, 5)
void pufkey_findings_add(struct pufkey_findings *findings,
			 enum pufkey_level level, const char *kind,
			 const char *format, ...);

#define pufkey_note(findings, ...) \
	pufkey_findings_add(findings, PUFKEY_NOTE, __VA_ARGS__)
#define pufkey_warn(findings, ...) \
	pufkey_findings_add(findings, PUFKEY_WARNING, __VA_ARGS__)
/* For "return pufkey_refuse(findings, ...);". */
#define pufkey_refuse(findings, ...) \
	(pufkey_findings_add(findings, PUFKEY_REFUSAL, __VA_ARGS__), -1)

/* Each output has its own word for a refusal. */
const char *pufkey_level_name(enum pufkey_level level, const char *refusal);

bool pufkey_findings_have(const struct pufkey_findings *findings,
			  enum pufkey_level level);

void pufkey_findings_free(struct pufkey_findings *findings);

#endif
