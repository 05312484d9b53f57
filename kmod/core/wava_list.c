// SPDX-License-Identifier: GPL-2.0
/*
 * Runners-up to the decoded secret: serial list Viterbi decoding (Seshadri and
 * Sundberg, 1994), with its work fixed in advance.
 *
 * Traced backwards, a runner-up follows the best path, overrules the decision
 * in one row, and follows the survivors until it meets the best path again.
 * While away it may overrule more. Each overruling costs the gap between the
 * two branches into that state.
 *
 * Keeping all gaps would take eight times the decisions' memory. So each round
 * runs the trellis again and picks out the gaps along the paths listed last,
 * and then the cheapest detours seen so far join the list.
 *
 * The rows cover more than a lap. Taking first overrulings only from the last
 * whole lap lists each detour once, with room before it to rejoin.
 */
#include <pufkey/bits.h>
#include <pufkey/ct.h>
#include <pufkey/decoder.h>
#include <pufkey/section.h>
#include <pufkey/wava_list.h>

#define ROUNDS		4
#define ROUND_SHARE	5	/* each round but the last lists a fifth */

/*
 * A detour packs its cost, parent and row into one integer. The cost is in the
 * top bits, so the least integer is the cheapest detour.
 */
#define ROW_BITS	10
#define PARENT_BITS	6
#define COST_SHIFT	(ROW_BITS + PARENT_BITS)
#define NO_DETOUR	0x7fffffffU
#define NO_ROW		((1U << ROW_BITS) - 1)

struct listed_path {
	u64 overruled;	/* its rows, ROW_BITS each, the earliest row lowest */
	u32 cost;
};

struct list {
	struct listed_path path[PUFKEY_MAX_LIST];
	unsigned int listed;
	unsigned int watched;
	u32 last_detour;
	u32 *detours;	/* each watched path's detour in each row */
	u16 *registers;	/* each path's encoder register in each step */
};

static unsigned int paths_per_round(unsigned int list_size)
{
	return list_size / ROUND_SHARE;
}

static size_t most_watched(unsigned int list_size)
{
	return 1 + (ROUNDS - 1) * paths_per_round(list_size);
}

size_t pufkey_list_bytes(unsigned int rows, unsigned int list_size)
{
	if (list_size == 1)
		return 0;
	/* One more row of registers serves the paths that are not watched. */
	return sizeof(struct list) + (most_watched(list_size) + 1) * rows *
					     (sizeof(u32) + sizeof(u16));
}

/* Fills in the registers of the best path, which repeats the decoded secret. */
static void follow_best(const struct pufkey_wava *wava, u16 *registers)
{
	const unsigned int memory = wava->code->memory;
	unsigned int t = 0;
	u32 r = 0;

	for (unsigned int i = 0; i < wava->rows + memory; i++) {
		r = r >> 1 | pufkey_bit(wava->traced, t) << memory;
		if (++t == wava->code->steps)
			t = 0;
		if (i >= memory)
			registers[i - memory] = (u16)r;
	}
}

static u32 branch_cost(const struct pufkey_wava *wava,
		       const struct pufkey_costs *costs, u32 r)
{
	const u32 label = pufkey_code_label(wava->code, r);
	u32 word = 0;

	for (u32 i = 0; i < PUFKEY_LABELS / 4; i++)
		word |= pufkey_load32(costs->of + (size_t)4 * i) &
			ct_equal(i, label / 4);
	return (word >> (label % 4 * 8)) & 0xff;
}

/* What it costs to enter the next state by register @r ^ 1 and not by @r. */
static u32 gap(struct pufkey_wava *wava, u32 r)
{
	const struct pufkey_costs *costs = &wava->costs[wava->step];
	const size_t states = wava->trellis.states;
	u32 four, taken, other;

	pufkey_section_spend(wava, states);
	four = wava->ops->select(wava->metrics, states, (r & (u32)(states - 1)) / 4);
	taken = ((four >> (r % 4 * 8)) & 0xff) + branch_cost(wava, costs, r);
	other = ((four >> ((r ^ 1) % 4 * 8)) & 0xff) +
		branch_cost(wava, costs, r ^ 1);
	return other - ct_min(other, taken);
}

static u32 may_overrule(const struct pufkey_wava *wava, const struct list *list,
			unsigned int parent, unsigned int row)
{
	const u16 *best = list->registers;
	const u16 *own = best + (size_t)parent * wava->rows;

	if (!parent)
		return ct_mask(row >= wava->rows - wava->code->steps);
	return ~ct_equal(own[row] >> 1, best[row] >> 1) &
	       ct_less(row, list->path[parent].overruled & NO_ROW);
}

/* Prices every detour from the paths listed since the last round. */
static void watch(struct pufkey_wava *wava, struct list *list)
{
	pufkey_wava_start(wava);
	pufkey_wava_run(wava, wava->lead, wava->best_marks, 0);
	for (unsigned int row = 0; row < wava->rows; row++) {
		for (unsigned int p = list->watched; p < list->listed; p++) {
			const size_t at = (size_t)p * wava->rows + row;
			const u32 cost = list->path[p].cost +
					 gap(wava, list->registers[at]);

			list->detours[at] = ct_select(may_overrule(wava, list, p, row),
						      cost << COST_SHIFT | p << ROW_BITS | row,
						      NO_DETOUR);
		}
		pufkey_wava_run(wava, 1, wava->best_marks, 0);
	}
	list->watched = list->listed;
}

/* Strikes out the detour taken last time, and lists the best that is left. */
static void list_next(const struct pufkey_wava *wava, struct list *list)
{
	const size_t count = (size_t)list->watched * wava->rows;
	struct listed_path *path = &list->path[list->listed++];
	u32 best = NO_DETOUR, parent;
	u64 inherited = 0;

	for (size_t i = 0; i < count; i++) {
		list->detours[i] |= NO_DETOUR &
				    ct_equal(list->detours[i], list->last_detour);
		best = ct_min(best, list->detours[i]);
	}
	list->last_detour = best;

	parent = (best >> ROW_BITS) & ((1U << PARENT_BITS) - 1);
	for (unsigned int p = 0; p < list->watched; p++)
		inherited |= list->path[p].overruled &
			     (u64)(s32)ct_equal(p, parent);
	path->cost = (best >> COST_SHIFT) & 0xfff;
	path->overruled = inherited << ROW_BITS | (best & NO_ROW);
}

static u32 overrules(const struct listed_path *path, u32 row)
{
	u32 mask = 0;

	for (unsigned int i = 0; i < ROUNDS; i++)
		mask |= ct_equal((path->overruled >> (i * ROW_BITS)) & NO_ROW, row);
	return mask;
}

/* Traces the path listed last, and flips in @secret the bits that it changes. */
static void follow_detour(struct pufkey_wava *wava, const struct list *list,
			  u16 *registers, u8 *secret)
{
	const struct listed_path *path = &list->path[list->listed - 1];
	const u16 *best = list->registers;
	unsigned int t = wava->rows % wava->code->steps;
	u32 state = best[wava->rows - 1] >> 1;

	for (unsigned int row = wava->rows; row--;) {
		const u8 *decisions = wava->decisions + row * wava->row_bytes;
		u32 bit;

		pufkey_section_spend(wava, wava->row_bytes + 256);
		bit = wava->ops->select(decisions, wava->row_bytes, state / 32) >>
		      (state % 32);
		bit = ct_select(ct_equal(state, best[row] >> 1), best[row], bit);
		bit = (bit ^ overrules(path, row)) & 1;

		registers[row] = (u16)(state << 1 | bit);
		state = registers[row] & (u32)(wava->trellis.states - 1);
		t = (t ? t : wava->code->steps) - 1;
		secret[t / 8] ^= (u8)(((bit ^ best[row]) & 1) << (t % 8));
	}
}

static struct list *list_start(struct pufkey_wava *wava)
{
	struct list *list = wava->list;

	list->detours = (u32 *)(list + 1);
	list->registers = (u16 *)(list->detours +
				  most_watched(wava->list_size) * wava->rows);
	list->path[0].cost = 0;
	list->path[0].overruled = ~0ULL;
	list->listed = 1;
	list->watched = 0;
	list->last_detour = NO_DETOUR;
	follow_best(wava, list->registers);
	return list;
}

static void list_one(struct pufkey_wava *wava, struct list *list, u8 *secret)
{
	const size_t spare = most_watched(wava->list_size);
	const size_t slot = list->listed < spare ? list->listed : spare;

	pufkey_section_spend(wava, (size_t)list->watched * wava->rows * 16);
	list_next(wava, list);
	pufkey_wava_copy_best(wava, secret);
	follow_detour(wava, list, list->registers + slot * wava->rows, secret);
}

void pufkey_wava_runners_up(struct pufkey_wava *wava,
			    u8 secrets[][PUFKEY_MAX_SECRET_BYTES])
{
	const unsigned int per_round = paths_per_round(wava->list_size);
	const unsigned int rounds = per_round ? ROUNDS : 1;
	struct list *list;

	if (wava->list_size == 1)
		return;
	list = list_start(wava);
	pufkey_section_begin(wava);
	for (unsigned int round = 1; round <= rounds; round++) {
		const unsigned int until = round < rounds ?
			list->listed + per_round : wava->list_size;

		watch(wava, list);
		while (list->listed < until)
			list_one(wava, list, secrets[list->listed - 1]);
	}
	pufkey_section_end(wava);
}
