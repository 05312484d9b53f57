// SPDX-License-Identifier: GPL-2.0
/* pufkey-check-release: whether a product's devices would keep their keys over an update. */
#include <stdio.h>

#include "io/arguments.h"
#include "release.h"

static const struct pufkey_program program = { .name = "pufkey-check-release" };

static const struct pufkey_syntax syntax = {
	.program = &program,
	.operands = "OLD NEW",
	.about = "Check that devices which run release OLD keep their keys under release NEW.\n"
		 "Each is a directory with those of these files that the release has:\n"
		 "*.dtb, cmdline, modprobe.conf, policy.bin and volumes/*.conf.\n"
		 "See pufkey-check-release(1).\n",
};

static int load_and_compare(struct release release[2], char *const directory[2])
{
	struct pufkey_error error;

	if (release_load(&release[0], directory[0], &error) ||
	    release_load(&release[1], directory[1], &error)) {
		fprintf(stderr, "pufkey-check-release: %s\n", error.text);
		return PUFKEY_EXIT_USAGE;
	}
	if (release_compare(&release[0], &release[1])) {
		printf("Do not ship %s to devices that run %s.\n", directory[1], directory[0]);
		return PUFKEY_EXIT_NO;
	}
	printf("%s keeps the PUF, the policy, the salt, the keys (%zu) and the volumes (%zu) of %s.\n",
	       directory[1], release[0].key_count, release[0].volume_count, directory[0]);
	return PUFKEY_EXIT_OK;
}

int main(int argc, char **argv)
{
	struct pufkey_arguments arguments = {};
	int status = pufkey_parse_arguments(&syntax, argc, argv, &arguments);
	struct release *release;

	if (status != KEEP_GOING)
		return status;
	pufkey_on_no_memory(pufkey_exit_for_memory);
	release = pufkey_alloc(2, sizeof(*release));
	status = load_and_compare(release, arguments.operand);
	pufkey_free(release);
	return status;
}
