// SPDX-License-Identifier: GPL-2.0
/*
 * The code is sized on made-up chips, which have only their bias in common with the real
 * ones. So the same dumps always give the same policy, and it tells nothing of their cells.
 */
#include "policy_size.h"

#include <math.h>

#include "fit.h"
#include "lib/base/memory.h"
#include "lib/base/stats.h"
#include "lib/reads/window.h"
#include "pair_values.h"
#include "self_size.h"

/* One chip needs this much more W than another. A real one gets further tries, too. */
#define SPARE_HELPER		1.04
/*
 * A cell that leans one way flips less often: at 17% ones, about two thirds as often as
 * without bias. To be safe, the reserve board is given this share of the noise.
 */
#define RESERVE_NOISE_SHARE	0.85

/* How a quantizer's need of W is calculated. self_size.h describes both operations. */
struct rule {
	bool (*fit)(struct pufkey_shape *shape, double differing, double noise);
	double (*most_noise)(struct pufkey_shape *shape, double differing);
};

struct made_up {
	struct pufkey_values cells;
	struct pufkey_word dither;
	struct pufkey_fit fit;
	float value[];
};

static struct made_up *make_up(const struct pufkey_shape *shape, double differing)
{
	struct made_up *chip = pufkey_alloc(1, sizeof(*chip) + shape->puf_bits * sizeof(float));

	for (unsigned int i = 0; i < shape->puf_bits; i++) {
		const u64 random = pufkey_mix(pufkey_mix(i + 1));

		if (ldexp((double)random, -64) < differing)
			chip->value[i] = random & 1 ? 1 : -1;
	}
	chip->cells = (struct pufkey_values){
		pufkey_family(shape->family), *shape, chip->value, chip->value, &chip->dither, 1
	};
	return chip;
}

static unsigned int longest_helper(const struct pufkey_shape *shape)
{
	unsigned int least, most;

	pufkey_fit_limits(pufkey_family(shape->family), shape, &least, &most);
	return most;
}

static bool trellis_fit(struct pufkey_shape *shape, double differing, double noise)
{
	struct made_up *chip = make_up(shape, differing);
	const bool fits = pufkey_fit_noise(&chip->fit, &chip->cells, noise);

	shape->helper_bytes = (unsigned int)fmin(ceil(SPARE_HELPER * chip->fit.shape.helper_bytes),
						 longest_helper(shape));
	pufkey_free(chip);
	return fits;
}

/* Gives @shape a W of at most @bytes, and returns the noise that it holds, or 0. */
static double noise_within(struct pufkey_shape *shape, double differing, size_t bytes)
{
	struct made_up *chip = make_up(shape, differing);
	double noise = 0;

	shape->helper_bytes = (unsigned int)pufkey_min(bytes, longest_helper(shape));
	if (pufkey_fit_bytes(&chip->fit, &chip->cells, shape->helper_bytes, 0))
		noise = chip->fit.noise;
	pufkey_free(chip);
	return noise;
}

static double trellis_most_noise(struct pufkey_shape *shape, double differing)
{
	return noise_within(shape, differing, SIZE_MAX);
}

static const struct rule *rule_for(const struct pufkey_demand *demand)
{
	static const struct rule trellis = { trellis_fit, trellis_most_noise };
	static const struct rule stepwise = { pufkey_self_fit, pufkey_self_most_noise };

	return demand->self_enroll ? &stepwise : &trellis;
}

static double signal_of(const struct pufkey_shape *shape, double differing, double noise)
{
	return pufkey_pair_signal(differing, noise) * shape->puf_bits / shape->secret_bits;
}

static bool holds(struct pufkey_shape *shape, const struct pufkey_demand *demand,
		  double differing, double noise)
{
	return signal_of(shape, differing, noise) >= PUFKEY_LEAST_SIGNAL &&
	       rule_for(demand)->fit(shape, differing, noise);
}

/* A full layer quantizes best, and a signal that is not ample takes a long W. */
static size_t first_worth_trying(const struct pufkey_subcodes *subcodes,
				 const struct pufkey_demand *demand)
{
	size_t i = 0;

	while (i + 1 < subcodes->count &&
	       (subcodes->shape[i].puf_bits < PUFKEY_MAX_WIDTH * subcodes->shape[i].secret_bits ||
		signal_of(&subcodes->shape[i], demand->seen, demand->noise) < PUFKEY_AMPLE_SIGNAL))
		i++;
	return i;
}

size_t pufkey_size_likely_window(const struct pufkey_subcodes *subcodes,
				 const struct pufkey_demand *demand)
{
	const struct pufkey_shape *shape = &subcodes->shape[first_worth_trying(subcodes, demand)];

	if (!subcodes->count || signal_of(shape, demand->seen, demand->noise) < PUFKEY_AMPLE_SIGNAL)
		return 0;
	return pufkey_shape_window(shape);
}

bool pufkey_size_for_noise(struct pufkey_size *size, const struct pufkey_subcodes *subcodes,
			   const struct pufkey_demand *demand)
{
	size_t i = first_worth_trying(subcodes, demand);

	size->noise = demand->noise;
	size->reserve_noise = RESERVE_NOISE_SHARE * demand->noise;
	for (;; i++) {
		if (i == subcodes->count)
			return false;
		size->shape = subcodes->shape[i];
		if (holds(&size->shape, demand, demand->seen, demand->noise))
			break;
	}
	/* The reserve may take a wider code, but not more than the usual window for it. */
	do {
		struct pufkey_shape shape = subcodes->shape[i];

		if (holds(&shape, demand, demand->reserve, size->reserve_noise)) {
			if (!pufkey_same_subcode(&shape, &size->shape) ||
			    shape.helper_bytes > size->shape.helper_bytes)
				size->shape = shape;
			return true;
		}
	} while (++i < subcodes->count &&
		 pufkey_shape_window(&subcodes->shape[i]) <= PUFKEY_USUAL_WINDOW_BYTES);
	size->reserve_noise = rule_for(demand)->most_noise(&size->shape, demand->reserve);
	return true;
}

bool pufkey_size_for_room(struct pufkey_size *size, const struct pufkey_subcodes *subcodes,
			  const struct pufkey_demand *demand)
{
	if (!subcodes->count)
		return false;
	size->shape = subcodes->shape[subcodes->count - 1];
	size->reserve_noise = rule_for(demand)->most_noise(&size->shape, demand->reserve);
	size->noise = fmin(rule_for(demand)->most_noise(&size->shape, demand->seen), demand->noise);
	return size->noise > 0;
}

/* A wider code has more signal, but its longer secret spreads W thinner. */
bool pufkey_size_for_length(struct pufkey_size *size, const struct pufkey_subcodes *subcodes,
			    const struct pufkey_demand *demand, size_t bytes)
{
	size->noise = 0;
	for (size_t i = 0; i < subcodes->count; i++) {
		struct pufkey_shape shape = subcodes->shape[i];
		const double noise = noise_within(&shape, demand->seen, bytes);

		if (noise < size->noise)
			break;
		size->noise = noise;
		size->shape = shape;
	}
	if (!size->noise)
		return false;
	size->reserve_noise = noise_within(&size->shape, demand->reserve, bytes);
	return true;
}
