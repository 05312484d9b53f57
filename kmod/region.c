// SPDX-License-Identifier: GPL-2.0
#include <linux/mm.h>
#include <linux/of.h>
#include <linux/of_address.h>
#include <linux/of_reserved_mem.h>
#include <linux/platform_device.h>

#include "region.h"

#define refuse(fault, error, ...) pufkey_fail(fault, error, PUFKEY_CAUSE_SOURCE, __VA_ARGS__)

bool pufkey_is_sram_bank(const struct device_node *node)
{
	return of_device_is_compatible(node, "mmio-sram") ||
	       of_device_is_compatible(node, "atmel,sama5d2-securam");
}

static void put_node(void *node)
{
	of_node_put(node);
}

static int from_sram(struct pufkey_region *region, struct device *dev,
		     struct device_node *node, struct pufkey_fault *fault)
{
	if (of_find_property(node, "pool", NULL) ||
	    of_find_property(node, "export", NULL) ||
	    of_find_property(node, "protect-exec", NULL))
		return refuse(fault, -EBUSY, "%pOF is offered to other users; remove its pool, export or protect-exec property",
			      node);
	if (of_address_to_resource(node, 0, &region->range))
		return refuse(fault, -EINVAL, "%pOF has no address; give it reg, and its bank #address-cells, #size-cells and ranges",
			      node);
	region->bank = of_get_parent(node);
	return devm_add_action_or_reset(dev, put_node, region->bank);
}

static int from_reserved_memory(struct pufkey_region *region, struct device *dev,
				struct device_node *node, struct pufkey_fault *fault)
{
	const struct reserved_mem *memory;

	if (!of_node_name_eq(node->parent, "reserved-memory"))
		return refuse(fault, -EINVAL, "memory-region names %pOF, which is not in /reserved-memory; for part of an SRAM bank, use the sram property",
			      node);
	memory = of_reserved_mem_lookup(node);
	if (!memory || !memory->size)
		return refuse(fault, -EINVAL, "the kernel did not reserve %pOF; /reserved-memory needs ranges and the root's #address-cells and #size-cells, and the node a reg that fits them",
			      node);
	region->range.start = memory->base;
	region->range.end = memory->base + memory->size - 1;
	return 0;
}

static int from_phandle(struct pufkey_region *region, struct device *dev,
			const char *property,
			int (*from)(struct pufkey_region *region,
				    struct device *dev, struct device_node *node,
				    struct pufkey_fault *fault),
			struct pufkey_fault *fault)
{
	struct device_node *node = of_parse_phandle(dev->of_node, property, 0);
	int ret;

	if (!node)
		ret = refuse(fault, -EINVAL, "the %s property names no node; check its phandle",
			     property);
	else if (!of_device_is_available(node))
		ret = refuse(fault, -EINVAL, "%pOF is disabled, so it reserves nothing; enable it",
			     node);
	else
		ret = from(region, dev, node, fault);
	of_node_put(node);
	return ret;
}

static int from_node(struct pufkey_region *region, struct device *dev, struct pufkey_fault *fault)
{
	struct device_node *node = dev->of_node;

	if (of_find_property(node, "reg", NULL)) {
		if (of_address_to_resource(node, 0, &region->range))
			return refuse(fault, -EINVAL, "the reg of %pOF gives no address; check it against its parent's #address-cells, #size-cells and ranges",
				      node);
		return 0;
	}
	if (of_find_property(node, "memory-region", NULL))
		return from_phandle(region, dev, "memory-region", from_reserved_memory, fault);
	if (of_find_property(node, "sram", NULL))
		return from_phandle(region, dev, "sram", from_sram, fault);
	return refuse(fault, -EINVAL, "the device-tree node names no PUF; give it sram, reg, memory-region, a \"puf\" nvmem cell or linux,puf-source");
}

static struct device_node *bank_around(const struct resource *range)
{
	struct device_node *node;
	struct resource bank;

	for_each_node_with_property(node, "reg")
		if (pufkey_is_sram_bank(node) && of_device_is_available(node) &&
		    !of_address_to_resource(node, 0, &bank) &&
		    bank.start <= range->end && range->start <= bank.end)
			break;
	return node;
}

static int explain_conflict(const struct resource *range, struct device *dev,
			    struct pufkey_fault *fault)
{
	struct device_node *memory = of_parse_phandle(dev->of_node, "memory-region", 0);
	struct device_node *bank = bank_around(range);
	int ret;

	if (bank)
		ret = refuse(fault, -EBUSY, "the window %pR is in the SRAM bank %pOF, whose driver claims all of it; reserve a child of the bank and name that with the sram property, as the overlay from \"pufkey board\" does",
			     range, bank);
	else if (region_intersects(range->start, resource_size(range),
				   IORESOURCE_SYSTEM_RAM, IORES_DESC_NONE) == REGION_DISJOINT)
		ret = refuse(fault, -EBUSY, "the window %pR is another driver's; see /proc/iomem for its name, and move the window",
			     range);
	else if (memory && of_property_read_bool(memory, "no-map"))
		ret = refuse(fault, -EBUSY, "the window %pR is still ordinary RAM, because the kernel could not set %pOF aside; move it clear of the kernel, the initramfs and other reservations",
			     range, memory);
	else
		ret = refuse(fault, -EBUSY, "the window %pR is ordinary RAM; check the address, or reserve it with %s",
			     range, of_have_populated_dt() ? "no-map" : "memmap=");
	of_node_put(bank);
	of_node_put(memory);
	return ret;
}

static void release_range(void *data)
{
	const struct resource *claim = data;

	release_mem_region(claim->start, resource_size(claim));
}

int pufkey_region_get(struct pufkey_region *region, struct device *dev,
		      const struct pufkey_config *config, struct pufkey_fault *fault)
{
	const struct resource *range = &region->range;
	struct resource *claim;
	int ret;

	*region = (struct pufkey_region){
		.range = { config->phys, config->phys + config->size - 1,
			   .flags = IORESOURCE_MEM },
	};
	ret = config->node ? from_node(region, dev, fault) : 0;
	if (ret)
		return ret;
	if (!IS_ALIGNED(range->start | resource_size(range), sizeof(u32)) ||
	    resource_size(range) < PUFKEY_MIN_WINDOW_BYTES ||
	    resource_size(range) > PUFKEY_MAX_OFFSET_BYTES)
		return refuse(fault, -EINVAL, "the window %pR must be aligned to 4 bytes at both ends, and hold 32 bytes to 1 GiB",
			      range);

	/* The bank's driver claims it whole, and fails if any part is taken. */
	if (region->bank)
		return 0;
	/* Exclusive: with CONFIG_STRICT_DEVMEM, /dev/mem stays out as well. */
	claim = request_mem_region_exclusive(range->start, resource_size(range),
					     KBUILD_MODNAME);
	if (!claim)
		return explain_conflict(range, dev, fault);
	return devm_add_action_or_reset(dev, release_range, claim);
}
