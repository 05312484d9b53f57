// SPDX-License-Identifier: GPL-2.0
/* All that the module decides: when it tries for keys, wipes, and gives out a read. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/device.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/security.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "initramfs.h"
#include "machine.h"
#include "root.h"

/* A read that waits for its wipe serves this many files from userspace. */
#define MAX_TRIES_BEFORE_WIPE 16

static const struct pufkey_config *config;
static void (*notify)(void);

/* An event holds this from begin() to end(). It guards the rest of this block. */
static DEFINE_MUTEX(event_lock);
static struct pufkey_view now;
static struct pufkey_puf puf;		/* while one is open */
static struct pufkey_source held;	/* while the wipe is PUFKEY_WIPE_HELD */
static unsigned int tries;
static bool wipes;			/* as configured, or since a request */
static bool state_was_set;

/* So whoever sees "ready" may rely on the wipe that belongs to it. */
static DEFINE_SPINLOCK(shown_lock);
static struct pufkey_view shown;

void pufkey_machine_init(const struct pufkey_config *loaded, void (*state_changed)(void))
{
	config = loaded;
	notify = state_changed;
}

void pufkey_machine_view(struct pufkey_view *view)
{
	spin_lock(&shown_lock);
	*view = shown;
	spin_unlock(&shown_lock);
}

bool pufkey_machine_is_waiting(void)
{
	return READ_ONCE(shown.state) == PUFKEY_STATE_WAITING;
}

bool pufkey_machine_is_locked(void)
{
	return READ_ONCE(shown.locked);
}

const char *pufkey_state_name(const struct pufkey_view *view)
{
	switch (view->state) {
	case PUFKEY_STATE_WAITING:
		return "waiting";
	case PUFKEY_STATE_ENROLLING:
		return "enrolling";
	case PUFKEY_STATE_READY:
		return "ready";
	default:
		return pufkey_fault_name(&view->fault);
	}
}

static void begin(void)
{
	mutex_lock(&event_lock);
	state_was_set = false;
}

static void announce(struct device *dev)
{
	char variable[64];
	char *environment[2] = { variable, NULL };

	snprintf(variable, sizeof(variable), "PUFKEY_STATE=%s", pufkey_state_name(&now));
	kobject_uevent_env(&dev->kobj, KOBJ_CHANGE, environment);
}

/* Shows what the event has changed, to udev too if there is a @dev. */
static void end_for(struct device *dev)
{
	spin_lock(&shown_lock);
	shown = now;
	spin_unlock(&shown_lock);
	if (state_was_set)
		notify();
	if (state_was_set && dev)
		announce(dev);
	mutex_unlock(&event_lock);
}

static int end(int ret)
{
	end_for(puf.dev);
	return ret;
}

static bool lacks_a_file(void)
{
	return now.state == PUFKEY_STATE_NO_KEY && pufkey_fault_lacks_a_file(&now.fault);
}

static void enter(enum pufkey_state state)
{
	now.state = state;
	state_was_set = true;
	/* No error: every boot begins so, if userspace is to hand the file over. */
	if (lacks_a_file())
		pr_notice("no key (%s): %s\n", pufkey_state_name(&now), now.fault.text);
	else if (state == PUFKEY_STATE_NO_PUF || state == PUFKEY_STATE_NO_KEY)
		pr_err("no key (%s): %s\n", pufkey_state_name(&now), now.fault.text);
	else if (state == PUFKEY_STATE_ENROLLING)
		pr_warn("enrollment mode: root can read the PUF, and no key is installed\n");
	else if (state == PUFKEY_STATE_READY)
		pr_info("device %*phN is ready; keys installed: %u\n", PUFKEY_ID_BYTES,
			now.outcome.id, config->key_count);
}

static bool wipe_is_put_off(void)
{
	return now.wipe == PUFKEY_WIPE_PENDING || now.wipe == PUFKEY_WIPE_HELD;
}

static const struct pufkey_source *next_read(void)
{
	return now.wipe == PUFKEY_WIPE_HELD ? &held : puf.source;
}

static int clear_source(void)
{
	const int ret = pufkey_source_wipe(puf.source);

	if (ret)
		pr_warn("could not wipe the source (error %d): it stays readable until power is cut\n",
			ret);
	now.wipe = ret ? PUFKEY_WIPE_FAILED : PUFKEY_WIPE_DONE;
	return ret;
}

static int wipe(void)
{
	pufkey_source_drop_copy(&held);
	return clear_source();
}

/*
 * A helper file may be missing because the real root is not mounted yet, because
 * the board is new, or because someone deleted it to get at the read.
 *
 * Where the boot configuration rules out enrollment mode, the PUF is cleared at
 * once. The read is held for provisioning and the later attempts, where no reload
 * can reach it. Elsewhere the PUF is left for a capture, until the boot's last
 * attempt or the switch.
 */
static void put_off_wipe(void)
{
	if (pufkey_config_allows_enrollment(config)) {
		now.wipe = PUFKEY_WIPE_PENDING;
		pr_warn("the PUF is not wiped yet, as this board may be new; a write to /sys/kernel/pufkey/retry or lock wipes it\n");
	} else if (pufkey_source_copy(&held, puf.source)) {
		clear_source();
	} else if (clear_source()) {
		pufkey_source_drop_copy(&held);
	} else {
		now.wipe = PUFKEY_WIPE_HELD;
	}
}

/* All keys or none. */
static int attempt(const struct pufkey_file *given)
{
	now.fault.cause = PUFKEY_CAUSE_NONE;
	if (now.locked)
		return pufkey_fail(&now.fault, -EPERM, PUFKEY_CAUSE_OTHER,
				   "the module was locked before it had made its keys; reboot");
	return pufkey_unlock(&puf, next_read(), given, &now.outcome, &now.fault);
}

/* After the @last attempt, a wipe waits no longer. */
static int conclude(int error, bool last)
{
	if (wipes && (!error || last))
		wipe();
	if (error)
		pufkey_fault_complete(&now.fault, error == -EPROBE_DEFER ? -ENODEV : error);
	enter(error ? PUFKEY_STATE_NO_KEY : PUFKEY_STATE_READY);
	return error ? -ENOKEY : 0;
}

static int first_attempt(void)
{
	const int ret = attempt(NULL);

	if (ret == -EPROBE_DEFER)
		return ret;
	/* The initramfs is about to draw this device's keys, perhaps with no other noise. */
	if (config->provision && pufkey_fault_lacks_a_file(&now.fault))
		pufkey_unlock_stir(&puf);
	conclude(ret, !pufkey_fault_lacks_a_file(&now.fault));
	if (wipes && lacks_a_file())
		put_off_wipe();
	return 0;
}

static void close_puf(void)
{
	pufkey_unlock_undo(&puf);
	pufkey_source_drop_copy(&held);
	puf.dev = NULL;
	puf.source = NULL;
	now.wipe = PUFKEY_WIPE_NONE;
	enter(PUFKEY_STATE_WAITING);
}

void pufkey_machine_fail(struct device *dev, const struct pufkey_fault *fault)
{
	begin();
	now.fault = *fault;
	enter(PUFKEY_STATE_NO_PUF);
	end_for(dev);
}

int pufkey_machine_attach(struct device *dev, const struct pufkey_source *source)
{
	int ret = 0;

	begin();
	puf.dev = dev;
	puf.config = config;
	puf.source = source;
	wipes |= config->wipe;
	if (config->enroll)
		enter(PUFKEY_STATE_ENROLLING);
	else
		ret = first_attempt();
	if (ret)
		close_puf();
	return end(ret);
}

void pufkey_machine_detach(void)
{
	struct device *dev;

	begin();
	dev = puf.dev;
	close_puf();
	end_for(dev);
}

int pufkey_machine_retry(void)
{
	begin();
	if (!lacks_a_file() && !wipe_is_put_off())
		return end(-EALREADY);
	conclude(attempt(NULL), true);
	return end(0);
}

int pufkey_machine_try(const struct pufkey_file *given)
{
	begin();
	if (now.state == PUFKEY_STATE_READY && pufkey_unlocked_with(&puf, given))
		return end(0);
	if (now.state != PUFKEY_STATE_NO_KEY)
		return end(-EALREADY);
	if (now.locked)
		return end(-EPERM);
	return end(conclude(attempt(given), ++tries >= MAX_TRIES_BEFORE_WIPE));
}

/* Returns 0, or an error that leaves the state as it is. */
static int check_enrollment(void)
{
	const char *bar = pufkey_config_bars_self_enrollment(config);

	if (now.state != PUFKEY_STATE_NO_KEY)
		return now.state == PUFKEY_STATE_READY ? -EALREADY : -ENODEV;
	if (!now.locked && !bar)
		return 0;
	pr_err("cannot enroll: %s\n", bar ?: "the switch was thrown; reboot");
	return -EPERM;
}

int pufkey_machine_enroll(void)
{
	struct pufkey_fault fault = {};
	struct pufkey_file file = {};
	int ret;

	begin();
	ret = check_enrollment();
	if (ret)
		return end(ret);
	ret = pufkey_unlock_enroll(&puf, next_read(), &file, &fault);
	if (fault.status == PUFKEY_NO_SELF_ENROLL) {
		pr_err("cannot enroll: that takes a policy from \"pufkey policy --self-enroll\"\n");
		return end(-EOPNOTSUPP);
	}
	now.fault = fault;
	ret = ret ?: attempt(&file);
	kfree(file.data);
	return end(conclude(ret, ++tries >= MAX_TRIES_BEFORE_WIPE));
}

static void forget(const char *why)
{
	pufkey_root_forget(why);
	if (wipe_is_put_off())
		wipe();
}

int pufkey_machine_lock(void)
{
	begin();
	if (now.locked)
		return end(0);
	/* Never put back: the keys that are installed stay. */
	if (!try_module_get(THIS_MODULE))
		return end(-ENODEV);
	now.locked = true;
	forget("the root is locked away until the next boot");
	pr_info("locked: no further keys until the next boot\n");
	return end(0);
}

int pufkey_machine_wipe(void)
{
	begin();
	if (!puf.source)
		return end(-ENODEV);
	wipes = true;
	return end(wipe());
}

/* Asked at each read: lockdown or the real root may have begun since the open. */
static bool allows_raw_reads(void)
{
	if (now.locked)
		return false;
	if (now.state == PUFKEY_STATE_ENROLLING)
		return !security_locked_down(LOCKDOWN_DEV_MEM);
	/* The boot configuration asked for this, and lockdown trusts that. */
	return now.state == PUFKEY_STATE_NO_KEY && config->provision &&
	       pufkey_in_initramfs() && !pufkey_config_pins_helper(config);
}

static size_t bytes_within(size_t total, u64 offset, size_t bytes)
{
	return offset < total ? min_t(size_t, bytes, total - offset) : 0;
}

ssize_t pufkey_machine_read_raw(u64 offset, u8 *buffer, size_t bytes)
{
	begin();
	if (!allows_raw_reads())
		return end(-EPERM);
	bytes = bytes_within(puf.source->bytes, offset, bytes);
	return end(bytes ? pufkey_source_read(next_read(), offset, buffer, bytes) : 0) ?: bytes;
}

static ssize_t read_file(const struct pufkey_file *file, u64 offset, u8 *buffer, size_t bytes)
{
	begin();
	if (!file->data)
		return end(-ENODATA);
	bytes = bytes_within(file->bytes, offset, bytes);
	if (bytes)
		memcpy(buffer, file->data + offset, bytes);
	return end(0) ?: bytes;
}

ssize_t pufkey_machine_read_helper(u64 offset, u8 *buffer, size_t bytes)
{
	return read_file(&puf.storage.helper_file, offset, buffer, bytes);
}

ssize_t pufkey_machine_read_renewed(u64 offset, u8 *buffer, size_t bytes)
{
	return read_file(&puf.storage.renewed_file, offset, buffer, bytes);
}

void pufkey_machine_hibernate(void)
{
	begin();
	if (!now.locked)
		forget("the root was dropped for hibernation, and has not come back");
	end(0);
}

/* SRAM that lost its power during the sleep holds a new read. */
void pufkey_machine_resume(void)
{
	begin();
	if (now.state == PUFKEY_STATE_READY && pufkey_root_is_needed(config) && !now.locked &&
	    pufkey_root_absence())
		pufkey_unlock_again(&puf);
	if (now.wipe == PUFKEY_WIPE_DONE || now.wipe == PUFKEY_WIPE_FAILED)
		wipe();
	else if (now.wipe == PUFKEY_WIPE_HELD && pufkey_source_wipe(puf.source))
		wipe();
	end(0);
}
