// SPDX-License-Identifier: GPL-2.0
/*
 * The weight enumerator A(X) = Tr T(X)^steps, in exact integers.
 *
 * The trace sums over closed walks. Rather than start from each of the 2^m
 * states, group the walks by the least state that they visit: few states can
 * be that, and the graph above such a state is small. A walk that starts there
 * and first returns after j steps stands for j of its rotations.
 *
 * The sums are taken modulo several primes, which keeps them in vector lanes,
 * and put together by the Chinese remainder theorem.
 */
#include <stdlib.h>

#include "../parallel.h"
#include "../vector.h"
#include "spectrum.h"

#define PRIME_BITS	30	/* the primes are the largest below 2^30 */
#define MAX_PRIMES	(PUFKEY_MAX_STEPS / (PRIME_BITS - 1) + 1)
#define SHARES		16
#define MARGIN		PUFKEY_MAX_WIDTH

struct job {
	struct lab_trellis trellis;
	size_t weights;		/* N + 1 */
	size_t stride;		/* of a row, with zeros before it to shift in */
	u32 states;
	unsigned int primes;
	u32 prime[MAX_PRIMES];
};

/* The states above some least state that lie on a cycle through it. */
struct graph {
	u32 *state;
	u32 *row_of;		/* 0, a row of zeros, for the others */
	u32 count;
};

static void flood(const struct job *job, u32 least, u8 flag, u8 *marks,
		  u32 *stack)
{
	size_t depth = 0;

	stack[depth++] = least;
	while (depth) {
		const u32 from = stack[--depth];

		for (u32 bit = 0; bit < 2; bit++) {
			const u32 to = flag == 1 ? (bit * job->states | from) >> 1 :
						   (from << 1 | bit) & (job->states - 1);

			if (to < least || marks[to] & flag)
				continue;
			marks[to] |= flag;
			if (to != least)
				stack[depth++] = to;
		}
	}
}

static void find_graph(const struct job *job, u32 least, struct graph *graph)
{
	u8 *marks = pufkey_alloc(job->states, 1);

	flood(job, least, 1, marks, graph->state);
	flood(job, least, 2, marks, graph->state);
	graph->count = 0;
	for (u32 s = 0; s < job->states; s++) {
		if (marks[s] == 3)
			graph->state[graph->count++] = s;
		graph->row_of[s] = marks[s] == 3 ? graph->count : 0;
	}
	pufkey_free(marks);
}

LAB_VECTORIZED
static void advance(const struct job *job, const struct graph *graph, s32 prime,
		    size_t weights, const s32 *from, s32 *to)
{
	for (u32 i = 0; i < graph->count; i++) {
		s32 *sums = to + (i + 1) * job->stride;
		const s32 *source[2];

		for (u32 bit = 0; bit < 2; bit++) {
			const u32 r = graph->state[i] << 1 | bit;

			source[bit] = from +
				graph->row_of[r & (job->states - 1)] * job->stride -
				__builtin_popcount(lab_trellis_label(&job->trellis, r));
		}
		for (size_t w = 0; w < weights; w += LAB_LANES) {
			lab_lanes a, b;

			memcpy(&a, source[0] + w, sizeof(a));
			memcpy(&b, source[1] + w, sizeof(b));
			a += b - prime;
			a += a >> 31 & prime;
			memcpy(sums + w, &a, sizeof(a));
		}
	}
}

/* Adds the closed walks whose least state is the graph's first to @total. */
static void count_walks(const struct job *job, const struct graph *graph,
			u32 prime, u32 *total)
{
	const struct pufkey_code *code = job->trellis.code;
	const size_t table = (graph->count + 1) * job->stride;
	s32 *memory = pufkey_alloc(4 * table + MARGIN, sizeof(*memory));
	s32 *away = memory + MARGIN, *back = away + 2 * table;

	away[job->stride] = 1;
	for (size_t t = 1; t <= code->steps; t++) {
		const size_t now = t % 2 * table, before = table - now;
		const size_t weights = t * code->width + 1;
		s32 *first = away + now + job->stride;
		s32 *home = back + now + job->stride;

		advance(job, graph, (s32)prime, weights, away + before, away + now);
		advance(job, graph, (s32)prime, weights, back + before, back + now);
		for (size_t w = 0; w < weights; w++) {
			home[w] = (s32)(((u64)first[w] * t + (u64)home[w]) % prime);
			first[w] = 0;
			if (t == code->steps)
				total[w] = (total[w] + (u32)home[w]) % prime;
		}
	}
	pufkey_free(memory);
}

static void count_share(const void *context, size_t index, void *result)
{
	const struct job *job = context;
	struct graph graph = {
		.state = pufkey_alloc(job->states, sizeof(u32)),
		.row_of = pufkey_alloc(job->states, sizeof(u32)),
	};

	for (u32 least = index % SHARES; least < job->states; least += SHARES) {
		find_graph(job, least, &graph);
		if (graph.count)
			count_walks(job, &graph, job->prime[index / SHARES], result);
	}
	pufkey_free(graph.state);
	pufkey_free(graph.row_of);
}

static u32 prime_below(u32 limit)
{
	for (u32 n = (limit - 2) | 1;; n -= 2) {
		u32 factor = 3;

		while (factor * factor <= n && n % factor)
			factor += 2;
		if (factor * factor > n)
			return n;
	}
}

/* 1 / a, as a^(prime - 2) */
static u64 inverse(u64 a, u32 prime)
{
	u64 power = 1;

	for (u32 e = prime - 2; e; e >>= 1, a = a * a % prime)
		if (e & 1)
			power = power * a % prime;
	return power;
}

/* Garner's mixed-radix digits of the count at @weight. */
static void find_digits(const struct job *job, const u32 *shares, size_t weight,
			u32 *digits)
{
	for (size_t i = 0; i < job->primes; i++) {
		const u32 prime = job->prime[i];
		u64 rest = 0;

		for (size_t share = 0; share < SHARES; share++)
			rest += shares[(i * SHARES + share) * job->weights + weight];
		rest %= prime;
		for (size_t j = 0; j < i; j++)
			rest = (rest + prime - digits[j] % prime) *
			       inverse(job->prime[j], prime) % prime;
		digits[i] = (u32)rest;
	}
}

struct lab_spectrum lab_enumerator(const struct pufkey_code *code,
				   BIGNUM **exact)
{
	struct lab_spectrum spectrum = { pufkey_code_puf_bits(code), NULL };
	struct job job = {
		.weights = spectrum.max_weight + 1,
		.stride = ALIGN(spectrum.max_weight + 1, LAB_LANES) + MARGIN,
		.states = 1U << code->memory,
		.primes = code->steps / (PRIME_BITS - 1) + 1,
	};
	u32 digits[MAX_PRIMES], *shares;

	lab_trellis_init(&job.trellis, code);
	for (unsigned int i = 0; i < job.primes; i++)
		job.prime[i] = prime_below(i ? job.prime[i - 1] : 1U << PRIME_BITS);
	shares = lab_parallel_map((size_t)job.primes * SHARES,
				  job.weights * sizeof(*shares), count_share, &job);

	spectrum.count = pufkey_alloc(job.weights, sizeof(double));
	for (size_t w = 0; w < job.weights; w++) {
		find_digits(&job, shares, w, digits);
		if (exact)
			exact[w] = BN_new();
		for (size_t i = job.primes; i--;) {
			spectrum.count[w] = spectrum.count[w] * job.prime[i] + digits[i];
			if (exact && (!exact[w] ||
				      !BN_mul_word(exact[w], job.prime[i]) ||
				      !BN_add_word(exact[w], digits[i])))
				abort();	/* out of memory */
		}
	}
	pufkey_free(shares);
	return spectrum;
}
