// SPDX-License-Identifier: GPL-2.0
#include "mkfs.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define NOT_RUN 127

/* It can ask no question, and does not outlive a run whose time is up. */
static _Noreturn void become(char *const *word, pid_t parent)
{
	const int nothing = open("/dev/null", O_RDONLY);

	if (nothing >= 0 && dup2(nothing, STDIN_FILENO) >= 0 && !prctl(PR_SET_PDEATHSIG, SIGKILL) &&
	    getppid() == parent)
		execvp(word[0], word);
	fprintf(stderr, "pufkey-disk: cannot run %s: %s\n", word[0], strerror(errno));
	_exit(NOT_RUN);
}

static bool succeeds(char *const *word)
{
	const pid_t parent = getpid();
	pid_t child;
	int status;

	/* If our caller ignores the signal, the kernel would keep no status for us. */
	signal(SIGCHLD, SIG_DFL);
	child = fork();
	if (!child)
		become(word, parent);
	return child > 0 && waitpid(child, &status, 0) == child && !status;
}

int mkfs_run(const char *command, const char *device, struct pufkey_error *error)
{
	char *text = pufkey_copy(command, strlen(command));
	char *last = pufkey_copy(device, strlen(device));
	char **word = pufkey_alloc(strlen(command) + 2, sizeof(*word));
	size_t count = 0;
	char *rest;
	bool done;

	for (char *at = strtok_r(text, " ", &rest); at; at = strtok_r(NULL, " ", &rest))
		word[count++] = at;
	word[count] = last;
	done = count && succeeds(word);
	pufkey_free(word);
	pufkey_free(last);
	pufkey_free(text);
	return done ? 0 : pufkey_fail(error, "\"%s\" failed, and the volume is still blank; check --mkfs",
				      command);
}
