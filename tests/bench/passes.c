// SPDX-License-Identifier: GPL-2.0
/* passes PATH MEMORY COUNT: runs that many passes, for counting instructions. */
#include <stdlib.h>

#include "pass.h"

int main(int argc, char **argv)
{
	for (int path = 0; argc == 4 && path < PUFKEY_PATH_COUNT; path++) {
		struct pass *pass;

		if (strcmp(argv[1], pufkey_path_name(path)) != 0 ||
		    !pufkey_path_usable(path))
			continue;
		pass = pass_new((unsigned int)strtoul(argv[2], NULL, 10), path);
		for (long count = strtol(argv[3], NULL, 10); count > 0; count--)
			pass_run(pass);
		free(pass);
		return 0;
	}
	return PUFKEY_EXIT_USAGE;
}
