// SPDX-License-Identifier: GPL-2.0
#include "block.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

static int failed(const struct block *block, const char *verb, struct pufkey_error *error)
{
	return pufkey_fail(error, "cannot %s %s: %s; check the device and its permissions", verb,
			   block->path, strerror(errno));
}

int block_open(struct block *block, const char *path, bool writing, struct pufkey_error *error)
{
	struct stat st;
	off_t end;

	*block = (struct block){ .path = path, .fd = -1 };
	if (stat(path, &st))
		return failed(block, "open", error);
	if (!S_ISBLK(st.st_mode) && !S_ISREG(st.st_mode))
		return pufkey_fail(error, "%s is neither a block device nor a file; name one", path);
	block->fd = open(path, O_CLOEXEC | (writing ? O_RDWR | O_EXCL : O_RDONLY));
	end = block->fd < 0 ? -1 : lseek(block->fd, 0, SEEK_END);
	if (end < 0)
		return failed(block, "open", error);
	block->bytes = (u64)end;
	return 0;
}

void block_close(struct block *block)
{
	if (block->path && block->fd >= 0)
		close(block->fd);
	block->fd = -1;
}

bool block_is_at(const struct block *block, const char *path)
{
	struct stat one, other;

	if (fstat(block->fd, &one) || stat(path, &other))
		return false;
	if (S_ISBLK(one.st_mode) && S_ISBLK(other.st_mode))
		return one.st_rdev == other.st_rdev;
	return one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

int block_read(const struct block *block, u64 offset, void *data, size_t bytes,
	       struct pufkey_error *error)
{
	for (size_t done = 0; done < bytes;) {
		const ssize_t got = pread(block->fd, (u8 *)data + done, bytes - done,
					  (off_t)(offset + done));

		if (!got)
			return pufkey_fail(error, "%s ends too soon; check that it is the right device",
					   block->path);
		if (got < 0)
			return failed(block, "read", error);
		done += (size_t)got;
	}
	return 0;
}

int block_check_readable(const struct block *block, u64 bytes, struct pufkey_error *error)
{
	u8 data[4096];

	for (u64 at = 0; at < bytes && at + sizeof(data) <= block->bytes; at += sizeof(data))
		if (block_read(block, at, data, sizeof(data), error))
			return -1;
	return 0;
}

int block_write(const struct block *block, u64 offset, const void *data, size_t bytes,
		struct pufkey_error *error)
{
	for (size_t done = 0; done < bytes;) {
		const ssize_t put = pwrite(block->fd, (const u8 *)data + done, bytes - done,
					   (off_t)(offset + done));

		if (put <= 0)
			return failed(block, "write", error);
		done += (size_t)put;
	}
	return 0;
}

void block_forget(const struct block *block)
{
	posix_fadvise(block->fd, 0, 0, POSIX_FADV_DONTNEED);
}

int block_sync(const struct block *block, struct pufkey_error *error)
{
	if (fsync(block->fd))
		return failed(block, "write", error);
	block_forget(block);
	return 0;
}
