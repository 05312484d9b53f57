// SPDX-License-Identifier: GPL-2.0
#include "entropy.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/random.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/random.h>
#include <unistd.h>

#include "deadline.h"
#include "module.h"

/* Gathering takes longer than a driver takes to appear. */
#define PATIENCE_FACTOR 10

int entropy_wait(struct pufkey_error *error)
{
	const unsigned long seconds = PATIENCE_FACTOR * module_wait_seconds();
	ssize_t got;
	u8 byte;

	if (getrandom(&byte, 1, GRND_NONBLOCK) == 1)
		return 0;
	printf("pufkey: waiting up to %lu seconds for the kernel to gather random numbers\n",
	       seconds);
	deadline_set(seconds);
	/* Only a call that blocks has the kernel gather them from its timer's jitter. */
	do {
		got = getrandom(&byte, 1, 0);
	} while (got < 0 && errno == EINTR && !deadline_passed());
	deadline_clear();
	if (got != 1)
		return pufkey_fail(error,
				   "the kernel has no random numbers yet, and nothing was written; load the driver of a hardware generator first, or have the bootloader pass an rng-seed");
	return 0;
}

/* If this fails, the kernel does the same within a minute. */
void entropy_reseed(void)
{
	const int fd = open("/dev/urandom", O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		return;
	ioctl(fd, RNDRESEEDCRNG);
	close(fd);
}
