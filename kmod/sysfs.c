// SPDX-License-Identifier: GPL-2.0
/*
 * /sys/kernel/pufkey. It belongs to the module, not to the device, so that it
 * can also say why no device is bound.
 */
#include <linux/capability.h>
#include <linux/kobject.h>
#include <linux/sysfs.h>
#include <pufkey/wava.h>

#include "keyring.h"
#include "machine.h"
#include "sysfs.h"
#include "compat.h"

static const struct pufkey_config *config;
static struct kobject *directory;

/* Defines NAME_show(). Its last two arguments may use @view. */
#define DEFINE_SHOW(name, available, ...)				\
static ssize_t name##_show(struct kobject *kobj,			\
			   struct kobj_attribute *attr, char *buf)	\
{									\
	struct pufkey_view view;					\
									\
	pufkey_machine_view(&view);					\
	return (available) ? sysfs_emit(buf, __VA_ARGS__) : -ENODATA;	\
}

static bool ready(const struct pufkey_view *view)
{
	return view->state == PUFKEY_STATE_READY;
}

static const char *const wipe_words[] = {
	[PUFKEY_WIPE_NONE] = "none",
	[PUFKEY_WIPE_PENDING] = "pending",
	[PUFKEY_WIPE_HELD] = "held",
	[PUFKEY_WIPE_DONE] = "done",
	[PUFKEY_WIPE_FAILED] = "failed",
};

DEFINE_SHOW(state, true, "%s\n", pufkey_state_name(&view))
DEFINE_SHOW(pinned, true, "%d\n", pufkey_config_pins_helper(config))
DEFINE_SHOW(salted, true, "%d\n", !!*config->salt)
DEFINE_SHOW(wipe, true, "%s\n", wipe_words[view.wipe])
DEFINE_SHOW(keyring, true, "%d\n", pufkey_keyring_serial())
DEFINE_SHOW(lock, true, "%d\n", view.locked)
DEFINE_SHOW(confirmable, true, "%d\n", ready(&view) && view.outcome.confirmable)
DEFINE_SHOW(confirmed, true, "%d\n", ready(&view) && view.outcome.confirmed)
DEFINE_SHOW(id, ready(&view), "%*phN\n", PUFKEY_ID_BYTES, view.outcome.id)
DEFINE_SHOW(digest, ready(&view), "%*phN\n", PUFKEY_DIGEST_BYTES, view.outcome.digest)
DEFINE_SHOW(margin, ready(&view), "%u\n", view.outcome.margin_percent)

static ssize_t message_show(struct kobject *kobj, struct kobj_attribute *attr, char *buf)
{
	struct pufkey_view view;

	pufkey_machine_view(&view);
	switch (view.state) {
	case PUFKEY_STATE_WAITING:
		return sysfs_emit(buf, "the driver of the PUF, of its clock or power domain, of the helper data's storage or of the node's parent bus has not appeared; load it\n");
	case PUFKEY_STATE_ENROLLING:
		return sysfs_emit(buf, "raw reads are on offer; run \"pufkey capture\", then reload without enroll=1\n");
	case PUFKEY_STATE_READY:
		return sysfs_emit(buf, "keys installed: %u; decoder: %s\n", config->key_count,
				  pufkey_backend_name(pufkey_backend_best()));
	default:
		return sysfs_emit(buf, "%s\n", view.fault.text);
	}
}

static ssize_t keys_show(struct kobject *kobj, struct kobj_attribute *attr,
			 char *buf)
{
	const struct pufkey_key_spec *spec = config->keys;
	struct pufkey_view view;
	unsigned int i;
	int length = 0;

	pufkey_machine_view(&view);
	for (i = 0; ready(&view) && i < config->key_count; i++, spec++)
		length += sysfs_emit_at(buf, length, "%s:%s:%zu\n",
					pufkey_key_type_name(spec->type),
					spec->name, spec->bytes);
	return length;
}

static int add_protection(char *buf, int length, const char *kind, const char *origin)
{
	return origin ? sysfs_emit_at(buf, length, "%s %s\n", kind, origin) : 0;
}

static ssize_t protection_show(struct kobject *kobj, struct kobj_attribute *attr,
			       char *buf)
{
	int length = 0;

	length += add_protection(buf, length, "policy", config->policy_origin);
	length += add_protection(buf, length, "digest", READ_ONCE(config->cell_pin.origin));
	length += add_protection(buf, length, "digest", config->helper_pin.origin);
	return length ?: sysfs_emit(buf, "none\n");
}

/* sysfs passes on a page at a time. The first has the file, and the rest pad it. */
static ssize_t helper_write(struct file *file, struct kobject *kobj,
			    pufkey_bin_attribute *attr, char *buf, loff_t offset,
			    size_t count)
{
	const struct pufkey_file given = { buf, count };

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	return offset ? count : pufkey_machine_try(&given) ?: count;
}

static ssize_t helper_read(struct file *file, struct kobject *kobj,
			   pufkey_bin_attribute *attr, char *buf, loff_t offset, size_t count)
{
	return pufkey_machine_read_helper(offset, buf, count);
}

static ssize_t renewed_read(struct file *file, struct kobject *kobj,
			    pufkey_bin_attribute *attr, char *buf, loff_t offset, size_t count)
{
	return pufkey_machine_read_renewed(offset, buf, count);
}

static struct bin_attribute helper_attr = {
	.attr = { .name = "helper", .mode = 0600 },
	.read = helper_read,
	.write = helper_write,
};

static struct bin_attribute renewed_attr = {
	.attr = { .name = "renewed", .mode = 0400 },
	.read = renewed_read,
};

static ssize_t trigger(int (*event)(void), const char *buf, size_t count)
{
	bool on;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (kstrtobool(buf, &on) || !on)
		return -EINVAL;
	return event() ?: (ssize_t)count;
}

/* Defines NAME_store(), with which a 1 brings the machine that event. */
#define DEFINE_TRIGGER(name)						\
static ssize_t name##_store(struct kobject *kobj,			\
			    struct kobj_attribute *attr,		\
			    const char *buf, size_t count)		\
{									\
	return trigger(pufkey_machine_##name, buf, count);		\
}

DEFINE_TRIGGER(enroll)
DEFINE_TRIGGER(lock)
DEFINE_TRIGGER(retry)
DEFINE_TRIGGER(wipe)

static struct kobj_attribute state_attr = __ATTR_RO(state);
static struct kobj_attribute message_attr = __ATTR_RO(message);
static struct kobj_attribute pinned_attr = __ATTR_RO(pinned);
static struct kobj_attribute protection_attr = __ATTR_RO(protection);
static struct kobj_attribute salted_attr = __ATTR_RO(salted);
static struct kobj_attribute wipe_attr = __ATTR_RW(wipe);
static struct kobj_attribute id_attr = __ATTR_RO(id);
static struct kobj_attribute digest_attr = __ATTR_RO(digest);
static struct kobj_attribute margin_attr = __ATTR_RO_MODE(margin, 0400);
static struct kobj_attribute keys_attr = __ATTR_RO(keys);
static struct kobj_attribute keyring_attr = __ATTR_RO(keyring);
static struct kobj_attribute lock_attr = __ATTR_RW(lock);
static struct kobj_attribute retry_attr = __ATTR_WO(retry);
static struct kobj_attribute enroll_attr = __ATTR_WO(enroll);
static struct kobj_attribute confirmable_attr = __ATTR_RO(confirmable);
static struct kobj_attribute confirmed_attr = __ATTR_RO(confirmed);

static struct attribute *attributes[] = {
	&state_attr.attr, &message_attr.attr, &pinned_attr.attr, &id_attr.attr,
	&digest_attr.attr, &margin_attr.attr, &keys_attr.attr, &lock_attr.attr,
	&wipe_attr.attr, &retry_attr.attr, &protection_attr.attr,
	&salted_attr.attr, &keyring_attr.attr, &enroll_attr.attr,
	&confirmable_attr.attr, &confirmed_attr.attr, NULL
};

static const struct attribute_group group = { .attrs = attributes };

struct kobject *pufkey_sysfs_directory(void)
{
	return directory;
}

void pufkey_sysfs_notify(void)
{
	sysfs_notify(directory, NULL, "state");
}

/*
 * "rmmod -f" removes even a locked module, so the switch needs a trace that outlives
 * it. The empty directory is that trace. It has no code or data of the module's,
 * nobody can remove it, and it keeps older versions from loading too.
 */
static bool was_locked(void)
{
	struct kernfs_node *trace = sysfs_get_dirent(kernel_kobj->sd, KBUILD_MODNAME);

	sysfs_put(trace);
	return trace;
}

int pufkey_sysfs_init(const struct pufkey_config *loaded, struct pufkey_fault *fault)
{
	int ret;

	config = loaded;
	if (was_locked())
		return pufkey_fail(fault, -EPERM, PUFKEY_CAUSE_OTHER,
				   "the switch was thrown earlier in this boot; reboot");
	directory = kobject_create_and_add(KBUILD_MODNAME, kernel_kobj);
	if (!directory)
		return -ENOMEM;
	ret = sysfs_create_group(directory, &group) ?:
	      sysfs_create_bin_file(directory, &helper_attr) ?:
	      sysfs_create_bin_file(directory, &renewed_attr);
	if (ret)
		kobject_put(directory);
	return ret;
}

void pufkey_sysfs_exit(void)
{
	sysfs_remove_bin_file(directory, &renewed_attr);
	sysfs_remove_bin_file(directory, &helper_attr);
	sysfs_remove_group(directory, &group);
	if (!pufkey_machine_is_locked())
		kobject_put(directory);
}
