// SPDX-License-Identifier: GPL-2.0
#include "policy_trial.h"

#include <math.h>

#include "enroll.h"
#include "lib/base/stats.h"
#include "recover.h"

/* Chance refuses a read now and then, and the next boot enrolls. One in so many is too many. */
#define RARELY 500

struct trial {
	struct pufkey_request request;
	const struct pufkey_chip *chip;
	struct pufkey_board_figures *figures;
	struct pufkey_findings cause;	/* of the first failure that counts */
	size_t refused;			/* reads that the sifting had kept, on all boards */
};

static bool was_kept(const struct pufkey_chip *chip, const struct pufkey_read *read)
{
	for (size_t r = 0; r < chip->count; r++)
		if (chip->read[r] == read)
			return true;
	return false;
}

static const struct pufkey_read *farthest_from(const struct pufkey_chip *chip,
					       const struct pufkey_read *read,
					       const struct pufkey_helper *helper)
{
	const struct pufkey_read *farthest = NULL;
	size_t most = 0;

	for (size_t r = 0; r < chip->count; r++) {
		const size_t distance = pufkey_distance(read->data + helper->offset_bytes,
							chip->read[r]->data + helper->offset_bytes,
							helper->window_bytes);

		if (distance > most) {
			most = distance;
			farthest = chip->read[r];
		}
	}
	return farthest;
}

static int boot_again(struct trial *trial, const struct pufkey_enrollment *enrollment,
		      const struct pufkey_read *first, struct pufkey_findings *findings)
{
	const struct pufkey_read *later = farthest_from(trial->chip, first, &enrollment->helper);
	struct pufkey_board_figures *figures = trial->figures;
	enum pufkey_status status = PUFKEY_CRYPTO_FAILED;
	struct pufkey_result result = {};
	struct pufkey_hash *hash;

	figures->failure_rate = fmax(figures->failure_rate, enrollment->plan.failure_rate);
	if (!later)
		return 0;
	hash = pufkey_hash_new();
	if (hash)
		status = pufkey_recover(&enrollment->helper, NULL, hash, later, &result);
	pufkey_hash_free(hash);
	memzero_explicit(result.root, sizeof(result.root));
	if (status)
		return pufkey_refuse(findings, "too-noisy",
				     "after a first boot like %s, one like %s gives no key (%s); raise {noise}",
				     first->name, later->name, pufkey_status_name(status));
	if (figures->margin_percent < 0 || (int)result.margin_percent < figures->margin_percent)
		figures->margin_percent = (int)result.margin_percent;
	return 0;
}

/* An outlier is counted if it is refused, but the code need not reach from it to the others. */
static int first_boot(struct trial *trial, const struct pufkey_read *read,
		      struct pufkey_findings *findings)
{
	struct pufkey_enrollment *enrollment = pufkey_enrollment_new();
	const bool kept = was_kept(trial->chip, read);
	struct pufkey_findings said = {};
	int status = 0;

	trial->figures->tried++;
	if (!pufkey_enroll(enrollment, &read, 1, &trial->request, &said)) {
		status = kept ? boot_again(trial, enrollment, read, findings) : 0;
	} else {
		trial->figures->refused++;
		if (kept && !trial->refused++)
			pufkey_findings_pass(&trial->cause, &said, read->name);
	}
	pufkey_findings_free(&said);
	pufkey_enrollment_free(enrollment);
	return status;
}

int pufkey_terms_try(struct pufkey_terms *terms, const struct pufkey_boards *boards,
		     struct pufkey_progress progress, struct pufkey_findings *findings)
{
	struct trial trial = {};
	size_t reads = 0;
	int status = 0;

	pufkey_request_policy(&trial.request, &terms->policy);
	for (size_t b = 0; b < boards->sets->count; b++)
		reads += boards->sets->set[b].count;
	for (size_t b = 0; b < boards->sets->count && !status; b++) {
		const struct pufkey_set *set = &boards->sets->set[b];
		const size_t refused_before = trial.refused;

		pufkey_progress(progress, "Trying each board's first boots", b, boards->sets->count);
		trial.chip = boards->window.chip[b];
		trial.figures = &terms->board[b];
		for (size_t r = 0; r < set->count && !status; r++)
			status = first_boot(&trial, set->read[r], findings);
		if (RARELY * trial.refused > reads ||
		    2 * (trial.refused - refused_before) > trial.chip->count) {
			pufkey_findings_pass(findings, &trial.cause, "a first boot would be refused");
			status = -1;
		}
	}
	pufkey_findings_free(&trial.cause);
	return status;
}
