// SPDX-License-Identifier: GPL-2.0
/* The moments at which memory may be written to storage, or the PUF may lose its power. */
#include <linux/notifier.h>
#include <linux/suspend.h>

#include "machine.h"
#include "root.h"
#include "sleep.h"
#include "compat.h"

/* The PM core takes these steps one after another. */
static bool hibernating, has_slept;

static void wake(void)
{
	hibernating = false;
	has_slept = false;
	pufkey_machine_resume();
}

/* Again, now that tasks are frozen: an attempt may have succeeded since the notifier ran. */
static int on_prepare(struct device *dev)
{
	if (hibernating)
		pufkey_machine_hibernate();
	return 0;
}

static int on_resume(struct device *dev)
{
	has_slept = true;
	return 0;
}

/*
 * All drivers are back by now, and userspace is still frozen. The step also comes
 * between the making of a hibernation image and its writing, with no sleep before it.
 */
static void on_complete(struct device *dev)
{
	if (has_slept)
		wake();
}

const struct dev_pm_ops pufkey_sleep_ops = {
	.prepare = on_prepare,
	.resume = on_resume,
	.restore = on_resume,
	.complete = on_complete,
};

static int on_sleep(struct notifier_block *block, unsigned long event, void *unused)
{
	if (event == PM_HIBERNATION_PREPARE) {
		hibernating = true;
		pufkey_machine_hibernate();
	} else if (event == PM_POST_HIBERNATION && hibernating) {
		wake();		/* it was called off */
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
