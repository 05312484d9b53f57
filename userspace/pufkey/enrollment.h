/* SPDX-License-Identifier: GPL-2.0 */
/* The end of both enroll and reenroll. */
#ifndef PUFKEY_TOOL_ENROLLMENT_H
#define PUFKEY_TOOL_ENROLLMENT_H

#include "command.h"

/* Enrolls, anew if a helper file is loaded, writes the new one, and reports. */
int enroll_and_save(struct command *command);

#endif
