// SPDX-License-Identifier: GPL-2.0
/*
 * A window in the physical address space: SRAM, reserved memory or counters.
 * Accesses are 32 bits wide, as register blocks demand.
 */
#include <linux/io.h>
#include <linux/of.h>
#include <linux/of_reserved_mem.h>
#include <linux/platform_device.h>

#include "source.h"
#include "state.h"

struct window {
	u8 __iomem *base;
	size_t bytes;
};

static int window_read(void *context, size_t offset, void *buffer, size_t bytes)
{
	const struct window *window = context;
	__le32 *word = buffer;
	size_t i;

	for (i = 0; i < bytes; i += sizeof(*word))
		*word++ = cpu_to_le32(readl(window->base + offset + i));
	return 0;
}

static int window_wipe(void *context)
{
	const struct window *window = context;
	size_t i;

	for (i = 0; i < window->bytes; i += sizeof(u32))
		writel(0, window->base + i);
	/* Reading back also shows a window that ignores writes. */
	for (i = 0; i < window->bytes; i += sizeof(u32))
		if (readl(window->base + i))
			return -EROFS;
	return 0;
}

static const struct pufkey_source_ops window_ops = {
	.read = window_read,
	.wipe = window_wipe,
};

static bool find_node_range(struct device *dev, struct resource *range)
{
	const struct reserved_mem *memory;
	const struct resource *reg;
	struct device_node *region;

	reg = platform_get_resource(to_platform_device(dev), IORESOURCE_MEM, 0);
	if (reg) {
		*range = *reg;
		return true;
	}

	region = of_parse_phandle(dev->of_node, "memory-region", 0);
	memory = region ? of_reserved_mem_lookup(region) : NULL;
	of_node_put(region);
	if (!memory)
		return false;
	range->start = memory->base;
	range->end = memory->base + memory->size - 1;
	return true;
}

static void release_range(void *data)
{
	const struct resource *claim = data;

	release_mem_region(claim->start, resource_size(claim));
}

int pufkey_window_open(struct pufkey_source *source, struct device *dev,
		       const struct pufkey_config *config)
{
	struct resource range = DEFINE_RES_MEM(config->phys, config->size);
	struct resource *claim;
	struct window *window;
	int ret;

	if (config->node && !find_node_range(dev, &range))
		return pufkey_fail(-EINVAL, PUFKEY_STATE_SOURCE_FAILED,
				   "the device-tree node names no PUF; give it reg, memory-region, a \"puf\" nvmem cell or linux,puf-source");
	if (!IS_ALIGNED(range.start | resource_size(&range), sizeof(u32)) ||
	    resource_size(&range) < PUFKEY_MIN_WINDOW_BYTES ||
	    resource_size(&range) > PUFKEY_MAX_OFFSET_BYTES)
		return pufkey_fail(-EINVAL, PUFKEY_STATE_SOURCE_FAILED,
				   "the window %pR must be aligned to 4 bytes at both ends, and hold 32 bytes to 1 GiB",
				   &range);

	window = devm_kzalloc(dev, sizeof(*window), GFP_KERNEL);
	if (!window)
		return -ENOMEM;
	window->bytes = resource_size(&range);

	/* Exclusive: with CONFIG_STRICT_DEVMEM, /dev/mem stays out as well. */
	claim = request_mem_region_exclusive(range.start, window->bytes,
					     KBUILD_MODNAME);
	if (!claim)
		return pufkey_fail(-EBUSY, PUFKEY_STATE_SOURCE_FAILED,
				   "the window %pR is ordinary RAM or another driver's; reserve it with no-map or memmap=, and see /proc/iomem",
				   &range);
	ret = devm_add_action_or_reset(dev, release_range, claim);
	if (ret)
		return ret;

	window->base = devm_ioremap(dev, range.start, window->bytes);
	if (!window->base)
		return pufkey_fail(-ENOMEM, PUFKEY_STATE_SOURCE_FAILED,
				   "cannot map the window %pR; check its address and size",
				   &range);
	*source = (struct pufkey_source){ &window_ops, window, window->bytes };
	return 0;
}
