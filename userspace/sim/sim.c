// SPDX-License-Identifier: GPL-2.0
#include "sim.h"

#include <math.h>

#include "lib/base/stats.h"

u64 sim_random(u64 *state)
{
	*state += 0x9e3779b97f4a7c15;
	return pufkey_mix(*state);
}

double sim_uniform(u64 *state)
{
	return ((double)(sim_random(state) >> 12) + 0.5) * 0x1p-52;
}

static double gaussian(u64 *state)
{
	const double radius = sqrt(-2 * log(sim_uniform(state)));

	return radius * cos(2 * M_PI * sim_uniform(state));
}

/* Neighbouring seeds must not give overlapping streams. */
static u64 stream(u64 seed, u64 branch)
{
	u64 state = sim_random(&seed) ^ branch;

	return sim_random(&state);
}

/* The value that a standard Gaussian exceeds with probability @tail. */
static double threshold(double tail)
{
	double low = -40, high = 40;

	for (int i = 0; i < 60; i++) {
		const double middle = (low + high) / 2;

		if (erfc(middle / M_SQRT2) / 2 > tail)
			low = middle;
		else
			high = middle;
	}
	return low;
}

void sim_sram(const struct sim_source *source, u8 *window, size_t bytes)
{
	/* Two Gaussians at an angle a differ in sign with probability a / pi. */
	const double fixed = cos(M_PI * source->noise);
	const double varying = sin(M_PI * source->noise);
	const double level = threshold(source->ones);
	const double kept = cos(M_PI * source->age), worn = sin(M_PI * source->age);
	u64 chip = stream(source->chip, 0), wear = stream(source->chip, 1ULL << 63);
	u64 read = stream(source->chip, source->read + 1);

	memset(window, 0, bytes);
	for (size_t i = 0; i < bytes * 8; i++) {
		const double drift = source->age ? worn * gaussian(&wear) : 0;
		const double mismatch = fixed * (kept * gaussian(&chip) + drift);
		const bool turned = source->stripes && 2 * (i % source->stripes) >= source->stripes;
		const bool one = (mismatch + varying * gaussian(&read) > level) != turned;
		const bool flip = sim_uniform(&read) < source->flip;

		window[i / 8] |= (u8)((one != flip) << i % 8);
	}
}

void sim_ro(const struct sim_source *source, u8 *window, size_t oscillators)
{
	const double mismatch = 0.007;
	const double jitter = mismatch * tan(M_PI * source->noise);
	u64 layout = stream(~0ULL, 0);
	u64 chip = stream(source->chip, 0);
	u64 read = stream(source->chip, source->read + 1);
	const double speed = 2e8 * (1 + 0.03 * gaussian(&chip));
	const double drift = 1 + 0.001 * gaussian(&read);

	for (size_t i = 0; i < oscillators; i++) {
		double share = 1 + 0.004 * gaussian(&layout);
		__le32 count;

		share += mismatch * gaussian(&chip);
		share += jitter * gaussian(&read);
		count = cpu_to_le32((u32)llround(speed * drift * share));
		memcpy(window + i * sizeof(count), &count, sizeof(count));
	}
}
