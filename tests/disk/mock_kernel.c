// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into pufkey-disk, for what no file can imitate. See board.bash.
 *
 * A mapping is a plain file in /dev/mapper, and ./on-map is run for each with its
 * name, its device and its flags. If there is a directory ./active, it keeps track of
 * them. If there is a script ./module, it gets what is written to the module's files.
 *
 * With $NO_RANDOM the kernel's generator is never ready. The first sector of the file
 * $BAD_SECTOR cannot be read until it has been written, and with $ALL_BAD no sector can.
 * The power fails at write number $CUT to a disk, of which only the part that $TORN names
 * is carried out.
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <libcryptsetup.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define REAL(function) ((typeof(function) *)dlsym(RTLD_NEXT, #function))

static bool rewritten;

/* Whether the script succeeds. */
static bool shell(const char *script, const char *one, const char *two, const char *three)
{
	const pid_t child = fork();
	int status;

	if (!child) {
		unsetenv("LD_PRELOAD");
		execl("/bin/sh", "sh", "-ec", script, "sh", one, two, three, NULL);
		_exit(1);
	}
	return child > 0 && waitpid(child, &status, 0) == child && !status;
}

static int add_mapping(struct crypt_device *volume, const char *name, uint32_t flags)
{
	return shell("truncate -s 1M /dev/mapper/$1; . ./on-map; [ ! -d active ] || ln -s $2 active/$1",
		     name, crypt_get_device_name(volume),
		     flags & CRYPT_ACTIVATE_ALLOW_DISCARDS ? "discard" : "") ? 0 : -EIO;
}

static const char *link_of(const char *name)
{
	static char path[PATH_MAX];

	snprintf(path, sizeof(path), "active/%s", name);
	return path;
}

crypt_status_info crypt_status(struct crypt_device *cd, const char *name)
{
	(void)cd;
	return access(link_of(name), F_OK) ? CRYPT_INACTIVE : CRYPT_ACTIVE;
}

int crypt_init_by_name(struct crypt_device **cd, const char *name)
{
	return crypt_init(cd, link_of(name)) ?: crypt_load(*cd, CRYPT_LUKS2, NULL);
}

int crypt_activate_by_volume_key(struct crypt_device *cd, const char *name, const char *volume_key,
				 size_t volume_key_size, uint32_t flags)
{
	const int ret = REAL(crypt_activate_by_volume_key)(cd, NULL, volume_key, volume_key_size,
							   flags);

	return ret < 0 || !name ? ret : add_mapping(cd, name, flags);
}

int crypt_activate_by_passphrase(struct crypt_device *cd, const char *name, int keyslot,
				 const char *passphrase, size_t passphrase_size, uint32_t flags)
{
	const int ret = REAL(crypt_activate_by_passphrase)(cd, NULL, keyslot, passphrase,
							   passphrase_size, flags);

	return ret < 0 || !name ? ret : add_mapping(cd, name, flags);
}

int crypt_deactivate(struct crypt_device *cd, const char *name)
{
	(void)cd;
	return unlink(link_of(name)) ? -ENODEV : 0;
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

	return path && !rewritten && (offset < 512 || getenv("ALL_BAD")) && !stat(path, &bad) &&
	       !fstat(fd, &st) && st.st_dev == bad.st_dev && st.st_ino == bad.st_ino;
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

/* The rest of the path of @fd, if that starts with @prefix. */
static const char *name_under(int fd, const char *prefix)
{
	static char path[PATH_MAX];
	char link[32];
	ssize_t got;

	snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
	got = readlink(link, path, sizeof(path) - 1);
	path[got < 0 ? 0 : got] = '\0';
	return strncmp(path, prefix, strlen(prefix)) ? NULL : path + strlen(prefix);
}

/* A block is torn in the midst of the mark or of a helper file. */
static void cut_if_due(int fd, const char *data, size_t bytes, off_t offset)
{
	const char *cut = getenv("CUT"), *torn = getenv("TORN") ?: "";
	const size_t head = 16;
	static long writes;

	if (!cut || !name_under(fd, "/dev/sd") || ++writes != strtol(cut, NULL, 10))
		return;
	fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) & ~O_DIRECT);
	if (!strcmp(torn, "head"))
		REAL(pwrite64)(fd, data, head, offset);
	if (!strcmp(torn, "tail"))
		REAL(pwrite64)(fd, data + head, bytes - head, offset + (off_t)head);
	_exit(137);
}

ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset)
{
	cut_if_due(fd, buf, n, offset);
	rewritten |= is_at_bad_sector(fd, offset);
	return REAL(pwrite64)(fd, buf, n, offset);
}

static ssize_t tell_module(const char *name, const void *data, size_t bytes)
{
	FILE *file = fopen("written", "we");

	if (!file || fwrite(data, 1, bytes, file) != bytes || fclose(file))
		abort();
	if (shell(". ./module", name, "", ""))
		return (ssize_t)bytes;
	errno = ENOKEY;
	return -1;
}

ssize_t write(int fd, const void *buf, size_t n)
{
	const char *name = name_under(fd, "/sys/kernel/pufkey/");

	if (name && !access("module", F_OK))
		return tell_module(name, buf, n);
	cut_if_due(fd, buf, n, lseek(fd, 0, SEEK_CUR));
	rewritten |= is_at_bad_sector(fd, lseek(fd, 0, SEEK_CUR));
	return REAL(write)(fd, buf, n);
}
