// SPDX-License-Identifier: GPL-2.0
#include "filling.h"

#include "mkfs.h"

int filling_prepare(struct filling *filling, const struct located *device,
		    struct pufkey_error *error)
{
	const struct block *source = &filling->source.block;
	struct seed *seed = &filling->seed;

	if (filling->mkfs)
		return 0;
	if (!seed->name)
		return pufkey_fail(error, "%s is blank; say how to fill it, with --mkfs or --image",
				   device->path);
	if (locate_beside(&filling->source, seed->name, device, error))
		return -1;
	seed->bytes = seed->bytes ?: source->bytes;
	if (!seed->bytes)
		return pufkey_fail(error, "%s is empty; give a file system's image", source->path);
	if (device->block.bytes < SEAL_HEADER_BYTES + seed->bytes)
		return pufkey_fail(error, "%s does not fit into %s, whose header takes 4 MiB",
				   source->path, device->path);
	return filling->has_digest ? seed_check(seed, source, error) :
				     seed_measure(seed, source, error);
}

static int copy_image(const struct filling *filling, const struct block *to,
		      struct pufkey_error *error)
{
	return seed_copy(&filling->seed, &filling->source.block, to, error) ?:
	       seed_check_copy(&filling->seed, to, error);
}

int filling_put(const struct filling *filling, struct new_volume *new, struct pufkey_error *error)
{
	struct block mapped = {};
	int ret = new_volume_map(new, error);

	if (!ret && filling->mkfs)
		ret = mkfs_run(filling->mkfs, new->mapping, error);
	ret = ret ?: block_open(&mapped, new->mapping, true, error);
	/* Not every mkfs flushes what it wrote, and the header must come after that. */
	if (!ret)
		ret = filling->mkfs ? block_sync(&mapped, error) : copy_image(filling, &mapped, error);
	block_close(&mapped);
	return ret;
}
