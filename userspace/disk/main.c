// SPDX-License-Identifier: GPL-2.0
/* pufkey-disk: helper files on disks, and volumes that are sealed to the device. */
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <sys/resource.h>

#include "commands.h"
#include "io/program.h"

#define OPT(name)	(1U << OPT_##name)
#define OPTS_BOOT	(OPT(POLICY) | OPT(MAKER) | OPT(SEED) | OPT(SEED_BYTES) | OPT(SEED_DIGEST))
#define MAY_BOOT	(OPT(MODEL) | OPT(CHECK) | OPT(DISK) | OPT(DISK_WAIT) | \
			 OPT(RECOVERY_TIMEOUT) | OPT(WATCHDOG) | OPT(WINDOW_BYTES) | OPT(OTHER_SLOT))
#define MAY_FIND	(OPT(HELPER) | OPT(DISK) | OPT(DISK_WAIT) | OPT(TIMEOUT))
#define MAY_MAKE	(OPT(MKFS) | OPT(IMAGE) | OPT(IMAGE_BYTES) | OPT(IMAGE_DIGEST) | \
			 OPT(ROOT) | OPT(MAKER) | OPT(DISCARD) | OPT(SECTOR_SIZE))
#define ONE_OR_MORE	(-1)
#define MORE		"\n         "

_Static_assert(OPT_COUNT <= 32, "a set of options is an unsigned int");

static const struct option options[] = {
	{ "helper", required_argument, NULL, OPT_HELPER },
	{ "key-file", required_argument, NULL, OPT_KEY_FILE },
	{ "derived", required_argument, NULL, OPT_DERIVED },
	{ "renewed", required_argument, NULL, OPT_RENEWED },
	{ "latest", no_argument, NULL, OPT_LATEST },
	{ "spare", no_argument, NULL, OPT_SPARE },
	{ "output", required_argument, NULL, OPT_OUTPUT },
	{ "force", no_argument, NULL, OPT_FORCE },
	{ "policy", required_argument, NULL, OPT_POLICY },
	{ "model", required_argument, NULL, OPT_MODEL },
	{ "maker", required_argument, NULL, OPT_MAKER },
	{ "seed", required_argument, NULL, OPT_SEED },
	{ "seed-bytes", required_argument, NULL, OPT_SEED_BYTES },
	{ "seed-digest", required_argument, NULL, OPT_SEED_DIGEST },
	{ "check", no_argument, NULL, OPT_CHECK },
	{ "key", required_argument, NULL, OPT_KEY },
	{ "disk", required_argument, NULL, OPT_DISK },
	{ "disk-wait", required_argument, NULL, OPT_DISK_WAIT },
	{ "recovery-timeout", required_argument, NULL, OPT_RECOVERY_TIMEOUT },
	{ "watchdog", required_argument, NULL, OPT_WATCHDOG },
	{ "window-bytes", required_argument, NULL, OPT_WINDOW_BYTES },
	{ "other-slot", required_argument, NULL, OPT_OTHER_SLOT },
	{ "mkfs", required_argument, NULL, OPT_MKFS },
	{ "image", required_argument, NULL, OPT_IMAGE },
	{ "image-bytes", required_argument, NULL, OPT_IMAGE_BYTES },
	{ "image-digest", required_argument, NULL, OPT_IMAGE_DIGEST },
	{ "root", no_argument, NULL, OPT_ROOT },
	{ "discard", no_argument, NULL, OPT_DISCARD },
	{ "sector-size", required_argument, NULL, OPT_SECTOR_SIZE },
	{ "timeout", required_argument, NULL, OPT_TIMEOUT },
	{ "new-identity", no_argument, NULL, OPT_NEW_IDENTITY },
	{ "help", no_argument, NULL, 'h' },
	{}
};

static const struct command {
	const char *name;
	int (*run)(const struct request *request, struct pufkey_error *error);
	unsigned int required, optional;
	int operands;
	const char *synopsis, *summary;
} commands[] = {
	{ "open", cmd_open, 0, MAY_FIND | MAY_MAKE, 2,
	  "[--helper PARTITION] [--maker PUBLIC-KEY] [--root]" MORE
	  "[--mkfs COMMAND | --image FILE [--image-digest SHA256] [--image-bytes N]]" MORE
	  "[--discard] [--sector-size 4096] [--disk DISK,...] [--disk-wait SECONDS]" MORE
	  "[--timeout SECONDS] VOLUME NAME",
	  "open a volume that this device made, after making it if it is blank" },
	{ "close", cmd_close, 0, OPT(TIMEOUT), 1, "[--timeout SECONDS] NAME",
	  "close a volume, if it is open" },
	{ "reset", cmd_reset, 0, MAY_FIND | OPT(NEW_IDENTITY) | OPT(FORCE), ONE_OR_MORE,
	  "[--helper PARTITION] [--new-identity] [--force]" MORE
	  "[--disk DISK,...] [--disk-wait SECONDS] [--timeout SECONDS] VOLUME...",
	  "destroy the keys of volumes and mark them as blank, but keep the identity" },
	{ "add", cmd_add, 0, OPT(HELPER) | OPT(KEY_FILE) | OPT(DERIVED) | OPT(SPARE), 1,
	  "[--helper HELPER] [--key-file FILE] [--derived FILE] [--spare] VOLUME",
	  "give a LUKS2 volume the device's key, and a token with its helper file" },
	{ "store", cmd_store, 0, OPT(FORCE), 2, "[--force] HELPER PARTITION",
	  "write two copies of a helper file to a raw partition or a UBI volume" },
	{ "extract", cmd_extract, OPT(OUTPUT), OPT(FORCE) | OPT(LATEST), 1,
	  "[--force] [--latest] -o FILE HELPER",
	  "save the helper file of a volume or a partition" },
	{ "load", cmd_load, 0, 0, 1, "HELPER",
	  "have the module make its keys from that helper file" },
	{ "renew", cmd_renew, 0, OPT(RENEWED) | OPT(HELPER) | OPT(DERIVED), ONE_OR_MORE,
	  "[--renewed FILE] [--helper FILE] [--derived FILE] PARTITION|VOLUME...",
	  "store the renewed helper file that the module offers, if it offers one" },
	{ "boot", cmd_boot, OPTS_BOOT, MAY_BOOT, 2,
	  "[--check] --policy FILE [--model FILE] --maker PUBLIC-KEY" MORE
	  "[--window-bytes N] [--disk DISK,...] [--disk-wait SECONDS]" MORE
	  "[--recovery-timeout SECONDS] [--watchdog DEVICE] [--other-slot VOLUME]" MORE
	  "--seed DEVICE --seed-bytes N --seed-digest SHA256 VOLUME NAME",
	  "in an initramfs: open the root volume, after making it if it is blank" },
	{ "recovery-key", cmd_recovery_key, OPT(KEY), 0, 1, "--key PRIVATE-KEY LOG|VOLUME",
	  "decrypt the recovery key in a first boot's receipt" },
};

static int usage(FILE *to)
{
	fputs("Usage: pufkey-disk COMMAND [OPTION...] ARGUMENT...\n\nCommands:\n", to);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(to, "  %-14s %s\n", commands[i].name, commands[i].summary);
	fputs("\nSee 'pufkey-disk COMMAND --help' and pufkey-disk(1).\n", to);
	return to == stdout ? PUFKEY_EXIT_OK : PUFKEY_EXIT_USAGE;
}

static int command_usage(FILE *to, const struct command *command)
{
	fprintf(to, "Usage: pufkey-disk %s %s\n\n%s\nSee pufkey-disk(1).\n", command->name,
		command->synopsis, command->summary);
	return to == stdout ? PUFKEY_EXIT_OK : PUFKEY_EXIT_USAGE;
}

static int run(const struct command *command, int argc, char **argv)
{
	struct request request = {};
	struct pufkey_error error;
	unsigned int given = 0;
	int found, ret;

	while ((found = getopt_long(argc, argv, "ho:", options, NULL)) != -1) {
		const int id = found == 'o' ? OPT_OUTPUT : found;

		if (id >= OPT_COUNT)
			return command_usage(id == 'h' ? stdout : stderr, command);
		request.given[id] = optarg ?: "";
		given |= 1U << id;
	}
	if ((given & ~command->optional) != command->required ||
	    (command->operands == ONE_OR_MORE ? argc == optind : argc - optind != command->operands))
		return command_usage(stderr, command);
	request.operand = argv + optind;
	ret = command->run(&request, &error);
	if (!ret)
		return PUFKEY_EXIT_OK;
	fprintf(stderr, "pufkey-disk: %s\n", error.text);
	return ret >= EXIT_UNANSWERED ? ret : PUFKEY_EXIT_NO;
}

static int dispatch(int argc, char **argv)
{
	if (!argc)
		return usage(stderr);
	if (!strcmp(argv[0], "--help") || !strcmp(argv[0], "-h"))
		return usage(stdout);
	if (!strcmp(argv[0], "--version")) {
		puts("pufkey-disk " PUFKEY_VERSION);
		return PUFKEY_EXIT_OK;
	}
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(argv[0], commands[i].name))
			return run(&commands[i], argc, argv);
	fprintf(stderr, "pufkey-disk: '%s' is not a command; see 'pufkey-disk --help'\n", argv[0]);
	return PUFKEY_EXIT_USAGE;
}

int main(int argc, char **argv)
{
	static const struct rlimit no_core;
	int status;

	/* A core dump would hold keys. */
	setrlimit(RLIMIT_CORE, &no_core);
	setvbuf(stdout, NULL, _IOLBF, 0);
	pufkey_on_no_memory(pufkey_exit_for_memory);
	status = dispatch(argc - 1, argv + 1);
	if (fflush(stdout) || ferror(stdout)) {
		fprintf(stderr, "pufkey-disk: cannot write the output: %s\n", strerror(errno));
		return PUFKEY_EXIT_NO;
	}
	return status;
}
