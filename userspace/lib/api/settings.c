// SPDX-License-Identifier: GPL-2.0
/* Checks each setting by itself. inputs.c checks them against each other. */
#include "settings.h"

#include <stdio.h>
#include <stdlib.h>

#include "describe.h"
#include "lib/base/parse.h"
#include "lib/codes/codefile.h"
#include "lib/dump/dump.h"
#include "lib/enroll/escrow.h"

struct change {
	struct libpufkey_settings *settings;
	const char *name;
	const char *text;	/* the value, or the label of @data */
	const void *data;
	size_t bytes;
};

const struct libpufkey_settings *pufkey_settings(const struct libpufkey_settings *settings)
{
	static const struct libpufkey_settings defaults;

	return settings ? settings : &defaults;
}

struct libpufkey_settings *libpufkey_settings_new(void)
{
	return pufkey_call_alloc(sizeof(struct libpufkey_settings));
}

void libpufkey_settings_free(struct libpufkey_settings *settings)
{
	if (!settings)
		return;
	pufkey_free(settings->model);
	pufkey_free(settings->old_model);
	pufkey_free(settings->code);
	pufkey_free(settings->policy);
	pufkey_free(settings->root);
	libpufkey_helper_free(settings->replaces);
	pufkey_reads_free(&settings->others);
	pufkey_free(settings);
}

void libpufkey_settings_progress(struct libpufkey_settings *settings,
				 void (*show)(void *context, const char *step, size_t done,
					      size_t total),
				 void *context)
{
	settings->request.progress = (struct pufkey_progress){ show, context };
}

static const char *parse_noise(const char *text, double *noise)
{
	char *end;

	*noise = strtod(text, &end);
	if (*end == '%') {
		*noise /= 100;
		end++;
	}
	return !*end && *noise >= 1e-6 && *noise < 0.5 ? NULL :
	       "a share above 0 and below 0.5, such as 0.15";
}

/* 1 for @first, 2 for @second, or 0. */
static unsigned int which(const char *text, const char *first, const char *second)
{
	if (!strcmp(text, first))
		return 1;
	return strcmp(text, second) ? 0 : 2;
}

static const char *parse_switch(const char *text, bool *on)
{
	*on = !strcmp(text, "yes");
	return which(text, "yes", "no") ? NULL : "yes or no";
}

/* Returns NULL, or what the value must be, or "" if there is no such setting. */
static const char *convert(struct libpufkey_settings *to, const char *name, const char *text)
{
	struct pufkey_request *request = &to->request;

	if (!strcmp(name, "profile")) {
		const int profile = pufkey_profile_find(text);

		to->profile = (enum pufkey_profile_id)profile;
		return profile >= 0 ? NULL :
		       "sram, ro, sram-compact, ro-compact, paper-384-8, paper-384-11, paper-512-8, paper-512-11 or compact";
	}
	if (!strcmp(name, "noise"))
		return parse_noise(text, &request->noise);
	if (!strcmp(name, "strength")) {
		request->strength = 128 * which(text, "128", "256");
		return request->strength ? NULL : "128 or 256";
	}
	if (!strcmp(name, "max-bytes"))
		return !pufkey_parse_bytes(text, &request->max_bytes) &&
		       request->max_bytes >= PUFKEY_HELPER_MIN_BYTES ? NULL :
		       "a number of bytes from 52 up";
	if (!strcmp(name, "offset"))
		return pufkey_parse_bytes(text, &request->range.offset);
	if (!strcmp(name, "length"))
		return !pufkey_parse_bytes(text, &request->range.length) &&
		       request->range.length ? NULL : "a number of bytes from 1 to 1024M";
	if (!strcmp(name, "front-end")) {
		request->front_end = (enum pufkey_front_end)which(text, "pairs", "cells");
		return request->front_end ? NULL : "pairs or cells";
	}
	if (!strcmp(name, "format")) {
		snprintf(to->format, sizeof(to->format), "%s", text);
		return pufkey_read_format_known(text) ? NULL : pufkey_read_formats();
	}
	if (!strcmp(name, "salt")) {
		snprintf(to->salt, sizeof(to->salt), "%s", text);
		return pufkey_salt_check(text);
	}
	if (!strcmp(name, "endian")) {
		to->big_endian = !strcmp(text, "big");
		to->little_endian = !strcmp(text, "little");
		return which(text, "little", "big") ? NULL : "little or big";
	}
	if (!strcmp(name, "base"))
		return pufkey_parse_address(text, &to->placement.base);
	if (!strcmp(name, "window"))
		return pufkey_parse_window(text, &to->placement.window);
	if (!strcmp(name, "old-window"))
		return pufkey_parse_window(text, &to->old_window);
	if (!strcmp(name, "reuse-cells"))
		return parse_switch(text, &request->reuse);
	if (!strcmp(name, "copies"))
		return parse_switch(text, &request->copies);
	if (!strcmp(name, "self-enroll"))
		return parse_switch(text, &request->self_enroll);
	if (!strcmp(name, "chips"))
		return parse_switch(text, &to->chips);
	return strcmp(name, "plot") ? "" : parse_switch(text, &to->plot);
}

static enum libpufkey_result set(struct pufkey_call *call)
{
	const struct change *change = call->arguments;
	struct libpufkey_settings changed = *change->settings;
	const char *wanted = convert(&changed, change->name, change->text);

	if (wanted && !*wanted)
		return pufkey_bad_setting(call, "no setting named '%s' takes text; see libpufkey(3)",
					  change->name);
	if (wanted)
		return pufkey_bad_setting(call, "{%s} cannot be '%s': it takes %s", change->name,
					  change->text, wanted);
	*change->settings = changed;
	return LIBPUFKEY_OK;
}

enum libpufkey_result libpufkey_settings_set(struct libpufkey_settings *settings,
					     const char *name, const char *value,
					     struct libpufkey_report **report)
{
	const struct change change = { settings, name, value, NULL, 0 };

	return pufkey_call(set, &change, report);
}

static enum libpufkey_result load_model(struct pufkey_call *call, struct pufkey_model_file **to)
{
	const struct change *change = call->arguments;
	struct pufkey_model_file *model = pufkey_alloc(1, sizeof(*model) + change->bytes);
	struct pufkey_hash *hash = pufkey_hash_new();
	enum pufkey_status status = PUFKEY_CRYPTO_FAILED;

	if (change->bytes)
		memcpy(model->file, change->data, change->bytes);
	if (hash)
		status = pufkey_model_parse(&model->parsed, hash, model->file, change->bytes);
	pufkey_hash_free(hash);
	if (status) {
		pufkey_free(model);
		return pufkey_bad_input(call, "%s: %s", change->text, pufkey_status_text(status));
	}
	pufkey_describe_model(call->report, &model->parsed, change->bytes);
	pufkey_free(*to);
	*to = model;
	return LIBPUFKEY_OK;
}

static enum libpufkey_result load_code(struct pufkey_call *call, struct pufkey_design **to)
{
	const struct change *change = call->arguments;
	struct pufkey_design *design = pufkey_alloc(1, sizeof(*design));
	struct pufkey_error error;

	if (pufkey_codefile_parse(design, change->text, change->data, change->bytes, &error)) {
		pufkey_free(design);
		return pufkey_bad_input(call, "%s", error.text);
	}
	pufkey_free(*to);
	*to = design;
	return LIBPUFKEY_OK;
}

static enum libpufkey_result load_policy(struct pufkey_call *call, struct pufkey_policy **to)
{
	const struct change *change = call->arguments;
	struct pufkey_policy *policy = pufkey_alloc(1, sizeof(*policy));
	struct pufkey_hash *hash = pufkey_hash_new();
	enum pufkey_status status = PUFKEY_CRYPTO_FAILED;

	if (hash)
		status = pufkey_policy_parse(policy, hash, change->data, change->bytes);
	pufkey_hash_free(hash);
	if (!status && !pufkey_describe_policy(call->report, policy))
		status = PUFKEY_BAD_POLICY;
	if (status) {
		pufkey_free(policy);
		return pufkey_bad_input(call, "%s: %s", change->text, pufkey_status_text(status));
	}
	pufkey_free(*to);
	*to = policy;
	memcpy(&change->settings->policy_file, change->data, change->bytes);
	return LIBPUFKEY_OK;
}

static enum libpufkey_result load_secret(struct pufkey_call *call, u8 **to)
{
	const struct change *change = call->arguments;
	u8 *root = pufkey_alloc(PUFKEY_ROOT_BYTES, 1);

	if (pufkey_escrow_parse(root, change->text, change->data, change->bytes,
				&call->findings)) {
		pufkey_free(root);
		return LIBPUFKEY_REFUSED;
	}
	pufkey_free(*to);
	*to = root;
	return LIBPUFKEY_OK;
}

/* Anything may be replaced. Only a helper file can share cells with the new one. */
static enum libpufkey_result load_replaced(struct pufkey_call *call,
					   struct libpufkey_helper **to)
{
	const struct change *change = call->arguments;
	struct libpufkey_helper *helper = NULL;

	if (pufkey_helper_copy(&helper, change->text, change->data, change->bytes) ==
	    PUFKEY_CRYPTO_FAILED)
		return pufkey_bad_input(call, "%s", pufkey_status_text(PUFKEY_CRYPTO_FAILED));
	libpufkey_helper_free(*to);
	*to = helper;
	return LIBPUFKEY_OK;
}

/* Each file adds to those before it. */
static enum libpufkey_result load_others(struct pufkey_call *call, struct pufkey_reads *to)
{
	const struct change *change = call->arguments;
	const struct pufkey_read_options reading = pufkey_settings_reading(change->settings);
	struct pufkey_error error;

	if (pufkey_reads_parse(to, change->text, change->bytes ? change->data : "", change->bytes,
			       &reading, &error))
		return pufkey_bad_input(call, "%s", error.text);
	return LIBPUFKEY_OK;
}

static enum libpufkey_result load(struct pufkey_call *call)
{
	const struct change *change = call->arguments;
	struct libpufkey_settings *settings = change->settings;

	if (!strcmp(change->name, "model"))
		return load_model(call, &settings->model);
	if (!strcmp(change->name, "old-model"))
		return load_model(call, &settings->old_model);
	if (!strcmp(change->name, "code"))
		return load_code(call, &settings->code);
	if (!strcmp(change->name, "policy"))
		return load_policy(call, &settings->policy);
	if (!strcmp(change->name, "secret"))
		return load_secret(call, &settings->root);
	if (!strcmp(change->name, "others"))
		return load_others(call, &settings->others);
	if (!strcmp(change->name, "replaces"))
		return load_replaced(call, &settings->replaces);
	return pufkey_bad_setting(call, "no setting named '%s' takes a file; see libpufkey(3)",
				  change->name);
}

enum libpufkey_result libpufkey_settings_load(struct libpufkey_settings *settings,
					      const char *name, const char *label,
					      const void *data, size_t bytes,
					      struct libpufkey_report **report)
{
	const struct change change = { settings, name, label, data, bytes };

	return pufkey_call(load, &change, report);
}
