// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's own command line.
 *
 * modprobe passes pufkey.NAME=VALUE on to the module, but whoever runs insmod
 * may leave it out, so a pin holds only if the module looks for itself. There is
 * no plain way for a module to do that. saved_command_line is not exported;
 * /chosen/bootargs does not exist without a device tree, and is not the whole
 * line under EFI or CONFIG_CMDLINE; and root can mount a file over /proc/cmdline.
 * Hence a private mount of procfs. A built-in driver needs none of this.
 */
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/init.h>
#include <linux/mm.h>
#include <linux/mount.h>
#include <linux/of.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "cmdline.h"
#include "compat.h"

/* With room for a boot configuration, which the kernel prepends. */
#define CMDLINE_MAX_BYTES SZ_64K

static ssize_t read_from_procfs(char *text, size_t bytes)
{
	/* procfs is never a module, so there is no reference to drop. */
	struct file_system_type *type = get_fs_type("proc");
	struct vfsmount *mount;
	struct file *file;
	loff_t position = 0;
	ssize_t length;

	mount = vfs_kern_mount(type, SB_KERNMOUNT, "proc", NULL);
	if (IS_ERR(mount))
		return PTR_ERR(mount);
	file = file_open_root_mnt(mount, "cmdline", O_RDONLY, 0);
	mntput(mount);
	if (IS_ERR(file))
		return PTR_ERR(file);
	length = kernel_read(file, text, bytes, &position);
	fput(file);
	return length == bytes ? -E2BIG : length;
}

/* Other architectures have further ways to the line, and so have these options. */
static bool device_tree_has_all_our_options(void)
{
#ifdef CONFIG_CMDLINE
	if (strstr(CONFIG_CMDLINE, KBUILD_MODNAME "."))
		return false;
#endif
	return (IS_ENABLED(CONFIG_ARM) || IS_ENABLED(CONFIG_ARM64) || IS_ENABLED(CONFIG_RISCV)) &&
	       !IS_ENABLED(CONFIG_CMDLINE_FORCE) && !IS_ENABLED(CONFIG_BOOT_CONFIG) &&
	       of_have_populated_dt();
}

static ssize_t read_from_device_tree(char *text, size_t bytes)
{
	struct device_node *chosen;
	const char *bootargs = "";
	ssize_t length;

	if (!device_tree_has_all_our_options())
		return -ENODATA;
	chosen = of_find_node_by_path("/chosen");
	of_property_read_string(chosen, "bootargs", &bootargs);
	length = strscpy(text, bootargs, bytes);
	of_node_put(chosen);
	return length;
}

char *pufkey_cmdline_get(void)
{
	char *text = kvzalloc(CMDLINE_MAX_BYTES, GFP_KERNEL);
	ssize_t ret;

	if (!text)
		return ERR_PTR(-ENOMEM);
	if (!__is_defined(MODULE))
		ret = strscpy(text, saved_command_line, CMDLINE_MAX_BYTES);
	else if (IS_ENABLED(CONFIG_PROC_FS))
		ret = read_from_procfs(text, CMDLINE_MAX_BYTES - 1);
	else
		ret = read_from_device_tree(text, CMDLINE_MAX_BYTES);
	if (ret >= 0)
		return text;
	kvfree(text);
	return ERR_PTR(ret);
}
