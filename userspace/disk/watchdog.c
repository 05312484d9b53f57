// SPDX-License-Identifier: GPL-2.0
#include "watchdog.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/pseudo_file.h"

#define CLASS			"/sys/class/watchdog/"
#define MAX_WATCHDOGS		8
#define MEALS_PER_SECOND	4
/* For one step that reports nothing, such as an enrollment on a slow processor. */
#define STEP_SECONDS		300

static int fds[MAX_WATCHDOGS];
static size_t count;
static atomic_long meals_left;

void watchdog_allow(unsigned int seconds)
{
	meals_left = ((long)seconds + STEP_SECONDS) * MEALS_PER_SECOND;
}

static void *feed(void *unused)
{
	for (;; usleep(1000000 / MEALS_PER_SECOND)) {
		if (meals_left <= 0)
			continue;
		meals_left--;
		/* Any byte but a 'V', which would have it stop when we exit. */
		for (size_t i = 0; i < count; i++)
			if (write(fds[i], "", 1) < 0)
				continue;
	}
	return unused;
}

static void take(const char *path)
{
	struct stat st;
	int fd = -1;

	if (count == MAX_WATCHDOGS)
		return;
	errno = ENODEV;
	if (!stat(path, &st) && S_ISCHR(st.st_mode))
		fd = open(path, O_WRONLY | O_CLOEXEC);
	if (fd >= 0)
		fds[count++] = fd;
	/* Whoever has it open feeds it. */
	else if (errno != EBUSY)
		printf("pufkey: warning: cannot feed the watchdog %s: %s\n", path, strerror(errno));
}

/* Opening a watchdog starts it, so ask sysfs first. */
static void take_active(void)
{
	char text[32], path[64];
	glob_t found;

	if (glob(CLASS "*/state", 0, NULL, &found))
		return;
	for (size_t i = 0; i < found.gl_pathc; i++) {
		const char *name = found.gl_pathv[i] + strlen(CLASS);

		snprintf(path, sizeof(path), "/dev/%.*s", (int)strcspn(name, "/"), name);
		if (!strcmp(pseudo_file_read(found.gl_pathv[i], text, sizeof(text)), "active\n"))
			take(path);
	}
	globfree(&found);
}

void watchdog_start_feeding(const char *running)
{
	sigset_t all, before;
	pthread_t thread;

	if (running)
		take(running);
	take_active();
	if (!count)
		return;
	watchdog_allow(0);
	/* A deadline's signal must reach the thread that waits. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	if (pthread_create(&thread, NULL, feed, NULL))
		puts("pufkey: warning: there is no memory for a thread to feed the watchdog");
	else
		pthread_detach(thread);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
}
