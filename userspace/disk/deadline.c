// SPDX-License-Identifier: GPL-2.0
#include "deadline.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <sys/time.h>

#include "watchdog.h"

static atomic_bool passed;

static void pass(int signal)
{
	passed = signal == SIGALRM;
}

void deadline_set(unsigned long seconds)
{
	const unsigned int limit = seconds < DEADLINE_MAX_SECONDS ? (unsigned int)seconds :
								    DEADLINE_MAX_SECONDS;
	/* It repeats, in case the first signal comes just before the call that blocks. */
	const struct itimerval timer = { .it_value = { limit, 1 }, .it_interval = { 1, 0 } };
	const struct sigaction action = { .sa_handler = pass };

	passed = false;
	watchdog_allow(limit);
	sigaction(SIGALRM, &action, NULL);
	setitimer(ITIMER_REAL, &timer, NULL);
}

bool deadline_passed(void)
{
	return passed;
}

void deadline_clear(void)
{
	static const struct itimerval never;

	setitimer(ITIMER_REAL, &never, NULL);
	passed = false;
	watchdog_allow(0);
}
