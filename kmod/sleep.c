// SPDX-License-Identifier: GPL-2.0
/* The moments at which the kernel's memory may be written to storage. */
#include <linux/notifier.h>
#include <linux/suspend.h>

#include "machine.h"
#include "root.h"
#include "sleep.h"
#include "compat.h"

static int on_sleep(struct notifier_block *block, unsigned long event, void *unused)
{
	switch (event) {
	case PM_HIBERNATION_PREPARE:
		pufkey_machine_hibernate();
		break;
	case PM_POST_HIBERNATION:
	case PM_POST_SUSPEND:
		pufkey_machine_resume();
		break;
	}
	return NOTIFY_OK;
}

static int on_panic(struct notifier_block *block, unsigned long event, void *unused)
{
	pufkey_root_panic();
	return NOTIFY_OK;
}

static struct notifier_block sleep_block = { .notifier_call = on_sleep };

/* First, because others in the chain have a hypervisor or firmware take a dump. */
static struct notifier_block panic_block = {
	.notifier_call = on_panic,
	.priority = INT_MAX,
};

int pufkey_sleep_init(void)
{
	const int ret = register_pm_notifier(&sleep_block);

	if (!ret)
		atomic_notifier_chain_register(&panic_notifier_list, &panic_block);
	return ret;
}

void pufkey_sleep_exit(void)
{
	atomic_notifier_chain_unregister(&panic_notifier_list, &panic_block);
	unregister_pm_notifier(&sleep_block);
}
