// SPDX-License-Identifier: GPL-2.0
/* An nvmem cell as the PUF. It is never wiped: a write might burn fuses. */
#include <linux/device.h>
#include <linux/nvmem-consumer.h>
#include <linux/slab.h>

#include "nvmem.h"
#include "source.h"

/* The cell is never kept: it would not stop its provider from being unbound. */
u8 *pufkey_nvmem_read(struct device *dev, const char *name, size_t *bytes)
{
	struct nvmem_cell *cell = nvmem_cell_get(dev, name);
	u8 *data;

	if (IS_ERR(cell))
		return ERR_CAST(cell);
	data = nvmem_cell_read(cell, bytes);
	nvmem_cell_put(cell);
	return data;
}

static int cell_read(void *context, size_t offset, void *buffer, size_t bytes)
{
	size_t cell_bytes;
	u8 *cell = pufkey_nvmem_read(context, "puf", &cell_bytes);
	int ret = 0;

	if (IS_ERR(cell))
		return PTR_ERR(cell) == -EPROBE_DEFER ? -ENODEV : PTR_ERR(cell);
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

int pufkey_nvmem_open(struct pufkey_source *source, struct device *dev, struct pufkey_fault *fault)
{
	size_t bytes;
	/* Only a read tells a consumer the size of a cell. */
	u8 *data = pufkey_nvmem_read(dev, "puf", &bytes);

	if (PTR_ERR_OR_ZERO(data) == -EPROBE_DEFER)
		return -EPROBE_DEFER;
	if (IS_ERR(data))
		return pufkey_fail(fault, PTR_ERR(data), PUFKEY_CAUSE_SOURCE,
				   "cannot read the nvmem cell \"puf\" (error %ld); check the device tree and the provider",
				   PTR_ERR(data));
	kfree_sensitive(data);
	*source = (struct pufkey_source){ &cell_ops, dev,
					  round_down(bytes, sizeof(u32)) };
	return 0;
}
