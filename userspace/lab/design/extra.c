// SPDX-License-Identifier: GPL-2.0
/*
 * Algorithm 2. The paper ranks a column as if its input were always free. Here
 * it is ranked as it will be used, which also keeps the search meaningful when
 * the input would make the code the whole space.
 */
#include "../analysis/spectrum.h"
#include "../random.h"
#include "search.h"

struct extra_search {
	const struct pufkey_code *shape;
	u64 seed;
};

static void draw(const void *context, u64 index, struct pufkey_code *code)
{
	const struct extra_search *search = context;
	const unsigned int last = search->shape->extras - 1;
	struct lab_random random =
		lab_random_at(search->seed, LAB_STREAM_EXTRA + last, index);

	*code = *search->shape;
	code->extra[last].state = (u16)lab_random_bits(&random, code->memory);
	code->extra[last].output = lab_random_bits(&random, code->width);
}

/* The free distance, and a fraction that shrinks as its paths multiply. */
static double score(const void *context, const struct pufkey_code *code)
{
	struct lab_trellis trellis;
	unsigned int distance;
	double paths;

	(void)context;
	lab_trellis_init(&trellis, code);
	if (lab_trellis_check(&trellis) != LAB_ENCODER_SOUND ||
	    !pufkey_code_valid(code))
		return 0;
	distance = lab_free_distance(&trellis, &paths);
	return distance + 1 / (1 + paths);
}

size_t lab_search_extra(const struct lab_search *search,
			const struct pufkey_code *shape, struct pufkey_code *best)
{
	struct extra_search context = { shape, search->seed };
	const struct lab_ranking ranking = { "extra input", &context, draw, score, NULL };

	return lab_rank(search, &ranking, best);
}
