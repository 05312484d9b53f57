// SPDX-License-Identifier: GPL-2.0
#include "inputs.h"

struct operation {
	enum libpufkey_result (*work)(struct pufkey_inputs *inputs);
	const struct libpufkey_helper *helper;
	const struct libpufkey_reads *reads;
	const struct libpufkey_settings *settings;
	void *extra;
};

static enum libpufkey_result operate(struct pufkey_call *call)
{
	const struct operation *operation = call->arguments;
	const struct pufkey_reads *list = &operation->reads->list;
	struct pufkey_inputs inputs = {
		.call = call,
		.settings = pufkey_settings(operation->settings),
		.helper = operation->helper,
		.extra = operation->extra,
		.reads = *list,
	};
	enum libpufkey_result result;

	if (!list->count)
		return pufkey_bad_input(call, "there are no reads; add some");
	inputs.reads.read = pufkey_copy(list->read, list->count * sizeof(*list->read));
	result = operation->work(&inputs);
	pufkey_free(inputs.others.read);
	pufkey_free(inputs.reads.read);
	return result;
}

enum libpufkey_result pufkey_operate(enum libpufkey_result (*work)(struct pufkey_inputs *inputs),
				     const struct libpufkey_helper *helper,
				     const struct libpufkey_reads *reads,
				     const struct libpufkey_settings *settings, void *extra,
				     struct libpufkey_report **report)
{
	const struct operation operation = { work, helper, reads, settings, extra };

	return pufkey_call(operate, &operation, report);
}

enum libpufkey_result pufkey_inputs_narrow(struct pufkey_inputs *inputs)
{
	struct pufkey_error error;

	if (pufkey_reads_narrow(&inputs->reads, &inputs->settings->placement, &error) ||
	    pufkey_reads_check_start(&inputs->reads, &error))
		return pufkey_bad_input(inputs->call, "%s", error.text);
	return LIBPUFKEY_OK;
}

/* Reads that do not line up would share nothing, and so vouch for what they never saw. */
static enum libpufkey_result take_others(struct pufkey_inputs *inputs)
{
	const struct pufkey_reads *given = &inputs->settings->others;
	const struct pufkey_read *own = inputs->reads.read;
	struct pufkey_reads *others = &inputs->others;
	struct pufkey_error error;

	if (!given->count)
		return LIBPUFKEY_OK;
	if (inputs->counts || given->kind != PUFKEY_READ_MEMORY)
		return pufkey_bad_input(inputs->call,
					"{others} is for memory; what the counts of several chips share is removed by {model}");
	*others = *given;
	others->read = pufkey_copy(given->read, given->count * sizeof(*given->read));
	if (pufkey_reads_narrow(others, &inputs->settings->placement, &error))
		return pufkey_bad_input(inputs->call, "%s", error.text);
	for (size_t r = 0; r < others->count; r++) {
		const struct pufkey_read *other = &others->read[r];

		if (other->address.known && own->address.known &&
		    other->address.value != own->address.value)
			return pufkey_bad_input(inputs->call,
						"%s and %s start at different addresses; name a part that both hold with {window}",
						other->name, own->name);
		if (other->bytes < own->bytes)
			pufkey_warn(&inputs->call->findings, "lengths-differ",
				    "%s is shorter than %s, so only %zu bytes of the boards are compared",
				    other->name, own->name, other->bytes);
	}
	inputs->request.others = (struct pufkey_others){ others->read, others->count };
	return LIBPUFKEY_OK;
}

enum libpufkey_result pufkey_inputs_need_model(const struct pufkey_inputs *inputs)
{
	return pufkey_bad_input(inputs->call,
				"ring-oscillator counts need a fleet model, or part of the key would be the same on every chip; make one with 'pufkey model', and give {model}");
}

void pufkey_inputs_keep(struct pufkey_inputs *inputs, const struct pufkey_helper *old,
			struct pufkey_range cells)
{
	struct pufkey_request *request = &inputs->request;
	const struct pufkey_range range = request->range;
	struct pufkey_shape shape = old->shape;

	if (!request->family || pufkey_family(shape.family) != pufkey_family(request->family) ||
	    cells.length != old->window_bytes || cells.offset < range.offset ||
	    (range.length && cells.offset + cells.length > range.offset + range.length) ||
	    (request->model && memcmp(old->model_id, request->model->digest, PUFKEY_MODEL_ID_BYTES) != 0))
		return;
	shape.offset_bytes = cells.offset;
	shape.helper_bytes = 0;
	if (!pufkey_under_policy(request))
		request->keep = shape;
	request->old_kept = pufkey_same_subcode(&shape, &request->keep);
}

static enum libpufkey_result take_policy(struct pufkey_inputs *inputs)
{
	const struct libpufkey_settings *settings = inputs->settings;
	const struct pufkey_policy *policy = settings->policy;
	struct pufkey_request *request = &inputs->request;
	const bool counts = policy->front_end == PUFKEY_FRONT_COUNTS;

	if ((settings->profile && settings->profile != pufkey_family(policy->shape.family)->profile) ||
	    request->design || request->noise || request->strength || request->max_bytes ||
	    request->range.offset || request->range.length || request->front_end)
		return pufkey_bad_setting(inputs->call,
					  "{policy} fixes the cells and the code; leave out {profile}, {code}, {noise}, {strength}, {max-bytes}, {offset}, {length} and {front-end}");
	if (counts && !request->model)
		return pufkey_inputs_need_model(inputs);
	if (counts != inputs->counts)
		return pufkey_bad_input(inputs->call,
					"the policy is for memory, not for ring-oscillator counts; give dumps of that memory, and no {model}");
	if (counts && memcmp(policy->model_digest, request->model->digest, PUFKEY_DIGEST_BYTES) != 0)
		return pufkey_bad_input(inputs->call,
					"the policy names another fleet model; give the {model} that it was made with");
	pufkey_request_policy(request, policy);
	return LIBPUFKEY_OK;
}

/* With no profile named, a limit on the length means format 2, and so does an old file of it. */
static enum libpufkey_result choose_family(struct pufkey_inputs *inputs)
{
	const enum pufkey_profile_id profile = inputs->settings->profile;
	struct pufkey_request *request = &inputs->request;
	const bool open = !profile && !request->design && request->front_end != PUFKEY_FRONT_CELLS;

	if (inputs->settings->policy)
		return take_policy(inputs);
	if (profile == PUFKEY_PROFILE_SRAM_COMPACT || profile == PUFKEY_PROFILE_RO_COMPACT ||
	    (open && (request->max_bytes || (inputs->helper && inputs->helper->parsed.shape.family))))
		request->family = inputs->counts ? PUFKEY_FAMILY_COUNTS : PUFKEY_FAMILY_PAIRS;
	if (request->max_bytes && !request->family)
		return pufkey_bad_setting(inputs->call,
					  "{max-bytes} sizes sram-compact and ro-compact only; leave out {profile}, {code} and {front-end}");
	if (request->family && request->front_end == PUFKEY_FRONT_CELLS)
		return pufkey_bad_setting(inputs->call,
					  "sram-compact takes pairs of cells; leave out {front-end}");
	return LIBPUFKEY_OK;
}

enum libpufkey_result pufkey_inputs_plan(struct pufkey_inputs *inputs)
{
	const struct libpufkey_settings *settings = inputs->settings;
	const enum libpufkey_result result = pufkey_inputs_narrow(inputs);
	struct pufkey_request *request = &inputs->request;

	if (result)
		return result;
	*request = settings->request;
	request->model = settings->model ? &settings->model->parsed : NULL;
	request->root = settings->root;
	request->design = settings->code;
	inputs->counts = inputs->reads.kind == PUFKEY_READ_COUNTS || request->model ||
			 settings->profile == PUFKEY_PROFILE_RO ||
			 settings->profile == PUFKEY_PROFILE_RO_COMPACT;

	if (settings->code && settings->profile)
		return pufkey_bad_setting(inputs->call, "give {profile} or {code}, not both");
	if (inputs->counts && (settings->profile == PUFKEY_PROFILE_SRAM || request->front_end ||
			       settings->profile == PUFKEY_PROFILE_SRAM_COMPACT))
		return pufkey_bad_setting(inputs->call,
					  "{profile} sram, sram-compact and {front-end} are for memory, not for ring-oscillator counts");
	if (settings->profile && pufkey_design_builtin(&inputs->design, settings->profile))
		request->design = &inputs->design;
	if (request->design && request->strength > request->design->code.steps)
		return pufkey_bad_input(inputs->call,
					"this code has a secret of %u bits, and cannot give {strength} %u; use the sram or ro profile",
					request->design->code.steps, request->strength);
	return choose_family(inputs) ?: take_others(inputs);
}
