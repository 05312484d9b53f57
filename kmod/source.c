// SPDX-License-Identifier: GPL-2.0
/* The choice of a source, and what all sources share. */
#include <linux/device.h>
#include <linux/of.h>
#include <linux/slab.h>

#include "power.h"
#include "source.h"

int pufkey_source_open(struct pufkey_source *source, struct device *dev,
		       const struct pufkey_config *config, struct pufkey_fault *fault)
{
	struct device_node *node = dev->of_node;
	const int ret = pufkey_power_on(dev, node, fault);

	if (ret)
		return ret;
	if (config->source || of_find_property(node, "linux,puf-source", NULL))
		return pufkey_vendor_open(source, dev, config->source);
	if (of_property_match_string(node, "nvmem-cell-names", "puf") >= 0)
		return pufkey_nvmem_open(source, dev, fault);
	return pufkey_window_open(source, dev, config, fault);
}

int pufkey_source_read(const struct pufkey_source *source, size_t offset,
		       u8 *buffer, size_t bytes)
{
	const size_t start = round_down(offset, sizeof(u32));
	const size_t length = round_up(offset + bytes, sizeof(u32)) - start;
	u8 *words = kzalloc(length, GFP_KERNEL);
	int ret;

	if (!words)
		return -ENOMEM;
	ret = source->ops->read(source->context, start, words, length);
	if (!ret)
		memcpy(buffer, words + (offset - start), bytes);
	kfree_sensitive(words);
	return ret;
}

int pufkey_source_write_inverse(const struct pufkey_source *source, size_t offset,
				const u8 *buffer, size_t bytes)
{
	const size_t start = round_down(offset, sizeof(u32));
	const size_t length = round_up(offset + bytes, sizeof(u32)) - start;
	size_t i;
	u8 *words;
	int ret;

	if (!source->write)
		return -EOPNOTSUPP;
	words = kzalloc(length, GFP_KERNEL);
	if (!words)
		return -ENOMEM;
	/* For the bytes that share a word with either end. */
	ret = source->ops->read(source->context, start, words, length);
	for (i = 0; i < bytes; i++)
		words[offset - start + i] = ~buffer[i];
	ret = ret ?: source->write(source->context, start, words, length);
	kfree_sensitive(words);
	return ret;
}

int pufkey_source_wipe(const struct pufkey_source *source)
{
	return source->ops->wipe ? source->ops->wipe(source->context) : -EOPNOTSUPP;
}
