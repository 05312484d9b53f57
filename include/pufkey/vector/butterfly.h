/* SPDX-License-Identifier: GPL-2.0 */
/* The trellis in vectors. Include one backend's header, such as portable.h, first. */
#ifndef PUFKEY_BUTTERFLY_H
#define PUFKEY_BUTTERFLY_H

#include <pufkey/trellis.h>

/* The paths into states j (low) and j + S/2 (high), by their predecessor. */
struct butterfly {
	vec_t low_even, low_odd, high_even, high_odd;
};

/* @first and @second hold the metrics of states 2j and on. */
static __always_inline VEC_TARGET struct butterfly
butterfly(vec_t first, vec_t second, vec_t cost, vec_t complement_cost)
{
	vec_t even, odd;

	vec_unzip(first, second, &even, &odd);
	return (struct butterfly){
		vec_add(even, cost), vec_add(odd, complement_cost),
		vec_add(even, complement_cost), vec_add(odd, cost)
	};
}

/* Fills in trellis->lane_costs for a step. */
static __always_inline VEC_TARGET void
spread_costs(struct pufkey_trellis *trellis, const struct pufkey_costs *costs)
{
	const vec_table_t table = vec_table(costs->of);
	const vec_t lanes = vec_load(trellis->lane_labels);
	const unsigned int last = trellis->complement;

	for (unsigned int label = 0; label <= last; label++)
		vec_store(trellis->lane_costs[label],
			  vec_lookup(table, lanes ^ vec_splat((u8)label)));
}

/* Vector number @i of a step's butterflies, after spread_costs(). */
static __always_inline VEC_TARGET struct butterfly
butterfly_at(const struct pufkey_trellis *trellis, size_t complement,
	     const u8 *metrics, size_t i)
{
	const size_t label = trellis->vector_labels[i];

	return butterfly(vec_load(metrics + 2 * i * VEC_BYTES),
			 vec_load(metrics + (2 * i + 1) * VEC_BYTES),
			 vec_load(trellis->lane_costs[label]),
			 vec_load(trellis->lane_costs[label ^ complement]));
}

static __always_inline VEC_TARGET vec_t
least_metric(const u8 *metrics, size_t states)
{
	vec_t a = vec_splat(0xff), b = a;

	for (size_t i = 0; i < states; i += (size_t)2 * VEC_BYTES) {
		a = vec_min(a, vec_load(metrics + i));
		b = vec_min(b, vec_load(metrics + i + VEC_BYTES));
	}
	return vec_least(vec_min(a, b));
}

static __always_inline VEC_TARGET void normalize(u8 *metrics, size_t states)
{
	const vec_t least = least_metric(metrics, states);

	for (size_t i = 0; i < states; i += VEC_BYTES)
		vec_store(metrics + i, vec_load(metrics + i) - least);
}

#endif
