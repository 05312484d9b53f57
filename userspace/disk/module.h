/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel module, through sysfs and root's user keyring. */
#ifndef PUFKEY_DISK_MODULE_H
#define PUFKEY_DISK_MODULE_H

#include "helper_set.h"
#include "io/module_files.h"

/* How long to wait for hardware to appear: $PUFKEY_TIMEOUT, or 30. */
unsigned long module_wait_seconds(void);

/* Loads the module if need be, and waits while it waits for another driver. */
int module_start(struct pufkey_error *error);

/* The first line of a file in sysfs, or "". Returns @text. */
char *module_read(const char *name, char *text, size_t room);

bool module_state_is(const char *state);

/* Whether there is a file, sound or not, where the module looks by itself. Sets @path. */
bool module_has_own_file(char path[PATH_MAX]);

/* Fails, with the module's own reason for having no keys. */
int module_explain(struct pufkey_error *error);

/* Succeeds once the module has its keys, from @helper or from an earlier file. */
int module_give(const struct helper_file *helper, struct pufkey_error *error);

/* The same with each file of @set in turn, newest first. */
int module_give_any(const struct helper_set *set, struct pufkey_error *error);

/* Whether the module has its keys, and from a file of @set. */
bool module_uses(const struct helper_set *set);

/* Reads "helper" or "renewed". Returns 1, or 0 if the module offers no such file. */
int module_take(const char *name, struct helper_file *helper, struct pufkey_error *error);

/* Has the module enroll from this boot's read and install its keys. @helper is to be stored. */
int module_enroll(struct helper_file *helper, struct pufkey_error *error);

int module_disk_key(u8 key[DISK_KEY_BYTES], struct pufkey_error *error);

/* Destroys the module's keys, and leaves no way to make one before the next boot. */
int module_shut(struct pufkey_error *error);

/* Zeroes the PUF until its power is cycled. Fails where the source cannot be wiped. */
bool module_wipe(void);

#endif
