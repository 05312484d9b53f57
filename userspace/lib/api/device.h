/* SPDX-License-Identifier: GPL-2.0 */
/* An enrolled device: a helper file, with its fleet model if it needs one. */
#ifndef PUFKEY_API_DEVICE_H
#define PUFKEY_API_DEVICE_H

#include <pufkey/reconstruct.h>

#include "inputs.h"

struct pufkey_device {
	const struct pufkey_helper *helper;
	const struct pufkey_model *model;
};

/* Of the inputs' helper file. It fails if that needs a @model and has none. */
enum libpufkey_result pufkey_device_init(struct pufkey_device *device,
					 const struct pufkey_inputs *inputs,
					 const struct pufkey_model_file *model);

/* The caller wipes @result. */
enum pufkey_status pufkey_device_recover(const struct pufkey_device *device,
					 const struct pufkey_read *read,
					 struct pufkey_result *result);

bool pufkey_device_opens(const struct pufkey_device *device, const struct pufkey_read *read);

/* Why a read gave no key: a word for programs, and the cause with the next step. */
struct pufkey_cause {
	const char *name, *text;
};

/* That is what @status says, unless @read is of the wrong kind for the helper file. */
struct pufkey_cause pufkey_device_cause(const struct pufkey_device *device,
					const struct pufkey_inputs *inputs,
					const struct pufkey_read *read, enum pufkey_status status);

/* After @read gave no key, notes how the window may be the cause. True if it may. */
bool pufkey_device_suspect_window(const struct pufkey_device *device,
				  const struct pufkey_inputs *inputs,
				  const struct pufkey_read *read);

#endif
