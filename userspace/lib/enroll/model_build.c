// SPDX-License-Identifier: GPL-2.0
/*
 * A sign is a secret bit only if its coefficient varies between chips, by more
 * than the noise, and independently of the others. Gradients across the die
 * break the last rule: they show as a few coefficients that spread widely, and
 * that correlate.
 */
#include "model_build.h"

#include <math.h>
#include <stdlib.h>

#include <pufkey/hash.h>
#include <pufkey/status.h>
#include <uapi/pufkey_helper.h>

#include "lib/assess/counts.h"
#include "lib/assess/sift_reads.h"
#include "lib/assess/strays.h"
#include "lib/base/stats.h"

/* Of the median spread, beyond what few chips explain. */
#define WIDE_SPREAD	1.5
/* Of a coefficient's own spread: an error rate of 10%. */
#define MAX_JITTER	0.325
/* In standard deviations of Fisher's z. Chance drops about 9 of 511. */
#define CORRELATED	4.0
/* Two chips correlate by a few percent; one chip with itself, by over 0.9. */
#define SAME_CHIP	0.7
#define MIN_ENTRIES	256

struct coefficient {
	size_t index;
	double mean, spread;
	double entanglement;	/* summed squares of its correlations */
	bool usable;
};

struct fleet {
	size_t chips, oscillators;
	const char **name;
	double *value;		/* a row for each chip; standardized in the end */
	double jitter;
	struct coefficient *coefficient;
};

static double *chip_row(const struct fleet *fleet, size_t chip)
{
	return fleet->value + chip * fleet->oscillators;
}

static int add_chip(struct fleet *fleet, const struct pufkey_sets *sets,
		    const struct pufkey_counts *counts,
		    struct pufkey_findings *findings)
{
	const char *name = sets->set[fleet->chips].name;
	double jitter;

	if (!fleet->chips) {
		fleet->oscillators = counts->oscillators;
		fleet->value = pufkey_alloc(sets->count * fleet->oscillators,
					    sizeof(double));
	}
	if (counts->oscillators != fleet->oscillators)
		return pufkey_refuse(findings, "lengths-differ",
				     "%s has %zu oscillators, and %s has %zu; a model is of one design",
				     name, counts->oscillators, fleet->name[0],
				     fleet->oscillators);
	fleet->name[fleet->chips] = name;
	jitter = pufkey_counts_mean(counts, chip_row(fleet, fleet->chips++));
	fleet->jitter += fmax(jitter, 0) / (double)sets->count;
	return 0;
}

static int gather(struct fleet *fleet, const struct pufkey_sets *sets,
		  struct pufkey_range range, struct pufkey_findings *findings)
{
	int status = 0;

	for (size_t s = 0; s < sets->count && !status; s++) {
		const struct pufkey_set *set = &sets->set[s];
		struct pufkey_counts counts;

		status = pufkey_counts_init(&counts, set->read, set->count, range,
					    NULL, findings) ||
			 pufkey_sift_reads(&counts.chip, findings) ||
			 add_chip(fleet, sets, &counts, findings);
		pufkey_counts_free(&counts);
	}
	return status;
}

/* Against each coefficient's median, which one chip's stray does not move. */
static int check_strays(const struct fleet *fleet, struct pufkey_findings *findings)
{
	double *design = pufkey_alloc(fleet->oscillators, sizeof(*design));
	double *work = pufkey_alloc(fleet->oscillators + fleet->chips, sizeof(*work));
	int status = 0;

	for (size_t i = 0; i < fleet->oscillators; i++) {
		for (size_t c = 0; c < fleet->chips; c++)
			work[c] = chip_row(fleet, c)[i];
		design[i] = pufkey_median(work, fleet->chips);
	}
	for (size_t c = 0; c < fleet->chips && !status; c++) {
		struct pufkey_stray stray;

		for (size_t i = 0; i < fleet->oscillators; i++)
			work[i] = chip_row(fleet, c)[i] - design[i];
		stray = pufkey_stray_find(work, fleet->oscillators, fleet->oscillators);
		if (stray.oscillator)
			status = pufkey_stray_refuse(stray, fleet->name[c], findings);
	}
	pufkey_free(work);
	pufkey_free(design);
	return status;
}

static void standardize(struct fleet *fleet)
{
	const double chips = (double)fleet->chips;

	for (size_t i = 0; i < fleet->oscillators; i++) {
		struct coefficient *coefficient = &fleet->coefficient[i];
		double squares = 0;

		coefficient->index = i;
		for (size_t c = 0; c < fleet->chips; c++)
			coefficient->mean += chip_row(fleet, c)[i] / chips;
		for (size_t c = 0; c < fleet->chips; c++)
			squares += pow(chip_row(fleet, c)[i] - coefficient->mean, 2);
		coefficient->spread = sqrt(squares / (chips - 1));
		for (size_t c = 0; c < fleet->chips; c++)
			chip_row(fleet, c)[i] = (chip_row(fleet, c)[i] - coefficient->mean) /
						fmax(coefficient->spread, 1);
	}
}

/* A chip given twice would make the model seem surer than it is. */
static int compare_chips(const struct fleet *fleet, double *distance,
			 struct pufkey_findings *findings)
{
	const double pairs = (double)fleet->chips * (double)(fleet->chips - 1) / 2;

	for (size_t a = 1; a < fleet->chips; a++) {
		for (size_t b = 0; b < a; b++) {
			const double *x = chip_row(fleet, a), *y = chip_row(fleet, b);
			double differ = 0;

			for (size_t i = 1; i < fleet->oscillators; i++)
				differ += (x[i] < 0) != (y[i] < 0);
			differ /= (double)(fleet->oscillators - 1);
			*distance += differ / pairs;
			if (cos(M_PI * differ) > SAME_CHIP)
				return pufkey_refuse(findings, "same-chip",
						     "%s and %s are the same chip; give each chip once, as one file or one directory",
						     fleet->name[b], fleet->name[a]);
		}
	}
	return 0;
}

static void sift_spreads(struct fleet *fleet, struct pufkey_built_model *model)
{
	double *spreads = pufkey_alloc(fleet->oscillators, sizeof(*spreads));
	double widest;

	for (size_t i = 0; i < fleet->oscillators; i++)
		spreads[i] = fleet->coefficient[i].spread;
	widest = pufkey_median(spreads, fleet->oscillators) *
		 (WIDE_SPREAD + 2 / sqrt((double)fleet->chips));
	pufkey_free(spreads);

	/* Coefficient 0 is the sum, which the others are relative to. */
	for (size_t i = 1; i < fleet->oscillators; i++) {
		struct coefficient *coefficient = &fleet->coefficient[i];

		if (coefficient->spread > widest)
			model->systematic++;
		else if (coefficient->spread < fmax(fleet->jitter / MAX_JITTER, 1))
			model->noisy++;
		else
			coefficient->usable = true;
	}
}

/* Of two that correlate, the wider has the more of their common cause. */
static void sift_correlations(struct fleet *fleet, struct pufkey_built_model *model)
{
	const double limit = tanh(CORRELATED / sqrt((double)fleet->chips - 3));

	for (size_t i = 1; i < fleet->oscillators; i++) {
		for (size_t j = 1; j < i; j++) {
			struct coefficient *a = &fleet->coefficient[i];
			struct coefficient *b = &fleet->coefficient[j];
			double r = 0;

			for (size_t c = 0; c < fleet->chips; c++)
				r += chip_row(fleet, c)[i] * chip_row(fleet, c)[j];
			r /= (double)fleet->chips - 1;
			a->entanglement += r * r;
			b->entanglement += r * r;
			if (a->usable && b->usable && fabs(r) > limit) {
				(a->spread > b->spread ? a : b)->usable = false;
				model->correlated++;
			}
		}
	}
}

static int best_first(const void *left, const void *right)
{
	const struct coefficient *a = left, *b = right;

	if (a->usable != b->usable)
		return b->usable - a->usable;
	if (a->entanglement != b->entanglement)
		return a->entanglement < b->entanglement ? -1 : 1;
	return a->index < b->index ? -1 : 1;
}

static int write_model(struct pufkey_built_model *model, const struct fleet *fleet,
		       struct pufkey_findings *findings)
{
	struct pufkey_model_header header = {
		.version = PUFKEY_MODEL_VERSION,
		.oscillators = cpu_to_le16((u16)model->oscillators),
		.entries = cpu_to_le16((u16)model->entries),
		.chips = cpu_to_le16((u16)model->chips),
	};
	struct pufkey_model_entry *entry = (void *)(model->file + sizeof(header));
	struct pufkey_hash *hash = pufkey_hash_new();
	u8 digest[PUFKEY_DIGEST_BYTES];
	size_t body_bytes;
	bool failed;

	memcpy(header.magic, PUFKEY_MODEL_MAGIC, sizeof(header.magic));
	memcpy(model->file, &header, sizeof(header));
	for (size_t e = 0; e < model->entries; e++) {
		const struct coefficient *from = &fleet->coefficient[e];

		entry[e].index = cpu_to_le16((u16)from->index);
		entry[e].mean = cpu_to_le32((u32)lround(from->mean));
		entry[e].spread = cpu_to_le32((u32)lround(from->spread));
	}
	body_bytes = sizeof(header) + model->entries * sizeof(*entry);
	failed = !hash || pufkey_sha256(hash, model->file, body_bytes, digest);
	pufkey_hash_free(hash);
	if (failed)
		return pufkey_refuse(findings, "unproven", "%s",
				     pufkey_status_text(PUFKEY_CRYPTO_FAILED));
	memcpy(model->file + body_bytes, digest, PUFKEY_CHECK_BYTES);
	model->file_bytes = body_bytes + PUFKEY_CHECK_BYTES;
	return 0;
}

static int analyse(struct pufkey_built_model *model, struct fleet *fleet,
		   struct pufkey_findings *findings)
{
	if (check_strays(fleet, findings))
		return -1;
	standardize(fleet);
	if (compare_chips(fleet, &model->distance, findings))
		return -1;
	sift_spreads(fleet, model);
	sift_correlations(fleet, model);
	qsort(fleet->coefficient, fleet->oscillators, sizeof(*fleet->coefficient),
	      best_first);

	model->chips = fleet->chips;
	model->oscillators = fleet->oscillators;
	model->entries = fleet->oscillators - 1 - model->systematic -
			 model->noisy - model->correlated;
	if (model->entries < MIN_ENTRIES)
		return pufkey_refuse(findings, "predictable",
				     "only %zu coefficients are usable: %zu hardly vary beyond their noise, and %zu vary together; check that the chips differ, and count for longer",
				     model->entries, model->noisy,
				     model->systematic + model->correlated);
	return write_model(model, fleet, findings);
}

int pufkey_model_build(struct pufkey_built_model *model,
		       const struct pufkey_sets *sets, struct pufkey_range range,
		       struct pufkey_findings *findings)
{
	struct fleet fleet = {};
	int status;

	memset(model, 0, sizeof(*model));
	if (sets->count < PUFKEY_MIN_MODEL_CHIPS || sets->count > PUFKEY_MAX_CHIP_READS)
		return pufkey_refuse(findings, "chip-count",
				     "a model takes from %d to %d chips, not %zu; give a file or a directory for each, and 48 or more if you can",
				     PUFKEY_MIN_MODEL_CHIPS, PUFKEY_MAX_CHIP_READS,
				     sets->count);
	fleet.name = pufkey_alloc(sets->count, sizeof(*fleet.name));
	fleet.coefficient = pufkey_alloc(PUFKEY_MAX_OSCILLATORS,
					 sizeof(*fleet.coefficient));
	status = gather(&fleet, sets, range, findings) ||
		 analyse(model, &fleet, findings);
	pufkey_free(fleet.value);
	pufkey_free(fleet.coefficient);
	pufkey_free(fleet.name);
	return -status;
}
