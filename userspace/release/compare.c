// SPDX-License-Identifier: GPL-2.0
/* What a device that was enrolled under one release would lose under another. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "release.h"

struct comparison {
	const struct release *old, *new;
	unsigned int problems;
};

__printf(2, 3)
static void object(struct comparison *comparison, const char *format, ...)
{
	va_list arguments;

	comparison->problems++;
	fputs("problem: ", stdout);
	va_start(arguments, format);
	vprintf(format, arguments);
	va_end(arguments);
	putchar('\n');
}

static bool differs(const struct comparison *c, enum setting setting)
{
	return strcmp(c->old->setting[setting], c->new->setting[setting]) != 0;
}

static bool gained(const struct comparison *c, enum setting setting)
{
	return differs(c, setting) && *c->new->setting[setting];
}

static bool lost(const struct comparison *c, enum setting setting)
{
	return differs(c, setting) && !*c->new->setting[setting];
}

static const char *place(const struct release *release)
{
	return release->setting[*release->setting[SETTING_SOURCE] ? SETTING_SOURCE : SETTING_PHYS];
}

static void compare_window(struct comparison *c)
{
	const struct pufkey_policy *policy = c->old->has_policy ? &c->old->policy : NULL;
	const unsigned long long size = strtoull(c->new->setting[SETTING_SIZE], NULL, 0);
	const unsigned long long in_use = policy ? policy->offset_bytes + policy->window_bytes :
					  strtoull(c->old->setting[SETTING_SIZE], NULL, 0);

	if (strcmp(place(c->old), place(c->new)) != 0)
		object(c, "the PUF moves from %s to %s, so no enrolled device would get its keys",
			place(c->old), place(c->new));
	else if (size && size < in_use)
		object(c, "the window shrinks to %llu bytes, and a device that uses up to %llu would get no keys",
			size, in_use);
}

static bool admits_same_files(const struct pufkey_policy *old, const struct pufkey_policy *new)
{
	return pufkey_same_subcode(&old->shape, &new->shape) &&
	       old->shape.helper_bytes == new->shape.helper_bytes &&
	       !memcmp(old->model_digest, new->model_digest, sizeof(old->model_digest));
}

static void compare_policy(struct comparison *c)
{
	if (!differs(c, SETTING_POLICY_DIGEST))
		return;
	if (lost(c, SETTING_POLICY_DIGEST))
		object(c, "the policy is gone, so the module would take forged helper files, and could not enroll");
	else if (!*c->old->setting[SETTING_POLICY_DIGEST])
		object(c, "there is a new policy, which would reject every helper file that was made without it");
	else if (!c->old->has_policy || !c->new->has_policy)
		object(c, "the policy's digest changes, so it may reject every enrolled device; add each release's policy.bin to find out");
	else if (!admits_same_files(&c->old->policy, &c->new->policy))
		object(c, "the policy changes, and would reject the helper file of every enrolled device");
	else if (c->old->policy.self_enroll && !c->new->policy.self_enroll)
		object(c, "the policy no longer lets the module enroll or renew a helper file");
	else
		puts("note: the policy changes, but takes the same helper files");
}

static void compare_options(struct comparison *c)
{
	if (differs(c, SETTING_SALT))
		object(c, "the salt changes, and with it every key and the device ID, so no volume would open");
	if (gained(c, SETTING_DIGEST))
		object(c, "another helper file is pinned, so a device without that file would get no keys");
	if (gained(c, SETTING_MODEL_DIGEST))
		object(c, "another fleet model is pinned, so a device enrolled without it would get no keys");
	if (lost(c, SETTING_HOLD_ROOT))
		object(c, "hold_root is gone, so sealed blobs would not open");
	if (differs(c, SETTING_INVERT) && *c->old->setting[SETTING_INVERT])
		object(c, "invert is gone, so the warm reboot into this release would give no keys");
	if (gained(c, SETTING_INVERT))
		puts("note: invert is new, so falling back to the old release takes a power cycle");
	if (*c->old->setting[SETTING_WIPE] || *c->new->setting[SETTING_WIPE])
		puts("note: after a boot with wipe, the other release gets its keys only after a power cycle");
}

static void compare_key(struct comparison *c, const struct pufkey_key_spec *key)
{
	for (size_t i = 0; i < c->new->key_count; i++) {
		const struct pufkey_key_spec *other = &c->new->key[i];

		if (other->type == key->type && other->bytes == key->bytes &&
		    !strcmp(other->name, key->name))
			return;
	}
	object(c, "the key %s:%s:%zu is gone, and one of another type, name or length opens nothing that it protects",
		pufkey_key_type_name(key->type), key->name, key->bytes);
}

static void compare_volume(struct comparison *c, const struct release_volume *volume)
{
	for (size_t i = 0; i < c->new->volume_count; i++) {
		const struct release_volume *other = &c->new->volume[i];

		if (strcmp(other->name, volume->name) != 0)
			continue;
		if (strcmp(other->partition, volume->partition) != 0)
			printf("note: volume %s moves from %s to %s, which must be the same partition\n",
			       volume->name, volume->partition, other->partition);
		return;
	}
	object(c, "volume %s is gone, and its partition opens under no other name", volume->name);
}

unsigned int release_compare(const struct release *old, const struct release *new)
{
	struct comparison c = { .old = old, .new = new };

	compare_window(&c);
	compare_policy(&c);
	compare_options(&c);
	for (size_t i = 0; i < old->key_count; i++)
		compare_key(&c, &old->key[i]);
	for (size_t i = 0; i < old->volume_count; i++)
		compare_volume(&c, &old->volume[i]);
	return c.problems;
}
