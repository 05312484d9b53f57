// SPDX-License-Identifier: GPL-2.0
/*
 * Sources that other drivers register. One is looked up afresh for each call,
 * so its driver may go at any time, and the keys stay.
 */
#include <linux/device.h>
#include <linux/export.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/of.h>

#include "source.h"

struct vendor {
	struct list_head link;
	struct device *dev;
	struct pufkey_source source;
};

/* By name, or else by what @consumer points to in the device tree. */
struct choice {
	const char *name;
	const struct device_node *consumer;
};

static LIST_HEAD(vendors);
static DEFINE_MUTEX(vendors_lock);	/* also held across their operations */

static const struct pufkey_source *find(const struct choice *choice)
{
	const struct pufkey_source *found = NULL;
	struct device_node *node;
	struct vendor *vendor;

	lockdep_assert_held(&vendors_lock);
	node = of_parse_phandle(choice->consumer, "linux,puf-source", 0);
	list_for_each_entry(vendor, &vendors, link)
		if (choice->name ? !strcmp(dev_name(vendor->dev), choice->name) :
				   node && vendor->dev->of_node == node)
			found = &vendor->source;
	of_node_put(node);
	return found;
}

static int vendor_read(void *context, size_t offset, void *buffer, size_t bytes)
{
	const struct pufkey_source *source;
	int ret = -ENODEV;

	mutex_lock(&vendors_lock);
	source = find(context);
	if (source && offset + bytes <= source->bytes)
		ret = source->ops->read(source->context, offset, buffer, bytes);
	mutex_unlock(&vendors_lock);
	return ret;
}

static int vendor_wipe(void *context)
{
	const struct pufkey_source *source;
	int ret = -EOPNOTSUPP;

	mutex_lock(&vendors_lock);
	source = find(context);
	if (source && source->ops->wipe)
		ret = source->ops->wipe(source->context);
	mutex_unlock(&vendors_lock);
	return ret;
}

static const struct pufkey_source_ops vendor_ops = {
	.read = vendor_read,
	.wipe = vendor_wipe,
};

int pufkey_vendor_open(struct pufkey_source *source, struct device *dev,
		       const char *name)
{
	struct choice *choice = devm_kzalloc(dev, sizeof(*choice), GFP_KERNEL);
	const struct pufkey_source *found;

	if (!choice)
		return -ENOMEM;
	*choice = (struct choice){ name, dev->of_node };

	mutex_lock(&vendors_lock);
	found = find(choice);
	if (found)
		*source = (struct pufkey_source){ &vendor_ops, choice,
						  found->bytes };
	mutex_unlock(&vendors_lock);
	return found ? 0 : -EPROBE_DEFER;
}

static void unregister(void *data)
{
	struct vendor *vendor = data;

	mutex_lock(&vendors_lock);
	list_del(&vendor->link);
	mutex_unlock(&vendors_lock);
}

/**
 * devm_pufkey_source_register() - offer a PUF to pufkey
 * @dev: the device that is being probed
 * @ops: its operations, which are not called once @dev is unbound
 * @context: their first argument
 * @bytes: the size of the response, a multiple of 4
 *
 * Call this last in probe(). When that returns, the driver core retries
 * pufkey's deferred probe.
 *
 * Return: 0 or -errno.
 */
int devm_pufkey_source_register(struct device *dev,
				const struct pufkey_source_ops *ops,
				void *context, size_t bytes)
{
	struct vendor *vendor;

	if (!ops->read || !bytes || !IS_ALIGNED(bytes, sizeof(u32)))
		return -EINVAL;
	vendor = devm_kzalloc(dev, sizeof(*vendor), GFP_KERNEL);
	if (!vendor)
		return -ENOMEM;
	vendor->dev = dev;
	vendor->source = (struct pufkey_source){ ops, context, bytes };

	mutex_lock(&vendors_lock);
	list_add(&vendor->link, &vendors);
	mutex_unlock(&vendors_lock);
	return devm_add_action_or_reset(dev, unregister, vendor);
}
EXPORT_SYMBOL_GPL(devm_pufkey_source_register);
