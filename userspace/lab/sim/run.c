// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "../parallel.h"
#include "experiment.h"
#include "polar.h"

#define BLOCK_TRIALS		256
#define ROUND_BLOCKS_PER_WORKER	32

struct round {
	const struct lab_experiment *experiment;
	u64 first;
	u64 end;
};

unsigned int lab_puf_bits(const struct lab_experiment *experiment)
{
	return experiment->polar ? experiment->polar->length :
				   pufkey_code_puf_bits(&experiment->design->code);
}

double lab_distortion(const struct lab_experiment *experiment,
		      const struct lab_tally *tally)
{
	return (double)tally->distortion_bits / (double)tally->trials /
	       lab_puf_bits(experiment);
}

static void run_block(const void *context, size_t index, void *tally)
{
	const struct round *round = context;
	const u64 first = round->first + index * BLOCK_TRIALS;
	const u64 left = round->end - first;
	const u64 count = left < BLOCK_TRIALS ? left : BLOCK_TRIALS;

	if (round->experiment->polar)
		lab_polar_trials(round->experiment, first, count, tally);
	else
		lab_convolutional_trials(round->experiment, first, count, tally);
}

static void add_weight(struct lab_weight *to, const struct lab_weight *from)
{
	to->sum += from->sum;
	to->squares += from->squares;
}

static void show_progress(const struct lab_experiment *experiment,
			  unsigned long long trials, const struct lab_tally *tally)
{
	const unsigned long long done = tally->trials, failures = tally->failures;

	if (experiment->channel == LAB_QUANTIZE_ONLY)
		lab_progress("distortion: %llu of %llu words", done, trials);
	else
		lab_progress("noise %.4g: %llu of %llu trials, %llu %s", experiment->noise,
			     done, trials, failures,
			     experiment->aim > 0 ? "provoked failures" : "failures");
}

void lab_run_round(const struct lab_experiment *experiment, u64 trials,
		   struct lab_tally *tally)
{
	const u64 most = (u64)lab_parallel_workers() * ROUND_BLOCKS_PER_WORKER *
			 BLOCK_TRIALS;
	const u64 left = trials - tally->trials, count = left < most ? left : most;
	const struct round round = { experiment, tally->trials, tally->trials + count };
	const size_t blocks = DIV_ROUND_UP(count, BLOCK_TRIALS);
	struct lab_tally *block =
		lab_parallel_map(blocks, sizeof(*block), run_block, &round);

	for (size_t i = 0; i < blocks; i++) {
		tally->failures += block[i].failures;
		tally->first_wrong += block[i].first_wrong;
		tally->distortion_bits += block[i].distortion_bits;
		add_weight(&tally->weight, &block[i].weight);
		add_weight(&tally->first_weight, &block[i].first_weight);
	}
	tally->trials = round.end;
	pufkey_free(block);
	show_progress(experiment, trials, tally);
}

void lab_run(const struct lab_experiment *experiment, u64 trials,
	     struct lab_tally *tally)
{
	while (tally->trials < trials)
		lab_run_round(experiment, trials, tally);
}
