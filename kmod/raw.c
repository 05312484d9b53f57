// SPDX-License-Identifier: GPL-2.0
/* The only way in which a read leaves the kernel: to enroll, or to provision. */
#include <linux/capability.h>
#include <linux/device.h>
#include <linux/sysfs.h>

#include "machine.h"
#include "raw.h"
#include "sysfs.h"
#include "compat.h"

/* sysfs keeps the range within the attribute's size. */
static ssize_t raw_read(struct file *file, struct kobject *kobj,
			pufkey_bin_attribute *attr, char *buf, loff_t offset,
			size_t count)
{
	if (!file_ns_capable(file, &init_user_ns, CAP_SYS_RAWIO))
		return -EPERM;
	return pufkey_machine_read_raw(offset, buf, count) ?: count;
}

static struct bin_attribute raw_attr = {
	.attr = { .name = "raw", .mode = 0400 },
	.read = raw_read,
};

static void withdraw(void *unused)
{
	sysfs_remove_bin_file(pufkey_sysfs_directory(), &raw_attr);
}

int pufkey_raw_offer(struct device *dev, size_t bytes)
{
	raw_attr.size = bytes;
	return sysfs_create_bin_file(pufkey_sysfs_directory(), &raw_attr) ?:
	       devm_add_action_or_reset(dev, withdraw, NULL);
}
