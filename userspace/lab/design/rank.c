// SPDX-License-Identifier: GPL-2.0
/* Keeps the best of many random candidates; of equals, the earliest. */
#include <stdlib.h>

#include "../parallel.h"
#include "search.h"

#define FIRST_ROUND	16
#define LARGEST_ROUND	65536

struct round {
	const struct lab_ranking *ranking;
	u64 first;
};

struct podium {
	size_t count;
	double score[LAB_MAX_FINALISTS + 1];
	u64 index[LAB_MAX_FINALISTS + 1];
};

static void score_one(const void *context, size_t index, void *result)
{
	const struct round *round = context;
	const struct lab_ranking *ranking = round->ranking;
	struct pufkey_code code;

	ranking->draw(ranking->context, round->first + index, &code);
	*(double *)result = ranking->score(ranking->context, &code);
}

static void admit(struct podium *podium, size_t keep, double score, u64 index)
{
	size_t place = podium->count;

	for (; place && podium->score[place - 1] < score; place--) {
		podium->score[place] = podium->score[place - 1];
		podium->index[place] = podium->index[place - 1];
	}
	podium->score[place] = score;
	podium->index[place] = index;
	podium->count += podium->count < keep;
}

size_t lab_rank(const struct lab_search *search,
		const struct lab_ranking *ranking, struct pufkey_code *best)
{
	struct round round = { ranking, 0 };
	struct podium podium = { 0 };

	while (round.first < search->iterations) {
		u64 count = round.first < LARGEST_ROUND ? round.first + FIRST_ROUND :
							  LARGEST_ROUND;
		double *scores;

		if (count > search->iterations - round.first)
			count = search->iterations - round.first;
		scores = lab_parallel_map(count, sizeof(*scores), score_one, &round);
		for (size_t i = 0; i < count; i++)
			if (scores[i] > 0)
				admit(&podium, search->keep, scores[i], round.first + i);
		pufkey_free(scores);

		if (ranking->raise_bar && podium.count == search->keep)
			ranking->raise_bar(ranking->context, podium.score[podium.count - 1]);
		round.first += count;
		lab_progress("%s: %llu of %llu candidates", ranking->name,
			     (unsigned long long)round.first,
			     (unsigned long long)search->iterations);
	}

	for (size_t i = 0; i < podium.count; i++)
		ranking->draw(ranking->context, podium.index[i], &best[i]);
	return podium.count;
}
