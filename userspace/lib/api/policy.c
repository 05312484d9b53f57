// SPDX-License-Identifier: GPL-2.0
#include "describe.h"
#include "inputs.h"
#include "lib/enroll/policy_build.h"

static void describe_board(struct libpufkey_report *to, const struct pufkey_board_figures *board)
{
	pufkey_put_text(to, "name", board->name);
	pufkey_put_integer(to, "reads_used", board->reads);
	pufkey_put_integer(to, "reads_refused", board->refused);
	pufkey_put_share(to, "noise", board->noise);
	pufkey_put_real(to, "rarer_share", board->ones);
	pufkey_put_real(to, "failure_rate", board->failure_rate);
	if (board->margin_percent < 0)
		pufkey_put(to, "margin_percent", LIBPUFKEY_NONE);
	else
		pufkey_put_integer(to, "margin_percent", (u64)board->margin_percent);
}

static void describe_memory(struct libpufkey_report *to, const struct pufkey_built_policy *built)
{
	const struct pufkey_terms *terms = &built->terms;

	pufkey_put_integer(to, "evidence_bytes", terms->evidence_bytes);
	pufkey_put_real(to, "own_guess_rate", terms->own_guess_rate);
	pufkey_put_real(to, "guess_rate", terms->guess_rate);
	pufkey_put_integer(to, "strength_with_more_bits", (u64)terms->strength_with_more);
	pufkey_put_real(to, "reserve_rarer_share", terms->reserve_ones);
	pufkey_put_real(to, "reserve_noise", terms->reserve_noise);
	pufkey_put_integer(to, "reads_tried", built->tried);
	pufkey_put_integer(to, "reads_refused", built->refused);
}

static void put_plot(struct libpufkey_report *to, const struct pufkey_terms *terms, size_t boards)
{
	char *svg = pufkey_plot_boards(terms->board, boards,
				       (double)terms->policy.noise / PUFKEY_POLICY_NOISE_SCALE,
				       terms->reserve_ones);

	pufkey_put_data(to, "plot", svg, strlen(svg));
	pufkey_free(svg);
}

static void describe(struct libpufkey_report *to, const struct pufkey_built_policy *built,
		     size_t boards)
{
	const struct pufkey_terms *terms = &built->terms;
	struct pufkey_hash *hash = pufkey_hash_new();
	struct libpufkey_report *list;
	struct pufkey_policy policy;

	/* The hash has just worked, and the file is ours. */
	if (!hash || pufkey_policy_parse(&policy, hash, (const u8 *)&built->file, sizeof(built->file)))
		pufkey_no_memory();
	pufkey_hash_free(hash);
	pufkey_describe_policy(to, &policy);
	pufkey_put_address(to, "phys", built->address, 0);
	pufkey_put_integer(to, "reads_used", built->reads);
	pufkey_put_share(to, "measured_noise", built->measured_noise);
	pufkey_put_integer(to, "least_strength_bits", (u64)terms->strength);
	pufkey_put_integer(to, "compared_bits", terms->agreement.compared);
	pufkey_put_real(to, "agreement", terms->agreement.share);
	pufkey_put_real(to, "common_guess_limit", terms->agreement.guess_limit);
	if (policy.front_end == PUFKEY_FRONT_PAIRS)
		describe_memory(to, built);
	list = pufkey_put(to, "boards", LIBPUFKEY_LIST);
	for (size_t b = 0; b < boards; b++)
		describe_board(pufkey_put(list, NULL, LIBPUFKEY_GROUP), &terms->board[b]);
	pufkey_put_data(to, "file", &built->file, sizeof(built->file));
}

static enum libpufkey_result make_policy(struct pufkey_inputs *inputs)
{
	const struct libpufkey_settings *settings = inputs->settings;
	enum libpufkey_result result = pufkey_inputs_plan(inputs);
	struct pufkey_built_policy built = {};
	struct pufkey_sets sets;

	if (result)
		return result;
	if (settings->policy || settings->code || settings->root || settings->request.front_end ||
	    (settings->profile && !inputs->request.family))
		return pufkey_bad_setting(inputs->call,
					  "a policy is made for sram-compact or ro-compact; leave out {profile}, {code}, {front-end}, {policy} and the secret");
	if (inputs->request.self_enroll && (inputs->counts || inputs->request.max_bytes))
		return pufkey_bad_setting(inputs->call,
					  "{self-enroll} is for memory, and sizes the helper file itself; leave it out for ring oscillators, or with {max-bytes}");
	if (inputs->counts && !inputs->request.model)
		return pufkey_inputs_need_model(inputs);
	pufkey_sets_split(&sets, &inputs->reads, true);
	if (pufkey_policy_build(&built, &sets, &inputs->request, &inputs->call->findings))
		result = LIBPUFKEY_REFUSED;
	else
		describe(inputs->call->report, &built, sets.count);
	if (!result && settings->plot)
		put_plot(inputs->call->report, &built.terms, sets.count);
	pufkey_free(built.terms.board);
	pufkey_sets_free(&sets);
	return result;
}

enum libpufkey_result libpufkey_make_policy(const struct libpufkey_reads *reads,
					    const struct libpufkey_settings *settings,
					    struct libpufkey_report **report)
{
	return pufkey_operate(make_policy, NULL, reads, settings, NULL, report);
}
