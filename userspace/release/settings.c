// SPDX-License-Identifier: GPL-2.0
/* One setting at a time, by the rules of kmod/config.c. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "lib/base/hex.h"
#include "release.h"

enum form { FORM_TEXT, FORM_NUMBER, FORM_DIGEST, FORM_FLAG };

static const struct {
	const char *name;
	enum form form;
} settings[SETTING_COUNT] = {
	[SETTING_PHYS] = { "phys", FORM_NUMBER },
	[SETTING_SIZE] = { "size", FORM_NUMBER },
	[SETTING_SOURCE] = { "source", FORM_TEXT },
	[SETTING_SALT] = { "salt", FORM_TEXT },
	[SETTING_POLICY_DIGEST] = { "policy_digest", FORM_DIGEST },
	[SETTING_DIGEST] = { "digest", FORM_DIGEST },
	[SETTING_MODEL_DIGEST] = { "model_digest", FORM_DIGEST },
	[SETTING_WIPE] = { "wipe", FORM_FLAG },
	[SETTING_INVERT] = { "invert", FORM_FLAG },
	[SETTING_HOLD_ROOT] = { "hold_root", FORM_FLAG },
};

static bool spell_number(const char *value, char text[RELEASE_TEXT_BYTES])
{
	char *end;

	errno = 0;
	snprintf(text, RELEASE_TEXT_BYTES, "%#llx", strtoull(value, &end, 0));
	/* The module takes 0 for a setting that is missing. */
	return isdigit((u8)value[0]) && !errno && !*end && strcmp(text, "0") != 0;
}

static bool spell_digest(const char *value, char text[RELEASE_TEXT_BYTES])
{
	size_t length = 0;

	for (; length < 2 * (size_t)PUFKEY_DIGEST_BYTES && isxdigit((u8)value[length]); length++)
		text[length] = (char)tolower((u8)value[length]);
	return length == 2 * (size_t)PUFKEY_DIGEST_BYTES && !value[length];
}

static bool spell_flag(const char *value, char text[RELEASE_TEXT_BYTES])
{
	const bool on = !*value || strchr("1yYtT", *value) || !strncasecmp(value, "on", 2);

	text[0] = on ? '1' : '\0';
	return on || strchr("0nNfF", *value) || !strncasecmp(value, "of", 2);
}

/* Gives equal values one spelling, in @text, which is zeroed. False if @value is malformed. */
static bool spell(enum form form, const char *value, char text[RELEASE_TEXT_BYTES])
{
	switch (form) {
	case FORM_NUMBER:
		return spell_number(value, text);
	case FORM_DIGEST:
		return spell_digest(value, text);
	case FORM_FLAG:
		return spell_flag(value, text);
	default:
		return *value && snprintf(text, RELEASE_TEXT_BYTES, "%s", value) < RELEASE_TEXT_BYTES;
	}
}

int release_add_key(struct release *release, const char *text, size_t length,
		    struct pufkey_error *error)
{
	struct pufkey_key_spec *key = &release->key[release->key_count];
	const char *problem = release->key_count == RELEASE_MAX_KEYS ? "there are too many" :
			      pufkey_key_spec_parse(key, text, length);

	for (const struct pufkey_key_spec *old = release->key; !problem && old < key; old++)
		if (old->type == key->type && !strcmp(old->name, key->name))
			problem = "a type and name are listed twice";
	if (problem)
		return pufkey_fail(error, "%s has a bad key: %s; mend the list of keys",
				   release->directory, problem);
	release->key_count++;
	return 0;
}

static int replace_keys(struct release *release, const char *list, struct pufkey_error *error)
{
	release->key_count = 0;
	while (*list) {
		const size_t length = strcspn(list, ",");

		if (release_add_key(release, list, length, error))
			return -1;
		list += length + !!list[length];
	}
	return 0;
}

int release_set(struct release *release, const char *name, const char *value,
		struct pufkey_error *error)
{
	char text[RELEASE_TEXT_BYTES] = "";
	size_t i = 0;

	if (!strcmp(name, "keys"))
		return replace_keys(release, value, error);
	while (i < SETTING_COUNT && strcmp(settings[i].name, name) != 0)
		i++;
	if (i == SETTING_COUNT)
		return 0;
	if (!spell(settings[i].form, value, text))
		return pufkey_fail(error, "the module would refuse the value of %s in %s; mend it",
				   name, release->directory);
	if (*text && *release->setting[i] && strcmp(text, release->setting[i]) != 0)
		return pufkey_fail(error,
				   "%s has two values for %s, so the module would give no keys; remove one",
				   release->directory, name);
	if (*text)
		memcpy(release->setting[i], text, sizeof(text));
	return 0;
}

int release_set_policy(struct release *release, const u8 *file, size_t bytes,
		       struct pufkey_error *error)
{
	struct pufkey_hash *hash = pufkey_hash_new();
	const enum pufkey_status status =
		hash ? pufkey_policy_parse(&release->policy, hash, file, bytes) : PUFKEY_CRYPTO_FAILED;
	char digest[2 * PUFKEY_DIGEST_BYTES + 1];

	pufkey_hash_free(hash);
	if (status)
		return pufkey_fail(error, "%s: %s", release->directory, pufkey_status_text(status));
	release->has_policy = true;
	return release_set(release, "policy_digest",
			   pufkey_hex(digest, release->policy.digest, PUFKEY_DIGEST_BYTES), error);
}
