/* SPDX-License-Identifier: GPL-2.0 */
/* Why there is no key. Whoever finds out fills this in, and the state machine tells. */
#ifndef PUFKEY_FAULT_H
#define PUFKEY_FAULT_H

#include <linux/types.h>
#include <pufkey/status.h>

enum pufkey_cause {
	PUFKEY_CAUSE_NONE,
	PUFKEY_CAUSE_CORE,	/* see the status */
	PUFKEY_CAUSE_UNCONFIGURED,
	PUFKEY_CAUSE_SOURCE,
	PUFKEY_CAUSE_NO_HELPER,
	PUFKEY_CAUSE_NO_MODEL,
	PUFKEY_CAUSE_NO_POLICY,
	PUFKEY_CAUSE_SHORT_WINDOW,
	PUFKEY_CAUSE_PIN_MISMATCH,
	PUFKEY_CAUSE_REJECTED,
	PUFKEY_CAUSE_OTHER,
};

struct pufkey_fault {
	enum pufkey_cause cause;
	enum pufkey_status status;
	bool forgeable;		/* a forger could cause it, so a policy hides it */
	char text[384];		/* the cause and the next step */
};

/* Returns @error. */
__printf(4, 5) int pufkey_fail(struct pufkey_fault *fault, int error, enum pufkey_cause cause,
			       const char *format, ...);

/* For what a helper file or a model can bring about. Both return -ENOKEY. */
__printf(3, 4) int pufkey_fail_file(struct pufkey_fault *fault, enum pufkey_cause cause,
				    const char *format, ...);
int pufkey_fail_status(struct pufkey_fault *fault, enum pufkey_status status);

/* The one answer of a module with a policy to every helper file that gives no key. */
int pufkey_reject(struct pufkey_fault *fault);

/* Explains @error, unless something nearer to it has. */
void pufkey_fault_complete(struct pufkey_fault *fault, int error);

/* Is it a file that is missing, which a later attempt may find? */
bool pufkey_fault_lacks_a_file(const struct pufkey_fault *fault);

/* The word for /sys/kernel/pufkey/state. */
const char *pufkey_fault_name(const struct pufkey_fault *fault);

#endif
