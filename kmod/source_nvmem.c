// SPDX-License-Identifier: GPL-2.0
/* An nvmem cell as the PUF. It is never wiped: a write might burn fuses. */
#include <linux/device.h>
#include <linux/nvmem-consumer.h>
#include <linux/slab.h>

#include "source.h"
#include "state.h"

static int cell_read(void *context, size_t offset, void *buffer, size_t bytes)
{
	size_t cell_bytes;
	u8 *cell = nvmem_cell_read(context, &cell_bytes);
	int ret = 0;

	if (IS_ERR(cell))
		return PTR_ERR(cell);
	if (offset + bytes <= cell_bytes)
		memcpy(buffer, cell + offset, bytes);
	else
		ret = -EIO;
	kfree_sensitive(cell);
	return ret;
}

static const struct pufkey_source_ops cell_ops = {
	.read = cell_read,
};

int pufkey_nvmem_open(struct pufkey_source *source, struct device *dev)
{
	struct nvmem_cell *cell = devm_nvmem_cell_get(dev, "puf");
	size_t bytes = 0;
	void *data;

	if (PTR_ERR_OR_ZERO(cell) == -EPROBE_DEFER)
		return -EPROBE_DEFER;

	/* Only a read tells a consumer the size of a cell. */
	data = IS_ERR(cell) ? ERR_CAST(cell) : nvmem_cell_read(cell, &bytes);
	if (IS_ERR(data))
		return pufkey_fail(PTR_ERR(data), PUFKEY_STATE_SOURCE_FAILED,
				   "cannot read the nvmem cell \"puf\" (error %ld); check the device tree and the provider",
				   PTR_ERR(data));
	kfree_sensitive(data);
	*source = (struct pufkey_source){ &cell_ops, cell,
					  round_down(bytes, sizeof(u32)) };
	return 0;
}
