// SPDX-License-Identifier: GPL-2.0
/*
 * Device keys from a physically unclonable function.
 *
 * Wrong parameters fail the load. Any other failure leaves the module loaded
 * with no keys, so that sysfs can say why.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>

#include "driver.h"
#include "keyring.h"
#include "machine.h"
#include "sleep.h"
#include "sysfs.h"

static struct pufkey_config config;

static int __init pufkey_init(void)
{
	struct pufkey_fault fault = {};
	int ret;

	pufkey_machine_init(&config, pufkey_sysfs_notify);
	ret = pufkey_config_load(&config, &fault) ?: pufkey_keyring_init();
	if (ret)
		goto free_config;
	ret = pufkey_sysfs_init(&config, &fault);
	if (ret)
		goto exit_keyring;
	ret = pufkey_sleep_init();
	if (ret)
		goto exit_sysfs;
	ret = pufkey_driver_init(&config, &fault);
	if (ret)
		goto exit_sleep;
	if (pufkey_machine_is_waiting())
		pr_info("waiting for another driver before installing keys\n");
	return 0;

exit_sleep:
	pufkey_sleep_exit();
exit_sysfs:
	pufkey_sysfs_exit();
exit_keyring:
	pufkey_keyring_exit();
free_config:
	pufkey_config_free(&config);
	/* "pufkey status" looks for this line. */
	pufkey_fault_complete(&fault, ret);
	pr_err("not loaded: %s\n", fault.text);
	return ret;
}

/* If built in, this comes after the hashes and the unpacking of the initramfs. */
late_initcall(pufkey_init);

static void __exit pufkey_exit(void)
{
	pufkey_driver_exit();
	pufkey_sleep_exit();
	pufkey_sysfs_exit();
	pufkey_keyring_exit();
	pufkey_config_free(&config);
}
module_exit(pufkey_exit);

MODULE_DESCRIPTION("Device keys from a physically unclonable function");
MODULE_LICENSE("GPL");
MODULE_SOFTDEP("pre: hmac sha256");
