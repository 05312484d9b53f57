// SPDX-License-Identifier: GPL-2.0
/* Opens the root volume. Either this device made it, or it gets none of the device's keys. */
#include <stdio.h>

#include "blank.h"
#include "commands.h"
#include "copies.h"
#include "deadline.h"
#include "first_boot.h"
#include "module.h"
#include "recovery.h"
#include "root_slot.h"
#include "seal.h"
#include "upkeep.h"
#include "volume.h"
#include "watchdog.h"

#define DEFAULT_DISK_WAIT_SECONDS 3

struct boot {
	struct first_boot first;
	struct disk_choice choice;
	struct recovery_plan recovery;
	const char *name;
};

static int parse(struct boot *boot, const struct request *request, struct pufkey_error *error)
{
	const char *const *given = request->given;
	struct seed *seed = &boot->first.seed;
	u64 timeout = 0;

	*boot = (struct boot){
		.first = { { given[OPT_POLICY], given[OPT_MODEL] }, given[OPT_MAKER] },
		.recovery.oscillators = given[OPT_MODEL],
		.name = request->operand[1],
	};
	seed->name = given[OPT_SEED];
	if (parse_number("seed-bytes", given[OPT_SEED_BYTES], 1, INT64_MAX, &seed->bytes, error) ||
	    parse_number("window-bytes", given[OPT_WINDOW_BYTES], 1, INT32_MAX,
			 &boot->first.enroll.window_bytes, error) ||
	    parse_disk_choice(request, DEFAULT_DISK_WAIT_SECONDS, &boot->choice, error) ||
	    parse_number("recovery-timeout", given[OPT_RECOVERY_TIMEOUT], 0, DEADLINE_MAX_SECONDS,
			 &timeout, error))
		return -1;
	boot->recovery.seconds = (unsigned int)timeout;
	return parse_digest("seed-digest", given[OPT_SEED_DIGEST], seed->digest, error);
}

static int find_volume_key(struct crypt_device *volume, struct volume_keys *keys,
			   struct pufkey_error *error)
{
	return copies_find_in_volume(volume, copy_give, NULL, error) ?:
	       module_disk_key(keys->disk, error) ?:
	       seal_unlock(volume, keys, error);
}

static int open_root(const struct boot *boot, const struct header *header,
		     struct pufkey_error *error)
{
	struct volume_keys *keys = pufkey_alloc(1, sizeof(*keys));
	struct crypt_device *volume = header->volume;
	int ret;

	if (find_volume_key(volume, keys, error)) {
		printf("pufkey: %s\n", error->text);
		pufkey_free(keys);
		return recovery_boot(volume, boot->name, &boot->recovery, error);
	}
	ret = crypt_activate_by_volume_key(volume, boot->name, (const char *)keys->volume,
					   sizeof(keys->volume), 0);
	if (ret >= 0) {
		upkeep_tell_if_confirmed();
		upkeep_volume(header, keys->disk, true);
	}
	pufkey_free(keys);
	return ret < 0 ? volume_cannot_map(volume, ret, error) : 0;
}

int cmd_boot(const struct request *request, struct pufkey_error *error)
{
	struct header header = {};
	struct located device;
	struct boot boot;
	int ret;

	if (parse(&boot, request, error))
		return -1;
	if (request->given[OPT_CHECK])
		return first_boot_check(&boot.first, error);
	watchdog_start_feeding(request->given[OPT_WATCHDOG]);

	ret = locate_volume(&device, request->operand[0], &boot.choice, error);
	if (!ret && request->given[OPT_OTHER_SLOT])
		ret = root_slot_choose(&device, request->given[OPT_OTHER_SLOT], &boot.first.seed,
				       error);
	if (!ret && blank_is_marked(&device.block))
		ret = first_boot_run(&boot.first, &device, error);
	/* The header is read once: what is checked is what is used. */
	ret = ret ?: header_load(&header, &device.block, error) ?:
		     seal_check_layout(header.volume, error) ?:
		     open_root(&boot, &header, error);
	header_free(&header);
	block_close(&device.block);
	return ret == RECOVERY_UNANSWERED ? EXIT_UNANSWERED : ret ? -1 : 0;
}
