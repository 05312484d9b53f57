/* SPDX-License-Identifier: GPL-2.0 */
/* Every volume of this machine that has a helper file, open or not. */
#ifndef PUFKEY_DISK_CENSUS_H
#define PUFKEY_DISK_CENSUS_H

#include <libcryptsetup.h>
#include <stdbool.h>

/* Returns true to end the search. */
typedef bool (*census_visitor)(struct crypt_device *volume, void *context);

/* Visits each block device that has a pufkey token. Returns whether @visit ended it. */
bool census_visit(census_visitor visit, void *context);

/* The same for one device or file. */
bool census_visit_one(const char *path, census_visitor visit, void *context);

#endif
