// SPDX-License-Identifier: GPL-2.0
/* Hands fscrypt a key by its serial number, so it never leaves the kernel. */
#include <errno.h>
#include <fcntl.h>
#include <linux/fscrypt.h>
#include <pufkey/key_spec.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "command.h"
#include "commands.h"
#include "io/keyring.h"
#include "lib/base/hex.h"

#define TRIAL_NAME ".pufkey-trial"

static const struct pufkey_syntax syntax = {
	.synopsis = "[--set-policy]",
	.operands = "NAME DIRECTORY",
	.about = "Add the module's fscrypt-provisioning key NAME to the file system that holds\n"
		 "DIRECTORY, and print the key's identifier. That unlocks every directory there\n"
		 "which is encrypted with it, until the file system is unmounted.\n",
	.examples = "  modprobe pufkey keys=fscrypt-provisioning:home:64\n"
		    "  pufkey fscrypt-add --set-policy home /data/private\n"
		    "  pufkey fscrypt-add home /data\n",
	.accepted = OPT(SET_POLICY),
};

static const char *advice(int cause)
{
	switch (cause) {
	case ENOTTY:
		return "its file system has no fscrypt; use ext4, f2fs or UBIFS";
	case EOPNOTSUPP:
		return "its file system has encryption turned off; on ext4, run: tune2fs -O encrypt DEVICE";
	case ENOTEMPTY:
		return "only an empty directory can be encrypted; make one, and move the files into it";
	case EEXIST:
		return "it is encrypted already, with another key or other settings; leave out --set-policy";
	case ENOKEY:
		return "the key is too short for AES-256; load the module with a key of 64 bytes";
	case ENOPKG:
		return "the kernel lacks a cipher; enable CRYPTO_XTS, CRYPTO_CTS and CRYPTO_SHA512, or install their modules";
	case EACCES:
	case EPERM:
		return "run this as root, and with --set-policy not on the top directory of ext4";
	default:
		return "see the kernel's log";
	}
}

/* Returns 0 or an errno value, as does the next. */
static int apply_policy(int fd, const u8 *identifier)
{
	struct fscrypt_policy_v2 policy = {
		.version = FSCRYPT_POLICY_V2,
		.contents_encryption_mode = FSCRYPT_MODE_AES_256_XTS,
		.filenames_encryption_mode = FSCRYPT_MODE_AES_256_CTS,
		.flags = FSCRYPT_POLICY_FLAGS_PAD_32,
	};

	memcpy(policy.master_key_identifier, identifier,
	       FSCRYPT_KEY_IDENTIFIER_SIZE);
	return ioctl(fd, FS_IOC_SET_ENCRYPTION_POLICY, &policy) ? errno : 0;
}

/*
 * A policy is for good, and the kernel finds out only at the first file that
 * the key is too short or a cipher is missing. So a subdirectory goes first.
 */
static int try_policy(int parent, const u8 *identifier)
{
	int fd, cause;

	if (mkdirat(parent, TRIAL_NAME, 0700))
		return errno;
	fd = openat(parent, TRIAL_NAME, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
	cause = fd < 0 ? errno : apply_policy(fd, identifier);
	if (!cause && (mknodat(fd, "file", S_IFREG | 0600, 0) || unlinkat(fd, "file", 0)))
		cause = errno;
	if (fd >= 0)
		close(fd);
	unlinkat(parent, TRIAL_NAME, AT_REMOVEDIR);
	return cause;
}

static int set_policy(int fd, const char *path, const u8 *identifier)
{
	struct fscrypt_get_policy_ex_arg get = { .policy_size = sizeof(get.policy) };
	const bool encrypted = !ioctl(fd, FS_IOC_GET_ENCRYPTION_POLICY_EX, &get);
	int cause = encrypted ? 0 : try_policy(fd, identifier);

	if (cause == EEXIST)
		cause = ENOTEMPTY;
	cause = cause ?: apply_policy(fd, identifier);
	if (cause)
		return fail("cannot encrypt %s: %s; %s", path, strerror(cause), advice(cause));
	return PUFKEY_EXIT_OK;
}

/* Adding the wrong key succeeds, and would leave @path locked without a word. */
static int check_policy(int fd, const char *path, const u8 *identifier)
{
	struct fscrypt_get_policy_ex_arg get = { .policy_size = sizeof(get.policy) };

	if (ioctl(fd, FS_IOC_GET_ENCRYPTION_POLICY_EX, &get))
		return PUFKEY_EXIT_OK;
	if (get.policy.version != FSCRYPT_POLICY_V2 ||
	    memcmp(get.policy.v2.master_key_identifier, identifier,
		   FSCRYPT_KEY_IDENTIFIER_SIZE) != 0)
		return fail("added the key, but %s is encrypted with another; check the key's name and length, and that this is the same device",
			    path);
	return PUFKEY_EXIT_OK;
}

static int add_to(int fd, long serial, const struct options *options)
{
	const char *path = options->operand[1];
	char text[2 * FSCRYPT_KEY_IDENTIFIER_SIZE + 1];
	struct fscrypt_add_key_arg add = {
		.key_spec.type = FSCRYPT_KEY_SPEC_TYPE_IDENTIFIER,
		.key_id = (u32)serial,
	};
	const u8 *identifier = add.key_spec.u.identifier;
	int status;

	if (ioctl(fd, FS_IOC_ADD_ENCRYPTION_KEY, &add))
		return fail("cannot add the key to %s: %s; %s", path,
			    strerror(errno), advice(errno));
	status = options->given[OPT_SET_POLICY] ? set_policy(fd, path, identifier) :
						  check_policy(fd, path, identifier);
	if (!status)
		puts(pufkey_hex(text, identifier, FSCRYPT_KEY_IDENTIFIER_SIZE));
	return status;
}

static int fscrypt_add(struct command *command)
{
	const char *name = command->options.operand[0], *path = command->options.operand[1];
	int fd, status;
	long serial;

	if (!strncmp(name, "pufkey:", strlen("pufkey:")))
		name += strlen("pufkey:");
	if (!*name || strlen(name) > PUFKEY_MAX_NAME_BYTES || strpbrk(name, ":, \t"))
		return usage_error(&command->options,
				   "'%s' is not a key's name, such as home in fscrypt-provisioning:home:64",
				   name);
	fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd < 0)
		return fail("cannot open %s: %s; name a directory on the file system",
			    path, strerror(errno));

	serial = pufkey_key_find(pufkey_key_type_name(PUFKEY_KEY_FSCRYPT), name);
	if (serial < 0 && errno == EKEYREJECTED && !getuid())
		status = fail("the key pufkey:%s is not the module's; find out who made it, and see 'pufkey status'",
			      name);
	else if (serial < 0)
		status = fail("cannot find the key pufkey:%s: %s; as root, load the module with keys=fscrypt-provisioning:%s:64, and see 'pufkey status'",
			      name, strerror(errno), name);
	else
		status = add_to(fd, serial, &command->options);
	close(fd);
	return status;
}

int cmd_fscrypt_add(int argc, char **argv)
{
	return command_run(&syntax, fscrypt_add, argc, argv);
}
