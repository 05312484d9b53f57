/* SPDX-License-Identifier: GPL-2.0 */
/* What follows the opening of a volume whose seal was verified. None of it may stop a boot. */
#ifndef PUFKEY_DISK_UPKEEP_H
#define PUFKEY_DISK_UPKEEP_H

#include "header.h"

/* Prints @error as a warning if @ret is a failure. */
void upkeep_warn(int ret, const struct pufkey_error *error);

/* Mends the header, and stores a renewal. Checking the slots costs a PBKDF for each. */
void upkeep_volume(const struct header *header, const u8 key[DISK_KEY_BYTES], bool check_slots);

/* For the factory's log of the second power-up. */
void upkeep_tell_if_confirmed(void);

#endif
