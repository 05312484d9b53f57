// SPDX-License-Identifier: GPL-2.0
/* Opens the root volume. Either this device made it, or it gets none of the device's keys. */
#include <errno.h>
#include <openssl/crypto.h>
#include <stdio.h>
#include <stdlib.h>

#include "commands.h"
#include "copies.h"
#include "deadline.h"
#include "first_boot.h"
#include "module.h"
#include "new_volume.h"
#include "recovery.h"
#include "renew.h"
#include "slots.h"
#include "volume.h"
#include "watchdog.h"

#define DEFAULT_DISK_WAIT_SECONDS 3

struct boot {
	struct first_boot first;
	struct disk_choice choice;
	struct recovery_plan recovery;
	const char *name;
};

/* Leaves @value alone if there is no @text. */
static int parse_number(const char *option, const char *text, u64 least, u64 most, u64 *value,
			struct pufkey_error *error)
{
	if (!text)
		return 0;
	errno = 0;
	*value = strtoull(text, NULL, 10);
	if (errno || !text[0] || text[strspn(text, "0123456789")] || *value < least || *value > most)
		return pufkey_fail(error, "--%s cannot be '%s': it takes a number from %llu to %llu",
				   option, text, (unsigned long long)least,
				   (unsigned long long)most);
	return 0;
}

static int parse(struct boot *boot, const struct request *request, struct pufkey_error *error)
{
	const char *const *given = request->given;
	u64 disk_wait = DEFAULT_DISK_WAIT_SECONDS, timeout = 0;
	struct seed *seed = &boot->first.seed;
	size_t bytes;

	*boot = (struct boot){
		.first = { { given[OPT_POLICY], given[OPT_MODEL] }, given[OPT_MAKER] },
		.choice.disks = given[OPT_DISK],
		.recovery.oscillators = given[OPT_MODEL],
		.name = request->operand[1],
	};
	seed->name = given[OPT_SEED];
	if (parse_number("seed-bytes", given[OPT_SEED_BYTES], 1, INT64_MAX, &seed->bytes, error) ||
	    parse_number("window-bytes", given[OPT_WINDOW_BYTES], 1, INT32_MAX,
			 &boot->first.enroll.window_bytes, error) ||
	    parse_number("disk-wait", given[OPT_DISK_WAIT], 0, DEADLINE_MAX_SECONDS, &disk_wait,
			 error) ||
	    parse_number("recovery-timeout", given[OPT_RECOVERY_TIMEOUT], 0, DEADLINE_MAX_SECONDS,
			 &timeout, error))
		return -1;
	boot->choice.wait_seconds = (unsigned int)disk_wait;
	boot->recovery.seconds = (unsigned int)timeout;
	if (!OPENSSL_hexstr2buf_ex(seed->digest, sizeof(seed->digest), &bytes,
				   given[OPT_SEED_DIGEST], '\0') ||
	    bytes != sizeof(seed->digest))
		return pufkey_fail(error, "--seed-digest takes the 64 hex digits from sha256sum");
	return 0;
}

static int find_volume_key(struct crypt_device *volume, struct volume_keys *keys,
			   struct pufkey_error *error)
{
	return copies_find_in_volume(volume, copy_give, NULL, error) ?:
	       module_disk_key(keys->disk, error) ?:
	       seal_unlock(volume, keys, error);
}

/* Only for a volume whose seal was verified. Nothing here may stop the boot. */
static void upkeep(const struct header *header, const struct volume_keys *keys)
{
	struct pufkey_error error;

	/* Changes to a copy in memory would be lost, so the rest waits for the next boot. */
	if (header->memory.path) {
		if (header_repair(crypt_get_device_name(header->volume), &error))
			printf("pufkey: warning: %s\n", error.text);
		return;
	}
	if (slots_mend(header->volume, keys->disk, &error))
		printf("pufkey: warning: %s\n", error.text);
	if (renew_volume(header->volume, keys->disk, &error) < 0)
		printf("pufkey: warning: %s\n", error.text);
}

/* For the factory's log of the second power-up. */
static void tell_if_confirmed(void)
{
	char confirmed[4];

	if (!strcmp(module_read("confirmed", confirmed, sizeof(confirmed)), "1"))
		puts("pufkey: this power-up confirms the enrollment");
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
		tell_if_confirmed();
		upkeep(header, keys);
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
	if (!ret && new_volume_is_due(&device.block))
		ret = first_boot_run(&boot.first, &device, error);
	/* The header is read once: what is checked is what is used. */
	ret = ret ?: header_load(&header, &device.block, error) ?:
		     seal_check_layout(header.volume, error) ?:
		     open_root(&boot, &header, error);
	header_free(&header);
	block_close(&device.block);
	return ret == RECOVERY_UNANSWERED ? EXIT_UNANSWERED : ret;
}
