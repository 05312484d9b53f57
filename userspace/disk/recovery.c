// SPDX-License-Identifier: GPL-2.0
/*
 * Whoever types the key may have made the volume too, and have copied the genuine
 * token into it. So the system on it must find no key, and get none.
 *
 * The keys go before the prompt. The window goes only once a key has been accepted:
 * if nobody answers, the warm reboot that follows needs it.
 */
#include "recovery.h"

#include <errno.h>
#include <stdio.h>
#include <sys/mount.h>

#include "deadline.h"
#include "io/pseudo_file.h"
#include "module.h"
#include "volume.h"

#define SECURITYFS	"/sys/kernel/security"
#define KEXEC_DISABLED	"/proc/sys/kernel/kexec_load_disabled"

struct answer {
	char key[MAX_TYPED_BYTES];
	size_t bytes;
	int slot;
};

/* One at a time, since libcryptsetup would stop at the first that cannot be read. */
static bool opens_a_slot(struct crypt_device *volume, struct answer *answer)
{
	for (answer->slot = 0; answer->slot < crypt_keyslot_max(CRYPT_LUKS2); answer->slot++)
		if (volume_slot_is_active(volume, answer->slot) &&
		    crypt_activate_by_passphrase(volume, NULL, answer->slot, answer->key,
						 answer->bytes, 0) >= 0)
			return true;
	return false;
}

/* Wrong keys gain no time, or noise on the line could hold the boot for ever. */
static int ask(struct crypt_device *volume, unsigned int seconds, struct answer *answer,
	       struct pufkey_error *error)
{
	bool accepted = false;

	if (seconds) {
		printf("pufkey: waiting %u seconds for the recovery key\n", seconds);
		deadline_set(seconds);
	}
	while (!accepted && !deadline_passed()) {
		const int bytes = ask_passphrase("Recovery key", crypt_get_device_name(volume),
						 answer->key, sizeof(answer->key));

		if (bytes < 0)
			break;
		answer->bytes = (size_t)bytes;
		accepted = opens_a_slot(volume, answer);
		if (!accepted)
			puts("pufkey: that key does not open the volume");
	}
	deadline_clear();
	if (accepted)
		return 0;
	pufkey_error_set(error, "no recovery key was given, so the volume stays closed");
	return seconds ? RECOVERY_UNANSWERED : -1;
}

static bool file_has(const char *path, const char *word)
{
	char text[512];

	return strstr(pseudo_file_read(path, text, sizeof(text)), word);
}

/*
 * A kernel that has the LSM but did not enable it shows the level that was asked
 * for, and enforces nothing. And under any lockdown, kexec could start the signed
 * kernel with another initramfs.
 */
static bool locked_down(void)
{
	const bool mounted = access(SECURITYFS "/lsm", F_OK) &&
			     !mount("securityfs", SECURITYFS, "securityfs", 0, NULL);
	const bool locked = file_has(SECURITYFS "/lsm", "lockdown") &&
			    file_has(SECURITYFS "/lockdown", "[confidentiality]");

	if (mounted)
		umount(SECURITYFS);
	return locked && !file_has(KEXEC_DISABLED, "0");
}

/* Counters are not written, since zeros in their registers may do anything. */
static int hide_puf(bool oscillators, struct pufkey_error *error)
{
	if (!oscillators && module_wipe()) {
		puts("pufkey: the PUF is wiped; cycle the power to have the device's keys again");
		return 0;
	}
	if (locked_down())
		return 0;
	return pufkey_fail(error,
			   "the volume stays closed, as its system could read the PUF (%s); boot a kernel with the lockdown LSM and securityfs, lockdown=confidentiality and kexec disabled",
			   oscillators ? "oscillators can be measured again" : "it cannot be wiped");
}

static int map(struct crypt_device *volume, const char *name, const struct answer *answer,
	       struct pufkey_error *error)
{
	const int ret = crypt_activate_by_passphrase(volume, name, answer->slot, answer->key,
						     answer->bytes, 0);

	return ret < 0 ? volume_cannot_map(volume, ret, error) : 0;
}

int recovery_boot(struct crypt_device *volume, const char *name, const struct recovery_plan *plan,
		  struct pufkey_error *error)
{
	struct answer *answer;
	int ret;

	if (module_start(error) || module_shut(error))
		return -1;
	puts("pufkey: the device's keys are withheld until the next boot");
	answer = pufkey_alloc(1, sizeof(*answer));
	ret = ask(volume, plan->seconds, answer, error) ?:
	      hide_puf(plan->oscillators, error) ?:
	      map(volume, name, answer, error);
	pufkey_free(answer);
	return ret;
}
