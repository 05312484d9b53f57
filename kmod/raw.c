// SPDX-License-Identifier: GPL-2.0
/*
 * The only way in which a read leaves the kernel: to enroll, or to provision.
 *
 * There are two files for it. sysfs reads through a buffer of its own, frees that
 * unwiped, and tells no driver when. So our programs use /dev/pufkey-raw, and the
 * file in sysfs stays for those that know no other.
 */
#include <linux/capability.h>
#include <linux/device.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/sysfs.h>
#include <linux/uaccess.h>

#include "machine.h"
#include "raw.h"
#include "sysfs.h"
#include "compat.h"

static ssize_t read_for(struct file *file, loff_t offset, u8 *buffer, size_t bytes)
{
	if (!file_ns_capable(file, &init_user_ns, CAP_SYS_RAWIO))
		return -EPERM;
	return pufkey_machine_read_raw(offset, buffer, bytes);
}

static ssize_t attribute_read(struct file *file, struct kobject *kobj,
			      pufkey_bin_attribute *attr, char *buf, loff_t offset, size_t count)
{
	return read_for(file, offset, buf, count);
}

static struct bin_attribute raw_attr = {
	.attr = { .name = "raw", .mode = 0400 },
	.read = attribute_read,
};

static ssize_t device_read(struct file *file, char __user *to, size_t count, loff_t *offset)
{
	u8 *buffer = kmalloc(PAGE_SIZE, GFP_KERNEL);
	ssize_t ret;

	if (!buffer)
		return -ENOMEM;
	ret = read_for(file, *offset, buffer, min_t(size_t, count, PAGE_SIZE));
	if (ret > 0 && copy_to_user(to, buffer, ret))
		ret = -EFAULT;
	if (ret > 0)
		*offset += ret;
	kfree_sensitive(buffer);
	return ret;
}

static const struct file_operations device_operations = {
	.owner = THIS_MODULE,
	.read = device_read,
	.llseek = no_seek_end_llseek,
};

static struct miscdevice raw_device = {
	.name = KBUILD_MODNAME "-raw",
	.fops = &device_operations,
	.mode = 0400,
};

static void withdraw_attribute(void *unused)
{
	sysfs_remove_bin_file(pufkey_sysfs_directory(), &raw_attr);
}

static void withdraw_device(void *unused)
{
	misc_deregister(&raw_device);
}

int pufkey_raw_offer(struct device *dev, size_t bytes)
{
	raw_attr.size = bytes;
	raw_device.minor = MISC_DYNAMIC_MINOR;
	return sysfs_create_bin_file(pufkey_sysfs_directory(), &raw_attr) ?:
	       devm_add_action_or_reset(dev, withdraw_attribute, NULL) ?:
	       misc_register(&raw_device) ?:
	       devm_add_action_or_reset(dev, withdraw_device, NULL);
}
