// SPDX-License-Identifier: GPL-2.0
/*
 * Whatever word the steps before have led to, a step's pairs agree with it by chance alone.
 * So the steps are independent, and a few simulated chips show how every kind of step fares.
 */
#include "self_size.h"

#include <math.h>

#include <pufkey/confirm.h>

#include "fit.h"
#include "lib/base/memory.h"
#include "lib/base/stats.h"
#include "sizing.h"

#define CHIPS		48
/* The bound from another such ensemble differs by less than this factor. */
#define SAMPLING_ERROR	2
#define BYTES_STEP	4
/* Noise is reported in these steps, and no code holds this many. */
#define NOISE_STEP	0.001
#define NOISE_STEPS	400

struct trial {
	struct pufkey_helper helper;
	struct pufkey_ensemble ensemble;
	struct pufkey_sums sums[CHIPS];
	struct pufkey_marks marks;
	struct pufkey_stepwise word;
	u8 helper_bits[PUFKEY_MAX_HELPER2_BITS / 8];
	s8 bits[PUFKEY_MAX_LAYERS * PUFKEY_MAX_PUF_BITS];
};

static bool alike(const struct trial *trial, unsigned int a, unsigned int b)
{
	const struct pufkey_code *code = &trial->helper.code;

	return pufkey_stepwise_free(code, a) == pufkey_stepwise_free(code, b) &&
	       (a < trial->marks.count) == (b < trial->marks.count);
}

/* The pairs are symmetric, so S and the marks may as well be zeros. */
static void enroll_chip(struct trial *trial, unsigned int chip, double differing)
{
	static const u8 secret[PUFKEY_MAX_SECRET_BYTES];
	const struct pufkey_code *code = &trial->helper.code;

	for (u32 i = 0; i < pufkey_code_puf_bits(code); i++) {
		const u64 random = pufkey_mix(((u64)chip << 32 | i) * 0x9e3779b97f4a7c15 + 1);

		trial->bits[i] = (s8)((double)(random >> 32) < differing * 0x1p32 ?
				      1 - 2 * (int)(random & 1) : 0);
	}
	pufkey_stepwise_quantize(code, trial->bits, secret, &trial->marks, &trial->word,
				 trial->helper_bits);
	for (unsigned int t = 0; t < code->steps; t++)
		for (unsigned int i = 0; i < code->outputs; i++)
			trial->sums[chip].of[t][i] = (float)trial->word.agreement[t][i];
}

/* NULL if no device can use @shape. */
static struct trial *trial_new(const struct pufkey_shape *shape, double differing)
{
	struct trial *trial = pufkey_alloc(1, sizeof(*trial));

	if (!pufkey_helper_set_shape(&trial->helper, shape) || !pufkey_confirmable(&trial->helper)) {
		pufkey_free(trial);
		return NULL;
	}
	trial->marks.count = pufkey_count_marks(&trial->helper);
	trial->ensemble.sums = trial->sums;
	trial->ensemble.chips = CHIPS;
	for (unsigned int t = 0; t < shape->secret_bits; t++)
		while (!alike(trial, trial->ensemble.first_alike[t], t))
			trial->ensemble.first_alike[t]++;
	for (unsigned int chip = 0; chip < CHIPS; chip++)
		enroll_chip(trial, chip, differing);
	return trial;
}

static double bound_at(const struct trial *trial, double noise)
{
	if (!trial)
		return 1;
	return fmin(SAMPLING_ERROR * pufkey_ensemble_bound(pufkey_family(trial->helper.shape.family),
							   &trial->helper.code, &trial->ensemble, noise), 1);
}

double pufkey_self_bound(const struct pufkey_shape *shape, double differing, double noise)
{
	struct trial *trial = trial_new(shape, differing);
	const double bound = bound_at(trial, noise);

	pufkey_free(trial);
	return bound;
}

static bool set_longest(struct pufkey_shape *shape)
{
	unsigned int least;

	return pufkey_fit_limits(pufkey_family(shape->family), shape, &least, &shape->helper_bytes);
}

bool pufkey_self_fit(struct pufkey_shape *shape, double differing, double noise)
{
	unsigned int too_few = 0;

	if (!set_longest(shape) || pufkey_self_bound(shape, differing, noise) > PUFKEY_TARGET_FAILURE)
		return false;
	while (shape->helper_bytes - too_few > BYTES_STEP) {
		struct pufkey_shape tried = *shape;

		tried.helper_bytes = (too_few + shape->helper_bytes) / 2;
		if (pufkey_self_bound(&tried, differing, noise) > PUFKEY_TARGET_FAILURE)
			too_few = tried.helper_bytes;
		else
			*shape = tried;
	}
	return true;
}

double pufkey_self_most_noise(struct pufkey_shape *shape, double differing)
{
	struct trial *trial = set_longest(shape) ? trial_new(shape, differing) : NULL;
	int held = 0, lost = NOISE_STEPS;

	while (lost - held > 1) {
		const int middle = (held + lost) / 2;

		if (bound_at(trial, middle * NOISE_STEP) > PUFKEY_TARGET_FAILURE)
			lost = middle;
		else
			held = middle;
	}
	pufkey_free(trial);
	return held * NOISE_STEP;
}
