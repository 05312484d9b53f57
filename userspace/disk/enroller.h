/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Getting a new device its helper file. Under a policy of version 2 the module
 * makes it, and no read leaves the kernel. Under version 1 libpufkey does, here.
 */
#ifndef PUFKEY_DISK_ENROLLER_H
#define PUFKEY_DISK_ENROLLER_H

#include <libpufkey.h>

#include "disk.h"

struct enroll_plan {
	const char *policy, *model;	/* paths; @model may be NULL */
	u64 window_bytes;		/* 0 if it is not known */
};

/* Start with zeros, and free it after a failure too. */
struct enroller {
	struct libpufkey_settings *settings;
	bool in_module;
};

/* Reads the files, and refuses what would fail on every device. */
int enroller_load(struct enroller *enroller, const struct enroll_plan *plan,
		  struct pufkey_error *error);

/* Succeeds once the module has made its keys from the new @helper. */
int enroller_run(const struct enroller *enroller, struct helper_file *helper,
		 struct pufkey_error *error);

void enroller_free(struct enroller *enroller);

#endif
