// SPDX-License-Identifier: GPL-2.0
/* pufkey: assess a PUF, enroll it, and check its keys. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>

#include "commands.h"
#include "io/arguments.h"

static const struct {
	const char *name;
	int (*run)(int argc, char **argv);
	const char *summary;
} commands[] = {
	{ "board", cmd_board, "choose a window of SRAM, and write its device-tree overlay" },
	{ "capture", cmd_capture, "take a read from the module's enrollment mode" },
	{ "assess", cmd_assess, "tell whether reads are of a usable PUF, and how good" },
	{ "enroll", cmd_enroll, "make a device's helper file from its reads" },
	{ "verify", cmd_verify, "check that reads give the key" },
	{ "derive", cmd_derive, "print a key, as the module derives it" },
	{ "identity", cmd_identity, "print a device's public key, or a certificate request" },
	{ "inspect", cmd_inspect, "describe a helper file, a policy or a fleet model" },
	{ "reenroll", cmd_reenroll, "move to fresh reads or another code, and keep every key" },
	{ "model", cmd_model, "make a fleet model for ring oscillators" },
	{ "policy", cmd_policy, "fix the cells and the code for all boards of a design" },
	{ "status", cmd_status, "tell whether this device has its keys, or what to mend" },
	{ "fscrypt-add", cmd_fscrypt_add, "unlock a file system's encrypted directories" },
};

static const char *command_at(size_t index, const char **summary)
{
	if (index == ARRAY_SIZE(commands))
		return NULL;
	*summary = commands[index].summary;
	return commands[index].name;
}

static const struct pufkey_program program = {
	.name = "pufkey",
	.command = command_at,
	.examples = "  pufkey policy --self-enroll --window 0x938000+4096 -o policy.bin boards/*/\n"
		    "  pufkey enroll -o helper.bin reads/\n"
		    "  pufkey verify helper.bin cold-reads/\n",
};

int main(int argc, char **argv)
{
	static const struct rlimit no_core;
	size_t index;
	int status;

	/* A core dump would hold the reads. */
	setrlimit(RLIMIT_CORE, &no_core);
	/* Let a write over a quota fail, so that its temporary file is removed. */
	signal(SIGXFSZ, SIG_IGN);

	pufkey_on_no_memory(pufkey_exit_for_memory);
	status = pufkey_choose_command(&program, argc, argv, &index);
	if (status == KEEP_GOING)
		status = commands[index].run(argc - 1, argv + 1);
	if (fflush(stdout) || ferror(stdout)) {
		fprintf(stderr, "pufkey: cannot write the output: %s\n", strerror(errno));
		return PUFKEY_EXIT_NO;
	}
	return status;
}
