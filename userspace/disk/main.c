// SPDX-License-Identifier: GPL-2.0
/* pufkey-disk: helper files on disks, and volumes that are sealed to the device. */
#include <errno.h>
#include <stdio.h>
#include <sys/resource.h>

#include "commands.h"
#include "io/arguments.h"

#define OPT(name)	(UINT64_C(1) << OPT_##name)
#define OPTS_BOOT	(OPT(POLICY) | OPT(MAKER) | OPT(SEED) | OPT(SEED_BYTES) | OPT(SEED_DIGEST))
#define MAY_BOOT	(OPT(MODEL) | OPT(CHECK) | OPT(DISK) | OPT(DISK_WAIT) | \
			 OPT(RECOVERY_TIMEOUT) | OPT(WATCHDOG) | OPT(WINDOW_BYTES) | OPT(OTHER_SLOT))
#define MAY_FIND	(OPT(HELPER) | OPT(DISK) | OPT(DISK_WAIT) | OPT(TIMEOUT))
#define MAY_MAKE	(OPT(MKFS) | OPT(IMAGE) | OPT(IMAGE_BYTES) | OPT(IMAGE_DIGEST) | \
			 OPT(ROOT) | OPT(MAKER) | OPT(DISCARD) | OPT(SECTOR_SIZE))
#define HELPER_PARTITION \
	{ OPT_HELPER, "PARTITION", "the helper partition (PARTLABEL=pufkey-helper on the volume's disk)" }

_Static_assert(OPT_COUNT <= PUFKEY_MAX_OPTIONS, "a set of options is a u64");

static const struct pufkey_option options[OPT_COUNT] = {
	[OPT_HELPER] = { .name = "helper", .value = "HELPER", .group = "Where things are",
		.help = "the helper file, or a partition or a volume that holds it" },
	[OPT_DISK] = { .name = "disk", .value = "DISK,...",
		.help = "the disks that may have the volume, the best first" },
	[OPT_DISK_WAIT] = { .name = "disk-wait", .value = "SECONDS",
		.help = "how long a better or a second disk has to appear" },
	[OPT_OTHER_SLOT] = { .name = "other-slot", .value = "VOLUME",
		.help = "a second slot for the root, on the same disk" },
	[OPT_KEY_FILE] = { .name = "key-file", .value = "FILE",
		.help = "a present passphrase of the volume; without it, you are asked" },
	[OPT_DERIVED] = { .name = "derived", .value = "FILE",
		.help = "away from the device: the output of 'pufkey derive' for user:luks:32, or - for standard input" },
	[OPT_RENEWED] = { .name = "renewed", .value = "FILE",
		.help = "away from the device: the new helper file" },
	[OPT_KEY] = { .name = "key", .value = "PRIVATE-KEY",
		.help = "the maker's private key" },
	[OPT_POLICY] = { .name = "policy", .value = "FILE", .group = "Enrolling",
		.help = "the fleet's policy, from 'pufkey policy'" },
	[OPT_MODEL] = { .name = "model", .value = "FILE",
		.help = "the fleet model, for ring oscillators" },
	[OPT_CHECK] = { .name = "check",
		.help = "only check the policy, the model and the maker's key" },
	[OPT_WINDOW_BYTES] = { .name = "window-bytes", .value = "N",
		.help = "with --check, refuse a policy that needs a larger window" },
	[OPT_MKFS] = { .name = "mkfs", .value = "COMMAND", .group = "Making a new volume",
		.help = "fill it with this command, which is given the device as its last argument" },
	[OPT_IMAGE] = { .name = "image", .value = "FILE",
		.help = "fill it from this file or partition" },
	[OPT_IMAGE_BYTES] = { .name = "image-bytes", .value = "N",
		.help = "take only so much of the image" },
	[OPT_IMAGE_DIGEST] = { .name = "image-digest", .value = "SHA256",
		.help = "refuse an image with another digest" },
	[OPT_SEED] = { .name = "seed", .value = "DEVICE",
		.help = "the partition with the image that fills the root" },
	[OPT_SEED_BYTES] = { .name = "seed-bytes", .value = "N",
		.help = "the length of that image" },
	[OPT_SEED_DIGEST] = { .name = "seed-digest", .value = "SHA256",
		.help = "the digest that the image must have" },
	[OPT_MAKER] = { .name = "maker", .value = "PUBLIC-KEY",
		.help = "give it a recovery key, and print that in a receipt which only the maker can read" },
	[OPT_SECTOR_SIZE] = { .name = "sector-size", .value = "BYTES",
		.help = "encrypt in sectors of 512 (the default) or 4096 bytes" },
	[OPT_ROOT] = { .name = "root", .group = "While it runs",
		.help = "the volume is a root slot for 'pufkey-disk boot'" },
	[OPT_DISCARD] = { .name = "discard",
		.help = "pass discards on to the storage, which shows the unused blocks" },
	[OPT_TIMEOUT] = { .name = "timeout", .value = "SECONDS",
		.help = "the limit for the whole command (600)" },
	[OPT_RECOVERY_TIMEOUT] = { .name = "recovery-timeout", .value = "SECONDS",
		.help = "how long to wait for the recovery key; 0, the default, is no limit" },
	[OPT_WATCHDOG] = { .name = "watchdog", .value = "DEVICE",
		.help = "feed this watchdog, besides those that are known to run" },
	[OPT_SPARE] = { .name = "spare",
		.help = "give the key a second slot, so that damage to one does no harm" },
	[OPT_LATEST] = { .name = "latest",
		.help = "save the newest renewal, and not the first helper file" },
	[OPT_NEW_IDENTITY] = { .name = "new-identity",
		.help = "erase the helper partition too, so that the device enrolls again" },
	[OPT_OUTPUT] = { .name = "output", .value = "FILE",
		.help = "the file to write, or - for standard output" },
	[OPT_FORCE] = { .name = "force",
		.help = "replace that file if it exists" },
};

static const struct command {
	int (*run)(const struct request *request, struct pufkey_error *error);
	const char *summary;
	struct pufkey_syntax syntax;
} commands[] = {
	{ cmd_open, "open this device's volume, after making it if it is blank", {
		.command = "open",
		.operands = "VOLUME NAME",
		.about = "Map VOLUME as /dev/mapper/NAME, if this device made it under that name. If it\n"
			 "is marked as blank, make it first, and enroll if the device has not yet done\n"
			 "so. VOLUME is a path or PARTLABEL=LABEL.\n",
		.examples = "  pufkey-disk open --mkfs 'mkfs.ext4 -q' PARTLABEL=data data\n",
		.accepted = MAY_FIND | MAY_MAKE,
		.reworded = { HELPER_PARTITION },
	} },
	{ cmd_close, "close a volume, if it is open", {
		.command = "close",
		.operands = "NAME",
		.about = "Remove /dev/mapper/NAME, if it is there.\n",
		.accepted = OPT(TIMEOUT),
	} },
	{ cmd_reset, "destroy the data on volumes, but keep the device's identity", {
		.command = "reset",
		.operands = "VOLUME...",
		.about = "Erase the header of each volume, which destroys its data, and mark it as blank.\n"
			 "The volumes must be closed. The device keeps its identity.\n",
		.accepted = MAY_FIND | OPT(NEW_IDENTITY) | OPT(FORCE),
		.reworded = {
			HELPER_PARTITION,
			{ OPT_FORCE, NULL, "also take a partition that is damaged, or not pufkey's" },
		},
	} },
	{ cmd_add, "give a LUKS2 volume the device's key and its helper file", {
		.command = "add",
		.operands = "VOLUME",
		.about = "Give a LUKS2 volume a slot for this device's key, and a token with the helper\n"
			 "file, which by default is /lib/firmware/pufkey/helper.bin.\n",
		.accepted = OPT(HELPER) | OPT(KEY_FILE) | OPT(DERIVED) | OPT(SPARE),
	} },
	{ cmd_store, "write a helper file to a raw partition or a UBI volume", {
		.command = "store",
		.operands = "HELPER PARTITION",
		.about = "Write two copies of a helper file to a raw partition or a UBI volume, so that\n"
			 "a power cut leaves one of them whole.\n",
		.accepted = OPT(FORCE),
		.reworded = { { OPT_FORCE, NULL, "replace another helper file, or other data" } },
	} },
	{ cmd_extract, "save the helper file of a volume or a partition", {
		.command = "extract",
		.operands = "HELPER",
		.about = "Save the helper file that HELPER holds, which is a volume or a partition.\n",
		.accepted = OPT(OUTPUT) | OPT(FORCE) | OPT(LATEST),
		.required = OPT(OUTPUT),
	} },
	{ cmd_load, "have the module make its keys from a helper file", {
		.command = "load",
		.operands = "HELPER",
		.about = "Have the module make its keys from HELPER, which is a helper file, or a volume\n"
			 "or a partition that holds some. The newest is tried first.\n",
	} },
	{ cmd_renew, "store the renewed helper file, if the module offers one", {
		.command = "renew",
		.operands = "PARTITION|VOLUME...",
		.about = "Store the renewed helper file that the module offers. If it offers none, do\n"
			 "nothing, and succeed.\n",
		.accepted = OPT(RENEWED) | OPT(HELPER) | OPT(DERIVED),
		.reworded = { { OPT_HELPER, "FILE", "away from the device: the file that is renewed" } },
	} },
	{ cmd_boot, "in an initramfs: open the root, after making it if it is blank", {
		.command = "boot",
		.synopsis = "[OPTION...]",
		.operands = "VOLUME NAME",
		.about = "In a verified initramfs: map the root volume as NAME. If it is marked as blank,\n"
			 "first enroll, and fill it from the seed. If this device did not make it, ask for\n"
			 "the recovery key. It needs --policy, --maker and the seed's three options.\n",
		.accepted = OPTS_BOOT | MAY_BOOT,
		.required = OPTS_BOOT,
	} },
	{ cmd_recovery_key, "decrypt the recovery key in a first boot's receipt", {
		.command = "recovery-key",
		.operands = "LOG|VOLUME",
		.about = "Print the recovery key from the last receipt in a console's log, or from a\n"
			 "volume's header.\n",
		.accepted = OPT(KEY),
		.required = OPT(KEY),
	} },
};

static const char *command_at(size_t index, const char **summary)
{
	if (index == ARRAY_SIZE(commands))
		return NULL;
	*summary = commands[index].summary;
	return commands[index].syntax.command;
}

static const struct pufkey_program program = {
	.name = "pufkey-disk", .command = command_at, .option = options, .options = OPT_COUNT,
};

static int run(const struct command *command, int argc, char **argv)
{
	struct pufkey_syntax syntax = command->syntax;
	struct request request = {};
	struct pufkey_arguments arguments = { .given = request.given };
	struct pufkey_error error;
	int ret;

	syntax.program = &program;
	ret = pufkey_parse_arguments(&syntax, argc, argv, &arguments);
	if (ret != KEEP_GOING)
		return ret;
	request.operand = arguments.operand;
	ret = command->run(&request, &error);
	if (!ret)
		return PUFKEY_EXIT_OK;
	fprintf(stderr, "pufkey-disk: %s\n", error.text);
	return ret >= EXIT_UNANSWERED ? ret : PUFKEY_EXIT_NO;
}

int main(int argc, char **argv)
{
	static const struct rlimit no_core;
	size_t index;
	int status;

	/* A core dump would hold keys. */
	setrlimit(RLIMIT_CORE, &no_core);
	setvbuf(stdout, NULL, _IOLBF, 0);
	pufkey_on_no_memory(pufkey_exit_for_memory);
	status = pufkey_choose_command(&program, argc, argv, &index);
	if (status == KEEP_GOING)
		status = run(&commands[index], argc - 1, argv + 1);
	if (fflush(stdout) || ferror(stdout)) {
		fprintf(stderr, "pufkey-disk: cannot write the output: %s\n", strerror(errno));
		return PUFKEY_EXIT_NO;
	}
	return status;
}
