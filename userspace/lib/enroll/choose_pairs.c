// SPDX-License-Identifier: GPL-2.0
/*
 * The strength here is for the worst case: the attacker knows all about the cells
 * but the word of Cs. Each pair that differs is then evidence of one bit of that
 * word, as good as the best guess of its sign.
 */
#include "choose_pairs.h"

#include <math.h>

#include <pufkey/bits.h>
#include <pufkey/front_sram.h>

#include "exposure.h"
#include "pair_values.h"

/* Measured: a narrower code needs 1 + this / width times as many helper bits in a step. */
#define NARROWNESS	6.0
/* Measured: with fewer helper bits in a step of each layer, one more layer only adds some. */
#define FULL_LAYER_BITS	7

struct pairing {
	const struct pufkey_request *request;
	const struct pufkey_tally *tally;
	const struct pufkey_chip *chip;
	size_t offset, blocks;		/* of the room for the window */
	struct pufkey_candidates list;
	/* The list's pairs by index, and the others that differ, with a rate of 1 if known. */
	struct pufkey_candidate *differing;
	size_t count;
	struct pufkey_plan *trial;
};

static size_t second_cell(const struct pairing *p, size_t cell)
{
	return cell + ((size_t)1 << p->list.shift);
}

static size_t first_cell(const struct pairing *p, size_t pair)
{
	return pufkey_pair_cell(pair, (unsigned int)p->list.shift);
}

static void list_differing(struct pairing *p)
{
	const size_t pairs = p->blocks * PUFKEY_BLOCK_BITS / 2;
	const struct pufkey_candidate *next = p->list.candidate, *end = next + p->list.count;

	p->differing = pufkey_alloc(pairs, sizeof(*p->differing));
	for (size_t pair = 0; pair < pairs; pair++) {
		const size_t a = first_cell(p, pair), b = second_cell(p, a);

		if (next < end && next->index == pair)
			p->differing[p->count++] = *next++;
		else if (pufkey_bit(p->tally->value, a) != pufkey_bit(p->tally->value, b))
			p->differing[p->count++] = (struct pufkey_candidate){
				.index = (u32)pair,
				.rate = pufkey_may_pair(p->tally, a, b) ? (float)p->list.rate : 1,
			};
	}
}

/* Makes the trial's window start at block @first, and rates it. False if there is no such code. */
static bool rate(struct pairing *p, struct pufkey_shape shape, size_t first)
{
	struct pufkey_plan *plan = p->trial;
	const struct pufkey_code *code = &plan->helper.code;
	struct pufkey_chosen chosen = {
		p->differing, 0, p->list.shift, first * PUFKEY_BLOCK_BITS / 2, 0
	};
	size_t latest_known = SIZE_MAX;
	unsigned int known = 0;

	shape.offset_bytes = p->offset + first * PUFKEY_BLOCK_BYTES;
	if (!pufkey_plan_shape(plan, &shape))
		return false;
	chosen.together = code->width / code->outputs;
	memset(&plan->odds, 0, sizeof(plan->odds));
	for (size_t i = 0; i < p->count && p->differing[i].index < chosen.first + shape.puf_bits; i++) {
		const struct pufkey_candidate *pair = &p->differing[i];
		const size_t symbol = (pair->index - chosen.first) / chosen.together;

		if (pair->index < chosen.first) {
			chosen.candidate++;
			continue;
		}
		chosen.count++;
		if (pair->rate < 1) {
			pufkey_odds_add(&plan->odds, pair->rate);
		} else if (symbol != latest_known) {
			latest_known = symbol;
			known++;
		}
	}
	plan->exposed_bits = pufkey_exposure_of(p->tally, p->blocks * PUFKEY_BLOCK_BYTES, &chosen).most;
	plan->hidden_bits = plan->exposed_bits + known;
	return true;
}

/* Rates the shortest secret that has the strength at this @width. Returns its bits, or 0. */
static unsigned int lengthen(struct pairing *p, unsigned int layers, unsigned int width)
{
	for (unsigned int k = p->request->strength; k <= PUFKEY_MAX_SECRET_BITS; k += 8) {
		const struct pufkey_shape shape = {
			.family = PUFKEY_FAMILY_PAIRS,
			.shift = (unsigned int)p->list.shift,
			.secret_bits = k,
			.puf_bits = k * layers * width,
		};
		const size_t blocks = pufkey_shape_window(&shape) / PUFKEY_BLOCK_BYTES;
		const size_t first = pufkey_first_clear(p->tally, blocks, p->blocks);

		if (first + blocks > p->blocks || !rate(p, shape, first) ||
		    p->trial->helper.code.layers != layers)
			break;
		if (pufkey_plan_strength(p->trial) >= p->request->strength)
			return k;
	}
	return 0;
}

/* A wider code quantizes better, and its further pairs cost strength. */
static bool choose_width(struct pairing *p, unsigned int layers)
{
	unsigned int best = 0;
	double least = INFINITY;

	for (unsigned int width = PUFKEY_MAX_WIDTH; width >= PUFKEY_MIN_PAIRS_WIDTH;
	     width -= PUFKEY_MAX_OUTPUTS) {
		const double size = lengthen(p, layers, width) * (1 + NARROWNESS / width);

		if (size > 0 && size < least) {
			least = size;
			best = width;
		}
	}
	return best && lengthen(p, layers, best);
}

static double share_differing(const struct pairing *p)
{
	return 2.0 * (double)p->count / (double)(p->blocks * PUFKEY_BLOCK_BITS);
}

static double signal_of_a_pair(const struct pairing *p, double noise)
{
	return pufkey_pair_signal(share_differing(p), noise);
}

/* More layers hold more noise, and take more memory and a longer secret. */
static bool choose_layers(struct pairing *p, struct pufkey_plan *plan)
{
	const double noise = plan->channel.noise;
	const bool by_size = p->request->max_bytes;
	bool found = false;

	for (unsigned int layers = 1; layers <= PUFKEY_MAX_LAYERS; layers++) {
		const struct pufkey_shape *tried = &p->trial->helper.shape;

		if (!by_size &&
		    layers * PUFKEY_MAX_WIDTH * signal_of_a_pair(p, noise) < PUFKEY_LEAST_SIGNAL)
			continue;
		p->trial->channel.noise = noise;
		if (!choose_width(p, layers) ||
		    !pufkey_fit_pairs(p->trial, p->chip, p->request, found ? plan->channel.noise : 0))
			continue;
		if (found && !by_size && tried->helper_bytes >= plan->helper.shape.helper_bytes)
			break;
		*plan = *p->trial;
		found = true;
		if (8 * tried->helper_bytes < FULL_LAYER_BITS * layers * tried->secret_bits)
			break;
	}
	return found;
}

/* The memory that typical pairs would need, or 0 if no amount would do. */
static size_t bytes_needed(const struct pairing *p, double noise)
{
	const double width = fmax(PUFKEY_AMPLE_SIGNAL / signal_of_a_pair(p, noise),
				  PUFKEY_MIN_PAIRS_WIDTH);
	const double differing = share_differing(p);
	struct pufkey_odds odds = {};
	size_t added = 0;

	if (width * PUFKEY_LEAST_SIGNAL / PUFKEY_AMPLE_SIGNAL > PUFKEY_MAX_LAYERS * PUFKEY_MAX_WIDTH)
		return 0;
	for (unsigned int k = p->request->strength; k <= PUFKEY_MAX_SECRET_BITS; k += 8) {
		for (; (double)added < k * width * differing; added++)
			pufkey_odds_add(&odds, p->differing[added % p->count].rate);
		if (pufkey_odds_strength(&odds, k - 8) >= p->request->strength)
			return (size_t)(k * width / 4);
	}
	return 0;
}

static bool keep_cells(struct pairing *p, struct pufkey_plan *plan)
{
	const bool fits = rate(p, p->request->keep, 0) &&
			  pufkey_plan_strength(p->trial) >= p->request->keep_strength &&
			  pufkey_fit_pairs(p->trial, p->chip, p->request, 0);

	*plan = *p->trial;
	return fits;
}

bool pufkey_choose_pairs(struct pufkey_plan *plan, struct pufkey_range range,
			 const struct pufkey_tally *tally, const struct pufkey_chip *chip,
			 const struct pufkey_request *request,
			 struct pufkey_shortfall *shortfall)
{
	struct pairing p = {
		.request = request,
		.tally = tally,
		.chip = chip,
		.offset = range.offset,
		.blocks = range.length / PUFKEY_BLOCK_BYTES,
		.trial = pufkey_copy(plan, sizeof(*plan)),
	};
	bool fits;

	if (request->keep.family)
		pufkey_predict(&p.list, tally, (int)request->keep.shift);
	else
		pufkey_predict_best(&p.list, tally);
	list_differing(&p);
	fits = request->keep.family ? keep_cells(&p, plan) : choose_layers(&p, plan);
	shortfall->guess_rate = p.list.rate;
	shortfall->bytes = fits ? 0 : bytes_needed(&p, plan->channel.noise);
	pufkey_candidates_free(&p.list);
	pufkey_free(p.differing);
	pufkey_free(p.trial);
	return fits;
}
