// SPDX-License-Identifier: GPL-2.0
/* passes BACKEND MEMORY COUNT: runs that many passes, for counting instructions. */
#include <stdlib.h>

#include "pass.h"
#include "io/program.h"

int main(int argc, char **argv)
{
	for (int backend = 0; argc == 4 && backend < PUFKEY_BACKEND_COUNT; backend++) {
		struct pass *pass;

		if (strcmp(argv[1], pufkey_backend_name(backend)) != 0 ||
		    !pufkey_backend_usable(backend))
			continue;
		pass = pass_new((unsigned int)strtoul(argv[2], NULL, 10), backend);
		for (long count = strtol(argv[3], NULL, 10); count > 0; count--)
			pass_run(pass);
		pufkey_free(pass);
		return 0;
	}
	return PUFKEY_EXIT_USAGE;
}
