// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel turns off the clocks and power domains that no driver uses, and an
 * access to memory behind them then hangs the bus. The node may be that of an
 * SRAM bank, which is another driver's device or nobody's, so this works from
 * the node alone.
 */
#include <linux/clk.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/pm_domain.h>
#include <linux/pm_runtime.h>

#include "power.h"

static void release_domain(void *data)
{
	struct platform_device *user = data;

	pm_runtime_put_sync(&user->dev);
	pm_runtime_disable(&user->dev);
	pm_genpd_remove_device(&user->dev);
	platform_device_unregister(user);
}

/* A device can be in only one domain, so each domain gets a device of its own. */
static int use_domain(struct device *dev, struct device_node *node, int index)
{
	struct platform_device *user;
	struct of_phandle_args domain;
	int ret;

	ret = of_parse_phandle_with_args(node, "power-domains",
					 "#power-domain-cells", index, &domain);
	if (ret)
		return ret;
	user = platform_device_register_simple("pufkey-power",
					       PLATFORM_DEVID_AUTO, NULL, 0);
	ret = PTR_ERR_OR_ZERO(user) ?: of_genpd_add_device(&domain, &user->dev);
	of_node_put(domain.np);
	if (ret) {
		platform_device_unregister(user);
		return ret == -ENOENT ? -EPROBE_DEFER : ret;
	}
	pm_runtime_enable(&user->dev);
	ret = min(pm_runtime_get_sync(&user->dev), 0);
	return devm_add_action_or_reset(dev, release_domain, user) ?: ret;
}

static void release_clock(void *clock)
{
	clk_disable_unprepare(clock);
	clk_put(clock);
}

static int use_clock(struct device *dev, struct device_node *node, int index)
{
	struct clk *clock = of_clk_get(node, index);
	int ret;

	if (IS_ERR(clock))
		return PTR_ERR(clock);
	ret = clk_prepare_enable(clock);
	if (ret) {
		clk_put(clock);
		return ret;
	}
	return devm_add_action_or_reset(dev, release_clock, clock);
}

static int use_all(struct device *dev, struct device_node *node,
		   const char *list, const char *cells,
		   int (*use)(struct device *dev, struct device_node *node,
			      int index), struct pufkey_fault *fault)
{
	int i, count, ret;

	if (!of_find_property(node, list, NULL))
		return 0;
	count = of_count_phandle_with_args(node, list, cells);
	ret = min(count, 0);
	for (i = 0; !ret && i < count; i++)
		ret = use(dev, node, i);
	if (!ret || ret == -EPROBE_DEFER || ret == -ENOMEM)
		return ret;
	return pufkey_fail(fault, ret, PUFKEY_CAUSE_SOURCE,
			   "cannot turn on the %s of %pOF (error %d); check that property, and their driver's messages",
			   list, node, ret);
}

/* A kernel without one of these frameworks leaves things as the bootloader did. */
int pufkey_power_on(struct device *dev, struct device_node *node, struct pufkey_fault *fault)
{
	int ret = 0;

	if (IS_ENABLED(CONFIG_PM_GENERIC_DOMAINS_OF))
		ret = use_all(dev, node, "power-domains", "#power-domain-cells",
			      use_domain, fault);
	if (IS_ENABLED(CONFIG_COMMON_CLK) && !ret)
		ret = use_all(dev, node, "clocks", "#clock-cells", use_clock, fault);
	return ret;
}
