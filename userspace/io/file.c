// SPDX-License-Identifier: GPL-2.0
#include "file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#ifndef RENAME_NOREPLACE
#define RENAME_NOREPLACE 1U
#endif

/* Returns 0 or a negative errno. realloc() would leave copies of a secret. */
static int read_all(int fd, size_t max_bytes, u8 **data, size_t *bytes)
{
	size_t room = 4096, used = 0;
	struct stat st;
	u8 *buffer;

	if (!fstat(fd, &st) && S_ISREG(st.st_mode)) {
		if ((u64)st.st_size > max_bytes)
			return -EFBIG;
		room = (size_t)st.st_size + 1;
	}
	buffer = pufkey_alloc(room, 1);
	for (;;) {
		const ssize_t got = read(fd, buffer + used, room - used);

		if (!got)
			break;
		if (got < 0 && errno == EINTR)
			continue;
		if (got < 0 || used + (size_t)got > max_bytes) {
			const int cause = got < 0 ? -errno : -EFBIG;

			pufkey_free(buffer);
			return cause;
		}
		used += (size_t)got;
		if (used == room) {
			u8 *larger = pufkey_alloc(room, 2);

			memcpy(larger, buffer, used);
			pufkey_free(buffer);
			buffer = larger;
			room *= 2;
		}
	}
	*data = buffer;
	*bytes = used;
	return 0;
}

int pufkey_file_read(const char *path, size_t max_bytes, u8 **data,
		     size_t *bytes, struct pufkey_error *error)
{
	const int fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) :
					   fcntl(0, F_DUPFD_CLOEXEC, 0);
	int cause;

	if (fd < 0)
		return pufkey_fail(error,
				   "cannot open %s: %s; check the path and its permissions",
				   path, strerror(errno));
	cause = read_all(fd, max_bytes, data, bytes);
	close(fd);
	if (cause == -EFBIG)
		return pufkey_fail(error,
				   "%s is over the limit of %zu bytes; check that it is the right file",
				   path, max_bytes);
	if (cause)
		return pufkey_fail(error,
				   "cannot read %s: %s; check that it is the right file",
				   path, strerror(-cause));
	return 0;
}

/* Returns 0 or a negative errno, and closes @fd. */
static int write_and_close(int fd, const u8 *data, size_t bytes)
{
	int cause = 0;

	while (bytes && !cause) {
		const ssize_t put = write(fd, data, bytes);

		if (put >= 0) {
			data += put;
			bytes -= (size_t)put;
		} else if (errno != EINTR) {
			cause = -errno;
		}
	}
	/* A pipe cannot be synced. */
	if (!cause && fsync(fd) && errno != EINVAL)
		cause = -errno;
	if (close(fd) && !cause)
		cause = -errno;
	return cause;
}

int pufkey_file_send(int fd, const void *data, size_t bytes, struct pufkey_error *error)
{
	const int cause = write_and_close(fd, data, bytes);

	return cause ? pufkey_fail(error, "cannot write the output: %s", strerror(-cause)) : 0;
}

static int publish(int dir, const char *from, const char *to, bool replace)
{
	/* musl has had no wrapper for it. */
	if (!syscall(SYS_renameat2, dir, from, dir, to, replace ? 0U : RENAME_NOREPLACE))
		return 0;
	/* NFS has no RENAME_NOREPLACE, but a hard link never replaces. */
	if (errno != EINVAL || replace || linkat(dir, from, dir, to, 0))
		return -errno;
	unlinkat(dir, from, 0);
	return 0;
}

/* A random name would wait for the kernel's generator, which a new board may never have. */
static int create_temporary(int dir, char *name, size_t room, mode_t mode)
{
	int fd = -1;

	for (unsigned int tries = 0; fd < 0 && tries < 100; tries++) {
		struct timespec now = {};

		clock_gettime(CLOCK_REALTIME, &now);
		snprintf(name, room, ".pufkey-%x-%lx-%x", (unsigned int)getpid(),
			 (unsigned long)now.tv_nsec, tries);
		fd = openat(dir, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
		if (fd < 0 && errno != EEXIST)
			return -errno;
	}
	return fd < 0 ? -EAGAIN : fd;
}

static int write_in(int dir, const char *name, const void *data, size_t bytes,
		    mode_t mode, bool replace)
{
	char temporary[48];
	const int fd = create_temporary(dir, temporary, sizeof(temporary), mode);
	int cause;

	if (fd < 0)
		return fd;
	cause = write_and_close(fd, data, bytes);
	if (!cause)
		cause = publish(dir, temporary, name, replace);
	if (cause)
		unlinkat(dir, temporary, 0);
	return cause;
}

int pufkey_file_write(const char *path, const void *data, size_t bytes,
		      mode_t mode, bool replace, struct pufkey_error *error)
{
	char parent[PATH_MAX], name[PATH_MAX];
	struct stat st;
	int dir, cause;

	if (!stat(path, &st) && !S_ISREG(st.st_mode))
		return pufkey_fail(error,
				   "%s is not a regular file; name a file, and copy it there afterwards",
				   path);
	/* Through a symbolic link, replace the file and keep the link. */
	if (!realpath(path, name) &&
	    (size_t)snprintf(name, sizeof(name), "%s", path) >= sizeof(name))
		return pufkey_fail(error, "the path is too long: %s", path);
	memcpy(parent, name, strlen(name) + 1);

	dir = open(dirname(parent), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (dir < 0)
		return pufkey_fail(error,
				   "cannot write %s: %s; check that its directory exists",
				   path, strerror(errno));
	cause = write_in(dir, basename(name), data, bytes, mode, replace);
	if (!cause && fsync(dir) && errno != EINVAL) {
		pufkey_error_set(error,
				 "wrote %s, but cannot sync its directory: %s; check the storage before you rely on it",
				 path, strerror(errno));
		close(dir);
		return -1;
	}
	close(dir);
	if (cause == -EEXIST)
		return pufkey_fail(error,
				   "%s exists; choose another name, or give --force to replace it",
				   path);
	if (cause)
		return pufkey_fail(error,
				   "cannot write %s: %s; nothing was changed: check the free space and permissions",
				   path, strerror(-cause));
	return 0;
}
