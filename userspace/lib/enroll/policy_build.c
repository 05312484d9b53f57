// SPDX-License-Identifier: GPL-2.0
#include "policy_build.h"

#include <math.h>

#include "lib/base/stats.h"
#include "lib/codes/helper_write.h"
#include "lib/reads/window.h"
#include "policy_counts.h"
#include "policy_memory.h"

#define AMPLE_BOARDS 5

static int write_file(struct pufkey_built_policy *built, size_t boards,
		      const struct pufkey_model *model, struct pufkey_findings *findings)
{
	const struct pufkey_policy *policy = &built->terms.policy;
	struct pufkey_policy_file *file = &built->file;
	struct pufkey_hash *hash = pufkey_hash_new();
	u8 digest[PUFKEY_DIGEST_BYTES];
	bool failed;

	memcpy(file->magic, PUFKEY_POLICY_MAGIC, sizeof(file->magic));
	file->version = policy->self_enroll ? PUFKEY_POLICY_VERSION2 : PUFKEY_POLICY_VERSION;
	file->family = (u8)policy->shape.family;
	file->helper_bytes = cpu_to_le16((u16)policy->shape.helper_bytes);
	file->cells = pufkey_shape_cells(&policy->shape);
	file->noise = cpu_to_le16((u16)policy->noise);
	file->strength = cpu_to_le16((u16)policy->strength);
	file->chips = cpu_to_le16((u16)pufkey_min(boards, UINT16_MAX));
	if (model)
		memcpy(file->model_digest, model->digest, sizeof(file->model_digest));
	failed = !hash || pufkey_sha256(hash, (const u8 *)file, sizeof(*file) - sizeof(file->check),
					digest);
	pufkey_hash_free(hash);
	if (failed)
		return pufkey_refuse(findings, "unproven", "%s",
				     pufkey_status_text(PUFKEY_CRYPTO_FAILED));
	memcpy(file->check, digest, sizeof(file->check));
	return 0;
}

static void sum_up(struct pufkey_built_policy *built, const struct pufkey_sets *sets,
		   struct pufkey_findings *findings)
{
	const double noise = (double)built->terms.policy.noise / PUFKEY_POLICY_NOISE_SCALE;

	built->address = pufkey_reads_start(sets->set->read, sets->set->count);
	built->measured_noise = -1;
	for (size_t b = 0; b < sets->count; b++) {
		const struct pufkey_board_figures *board = &built->terms.board[b];

		built->reads += board->reads;
		built->tried += board->tried;
		built->refused += board->refused;
		built->measured_noise = fmax(built->measured_noise, board->noise);
	}
	if (sets->count < AMPLE_BOARDS)
		pufkey_warn(findings, "few-boards",
			    "%zu boards are little evidence for a whole fleet; give %d or more, from different batches",
			    sets->count, AMPLE_BOARDS);
	if (2 * built->measured_noise > noise)
		pufkey_warn(findings, "low-margin",
			    "a board that enrolls from one read sees up to twice the %.1f%% noise of these reads, and the code is for %.1f%%; raise {noise}",
			    100 * built->measured_noise, 100 * noise);
}

/* The reads of one board, each taken for a board, look like data that all boards hold. */
static int hint_at_grouping(const struct pufkey_sets *sets, struct pufkey_findings *findings)
{
	for (size_t b = 0; b < sets->count; b++)
		if (sets->set[b].count > 1)
			return -1;
	pufkey_note(findings, "one-read-each",
		    "these were taken for %zu boards with one read each; if some are reads of one board, that is the cause: give a directory for each board",
		    sets->count);
	return -1;
}

int pufkey_policy_build(struct pufkey_built_policy *policy, const struct pufkey_sets *sets,
			const struct pufkey_request *request, struct pufkey_findings *findings)
{
	struct pufkey_terms *terms = &policy->terms;

	terms->board = pufkey_alloc(sets->count, sizeof(*terms->board));
	if (sets->count < 2)
		return pufkey_refuse(findings, "one-board",
				     "one board cannot tell a PUF from stored data that looks random; give a directory of reads for each of %d boards or more",
				     AMPLE_BOARDS);
	if (request->model ? pufkey_terms_for_counts(terms, sets, request, findings) :
			     pufkey_terms_for_memory(terms, sets, request, findings))
		return hint_at_grouping(sets, findings);
	sum_up(policy, sets, findings);
	return write_file(policy, sets->count, request->model, findings);
}
