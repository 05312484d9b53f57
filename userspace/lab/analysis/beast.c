// SPDX-License-Identifier: GPL-2.0
/*
 * BEAST (Bocharova, Handlery, Johannesson and Kudryashov, 2004) grows one tree
 * forward from state zero and one backward, each to half the weight, and joins
 * them. A path is counted once: at the node where it first has that half.
 *
 * A node is a state and its step within the period, so inputs may be frozen in
 * some steps and free in others.
 */
#include <stdlib.h>

#include "lib/base/error.h"

#include "spectrum.h"

struct node {
	u16 phase;
	u16 state;
	u32 weight;
};

struct nodes {
	struct node *node;
	size_t count;
	size_t room;
};

static void push(struct nodes *nodes, struct node node)
{
	if (nodes->count == nodes->room) {
		struct node *old = nodes->node;

		nodes->room = nodes->room ? 2 * nodes->room : 256;
		nodes->node = pufkey_alloc(nodes->room, sizeof(*old));
		if (old)
			memcpy(nodes->node, old, nodes->count * sizeof(*old));
		pufkey_free(old);
	}
	nodes->node[nodes->count++] = node;
}

/* Pushes the neighbours of @from, but for the zero path's. */
static void branch(const struct lab_trellis *trellis, struct node from,
		   bool backward, struct nodes *to)
{
	const struct pufkey_code *code = trellis->code;
	const unsigned int period = trellis->period;
	const u16 phase = (u16)((from.phase + (backward ? period - 1 : 1)) % period);
	const u32 free_inputs = trellis->free[backward ? phase : from.phase];
	u32 inputs = 0;

	do {
		u32 output = 0, shift = 0;

		for (u32 left = inputs; left; left &= left - 1) {
			output ^= code->extra[__builtin_ctz(left)].output;
			shift ^= code->extra[__builtin_ctz(left)].state;
		}
		for (u32 bit = !from.state && !inputs; bit < 2; bit++) {
			const u32 r = backward ? (from.state ^ shift) << 1 | bit :
						 bit << code->memory | from.state;
			const u32 label = lab_trellis_label(trellis, r) ^ output;

			push(to, (struct node){
				phase,
				(u16)(backward ? r & ~(1U << code->memory) :
						 r >> 1 ^ shift),
				from.weight + (u32)__builtin_popcount(label),
			});
		}
		inputs = (inputs - free_inputs) & free_inputs;
	} while (inputs);
}

static void plant(const struct lab_trellis *trellis, bool backward,
		  struct nodes *stack)
{
	for (unsigned int phase = 0; phase < trellis->period; phase++)
		branch(trellis, (struct node){ .phase = (u16)phase }, backward,
		       stack);
}

static size_t slot_of(struct node node, size_t slots)
{
	const u64 name = (u64)node.phase << 16 | node.state;

	return (size_t)(name * 0x9e3779b97f4a7c15 >> 32) & (slots - 1);
}

/* The backward tree, as a hash table in which state zero marks a free slot. */
static struct nodes grow_backward(const struct lab_trellis *trellis,
				  unsigned int max_weight)
{
	struct nodes stack = { 0 }, tree = { 0 }, table = { 0 };

	plant(trellis, true, &stack);
	while (stack.count) {
		const struct node node = stack.node[--stack.count];

		if (node.state && node.weight <= max_weight) {
			push(&tree, node);
			branch(trellis, node, true, &stack);
		}
	}

	table.room = tree.room ? 2 * tree.room : 1;
	table.node = pufkey_alloc(table.room, sizeof(*table.node));
	for (size_t i = 0; i < tree.count; i++) {
		size_t slot = slot_of(tree.node[i], table.room);

		while (table.node[slot].state)
			slot = (slot + 1) & (table.room - 1);
		table.node[slot] = tree.node[i];
	}
	pufkey_free(stack.node);
	pufkey_free(tree.node);
	return table;
}

static void join(const struct nodes *table, struct node head, double blocks,
		 struct lab_spectrum *spectrum)
{
	for (size_t slot = slot_of(head, table->room); table->node[slot].state;
	     slot = (slot + 1) & (table->room - 1)) {
		const struct node tail = table->node[slot];

		if (tail.state == head.state && tail.phase == head.phase &&
		    head.weight + tail.weight <= spectrum->max_weight)
			spectrum->count[head.weight + tail.weight] += blocks;
	}
}

struct lab_spectrum lab_beast(const struct lab_trellis *trellis,
			      unsigned int max_weight)
{
	const double periods = (double)trellis->code->steps / trellis->period;
	const unsigned int half = (max_weight + 1) / 2;
	struct nodes table = grow_backward(trellis, max_weight - half);
	struct lab_spectrum spectrum = {
		max_weight, pufkey_alloc(max_weight + 1, sizeof(double))
	};
	struct nodes stack = { 0 };

	plant(trellis, false, &stack);
	while (stack.count) {
		const struct node node = stack.node[--stack.count];

		if (node.weight > max_weight)
			continue;
		if (!node.state)
			spectrum.count[node.weight] += periods;
		else if (node.weight >= half)
			join(&table, node, periods, &spectrum);
		else
			branch(trellis, node, false, &stack);
	}
	pufkey_free(stack.node);
	pufkey_free(table.node);
	return spectrum;
}

unsigned int lab_free_distance(const struct lab_trellis *trellis, double *paths)
{
	for (unsigned int weight = 1;; weight++) {
		struct lab_spectrum spectrum = lab_beast(trellis, weight);

		*paths = spectrum.count[weight];
		lab_spectrum_free(&spectrum);
		if (*paths > 0)
			return weight;
	}
}
