/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_DISK_COMMANDS_H
#define PUFKEY_DISK_COMMANDS_H

#include "disk.h"

enum option_id {
	OPT_HELPER,
	OPT_KEY_FILE,
	OPT_DERIVED,
	OPT_RENEWED,
	OPT_LATEST,
	OPT_SPARE,
	OPT_OUTPUT,
	OPT_FORCE,
	OPT_POLICY,
	OPT_MODEL,
	OPT_MAKER,
	OPT_SEED,
	OPT_SEED_BYTES,
	OPT_SEED_DIGEST,
	OPT_CHECK,
	OPT_KEY,
	OPT_DISK,
	OPT_DISK_WAIT,
	OPT_RECOVERY_TIMEOUT,
	OPT_WATCHDOG,
	OPT_WINDOW_BYTES,
	OPT_COUNT,
};

struct request {
	/* NULL if it was not given, and "" for one that takes no value. */
	const char *given[OPT_COUNT];
	char **operand;		/* ends with NULL */
};

/* Commands return 0, or -1 after setting @error. "boot" has this exit status besides. */
#define EXIT_UNANSWERED 3

int cmd_add(const struct request *request, struct pufkey_error *error);
int cmd_boot(const struct request *request, struct pufkey_error *error);
int cmd_extract(const struct request *request, struct pufkey_error *error);
int cmd_load(const struct request *request, struct pufkey_error *error);
int cmd_recovery_key(const struct request *request, struct pufkey_error *error);
int cmd_renew(const struct request *request, struct pufkey_error *error);
int cmd_store(const struct request *request, struct pufkey_error *error);

#endif
