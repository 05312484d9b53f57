// SPDX-License-Identifier: GPL-2.0
/*
 * LUKS2 keeps its header twice, and libcryptsetup mends one copy from the other.
 * But first it has libblkid look for other signatures, and gives up if that meets
 * an unreadable sector, or garbage that resembles one. A copy in memory has neither.
 */
#include "header.h"

#include <errno.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "seal.h"
#include "volume.h"

/* Each may take a dying disk half a minute. */
#define MAX_UNREADABLE_BLOCKS 16
/* The second header follows the first, whose size is this times a power of two. */
#define LEAST_HEADER_BYTES 16384

static int make_memory(struct header *header, struct pufkey_error *error)
{
	header->memory = (struct block){ header->memory_path, SEAL_HEADER_BYTES,
					 memfd_create("header", MFD_CLOEXEC) };
	if (header->memory.fd < 0 || ftruncate(header->memory.fd, SEAL_HEADER_BYTES))
		return pufkey_fail(error, "cannot make a header in memory: %s", strerror(errno));
	snprintf(header->memory_path, sizeof(header->memory_path), "/proc/self/fd/%d",
		 header->memory.fd);
	return 0;
}

/* Or it would warn that there is room for only fifteen key slots. */
static void say_errors(int level, const char *message, void *unused)
{
	(void)unused;
	if (level == CRYPT_LOG_ERROR)
		fputs(message, stderr);
}

int header_make(struct header *header, const char *device, struct pufkey_error *error)
{
	int ret;

	if (make_memory(header, error))
		return -1;
	ret = crypt_init_data_device(&header->volume, header->memory_path, device);
	if (ret)
		return pufkey_fail(error, "cannot use %s: %s", device, strerror(-ret));
	crypt_set_log_callback(header->volume, say_errors, NULL);
	return 0;
}

/* What cannot be read stays zero. */
static int copy_readable(const struct header *header, const struct block *device,
			 struct pufkey_error *error)
{
	unsigned int unreadable = 0;
	u8 block[HEADER_BLOCK_BYTES];

	for (u64 at = 0; at < SEAL_HEADER_BYTES && at + sizeof(block) <= device->bytes;
	     at += sizeof(block)) {
		if (block_read(device, at, block, sizeof(block), error)) {
			if (++unreadable > MAX_UNREADABLE_BLOCKS)
				return -1;
		} else if (block_write(&header->memory, at, block, sizeof(block), error)) {
			return -1;
		}
	}
	return 0;
}

int header_load(struct header *header, const struct block *device, struct pufkey_error *error)
{
	static const u8 zeros[HEADER_BLOCK_BYTES];

	header->volume = volume_load(device->path);
	if (header->volume)
		return 0;
	if (make_memory(header, error) || copy_readable(header, device, error))
		return -1;
	header->volume = volume_load_detached(header->memory_path, device->path);
	if (!header->volume && !block_write(&header->memory, 0, zeros, sizeof(zeros), error))
		header->volume = volume_load_detached(header->memory_path, device->path);
	if (!header->volume)
		return pufkey_fail(error,
				   "%s is neither marked as blank nor a LUKS2 volume, and is left as it is; restore its header from a backup, or write the image again",
				   device->path);
	printf("pufkey: warning: the header of %s is damaged; going on with its other copy\n",
	       device->path);
	return 0;
}

bool header_has_second(const struct block *device)
{
	static const char magic[] = { 'S', 'K', 'U', 'L', '\xba', '\xbe' };
	struct pufkey_error ignored;
	char start[sizeof(magic)];

	for (u64 at = LEAST_HEADER_BYTES; at < SEAL_HEADER_BYTES; at *= 2)
		if (!block_read(device, at, start, sizeof(start), &ignored) &&
		    !memcmp(start, magic, sizeof(magic)))
			return true;
	return false;
}

int header_repair(const char *device, struct pufkey_error *error)
{
	struct crypt_device *volume = NULL;
	const int ret = crypt_init(&volume, device) ?: crypt_repair(volume, CRYPT_LUKS2, NULL);

	crypt_free(volume);
	if (ret)
		return pufkey_fail(error, "cannot mend the header of %s: %s; replace the disk soon",
				   device, strerror(-ret));
	return 0;
}

void header_free(struct header *header)
{
	crypt_free(header->volume);
	block_close(&header->memory);
}
