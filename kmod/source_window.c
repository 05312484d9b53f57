// SPDX-License-Identifier: GPL-2.0
/*
 * A window in the physical address space: SRAM, reserved memory or counters.
 * Accesses are 32 bits wide, as register blocks demand.
 */
#include <linux/device.h>
#include <linux/io.h>
#include <linux/of.h>

#include "power.h"
#include "region.h"
#include "source.h"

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

static int window_write(void *context, size_t offset, const void *buffer, size_t bytes)
{
	const struct window *window = context;
	const __le32 *word = buffer;
	u32 wrong = 0;
	size_t i;

	for (i = 0; i < bytes; i += sizeof(*word))
		writel(le32_to_cpu(word[i / sizeof(*word)]), window->base + offset + i);
	for (i = 0; i < bytes; i += sizeof(*word))
		wrong |= le32_to_cpu(word[i / sizeof(*word)]) ^ readl(window->base + offset + i);
	return wrong ? -EROFS : 0;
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

int pufkey_window_open(struct pufkey_source *source, struct device *dev,
		       const struct pufkey_config *config, struct pufkey_fault *fault)
{
	struct pufkey_region region;
	struct window *window;
	int ret;

	ret = pufkey_region_get(&region, dev, config, fault) ?:
	      pufkey_power_on(dev, region.bank, fault);
	if (ret)
		return ret;
	window = devm_kzalloc(dev, sizeof(*window), GFP_KERNEL);
	if (!window)
		return -ENOMEM;
	window->bytes = resource_size(&region.range);

	/* Like the bank's driver: ARM wants one type for all mappings of a page. */
	if (region.bank && !of_property_read_bool(region.bank, "no-memory-wc"))
		window->base = devm_ioremap_wc(dev, region.range.start, window->bytes);
	else
		window->base = devm_ioremap(dev, region.range.start, window->bytes);
	if (!window->base)
		return pufkey_fail(fault, -ENOMEM, PUFKEY_CAUSE_SOURCE,
				   "cannot map the window %pR; check its address and size",
				   &region.range);
	*source = (struct pufkey_source){ &window_ops, window, window->bytes, window_write };
	return 0;
}
