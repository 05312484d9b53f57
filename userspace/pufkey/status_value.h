/* SPDX-License-Identifier: GPL-2.0 */
/* The short texts in sysfs and procfs. */
#ifndef PUFKEY_STATUS_VALUE_H
#define PUFKEY_STATUS_VALUE_H

#include <stdbool.h>
#include <stdio.h>

/* Without its last newline, and empty if it cannot be read. */
struct value {
	char text[4096];
};

/* @file may be NULL. */
struct value value_from(FILE *file);
struct value value_read(const char *directory, const char *name);
bool value_is(const struct value *value, const char *text);

#endif
