// SPDX-License-Identifier: GPL-2.0
/* In the small build, which leaves out all that can read a dump or assess one. */
#include "commands.h"

int cmd_boot(const struct request *request, struct pufkey_error *error)
{
	(void)request;
	return pufkey_fail(error, "this is the small build, which has no \"boot\"; install the one from \"make install-disk\"");
}
