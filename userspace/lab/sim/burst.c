// SPDX-License-Identifier: GPL-2.0
#include "../analysis/stats.h"
#include "burst.h"

/*
 * The kinds of burst: a length in constraint lengths, and how unlikely the true
 * channel makes it, as a power of the aim. Any choice gives an unbiased
 * estimate; a good one gives a precise estimate sooner.
 */
static const struct {
	double length;
	double rarity;
} kinds[LAB_BURST_KINDS] = {
	{ 1.5, 0.6 }, { 2.5, 0.8 }, { 4, 0.5 }, { 5, 0.9 }, { 9, 0.3 }, { 9, 0.8 },
};

static double divergence(double raised, const void *context)
{
	const double noise = *(const double *)context;

	return raised * log(raised / noise) +
	       (1 - raised) * log((1 - raised) / (1 - noise));
}

void lab_bursts_init(struct lab_bursts *bursts, const struct pufkey_code *code,
		     double noise, double aim)
{
	bursts->code = code;
	bursts->noise = noise;
	for (size_t k = 0; k < LAB_BURST_KINDS; k++) {
		struct lab_burst *burst = &bursts->kind[k];
		const double steps = fmin(code->steps,
					  ceil(kinds[k].length * (code->memory + 1)));

		burst->steps = (unsigned int)steps;
		burst->noise = lab_solve(divergence, &noise,
					 -log(aim) * kinds[k].rarity / (steps * code->width),
					 noise, 0.5);
		for (unsigned int bits = 0; bits <= code->width; bits++) {
			burst->flipped[bits] = pow(burst->noise / noise, bits);
			burst->spared[bits] = pow((1 - burst->noise) / (1 - noise), bits);
		}
	}
}

/* How much likelier such a burst makes these flips, over all its positions. */
static double likelihood_ratio(const struct lab_burst *burst, unsigned int steps,
			       const u8 *flipped, const u8 *spared)
{
	double product[2 * PUFKEY_MAX_STEPS + 1], sum = 0;

	product[0] = 1;
	for (unsigned int i = 0; i < steps + burst->steps; i++) {
		const unsigned int t = i < steps ? i : i - steps;

		product[i + 1] = product[i] * burst->flipped[flipped[t]] *
				 burst->spared[spared[t]];
		if (i >= burst->steps)
			sum += product[i + 1] / product[i + 1 - burst->steps];
	}
	return sum / steps;
}

double lab_bursts_disturb(const struct lab_bursts *bursts, const u32 *codeword,
			  struct lab_random *random, u32 *word)
{
	const unsigned int steps = bursts->code->steps, width = bursts->code->width;
	const struct lab_burst *burst =
		&bursts->kind[lab_random_below(random, LAB_BURST_KINDS)];
	const unsigned int start = lab_random_below(random, steps);
	u8 flipped[PUFKEY_MAX_STEPS] = { 0 }, spared[PUFKEY_MAX_STEPS] = { 0 };
	double ratio = 0;

	for (unsigned int t = 0; t < steps; t++) {
		const bool inside = (t + steps - start) % steps < burst->steps;
		const u32 wrong = word[t] ^ codeword[t];

		for (unsigned int i = 0; i < width; i++) {
			const bool right = !(wrong >> i & 1);
			const bool flip = lab_random_unit(random) <=
				(inside && right ? burst->noise : bursts->noise);

			word[t] ^= (u32)flip << i;
			flipped[t] += right && flip;
			spared[t] += right && !flip;
		}
	}
	for (size_t k = 0; k < LAB_BURST_KINDS; k++)
		ratio += likelihood_ratio(&bursts->kind[k], steps, flipped, spared);
	return LAB_BURST_KINDS / ratio;
}
