// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into pufkey-disk, for what no file can imitate. See board.bash.
 *
 * A mapping is a plain file in /dev/mapper, and ./on-map is run for each with its
 * name and device. With $NO_RANDOM the kernel's generator is never ready. The first
 * sector of the file $BAD_SECTOR cannot be read until it has been written.
 */
#include <dlfcn.h>
#include <errno.h>
#include <libcryptsetup.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define REAL(function) ((typeof(function) *)dlsym(RTLD_NEXT, #function))

static bool rewritten;

static int map(struct crypt_device *volume, const char *name)
{
	const pid_t child = fork();
	int status;

	if (!child) {
		unsetenv("LD_PRELOAD");
		execl("/bin/sh", "sh", "-ec", "truncate -s 1M /dev/mapper/$1; . ./on-map", "sh",
		      name, crypt_get_device_name(volume), NULL);
		_exit(1);
	}
	return child > 0 && waitpid(child, &status, 0) == child && !status ? 0 : -EIO;
}

int crypt_activate_by_volume_key(struct crypt_device *cd, const char *name, const char *volume_key,
				 size_t volume_key_size, uint32_t flags)
{
	const int ret = REAL(crypt_activate_by_volume_key)(cd, NULL, volume_key, volume_key_size,
							   flags);

	return ret < 0 || !name ? ret : map(cd, name);
}

int crypt_activate_by_passphrase(struct crypt_device *cd, const char *name, int keyslot,
				 const char *passphrase, size_t passphrase_size, uint32_t flags)
{
	const int ret = REAL(crypt_activate_by_passphrase)(cd, NULL, keyslot, passphrase,
							   passphrase_size, flags);

	return ret < 0 || !name ? ret : map(cd, name);
}

int crypt_deactivate(struct crypt_device *cd, const char *name)
{
	return cd && name ? 0 : -EINVAL;
}

ssize_t getrandom(void *buffer, size_t length, unsigned int flags)
{
	if (!getenv("NO_RANDOM"))
		return REAL(getrandom)(buffer, length, flags);
	errno = EAGAIN;
	return flags & GRND_NONBLOCK ? -1 : pause();
}

int getentropy(void *buffer, size_t length)
{
	while (getrandom(buffer, length, 0) < 0)
		continue;
	return 0;
}

static bool is_at_bad_sector(int fd, off_t offset)
{
	const char *path = getenv("BAD_SECTOR");
	struct stat bad, st;

	return path && !rewritten && offset < 512 && !stat(path, &bad) && !fstat(fd, &st) &&
	       st.st_dev == bad.st_dev && st.st_ino == bad.st_ino;
}

static ssize_t unreadable(void)
{
	errno = EIO;
	return -1;
}

ssize_t read(int fd, void *buf, size_t nbytes)
{
	return is_at_bad_sector(fd, lseek(fd, 0, SEEK_CUR)) ? unreadable() :
							      REAL(read)(fd, buf, nbytes);
}

ssize_t pread64(int fd, void *buf, size_t nbytes, off64_t offset)
{
	return is_at_bad_sector(fd, offset) ? unreadable() : REAL(pread64)(fd, buf, nbytes, offset);
}

ssize_t write(int fd, const void *buf, size_t n)
{
	rewritten |= is_at_bad_sector(fd, lseek(fd, 0, SEEK_CUR));
	return REAL(write)(fd, buf, n);
}
