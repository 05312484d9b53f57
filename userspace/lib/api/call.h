/* SPDX-License-Identifier: GPL-2.0 */
/* What every public function has around its work: a guard, a locale, a report. */
#ifndef PUFKEY_API_CALL_H
#define PUFKEY_API_CALL_H

#include "report.h"

struct pufkey_call {
	const void *arguments;
	struct libpufkey_report *report;
	struct pufkey_findings findings;
};

/* If @work changes a handle, that is its last step, and it then has no finding. */
enum libpufkey_result pufkey_call(enum libpufkey_result (*work)(struct pufkey_call *call),
				  const void *arguments, struct libpufkey_report **report);

/* Zeroed memory for a handle, or NULL. */
void *pufkey_call_alloc(size_t bytes);

/* For "return pufkey_bad_input(call, ...);", and likewise. */
#define pufkey_bad_input(call, ...) \
	(pufkey_findings_add(&(call)->findings, PUFKEY_ERROR, "bad-input", __VA_ARGS__), \
	 LIBPUFKEY_BAD_INPUT)
#define pufkey_bad_setting(call, ...) \
	(pufkey_findings_add(&(call)->findings, PUFKEY_ERROR, "bad-setting", __VA_ARGS__), \
	 LIBPUFKEY_BAD_SETTING)
#define pufkey_without_key(call, ...) \
	(pufkey_findings_add(&(call)->findings, PUFKEY_ERROR, __VA_ARGS__), LIBPUFKEY_REFUSED)

#endif
