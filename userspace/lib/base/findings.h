/* SPDX-License-Identifier: GPL-2.0 */
/* What assessment and enrollment have to say, for their caller to show. */
#ifndef PUFKEY_FINDINGS_H
#define PUFKEY_FINDINGS_H

#include "error.h"

enum pufkey_level {
	PUFKEY_NOTE,
	PUFKEY_WARNING,
	PUFKEY_REFUSAL,		/* of reads that were judged */
	PUFKEY_ERROR,		/* the work could not be done */
};

struct pufkey_finding {
	enum pufkey_level level;
	char *kind;		/* a stable word for programs */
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
enum pufkey_level pufkey_level_find(const char *name);

bool pufkey_findings_have(const struct pufkey_findings *findings,
			  enum pufkey_level level);

/* Adds the warnings and refusals of @from to @findings, each after "@subject: ". */
void pufkey_findings_pass(struct pufkey_findings *findings, const struct pufkey_findings *from,
			  const char *subject);

/* Drops all but the first @count. */
void pufkey_findings_keep(struct pufkey_findings *findings, size_t count);

void pufkey_findings_free(struct pufkey_findings *findings);

#endif
