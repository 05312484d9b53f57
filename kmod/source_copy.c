// SPDX-License-Identifier: GPL-2.0
/* One read of another source, held in memory. */
#include <linux/mm.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "source.h"

/* More than any SRAM bank. */
#define MAX_COPY_BYTES SZ_16M

static int copy_read(void *context, size_t offset, void *buffer, size_t bytes)
{
	memcpy(buffer, context + offset, bytes);
	return 0;
}

static const struct pufkey_source_ops copy_ops = { .read = copy_read };

int pufkey_source_copy(struct pufkey_source *copy, const struct pufkey_source *source)
{
	void *read = source->bytes <= MAX_COPY_BYTES ? kvmalloc(source->bytes, GFP_KERNEL) : NULL;
	int ret;

	if (!read)
		return -ENOMEM;
	*copy = (struct pufkey_source){ &copy_ops, read, source->bytes };
	ret = source->ops->read(source->context, 0, read, source->bytes);
	if (ret)
		pufkey_source_drop_copy(copy);
	return ret;
}

void pufkey_source_drop_copy(struct pufkey_source *copy)
{
	kvfree_sensitive(copy->context, copy->bytes);
	*copy = (struct pufkey_source){};
}
