// SPDX-License-Identifier: GPL-2.0
/* The platform driver. A machine has one PUF device: key names are global. */
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#include "driver.h"
#include "root.h"
#include "unlock.h"

static const struct pufkey_config *config;
static struct pufkey_source source;

/* Stands in for a device-tree node, and learns how its probe ended. */
static struct platform_device *own_device;
static int probe_error;

/* For the failures that nothing nearer to them has explained. */
static void report(int error)
{
	if (error && error != -EPROBE_DEFER &&
	    pufkey_state_is(PUFKEY_STATE_WAITING))
		pufkey_fail(error, PUFKEY_STATE_ERROR,
			    "%s (error %d); load the module again",
			    error == -ENOMEM ? "out of memory" :
					       "the kernel refused a request",
			    error);
}

/* All keys or none. With none the device stays bound, to keep its claim. */
static int provide_keys(struct device *dev)
{
	void *group = devres_open_group(dev, NULL, GFP_KERNEL);
	struct pufkey_summary summary;
	int ret;

	if (!group)
		ret = -ENOMEM;
	else if (pufkey_root_locked())
		ret = pufkey_fail(-EPERM, PUFKEY_STATE_ERROR,
				  "the module was locked before its source appeared; reboot");
	else
		ret = pufkey_unlock(dev, config, &source, &summary);
	if (ret == -EPROBE_DEFER)
		return ret;
	if (ret && group)
		devres_release_group(dev, group);

	/* Whatever the outcome, or removing the helper file would defeat it. */
	if (config->wipe)
		pufkey_source_wipe(&source);
	if (!ret)
		pufkey_state_set_ready(&summary);
	report(ret);
	return 0;
}

/* The driver core may unbind this device along with a supplier or parent. */
static void unbound(void *unused)
{
	if (!probe_error)
		pufkey_state_set_waiting();
}

static int pufkey_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	int ret;

	if (dev->of_node != config->node)
		return dev_err_probe(dev, -EBUSY, "only one node is used\n");

	pufkey_state_set_waiting();
	ret = pufkey_source_open(&source, dev, config);
	ret = ret ?: devm_add_action(dev, unbound, NULL);
	if (!ret)
		ret = config->enroll ? pufkey_raw_offer(dev, &source) :
				       provide_keys(dev);
	report(ret);
	if (ret != -EPROBE_DEFER)
		pufkey_state_announce(dev);
	probe_error = ret;
	return ret;
}

static const struct of_device_id pufkey_ids[] = {
	{ .compatible = PUFKEY_COMPATIBLE },
	{}
};
MODULE_DEVICE_TABLE(of, pufkey_ids);

static struct platform_driver pufkey_driver = {
	.probe = pufkey_probe,
	.driver = {
		.name = KBUILD_MODNAME,
		.of_match_table = pufkey_ids,
		/* The next line of a script may use the keys. */
		.probe_type = PROBE_FORCE_SYNCHRONOUS,
		.suppress_bind_attrs = true,
	},
};

static int add_own_device(void)
{
	struct platform_device *pdev;

	/* The driver core may give up before it calls probe(), and not say so. */
	probe_error = -ENODEV;
	pdev = platform_device_register_simple(KBUILD_MODNAME,
					       PLATFORM_DEVID_NONE, NULL, 0);
	if (IS_ERR(pdev))
		return PTR_ERR(pdev);
	if (probe_error && probe_error != -EPROBE_DEFER) {
		platform_device_unregister(pdev);
		return probe_error;
	}
	own_device = pdev;
	return 0;
}

int pufkey_driver_init(const struct pufkey_config *loaded)
{
	int ret;

	config = loaded;
	ret = platform_driver_register(&pufkey_driver);
	if (ret || config->node)
		return ret;
	if (!config->size && !config->source)
		return pufkey_fail(0, PUFKEY_STATE_UNCONFIGURED,
				   "no PUF is named; give phys= and size=, or add a \"" PUFKEY_COMPATIBLE "\" node to the device tree");
	ret = add_own_device();
	if (ret)
		platform_driver_unregister(&pufkey_driver);
	return ret;
}

void pufkey_driver_exit(void)
{
	platform_device_unregister(own_device);
	platform_driver_unregister(&pufkey_driver);
}
