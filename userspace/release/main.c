// SPDX-License-Identifier: GPL-2.0
/* pufkey-check-release: whether a product's devices would keep their keys over an update. */
#include <stdio.h>

#include "io/program.h"
#include "release.h"

static int usage(FILE *to)
{
	fputs("Usage: pufkey-check-release OLD NEW\n\n"
	      "Check that devices which run release OLD keep their keys under release NEW.\n"
	      "Each is a directory with those of these files that the release has:\n"
	      "*.dtb, cmdline, modprobe.conf, policy.bin and volumes/*.conf.\n\n"
	      "See pufkey-check-release(1).\n", to);
	return to == stdout ? PUFKEY_EXIT_OK : PUFKEY_EXIT_USAGE;
}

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
	struct release *release;
	int status;

	if (argc == 2 && (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h")))
		return usage(stdout);
	if (argc == 2 && !strcmp(argv[1], "--version"))
		return puts("pufkey-check-release " PUFKEY_VERSION) < 0;
	if (argc != 3)
		return usage(stderr);
	pufkey_on_no_memory(pufkey_exit_for_memory);
	release = pufkey_alloc(2, sizeof(*release));
	status = load_and_compare(release, argv + 1);
	pufkey_free(release);
	return status;
}
