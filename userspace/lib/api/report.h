/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Building a report. Each function adds a part to the list or group @to. The
 * @name is a constant string, or NULL in a list. A released name is never
 * changed or removed.
 */
#ifndef PUFKEY_API_REPORT_H
#define PUFKEY_API_REPORT_H

#include <libpufkey.h>

#include "lib/base/area.h"
#include "lib/base/findings.h"

struct libpufkey_report *pufkey_report_new(void);

/* A list, a group or nothing. It replaces any part of that name. */
struct libpufkey_report *pufkey_put(struct libpufkey_report *to, const char *name,
				    enum libpufkey_type type);

void pufkey_put_boolean(struct libpufkey_report *to, const char *name, bool value);
void pufkey_put_integer(struct libpufkey_report *to, const char *name, u64 value);
void pufkey_put_real(struct libpufkey_report *to, const char *name, double value);
void pufkey_put_data(struct libpufkey_report *to, const char *name, const void *data,
		     size_t bytes);

/* These put nothing for NULL, a negative share or an unknown address. */
void pufkey_put_text(struct libpufkey_report *to, const char *name, const char *text);
void pufkey_put_share(struct libpufkey_report *to, const char *name, double share);
void pufkey_put_address(struct libpufkey_report *to, const char *name,
			struct pufkey_address start, size_t offset);

/* At most a digest's length. */
void pufkey_put_hex(struct libpufkey_report *to, const char *name, const u8 *data,
		    size_t bytes);

/* Appends to the list @to. It allocates nothing if there are none. */
void pufkey_put_findings(struct libpufkey_report *to, const struct pufkey_findings *findings);

#endif
