// SPDX-License-Identifier: GPL-2.0
/*
 * UBI has two ways to change a volume. An update (UBI_IOCVOLUP) first erases all of
 * it, so a power cut loses everything. We use the other: UBI_IOCEBCH replaces one
 * erase block atomically, and exists only for dynamic volumes.
 */
#include "medium.h"

#include <errno.h>
#include <mtd/ubi-user.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "io/pseudo_file.h"

/* The smallest page of NAND flash. */
#define PAGE_BYTES ((size_t)512)

static size_t lesser(u64 one, size_t other)
{
	return one < other ? (size_t)one : other;
}

static const char *attribute(dev_t device, const char *name, char *text, size_t room)
{
	char path[80];

	snprintf(path, sizeof(path), "/sys/dev/char/%u:%u/%s", major(device), minor(device), name);
	return pseudo_file_read(path, text, room);
}

static int open_ubi(struct medium *medium, dev_t device, bool writing, struct pufkey_error *error)
{
	struct block *block = &medium->block;
	char text[32];
	const size_t unit = strtoul(attribute(device, "usable_eb_size", text, sizeof(text)), NULL, 10);
	off_t end;

	if (!unit)
		return pufkey_fail(error,
				   "%s is neither a block device nor a file, nor a UBI volume such as /dev/ubi0_0; name one",
				   block->path);
	if (!strcmp(attribute(device, "type", text, sizeof(text)), "dynamic\n")) {
		medium->erase_block_bytes = unit;
		medium->second_half = (COPY_BYTES + unit - 1) / unit * unit;
	} else if (writing) {
		return pufkey_fail(error,
				   "%s is a static UBI volume, which cannot be changed atomically; make a dynamic one",
				   block->path);
	}
	block->fd = open(block->path, O_CLOEXEC | (writing ? O_RDWR : O_RDONLY));
	end = block->fd < 0 ? -1 : lseek(block->fd, 0, SEEK_END);
	if (end < 0)
		return pufkey_fail(error, "cannot open %s: %s; check the volume and its permissions",
				   block->path, strerror(errno));
	block->bytes = (u64)end;
	return 0;
}

int medium_open(struct medium *medium, const char *path, bool writing, struct pufkey_error *error)
{
	struct stat st;
	int ret;

	*medium = (struct medium){ .block = { .path = path, .fd = -1 }, .second_half = COPY_BYTES };
	if (!stat(path, &st) && S_ISCHR(st.st_mode))
		ret = open_ubi(medium, st.st_rdev, writing, error);
	else
		ret = block_open(&medium->block, path, writing, error);
	return ret || !writing ? ret : medium_check_size(medium, error);
}

void medium_close(struct medium *medium)
{
	block_close(&medium->block);
}

size_t medium_half_bytes(const struct medium *medium, size_t half)
{
	const u64 start = (u64)half * medium->second_half;

	return medium->block.bytes > start ? lesser(medium->block.bytes - start, COPY_BYTES) : 0;
}

int medium_check_size(const struct medium *medium, struct pufkey_error *error)
{
	if (medium_half_bytes(medium, COPIES - 1) == COPY_BYTES)
		return 0;
	return pufkey_fail(error, "%s is too small for two copies; it takes %zu KiB",
			   medium->block.path, (COPIES * medium->second_half + 1023) / 1024);
}

static u64 position(const struct medium *medium, size_t offset)
{
	return (u64)(offset / COPY_BYTES) * medium->second_half + offset % COPY_BYTES;
}

int medium_read(const struct medium *medium, size_t offset, void *data, size_t bytes,
		struct pufkey_error *error)
{
	return block_read(&medium->block, position(medium, offset), data, bytes, error);
}

/* A page that cannot be read is lost already, and must not keep the rest from being mended. */
static void salvage(const struct block *block, u64 start, u8 *data, size_t bytes)
{
	struct pufkey_error ignored;

	for (size_t done = 0; done < bytes; done += PAGE_BYTES) {
		const size_t part = lesser(bytes - done, PAGE_BYTES);

		if (block_read(block, start + done, data + done, part, &ignored))
			memset(data + done, 0, part);
	}
}

/* The bytes at @at lie within one erase block. */
static int change_erase_block(const struct medium *medium, u64 at, const u8 *data, size_t bytes,
			      struct pufkey_error *error)
{
	const struct block *block = &medium->block;
	const size_t unit = medium->erase_block_bytes;
	const u64 start = at - at % unit;
	const size_t in_use = lesser(COPY_BYTES - start % medium->second_half, unit);
	struct ubi_leb_change_req request = { .lnum = (int)(at / unit), .bytes = (int)in_use };
	u8 *contents = pufkey_alloc(in_use, 1);
	int ret;

	salvage(block, start, contents, in_use);
	memcpy(contents + (at - start), data, bytes);
	if (ioctl(block->fd, UBI_IOCEBCH, &request))
		ret = pufkey_fail(error, "cannot change %s: %s; nothing else may have it open",
				  block->path, strerror(errno));
	else
		ret = block_write(block, start, contents, in_use, error);
	pufkey_free(contents);
	return ret;
}

static int write_ubi(const struct medium *medium, u64 at, const u8 *data, size_t bytes,
		     struct pufkey_error *error)
{
	const size_t unit = medium->erase_block_bytes;

	for (size_t done = 0, part; done < bytes; done += part) {
		part = lesser(unit - (at + done) % unit, bytes - done);
		if (change_erase_block(medium, at + done, data + done, part, error))
			return -1;
	}
	return 0;
}

int medium_write(const struct medium *medium, size_t offset, const void *data, size_t bytes,
		 struct pufkey_error *error)
{
	const u64 at = position(medium, offset);
	const int ret = medium->erase_block_bytes ?
			write_ubi(medium, at, data, bytes, error) :
			block_write(&medium->block, at, data, bytes, error);

	return ret ?: block_sync(&medium->block, error);
}
