// SPDX-License-Identifier: GPL-2.0
/*
 * An example of a vendor's source, to copy from.
 *
 * The imagined chip keeps its PUF cells in two banks, which hold alternate
 * words of the response, so that no single window describes it.
 */
#include <linux/io.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <pufkey/source.h>

#define BANKS 2

struct example {
	u8 __iomem *bank[BANKS];
	size_t bytes;
};

static u8 __iomem *word_at(const struct example *example, size_t offset)
{
	const size_t word = offset / sizeof(u32);

	return example->bank[word % BANKS] + word / BANKS * sizeof(u32);
}

static int example_read(void *context, size_t offset, void *buffer, size_t bytes)
{
	__le32 *word = buffer;
	size_t i;

	/* Real hardware would be powered up or told to measure here. */
	for (i = 0; i < bytes; i += sizeof(*word))
		*word++ = cpu_to_le32(readl(word_at(context, offset + i)));
	return 0;
}

static int example_wipe(void *context)
{
	const struct example *example = context;
	size_t i;

	for (i = 0; i < example->bytes; i += sizeof(u32))
		writel(0, word_at(example, i));
	return 0;
}

static const struct pufkey_source_ops example_ops = {
	.read = example_read,
	.wipe = example_wipe,
};

static int example_probe(struct platform_device *pdev)
{
	size_t bank_bytes = SIZE_MAX;
	struct example *example;
	struct resource *range;
	unsigned int i;

	example = devm_kzalloc(&pdev->dev, sizeof(*example), GFP_KERNEL);
	if (!example)
		return -ENOMEM;

	for (i = 0; i < BANKS; i++) {
		example->bank[i] =
			devm_platform_get_and_ioremap_resource(pdev, i, &range);
		if (IS_ERR(example->bank[i]))
			return PTR_ERR(example->bank[i]);
		bank_bytes = min_t(size_t, bank_bytes, resource_size(range));
	}
	example->bytes = BANKS * round_down(bank_bytes, sizeof(u32));

	return devm_pufkey_source_register(&pdev->dev, &example_ops, example,
					   example->bytes);
}

static const struct of_device_id example_ids[] = {
	{ .compatible = "example,banked-puf" },
	{}
};
MODULE_DEVICE_TABLE(of, example_ids);

static struct platform_driver example_driver = {
	.probe = example_probe,
	.driver = {
		.name = "pufkey-example",
		.of_match_table = example_ids,
	},
};
module_platform_driver(example_driver);

MODULE_DESCRIPTION("Example of a PUF source for pufkey");
MODULE_LICENSE("GPL");
