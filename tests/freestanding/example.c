// SPDX-License-Identifier: GPL-2.0
#include <pufkey/derive.h>
#include <pufkey/self_enroll.h>

#include "example.h"

/* These are public, and the first two are too large for a small stack. */
static struct pufkey_self_enrollment enrollment;
static struct pufkey_helper helper;
static struct pufkey_model model;
static struct pufkey_policy policy;

static enum pufkey_status parse_files(const struct example_board *board,
				      struct pufkey_hash *hash)
{
	const u8 *file = board->helper.data;
	const size_t bytes = pufkey_helper_length(file, board->helper.bytes);
	const enum pufkey_status status = pufkey_helper_parse(&helper, hash, file, bytes);

	if (status || !board->model.bytes)
		return status;
	return pufkey_model_parse(&model, hash, board->model.data, board->model.bytes);
}

static const char *recover_root(const struct example_board *board,
				struct pufkey_hash *hash, struct pufkey_result *result)
{
	enum pufkey_status status = parse_files(board, hash);

	if (status)
		return pufkey_status_name(status);

	/* The helper file chooses these sizes, and the core cannot check them. */
	if (helper.offset_bytes + helper.window_bytes > board->window.bytes)
		return pufkey_status_name(PUFKEY_SHORT_READ);
	if (pufkey_reconstruct_bytes(&helper) > board->scratch_bytes)
		return "short-scratch";

	status = pufkey_reconstruct(&helper, board->model.bytes ? &model : NULL, hash,
				    board->window.data + helper.offset_bytes,
				    board->scratch, result);
	return status ? pufkey_status_name(status) : NULL;
}

static const char *enroll(struct example_board *board, struct pufkey_hash *hash,
			  struct pufkey_result *result)
{
	/* Firmware that has random numbers puts them here. */
	static const u8 seed[PUFKEY_SEED_BYTES];
	enum pufkey_status status =
		pufkey_policy_parse(&policy, hash, board->policy.data, board->policy.bytes) ?:
		pufkey_self_enroll_init(&enrollment, &policy);

	if (status)
		return pufkey_status_name(status);
	if (policy.offset_bytes + policy.window_bytes > board->window.bytes)
		return pufkey_status_name(PUFKEY_SHORT_READ);
	if (enrollment.scratch_bytes > board->scratch_bytes)
		return "short-scratch";

	status = pufkey_self_enroll(&enrollment, hash, board->window.data + policy.offset_bytes,
				    seed, NULL, board->scratch, result);
	if (status)
		return pufkey_status_name(status);
	board->helper = (struct example_bytes){ enrollment.file, enrollment.helper.file_bytes };
	return NULL;
}

/* Neither of these two is inlined, so that their frames start at the same address. */
__attribute__((noinline))
const char *example_derive_key(struct example_board *board,
			       const struct pufkey_key_spec *spec, u8 *key)
{
	struct pufkey_hash *hash = pufkey_hash_new();
	struct pufkey_result result;
	const char *fault = board->helper.bytes ? recover_root(board, hash, &result) :
						  enroll(board, hash, &result);

	if (!fault && pufkey_derive_key(hash, result.root, spec, key))
		fault = pufkey_status_name(PUFKEY_CRYPTO_FAILED);
	memzero_explicit(&result, sizeof(result));
	pufkey_hash_free(hash);
	return fault;
}

__attribute__((noinline))
void example_wipe_stack(void)
{
	u8 stack[EXAMPLE_STACK_BYTES];

	memzero_explicit(stack, sizeof(stack));
}
