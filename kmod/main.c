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
#include "sleep.h"
#include "state.h"

static struct pufkey_config config;

static int __init pufkey_init(void)
{
	int ret;

	ret = pufkey_config_load(&config) ?: pufkey_state_init(&config);
	if (ret)
		goto free_config;
	ret = pufkey_sleep_init();
	if (ret)
		goto exit_state;
	ret = pufkey_driver_init(&config);
	if (ret)
		goto exit_sleep;
	if (pufkey_state_is(PUFKEY_STATE_WAITING))
		pr_info("waiting for another driver before installing keys\n");
	return 0;

exit_sleep:
	pufkey_sleep_exit();
exit_state:
	pufkey_state_exit();
free_config:
	pufkey_config_free(&config);
	pufkey_state_log_refusal(ret);
	return ret;
}

/* If built in, this comes after the hashes and the unpacking of the initramfs. */
late_initcall(pufkey_init);

static void __exit pufkey_exit(void)
{
	pufkey_driver_exit();
	pufkey_sleep_exit();
	pufkey_state_exit();
	pufkey_config_free(&config);
}
module_exit(pufkey_exit);

MODULE_DESCRIPTION("Device keys from a physically unclonable function");
MODULE_LICENSE("GPL");
MODULE_SOFTDEP("pre: hmac sha256");
