// SPDX-License-Identifier: GPL-2.0
#include "upkeep.h"

#include <stdio.h>

#include "module.h"
#include "renew.h"
#include "slots.h"

void upkeep_warn(int ret, const struct pufkey_error *error)
{
	if (ret)
		printf("pufkey: warning: %s\n", error->text);
}

void upkeep_volume(const struct header *header, const u8 key[DISK_KEY_BYTES], bool check_slots)
{
	struct pufkey_error error;

	/* Changes to a copy in memory would be lost, so the rest waits for the next boot. */
	if (header->memory.path) {
		upkeep_warn(header_repair(crypt_get_device_name(header->volume), &error), &error);
		return;
	}
	if (check_slots)
		upkeep_warn(slots_mend(header->volume, key, &error), &error);
	upkeep_warn(renew_volume(header->volume, key, &error) < 0, &error);
}

void upkeep_tell_if_confirmed(void)
{
	char confirmed[4];

	if (!strcmp(module_read("confirmed", confirmed, sizeof(confirmed)), "1"))
		puts("pufkey: this power-up confirms the enrollment");
}
