// SPDX-License-Identifier: GPL-2.0
/*
 * guest-tool: the system calls that busybox and keyctl do not offer.
 *
 *   insmod FILE PARAMETERS
 *   add-key NAME PAYLOAD       a key of type pufkey, in @u
 *   as-user UID COMMAND...
 *   without-cap NUMBER COMMAND...
 *
 * With FAIL_NTH=N in the environment, the first two have their Nth allocation
 * fail. If they made fewer, they print how many and exit with EXIT_NOT_REACHED.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <linux/keyctl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#define EXIT_NOT_REACHED 3

static int open_or_die(const char *path, int flags)
{
	const int fd = open(path, flags);

	if (fd < 0)
		err(2, "%s", path);
	return fd;
}

static int call(long number, long a, long b, long c, long d, long e)
{
	const char *nth = getenv("FAIL_NTH");
	const int fd = nth ? open_or_die("/proc/thread-self/fail-nth", O_RDWR) : -1;
	char left[16] = "0";
	int error;

	if (nth && write(fd, nth, strlen(nth)) < 0)
		err(2, "fail-nth");
	error = syscall(number, a, b, c, d, e) < 0 ? errno : 0;
	if (nth && (pread(fd, left, sizeof(left) - 1, 0) < 1 || write(fd, "0", 1) != 1))
		err(2, "fail-nth");
	if (error)
		errx(1, "%s", strerror(error));
	if (!nth || left[0] == '0')
		return 0;
	printf("%ld\n", strtol(nth, NULL, 10) - strtol(left, NULL, 10));
	return EXIT_NOT_REACHED;
}

int main(int argc, char **argv)
{
	unsigned int number;

	if (argc < 4)
		errx(2, "too few arguments");
	if (!strcmp(argv[1], "insmod"))
		return call(SYS_finit_module, open_or_die(argv[2], O_RDONLY),
			    (long)argv[3], 0, 0, 0);
	if (!strcmp(argv[1], "add-key"))
		return call(SYS_add_key, (long)"pufkey", (long)argv[2],
			    (long)argv[3], (long)strlen(argv[3]),
			    KEY_SPEC_USER_KEYRING);

	number = (unsigned int)strtoul(argv[2], NULL, 10);
	if (!strcmp(argv[1], "as-user")) {
		if (setgroups(0, NULL) || setgid(number) || setuid(number))
			err(2, "%s", argv[1]);
	} else if (!strcmp(argv[1], "without-cap")) {
		if (prctl(PR_CAPBSET_DROP, (unsigned long)number, 0UL, 0UL, 0UL))
			err(2, "%s", argv[1]);
	} else {
		errx(2, "no such command: %s", argv[1]);
	}
	execvp(argv[3], argv + 3);
	err(2, "%s", argv[3]);
}
