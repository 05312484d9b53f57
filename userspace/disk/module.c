// SPDX-License-Identifier: GPL-2.0
#include "module.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/keyctl.h>
#include <openssl/sha.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/keyring.h"
#include "lib/base/hex.h"

#define DEFAULT_WAIT_SECONDS 30

static int open_file(const char *name, int flags)
{
	char path[64];

	snprintf(path, sizeof(path), MODULE_SYSFS "/%s", name);
	return open(path, flags | O_CLOEXEC);
}

char *module_read(const char *name, char *text, size_t room)
{
	const int fd = open_file(name, O_RDONLY);
	const ssize_t got = fd < 0 ? 0 : read(fd, text, room - 1);

	text[got < 0 ? 0 : got] = '\0';
	text[strcspn(text, "\n")] = '\0';
	if (fd >= 0)
		close(fd);
	return text;
}

/* Returns 0 or an errno. sysfs takes a page at a time. */
static int write_file(const char *name, const void *data, size_t bytes)
{
	const int fd = open_file(name, O_WRONLY);
	int cause = fd < 0 ? errno : 0;

	for (size_t done = 0; !cause && done < bytes;) {
		const ssize_t put = write(fd, (const u8 *)data + done, bytes - done);

		if (put > 0)
			done += (size_t)put;
		else
			cause = put ? errno : EIO;
	}
	if (fd >= 0)
		close(fd);
	return cause;
}

bool module_state_is(const char *state)
{
	char text[32];

	return !strcmp(module_read("state", text, sizeof(text)), state);
}

static void load_module(void)
{
	char program[] = "/sbin/modprobe", quiet[] = "-q", name[] = "pufkey";
	char *const arguments[] = { program, quiet, name, NULL }, *const environment[] = { NULL };
	pid_t child;

	if (posix_spawn(&child, program, NULL, NULL, arguments, environment))
		return;
	while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
		continue;
}

unsigned long module_wait_seconds(void)
{
	const char *timeout = secure_getenv("PUFKEY_TIMEOUT");
	const long seconds = timeout ? strtol(timeout, NULL, 10) : DEFAULT_WAIT_SECONDS;

	return seconds < 0 ? 0 : (unsigned long)seconds;
}

int module_start(struct pufkey_error *error)
{
	unsigned long seconds = module_wait_seconds();

	/* Another user's keyring holds whatever that user has put there. */
	if (getuid())
		return pufkey_fail(error, "the device's keys are root's; run this as root");
	if (module_state_is(""))
		load_module();
	if (module_state_is(""))
		return pufkey_fail(error, "cannot load the module; run \"pufkey status\"");
	while (module_state_is("waiting") && seconds-- > 0)
		sleep(1);
	return 0;
}

bool module_has_own_file(char path[PATH_MAX])
{
	struct stat st;

	return !stat(module_helper_path(path), &st) && st.st_size;
}

int module_explain(struct pufkey_error *error)
{
	char state[32], message[512];

	return pufkey_fail(error, "no key (%s): %s", module_read("state", state, sizeof(state)),
			   module_read("message", message, sizeof(message)));
}

int module_give(const struct helper_file *helper, struct pufkey_error *error)
{
	int cause;

	if (module_start(error))
		return -1;
	if (module_state_is("ready"))
		return 0;
	cause = write_file("helper", helper->data, helper->bytes);
	if (module_state_is("ready"))
		return 0;
	if (cause && cause != ENOKEY && cause != EALREADY)
		return pufkey_fail(error,
				   "the module takes no helper file: %s; run \"pufkey status\"",
				   strerror(cause));
	return module_explain(error);
}

int module_give_any(const struct helper_set *set, struct pufkey_error *error)
{
	size_t i = set->count;
	int ret;

	do
		ret = module_give(&set->file[--i], error);
	while (ret && i && !module_state_is("waiting"));
	return ret;
}

bool module_uses(const struct helper_set *set)
{
	char ours[2 * SHA256_DIGEST_LENGTH + 1], in_use[sizeof(ours)];
	u8 digest[SHA256_DIGEST_LENGTH];

	module_read("digest", in_use, sizeof(in_use));
	for (size_t i = 0; i < set->count; i++)
		if (SHA256(set->file[i].data, set->file[i].bytes, digest) &&
		    !strcmp(pufkey_hex(ours, digest, sizeof(digest)), in_use))
			return true;
	return false;
}

int module_take(const char *name, struct helper_file *helper, struct pufkey_error *error)
{
	const int fd = open_file(name, O_RDONLY);
	ssize_t got = -1;
	int cause;

	helper->bytes = 0;
	while (fd >= 0 && (got = read(fd, helper->data + helper->bytes,
				      sizeof(helper->data) - helper->bytes)) > 0)
		helper->bytes += (size_t)got;
	cause = got < 0 ? errno : 0;
	if (fd >= 0)
		close(fd);
	if (cause && cause != ENOENT && cause != ENODATA)
		return pufkey_fail(error,
				   "cannot read " MODULE_SYSFS "/%s: %s; it takes root, and a module as new as this program",
				   name, strerror(cause));
	return !cause && helper->bytes;
}

int module_enroll(struct helper_file *helper, struct pufkey_error *error)
{
	char state[32], message[512];
	int cause, ret;

	if (module_start(error))
		return -1;
	cause = write_file("enroll", "1", 1);
	if (cause == ENOKEY)
		return pufkey_fail(error, "the module could not enroll (%s): %s",
				   module_read("state", state, sizeof(state)),
				   module_read("message", message, sizeof(message)));
	if (cause)
		return pufkey_fail(error, "the module does not enroll: %s; that takes a policy made with --self-enroll, see the kernel's log",
				   strerror(cause));
	ret = module_take("helper", helper, error);
	if (!ret)
		return pufkey_fail(error, "the module enrolled, but has no helper file; reboot");
	return ret < 0 ? -1 : 0;
}

int module_disk_key(u8 key[DISK_KEY_BYTES], struct pufkey_error *error)
{
	const long id = pufkey_key_find("user", "luks");

	if (id >= 0 && syscall(SYS_keyctl, KEYCTL_READ, id, key, DISK_KEY_BYTES) == DISK_KEY_BYTES)
		return 0;
	memzero_explicit(key, DISK_KEY_BYTES);
	return pufkey_fail(error,
			   "there is no key pufkey:luks of 32 bytes; add user:luks:32 to the module's keys");
}

int module_shut(struct pufkey_error *error)
{
	char type[32], name[72];
	int cause = write_file("lock", "1", 1);
	FILE *keys = cause ? NULL : fopen(MODULE_SYSFS "/keys", "re");

	if (!keys)
		return pufkey_fail(error, "cannot lock the module: %s; see the kernel's log",
				   strerror(cause ?: errno));
	while (!cause && fscanf(keys, " %31[^:]:%71[^:]:%*[0-9]", type, name) == 2) {
		const long id = pufkey_key_find(type, name);

		if (id >= 0 ? syscall(SYS_keyctl, KEYCTL_INVALIDATE, id) :
			      errno != ENOKEY && errno != EKEYREJECTED)
			cause = errno;
	}
	if (ferror(keys))
		cause = errno;
	fclose(keys);
	if (cause)
		return pufkey_fail(error, "cannot destroy the module's keys: %s; see the kernel's log",
				   strerror(cause));
	return 0;
}

bool module_wipe(void)
{
	return !write_file("wipe", "1", 1);
}
