// SPDX-License-Identifier: GPL-2.0
#include "boards.h"

#include <math.h>

#include "diagnose.h"
#include "faults.h"
#include "lib/base/stats.h"
#include "sift_reads.h"
#include "survey.h"

/* At any distance, the same cells are pairs in two ranges that start this far apart. */
#define GRID_BYTES	(((size_t)2 << PUFKEY_MAX_FAR_SHIFT) / 8)
/* In blocks. What software wrote may reach further in another boot or version. */
#define CLEARANCE	(256 / PUFKEY_BLOCK_BYTES)
/* Another distance must give away this much less. */
#define CLEARLY		0.001
/* In standard errors. */
#define SURELY		3

static int refuse_board(const struct pufkey_boards *boards, size_t b,
			struct pufkey_findings *findings)
{
	pufkey_findings_pass(findings, &boards->board[b].findings, boards->sets->set[b].name);
	return -1;
}

/* Comparing each board with the next finds what firmware wrote to all, in linear time. */
static const struct pufkey_set *next_set(const struct pufkey_boards *boards, size_t b)
{
	return &boards->sets->set[(b + 1) % boards->sets->count];
}

static int survey_window(struct pufkey_boards *boards, size_t b, struct pufkey_range range,
			 bool copies)
{
	const struct pufkey_set *set = &boards->sets->set[b];
	struct pufkey_findings *findings = &boards->board[b].findings;
	struct pufkey_chip *chip = &boards->board[b].window;

	if (pufkey_chip_init(chip, set->read, set->count, range, findings))
		return -1;
	chip->others = (struct pufkey_others){ next_set(boards, b)->read[0], 1 };
	if (pufkey_sift_reads(chip, findings) ||
	    pufkey_sift_check_fresh(chip, set->count, copies, findings))
		return -1;
	if (pufkey_faults_pervade(chip) || !pufkey_chip_count(chip, PUFKEY_HEALTHY))
		return pufkey_faults_refuse(chip, findings);
	return 0;
}

/* From @before bytes ahead of offset @start, to the end of the dump. */
static struct pufkey_read widened(const struct pufkey_read *read, size_t start, size_t before)
{
	return (struct pufkey_read){
		.name = read->name,
		.data = read->data + start - before,
		.bytes = before + read->bytes + read->bytes_after - start,
	};
}

/* Returns how many healthy blocks that adds to the window's. */
static long survey_whole(struct pufkey_boards *boards, size_t b, size_t before)
{
	struct pufkey_board_dumps *board = &boards->board[b];
	const struct pufkey_chip *window = &board->window;
	const struct pufkey_read **read = pufkey_alloc(window->count, sizeof(void *));
	struct pufkey_findings unheard = {};

	board->view = pufkey_alloc(window->count + 1, sizeof(*board->view));
	for (size_t r = 0; r < window->count; r++) {
		board->view[r] = widened(window->read[r], window->start, before);
		read[r] = &board->view[r];
	}
	board->view[window->count] = widened(next_set(boards, b)->read[0], window->start, before);
	/* These reads held the window, so they are not too short. */
	pufkey_chip_init(&board->whole, read, window->count, (struct pufkey_range){}, &unheard);
	board->whole.others = (struct pufkey_others){ &board->view[window->count], 1 };
	pufkey_chip_survey(&board->whole);
	pufkey_findings_free(&unheard);
	pufkey_free(read);
	return (long)pufkey_chip_count(&board->whole, PUFKEY_HEALTHY) -
	       (long)pufkey_chip_count(window, PUFKEY_HEALTHY);
}

/* Where the addresses wrap around, the whole dump is a repeat, and the window shows more. */
static void take_whole_dumps(struct pufkey_boards *boards)
{
	const size_t start = boards->board->window.start, count = boards->sets->count;
	size_t before = SIZE_MAX;
	bool longer = false;
	long gain = 0;

	for (size_t b = 0; b < count; b++) {
		for (size_t r = 0; r < boards->sets->set[b].count; r++) {
			const struct pufkey_read *read = boards->sets->set[b].read[r];

			before = pufkey_min(before, (read->bytes_before + start) / GRID_BYTES * GRID_BYTES);
			longer |= read->bytes + read->bytes_after >=
				  boards->board[b].window.end + GRID_BYTES;
		}
	}
	for (size_t b = 0; b < count && (before || longer); b++)
		gain += survey_whole(boards, b, before);
	for (size_t b = 0; b < count; b++)
		boards->whole.chip[b] = gain > 0 ? &boards->board[b].whole : &boards->board[b].window;
}

static bool is_doubted(const struct pufkey_chip *chip, size_t block)
{
	u8 doubts = 0;

	for (size_t i = 0; i < PUFKEY_BLOCK_BYTES; i++)
		doubts |= chip->doubts[block * PUFKEY_BLOCK_BYTES + i];
	return chip->block[block].fault || doubts & PUFKEY_BARRED;
}

/*
 * Among many boards, chance casts a doubt on every place. But firmware writes to the same
 * place on all. So a doubt must be common, and only a proof counts from one board.
 */
static void bar_blocks(struct pufkey_boards *boards)
{
	boards->barred = pufkey_alloc(boards->blocks, sizeof(*boards->barred));
	for (size_t block = 0; block < boards->blocks; block++) {
		size_t doubters = 0;

		for (size_t b = 0; b < boards->window.count; b++) {
			doubters += is_doubted(boards->window.chip[b], block);
			boards->barred[block] |= pufkey_faults_stored(boards->window.chip[b], block);
		}
		boards->barred[block] |= 3 * doubters > boards->window.count;
	}
}

int pufkey_boards_init(struct pufkey_boards *boards, const struct pufkey_sets *sets,
		       struct pufkey_range range, bool copies, struct pufkey_findings *findings)
{
	/* From an odd offset, pairs would reach from one word of the memory into the next. */
	const size_t skipped = -range.offset % PUFKEY_BLOCK_BYTES;

	*boards = (struct pufkey_boards){
		.sets = sets,
		.board = pufkey_alloc(sets->count, sizeof(*boards->board)),
		.window = { pufkey_alloc(sets->count, sizeof(void *)), sets->count },
		.whole = { pufkey_alloc(sets->count, sizeof(void *)), sets->count },
		.blocks = SIZE_MAX,
	};
	range.offset += skipped;
	range.length -= range.length > skipped ? skipped : 0;
	for (size_t b = 0; b < sets->count; b++) {
		if (survey_window(boards, b, range, copies))
			return refuse_board(boards, b, findings);
		boards->window.chip[b] = &boards->board[b].window;
		boards->blocks = pufkey_min(boards->blocks, boards->board[b].window.blocks);
	}
	take_whole_dumps(boards);
	bar_blocks(boards);
	return 0;
}

void pufkey_boards_free(struct pufkey_boards *boards)
{
	for (size_t b = 0; b < boards->sets->count; b++) {
		pufkey_chip_free(&boards->board[b].window);
		pufkey_chip_free(&boards->board[b].whole);
		pufkey_findings_free(&boards->board[b].findings);
		pufkey_free(boards->board[b].view);
	}
	pufkey_free(boards->board);
	pufkey_free(boards->window.chip);
	pufkey_free(boards->whole.chip);
	pufkey_free(boards->barred);
}

static void find_own(struct pufkey_patterns *patterns, struct pufkey_chips chips, bool thorough)
{
	patterns->own = 0;
	for (size_t b = 0; b < chips.count; b++) {
		const double own = pufkey_pairing_own(chips.chip[b], patterns->shift, thorough);

		if (own > patterns->own) {
			patterns->own = own;
			patterns->worst = b;
		}
	}
}

struct pufkey_patterns pufkey_boards_pair(const struct pufkey_boards *boards, unsigned int spurned)
{
	/*
	 * In the order of preference. Pairs 32 apart are missing: stripes of words, which any
	 * further board may have, would give them away.
	 */
	static const unsigned int shifts[] = { 3, 4, 2, 1, 0, 6, 7, 8, 9, 10 };
	struct pufkey_patterns best = {};
	struct pufkey_run all = {};
	double least = INFINITY;

	for (size_t b = 0; b < boards->whole.count; b++)
		if (boards->whole.chip[b]->blocks > all.count)
			all.count = boards->whole.chip[b]->blocks;
	for (size_t s = 0; s < ARRAY_SIZE(shifts) && least > 0; s++) {
		struct pufkey_patterns tried = { .shift = shifts[s] };
		double cost;

		if (spurned >> tried.shift & 1)
			continue;
		tried.shared = pufkey_pairing_shared(boards->whole, tried.shift, all);
		find_own(&tried, boards->whole, false);
		/* What chance explains must not sway the choice, or it would flatter the bound. */
		cost = tried.own +
		       fmax(tried.shared.estimate - SURELY * pufkey_shared_error(&tried.shared), 0);
		if (cost < least) {
			least = cost - CLEARLY;
			best = tried;
		}
	}
	find_own(&best, boards->whole, true);
	return best;
}

int pufkey_boards_check_twins(const struct pufkey_boards *boards, unsigned int shift,
			      struct pufkey_findings *findings)
{
	const struct pufkey_run all = { 0, boards->blocks };
	const struct pufkey_set *set = boards->sets->set;

	for (size_t a = 0; a < boards->window.count; a++)
		for (size_t b = 0; b < a; b++)
			if (pufkey_pairing_twins(boards->window.chip[a], boards->window.chip[b], shift, all))
				return pufkey_refuse(findings, "chips-alike",
						     "%s and %s are alike where the key would come from: they are one board, or hold the same data there; check the files, or use another region",
						     set[b].name, set[a].name);
	return 0;
}

static bool place_clear(const struct pufkey_boards *boards, struct pufkey_shape *shape,
			size_t clearance)
{
	const size_t blocks = pufkey_shape_window(shape) / PUFKEY_BLOCK_BYTES;
	const size_t step = DIV_ROUND_UP((size_t)2 << shape->shift, PUFKEY_BLOCK_BITS);
	size_t first = 0;

	for (size_t block = 0; block < first + blocks; block++) {
		if (block == boards->blocks)
			return false;
		if (boards->barred[block])
			first = ALIGN(block + 1 + clearance, step);
	}
	shape->offset_bytes = pufkey_chip_offset(boards->window.chip[0], first);
	return true;
}

bool pufkey_boards_place(const struct pufkey_boards *boards, struct pufkey_shape *shape)
{
	return place_clear(boards, shape, CLEARANCE) || place_clear(boards, shape, 0);
}

struct pufkey_run pufkey_boards_run(const struct pufkey_boards *boards,
				    const struct pufkey_shape *shape)
{
	return (struct pufkey_run){
		(shape->offset_bytes - boards->window.chip[0]->start) / PUFKEY_BLOCK_BYTES,
		pufkey_shape_window(shape) / PUFKEY_BLOCK_BYTES
	};
}

size_t pufkey_boards_room(const struct pufkey_boards *boards)
{
	size_t run = 0, longest = 0;

	for (size_t block = 0; block < boards->blocks; block++) {
		run = boards->barred[block] ? 0 : run + 1;
		longest = run > longest ? run : longest;
	}
	return longest * PUFKEY_BLOCK_BYTES;
}
