// SPDX-License-Identifier: GPL-2.0
/* The platform driver. A machine has one PUF device: key names are global. */
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>

#include "driver.h"
#include "machine.h"
#include "raw.h"
#include "region.h"
#include "sleep.h"
#include "compat.h"

static struct pufkey_config *config;
static struct pufkey_source source;

/* Stands in for a device-tree node, and learns how its probe ended. */
static struct platform_device *own_device;
static struct pufkey_fault probe_fault;
static int probe_error;

/* With no keys the device is bound all the same, to keep its claim on the window. */
static int open_puf(struct device *dev, struct pufkey_fault *fault)
{
	int ret;

	ret = pufkey_config_load_cell(config, dev, fault) ?:
	      pufkey_source_open(&source, dev, config, fault);
	if (!ret && (config->enroll || config->provision))
		ret = pufkey_raw_offer(dev, source.bytes);
	return ret ?: pufkey_machine_attach(dev, &source);
}

static int pufkey_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;

	/* driver_override can offer any device. */
	if (config->node ? dev->of_node != config->node : pdev != own_device)
		return dev_err_probe(dev, -EBUSY, "only one node is used\n");

	probe_fault.cause = PUFKEY_CAUSE_NONE;
	probe_error = open_puf(dev, &probe_fault);
	if (probe_error && probe_error != -EPROBE_DEFER) {
		pufkey_fault_complete(&probe_fault, probe_error);
		pufkey_machine_fail(dev, &probe_fault);
	}
	return probe_error;
}

/*
 * The driver core may also unbind this device along with a supplier or parent. A devres
 * action would come too late: an attempt under way may still add the firmware loader's.
 */
static pufkey_removal pufkey_remove(struct platform_device *pdev)
{
	pufkey_machine_detach();
	return PUFKEY_REMOVED;
}

static const struct of_device_id pufkey_ids[] = {
	{ .compatible = PUFKEY_COMPATIBLE },
	{}
};
MODULE_DEVICE_TABLE(of, pufkey_ids);

static struct platform_driver pufkey_driver = {
	.probe = pufkey_probe,
	.remove = pufkey_remove,
	.driver = {
		.name = KBUILD_MODNAME,
		.of_match_table = pufkey_ids,
		.pm = &pufkey_sleep_ops,
		/* The next line of a script may use the keys. */
		.probe_type = PROBE_FORCE_SYNCHRONOUS,
		.suppress_bind_attrs = true,
	},
};

static int add_own_device(struct pufkey_fault *fault)
{
	int ret;

	own_device = platform_device_alloc(KBUILD_MODNAME, PLATFORM_DEVID_NONE);
	if (!own_device)
		return -ENOMEM;
	/* The driver core may give up before it calls probe(), and not say so. */
	probe_error = -ENODEV;
	ret = platform_device_add(own_device);
	if (!ret && probe_error && probe_error != -EPROBE_DEFER) {
		*fault = probe_fault;
		ret = probe_error;
		platform_device_del(own_device);
	}
	if (ret) {
		platform_device_put(own_device);
		own_device = NULL;
	}
	return ret;
}

/* The children of these get no device. */
static bool has_no_device(const struct device_node *node)
{
	return pufkey_machine_is_waiting() &&
	       (pufkey_is_sram_bank(node->parent) ||
		of_node_name_eq(node->parent, "reserved-memory"));
}

/* Says so if no probe will ever come. */
static void expect_probe(struct pufkey_fault *fault)
{
	if (!config->node)
		pufkey_fail(fault, 0, PUFKEY_CAUSE_UNCONFIGURED,
			    "no PUF is named; give phys= and size=, or add a \"" PUFKEY_COMPATIBLE "\" node to the device tree");
	else if (has_no_device(config->node))
		pufkey_fail(fault, 0, PUFKEY_CAUSE_SOURCE,
			    "a child of %pOF is no device; move the pufkey node to the root, and name the reserved child with sram or memory-region",
			    config->node->parent);
	else
		return;
	pufkey_machine_fail(NULL, fault);
}

int pufkey_driver_init(struct pufkey_config *loaded, struct pufkey_fault *fault)
{
	int ret;

	config = loaded;
	ret = platform_driver_register(&pufkey_driver);
	if (ret)
		return ret;
	if (config->size || config->source)
		ret = add_own_device(fault);
	else
		expect_probe(fault);
	if (ret)
		platform_driver_unregister(&pufkey_driver);
	return ret;
}

void pufkey_driver_exit(void)
{
	platform_device_unregister(own_device);
	platform_driver_unregister(&pufkey_driver);
}
