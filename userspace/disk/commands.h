/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_DISK_COMMANDS_H
#define PUFKEY_DISK_COMMANDS_H

#include <openssl/sha.h>

#include "status.h"

/* In the order of the help. */
enum option_id {
	OPT_HELPER,
	OPT_DISK,
	OPT_DISK_WAIT,
	OPT_OTHER_SLOT,
	OPT_KEY_FILE,
	OPT_DERIVED,
	OPT_RENEWED,
	OPT_KEY,
	OPT_POLICY,
	OPT_MODEL,
	OPT_CHECK,
	OPT_WINDOW_BYTES,
	OPT_MKFS,
	OPT_IMAGE,
	OPT_IMAGE_BYTES,
	OPT_IMAGE_DIGEST,
	OPT_SEED,
	OPT_SEED_BYTES,
	OPT_SEED_DIGEST,
	OPT_MAKER,
	OPT_SECTOR_SIZE,
	OPT_ROOT,
	OPT_DISCARD,
	OPT_TIMEOUT,
	OPT_RECOVERY_TIMEOUT,
	OPT_WATCHDOG,
	OPT_SPARE,
	OPT_LATEST,
	OPT_NEW_IDENTITY,
	OPT_OUTPUT,
	OPT_FORCE,
	OPT_COUNT,
};

struct request {
	/* NULL if it was not given, and "" for one that takes no value. */
	const char *given[OPT_COUNT];
	char **operand;		/* ends with NULL */
};

struct disk_choice;

/* Leaves @value alone if there is no @text. */
int parse_number(const char *option, const char *text, u64 least, u64 most, u64 *value,
		 struct pufkey_error *error);
int parse_digest(const char *option, const char *text, u8 digest[SHA256_DIGEST_LENGTH],
		 struct pufkey_error *error);
int parse_disk_choice(const struct request *request, unsigned int usual_seconds,
		      struct disk_choice *choice, struct pufkey_error *error);

/* turn_take(), for as long as --timeout says. */
int request_turn(const struct request *request, struct pufkey_error *error);

/* Commands return 0, or after setting @error either -1 or an enum disk_exit. */
int cmd_add(const struct request *request, struct pufkey_error *error);
int cmd_boot(const struct request *request, struct pufkey_error *error);
int cmd_close(const struct request *request, struct pufkey_error *error);
int cmd_extract(const struct request *request, struct pufkey_error *error);
int cmd_load(const struct request *request, struct pufkey_error *error);
int cmd_open(const struct request *request, struct pufkey_error *error);
int cmd_recovery_key(const struct request *request, struct pufkey_error *error);
int cmd_renew(const struct request *request, struct pufkey_error *error);
int cmd_reset(const struct request *request, struct pufkey_error *error);
int cmd_store(const struct request *request, struct pufkey_error *error);

#endif
