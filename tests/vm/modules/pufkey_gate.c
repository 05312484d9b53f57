// SPDX-License-Identifier: GPL-2.0
/*
 * The clock and power controller of an SRAM that QEMU does not have. The node's
 * first reg is that SRAM. It shows the read in the second reg while every clock
 * and power domain is on, and zeros otherwise.
 */
#include <linux/clk-provider.h>
#include <linux/io.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/pm_domain.h>

#define GATES		3
#define WINDOW_BYTES	4096

static unsigned long on;
module_param(on, ulong, 0444);
MODULE_PARM_DESC(on, "A bit for each clock that is on, and above those for each domain");

static DEFINE_MUTEX(lock);
static u8 __iomem *window, *contents;
static struct clk_hw clocks[GATES];
static struct generic_pm_domain domains[GATES];

static int set(unsigned int bit, bool value)
{
	size_t i;

	guard(mutex)(&lock);
	assign_bit(bit, &on, value);
	for (i = 0; i < WINDOW_BYTES; i += sizeof(u32))
		writel(on == GENMASK(2 * GATES - 1, 0) ? readl(contents + i) : 0, window + i);
	return 0;
}

static int clock_on(struct clk_hw *clock)
{
	return set(clock - clocks, true);
}

static void clock_off(struct clk_hw *clock)
{
	set(clock - clocks, false);
}

static int domain_on(struct generic_pm_domain *domain)
{
	return set(GATES + (domain - domains), true);
}

static int domain_off(struct generic_pm_domain *domain)
{
	return set(GATES + (domain - domains), false);
}

static struct clk_hw *find_clock(struct of_phandle_args *spec, void *unused)
{
	return spec->args[0] < GATES ? &clocks[spec->args[0]] : ERR_PTR(-EINVAL);
}

static int gate_probe(struct platform_device *pdev)
{
	static const struct clk_ops ops = { .prepare = clock_on, .unprepare = clock_off };
	static const char *const names[GATES] = { "gate0", "gate1", "gate2" };
	static struct generic_pm_domain *list[GATES];
	static struct genpd_onecell_data provider = { .domains = list, .num_domains = GATES };
	struct device *dev = &pdev->dev;
	int i, ret = 0;

	window = devm_ioremap_wc(dev, pdev->resource[0].start, WINDOW_BYTES);
	contents = devm_ioremap(dev, pdev->resource[1].start, WINDOW_BYTES);
	if (!window || !contents)
		return -ENOMEM;
	for (i = 0; !ret && i < GATES; i++) {
		list[i] = &domains[i];
		list[i]->name = names[i];
		list[i]->power_on = domain_on;
		list[i]->power_off = domain_off;
		clocks[i].init = CLK_HW_INIT_NO_PARENT(names[i], &ops, 0);
		ret = pm_genpd_init(list[i], NULL, true) ?: devm_clk_hw_register(dev, &clocks[i]);
	}
	return ret ?: devm_of_clk_add_hw_provider(dev, find_clock, NULL) ?:
	       of_genpd_add_provider_onecell(dev->of_node, &provider);
}

static const struct of_device_id gate_ids[] = {
	{ .compatible = "test,gate" },
	{}
};

static struct platform_driver gate_driver = {
	.probe = gate_probe,
	.driver = { .name = KBUILD_MODNAME, .of_match_table = gate_ids },
};
builtin_platform_driver(gate_driver);

MODULE_DESCRIPTION("Clocks and power domains for pufkey's tests");
MODULE_LICENSE("GPL");
