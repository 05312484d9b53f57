// SPDX-License-Identifier: GPL-2.0
#include "turn.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

#include "status.h"

#define LOCK "/run/pufkey-disk.lock"

static void give_up(int signal)
{
	static const char text[] =
		"pufkey-disk: the time ran out; check the storage, or raise --timeout\n";
	const ssize_t said = write(STDERR_FILENO, text, sizeof(text) - 1);

	(void)signal;
	(void)said;
	_exit(EXIT_TIMED_OUT);
}

/* Not SIGALRM, which is for the single waits of deadline.c. */
static int limit_time(unsigned int seconds)
{
	struct sigevent event = { .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1 };
	const struct itimerspec once = { .it_value.tv_sec = seconds };
	const struct sigaction action = { .sa_handler = give_up };
	sigset_t ours;
	timer_t timer;

	sigemptyset(&ours);
	sigaddset(&ours, SIGUSR1);
	return sigaction(SIGUSR1, &action, NULL) ?: sigprocmask(SIG_UNBLOCK, &ours, NULL) ?:
	       timer_create(CLOCK_MONOTONIC, &event, &timer) ?:
	       timer_settime(timer, 0, &once, NULL);
}

int turn_take(unsigned int seconds, struct pufkey_error *error)
{
	int fd;

	if (getuid())
		return pufkey_fail(error, "the device's keys are root's; run this as root");
	if (limit_time(seconds))
		return pufkey_fail(error, "cannot set a timer: %s; the kernel needs POSIX_TIMERS",
				   strerror(errno));
	/* Whoever can open the file can hold the lock. */
	fd = open(LOCK, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
	if (fd < 0 || flock(fd, LOCK_EX))
		return pufkey_fail(error, "cannot lock " LOCK ": %s; mount a tmpfs on /run first",
				   strerror(errno));
	return 0;
}
