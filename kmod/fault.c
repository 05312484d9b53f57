// SPDX-License-Identifier: GPL-2.0
#include <linux/errno.h>
#include <linux/kernel.h>

#include "fault.h"

static __printf(4, 0) void set(struct pufkey_fault *fault, enum pufkey_cause cause,
			       bool forgeable, const char *format, va_list args)
{
	*fault = (struct pufkey_fault){ .cause = cause, .forgeable = forgeable };
	vsnprintf(fault->text, sizeof(fault->text), format, args);
}

int pufkey_fail(struct pufkey_fault *fault, int error, enum pufkey_cause cause,
		const char *format, ...)
{
	va_list args;

	va_start(args, format);
	set(fault, cause, false, format, args);
	va_end(args);
	return error;
}

int pufkey_fail_file(struct pufkey_fault *fault, enum pufkey_cause cause, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	set(fault, cause, true, format, args);
	va_end(args);
	return -ENOKEY;
}

int pufkey_fail_status(struct pufkey_fault *fault, enum pufkey_status status)
{
	pufkey_fail_file(fault, PUFKEY_CAUSE_CORE, "%s", pufkey_status_text(status));
	fault->status = status;
	/* That one is this kernel's fault, whatever the file. */
	fault->forgeable = status != PUFKEY_CRYPTO_FAILED;
	return -ENOKEY;
}

int pufkey_reject(struct pufkey_fault *fault)
{
	return pufkey_fail(fault, -ENOKEY, PUFKEY_CAUSE_REJECTED,
			   "the read was bad, or the helper file is damaged or another board's (under a policy the cause is not told); power-cycle the board, and if that fails, restore this board's file or use a recovery key");
}

void pufkey_fault_complete(struct pufkey_fault *fault, int error)
{
	if (!fault->cause)
		pufkey_fail(fault, error, PUFKEY_CAUSE_OTHER, "%s (error %d); load the module again",
			    error == -ENOMEM ? "out of memory" : "the kernel refused a request",
			    error);
}

bool pufkey_fault_lacks_a_file(const struct pufkey_fault *fault)
{
	return fault->cause == PUFKEY_CAUSE_NO_HELPER || fault->cause == PUFKEY_CAUSE_NO_MODEL ||
	       fault->cause == PUFKEY_CAUSE_NO_POLICY;
}

const char *pufkey_fault_name(const struct pufkey_fault *fault)
{
	switch (fault->cause) {
	case PUFKEY_CAUSE_CORE:
		return pufkey_status_name(fault->status);
	case PUFKEY_CAUSE_UNCONFIGURED:
		return "unconfigured";
	case PUFKEY_CAUSE_SOURCE:
		return "source-failed";
	case PUFKEY_CAUSE_NO_HELPER:
		return "not-enrolled";
	case PUFKEY_CAUSE_NO_MODEL:
		return pufkey_status_name(PUFKEY_NO_MODEL);
	case PUFKEY_CAUSE_NO_POLICY:
		return "no-policy";
	case PUFKEY_CAUSE_SHORT_WINDOW:
		return pufkey_status_name(PUFKEY_SHORT_READ);
	case PUFKEY_CAUSE_PIN_MISMATCH:
		return "pin-mismatch";
	case PUFKEY_CAUSE_REJECTED:
		return "rejected";
	default:
		return "error";
	}
}
