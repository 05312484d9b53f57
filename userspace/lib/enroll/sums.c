// SPDX-License-Identifier: GPL-2.0
/*
 * Each soft value has a known distribution, given the enrollment. A word beats the
 * right one if the values in which they differ have a sum X below 0, and a tie is a
 * coin toss. With z = s + i w, for any tilt s > 0, the odds of that are at most
 *
 *   the mean of E[exp(-z X)] (1/2 + 1 / (exp(z) - 1))
 *
 * over angles w that are spaced evenly round the circle. The expectation is a product
 * over the values, so events.c can add it up over all words, and that gives the
 * expected number that beat the right one. A list of L misses the secret only if L
 * words do. By Markov's inequality, the odds of that are at most 1 / L of the number.
 *
 * To that come paths that outlast the decoder's tail, and the distance check.
 *
 * Where the steps of an enrollment are independent, the mean of such a product over all
 * chips is the product of each step's mean. A single enrollment is an ensemble of one.
 */
#include "sums.h"

#include <math.h>

#include <pufkey/front_ro.h>

#include "bound.h"
#include "events.h"
#include "lib/base/memory.h"

#define LEVELS		PUFKEY_SOFT_LEVELS
#define MAX_PAIRS	(PUFKEY_MAX_LAYERS * PUFKEY_MAX_WIDTH / 2)
#define ANGLES		64
#define TILT_STEP	1.12
#define MAX_TILT	8.0
/* An angle whose term is at most this share of the first one's is only bounded. */
#define SLIGHT		3e-3
#define EXACT_ANGLES	8

/* One soft value, times the sign that the word gives it. */
struct symbol {
	double odds[LEVELS];	/* from -PUFKEY_SOFT_MAX up */
	unsigned int uses;

	double complex moment;	/* E[exp(-z value)], or another mean, as last set */
};

/* Symbols that are alike share an entry: pairs have few kinds. */
struct channel {
	const struct pufkey_code *code;
	struct pufkey_ensemble ensemble;
	unsigned int kinds, distance;
	u16 (*kind)[PUFKEY_MAX_OUTPUTS];	/* for each step of each chip */
	struct pufkey_event_sum events;
	struct symbol symbol[];
};

double pufkey_noise_jitter(double noise)
{
	return tan(M_PI * noise);
}

double pufkey_jitter_noise(double jitter)
{
	return atan(jitter) / M_PI;
}

/* Of the cells of @pairs, @pairs + @sum agree with the word. The value is that less @pairs. */
static void flip_cells(struct symbol *symbol, int pairs, int sum, double noise)
{
	double agreeing[2 * MAX_PAIRS + 1] = { 1 };

	for (int cell = 0; cell < 2 * pairs; cell++) {
		const double agrees = cell < pairs + sum ? 1 - noise : noise;

		for (int n = cell + 1; n >= 0; n--)
			agreeing[n] = agreeing[n] * (1 - agrees) + (n ? agreeing[n - 1] * agrees : 0);
	}
	for (int n = 0; n <= 2 * pairs; n++)
		symbol->odds[(int)fmax(fmin(n - pairs + PUFKEY_SOFT_MAX, LEVELS - 1), 0)] += agreeing[n];
}

static void add_jitter(struct symbol *symbol, double value, double noise)
{
	const double sigma = fmax(PUFKEY_SPREAD_UNITS * pufkey_noise_jitter(noise), 1e-6);
	double below = 0;

	for (int i = 0; i < LEVELS; i++) {
		const double edge = i - PUFKEY_SOFT_MAX + 0.5;
		const double up_to = i < LEVELS - 1 ? erfc((value - edge) / sigma / M_SQRT2) / 2 : 1;

		symbol->odds[i] = up_to - below;
		below = up_to;
	}
}

static struct pufkey_ensemble ensemble_of_one(const struct pufkey_sums *sums)
{
	struct pufkey_ensemble ensemble = { .sums = sums, .chips = 1 };

	for (u16 t = 0; t < PUFKEY_MAX_STEPS; t++)
		ensemble.first_alike[t] = t;
	return ensemble;
}

static struct channel *channel_new(const struct pufkey_family *family,
				   const struct pufkey_code *code, struct pufkey_ensemble ensemble,
				   double noise)
{
	const bool counts = family->front_end == PUFKEY_FRONT_COUNTS;
	const int pairs = (int)(code->layers * code->width / code->outputs);
	const unsigned int rows = ensemble.chips * code->steps, symbols = rows * code->outputs;
	const unsigned int kinds = counts ? symbols : 2 * (unsigned int)pairs + 1;
	struct channel *channel = pufkey_alloc(1, sizeof(*channel) + kinds * sizeof(struct symbol));

	channel->code = code;
	channel->ensemble = ensemble;
	channel->kinds = kinds;
	channel->kind = pufkey_alloc(rows, sizeof(*channel->kind));
	for (unsigned int n = 0; n < symbols; n++) {
		const unsigned int row = n % rows, i = n / rows;
		const float value = ensemble.sums[row / code->steps].of[row % code->steps][i];
		const int sum = (int)lroundf(value);
		const unsigned int kind = counts ? n : (unsigned int)(pairs + sum);
		struct symbol *symbol = &channel->symbol[kind];

		channel->kind[row][i] = (u16)kind;
		if (symbol->uses++)
			continue;
		if (!counts)
			flip_cells(symbol, pairs, sum, noise);
		else if (pufkey_ro_has_entry(code, n))
			add_jitter(symbol, value, noise);
		else
			symbol->odds[PUFKEY_SOFT_MAX] = 1;
	}
	return channel;
}

static void channel_free(struct channel *channel)
{
	pufkey_free(channel->kind);
	pufkey_free(channel);
}

static double expect(const struct symbol *symbol, const double of_level[LEVELS])
{
	double sum = 0;

	for (int i = 0; i < LEVELS; i++)
		sum += symbol->odds[i] * of_level[i];
	return sum;
}

/* The values of exp(-@s (v - @curve v^2)). */
static void tilt_levels(double of_level[LEVELS], double s, double curve)
{
	for (int v = -PUFKEY_SOFT_MAX; v <= PUFKEY_SOFT_MAX; v++)
		of_level[v + PUFKEY_SOFT_MAX] = exp(-s * (v - curve * v * v));
}

/* The sum over a chip's symbols. */
static double total(const struct channel *channel, const double of_level[LEVELS])
{
	double sum = 0;

	for (unsigned int k = 0; k < channel->kinds; k++)
		sum += channel->symbol[k].uses * expect(&channel->symbol[k], of_level);
	return sum / channel->ensemble.chips;
}

/* Returns the most that a symbol's moment keeps of its magnitude at @z's real part. */
static double set_moments(struct channel *channel, double complex z)
{
	double real[LEVELS], re[LEVELS], im[LEVELS], most = 0;

	tilt_levels(real, creal(z), 0);
	for (int v = -PUFKEY_SOFT_MAX; v <= PUFKEY_SOFT_MAX; v++) {
		re[v + PUFKEY_SOFT_MAX] = real[v + PUFKEY_SOFT_MAX] * cos(cimag(z) * v);
		im[v + PUFKEY_SOFT_MAX] = real[v + PUFKEY_SOFT_MAX] * -sin(cimag(z) * v);
	}
	for (unsigned int k = 0; k < channel->kinds; k++) {
		struct symbol *symbol = &channel->symbol[k];

		symbol->moment = expect(symbol, re) + I * expect(symbol, im);
		if (symbol->uses)
			most = fmax(most, cabs(symbol->moment) / expect(symbol, real));
	}
	return most;
}

/* Multiplies the moments of each label's symbols, and takes the mean over like steps. */
static void set_factors(struct channel *channel)
{
	double complex (*factor)[PUFKEY_LABELS] = channel->events.factor;
	const u16 *first_alike = channel->ensemble.first_alike;
	const struct pufkey_code *code = channel->code;

	memset(factor, 0, code->steps * sizeof(*factor));
	for (unsigned int row = 0; row < channel->ensemble.chips * code->steps; row++) {
		double complex moment[PUFKEY_MAX_OUTPUTS], product[PUFKEY_LABELS];

		for (unsigned int i = 0; i < code->outputs; i++)
			moment[i] = channel->symbol[channel->kind[row][i]].moment;
		pufkey_label_products(product, moment, code->outputs);
		for (unsigned int label = 0; label < 1U << code->outputs; label++)
			factor[first_alike[row % code->steps]][label] += product[label];
	}
	/* The empty label has counted the steps. Going backward uses each sum before it is lost. */
	for (unsigned int t = code->steps; t--;)
		for (unsigned int label = 1U << code->outputs; label--;)
			factor[t][label] = factor[first_alike[t]][label] / creal(factor[first_alike[t]][0]);
}

static double complex sum_events(struct channel *channel, double complex z)
{
	const struct pufkey_code *code = channel->code;

	set_moments(channel, z);
	set_factors(channel);
	pufkey_sum_events(&channel->events, code);
	return channel->events.ended;
}

static double mean_moment(const struct channel *channel, double s)
{
	double of_level[LEVELS];

	tilt_levels(of_level, s, 0);
	return total(channel, of_level);
}

/* Any tilt gives a bound. This walks to the best from that of an average symbol. */
static double best_tilt(struct channel *channel)
{
	double s = 0.02, least, next, step = TILT_STEP;

	while (s < MAX_TILT && mean_moment(channel, s * TILT_STEP) < mean_moment(channel, s))
		s *= TILT_STEP;
	least = creal(sum_events(channel, s));
	next = creal(sum_events(channel, s * step));
	if (next >= least) {
		step = 1 / TILT_STEP;
		next = creal(sum_events(channel, s * step));
	}
	while (next < least && next < 1 && s < MAX_TILT) {
		least = next;
		s *= step;
		next = creal(sum_events(channel, s * step));
	}
	return s;
}

/*
 * The mean over the angles, given Chernoff's bound @at_zero. An event has at least
 * the free distance's symbols, and each shrinks its term as the angle grows.
 */
static double words_ahead(struct channel *channel, double s, double at_zero)
{
	double sum = at_zero * (0.5 + 1 / expm1(s));

	for (int angle = 1; angle <= ANGLES / 2; angle++) {
		const double complex z = s + I * (2 * M_PI * angle / ANGLES);
		const double complex weight = (angle < ANGLES / 2 ? 2 : 1) * (0.5 + 1 / (cexp(z) - 1));
		const double share = pow(set_moments(channel, z), channel->distance);

		if (share > SLIGHT && angle <= EXACT_ANGLES && at_zero < 1)
			sum += creal(weight * sum_events(channel, z));
		else
			sum += cabs(weight) * share * at_zero;
	}
	return sum / ANGLES;
}

static double decoder_fails(struct channel *channel, unsigned int list_size, float *risk)
{
	const struct pufkey_event_sum *events = &channel->events;
	const double s = best_tilt(channel), at_zero = creal(sum_events(channel, s));
	/* At the lead-in, at the tail, and in words that never meet the zero state. */
	const double lasting = events->unended + 3 * events->tail_decay;

	for (unsigned int t = 0; risk && t < channel->code->steps; t++)
		risk[t] = (float)(events->ended_in[t] / at_zero);
	return PUFKEY_WAVA_PENALTY * (fmin(words_ahead(channel, s, at_zero), at_zero) / list_size + lasting);
}

/*
 * The check wants a sum C of at least sqrt(139 Q), where Q is the sum of the squares.
 * For any r that root is at most 139 r / 2 + Q / 2r, in which the symbols are apart.
 */
static double too_far(struct channel *channel)
{
	const struct pufkey_code *code = channel->code;
	double of_level[LEVELS], least = 0, r;

	for (int v = -PUFKEY_SOFT_MAX; v <= PUFKEY_SOFT_MAX; v++)
		of_level[v + PUFKEY_SOFT_MAX] = v * v;
	r = fmax(sqrt(total(channel, of_level) / PUFKEY_BLIND_FACTOR), 1);
	for (int i = 0; i < 16; i++) {
		const double s = 0.02 * pow(1.4, i);
		double exponent = s * PUFKEY_BLIND_FACTOR * r / 2;

		tilt_levels(of_level, s, 1 / (2 * r));
		for (unsigned int k = 0; k < channel->kinds; k++)
			channel->symbol[k].moment = expect(&channel->symbol[k], of_level);
		set_factors(channel);
		for (unsigned int t = 0; t < code->steps; t++)
			exponent += log(creal(channel->events.factor[t][(1U << code->outputs) - 1]));
		least = fmin(least, exponent);
	}
	return exp(least);
}

static double bound_of(const struct pufkey_family *family, const struct pufkey_code *code,
		       struct pufkey_ensemble ensemble, double noise, float *risk)
{
	struct channel *channel = channel_new(family, code, ensemble, noise);
	double bound;

	channel->distance = pufkey_bound_distance(code);
	bound = decoder_fails(channel, family->list_size, risk);
	bound += too_far(channel);
	channel_free(channel);
	return isnan(bound) ? INFINITY : bound;
}

double pufkey_sums_bound(const struct pufkey_family *family, const struct pufkey_code *code,
			 const struct pufkey_sums *sums, double noise, float *risk)
{
	return bound_of(family, code, ensemble_of_one(sums), noise, risk);
}

double pufkey_ensemble_bound(const struct pufkey_family *family, const struct pufkey_code *code,
			     const struct pufkey_ensemble *ensemble, double noise)
{
	return bound_of(family, code, *ensemble, noise, NULL);
}

double pufkey_sums_odds(const struct pufkey_family *family, const struct pufkey_code *code,
			const struct pufkey_sums *sums, double noise,
			struct pufkey_soft_odds odds[][PUFKEY_MAX_OUTPUTS])
{
	struct channel *channel = channel_new(family, code, ensemble_of_one(sums), noise);
	const double tilt = best_tilt(channel);

	for (unsigned int t = 0; t < code->steps; t++)
		for (unsigned int i = 0; i < code->outputs; i++)
			memcpy(odds[t][i].of, channel->symbol[channel->kind[t][i]].odds,
			       sizeof(odds[t][i].of));
	channel_free(channel);
	return tilt;
}

double pufkey_sums_distance(const struct pufkey_family *family, const struct pufkey_code *code,
			    const struct pufkey_sums *sums, double noise)
{
	struct channel *channel = channel_new(family, code, ensemble_of_one(sums), noise);
	const bool counts = family->front_end == PUFKEY_FRONT_COUNTS;
	double of_level[LEVELS], correlation, bits = 0;

	for (int v = -PUFKEY_SOFT_MAX; v <= PUFKEY_SOFT_MAX; v++)
		of_level[v + PUFKEY_SOFT_MAX] = counts ? (v > 0) - (v < 0) : v;
	correlation = total(channel, of_level);
	channel_free(channel);
	for (unsigned int n = 0; n < pufkey_code_puf_bits(code); n++)
		bits += !counts || pufkey_ro_has_entry(code, n);
	return (1 - correlation / bits) / 2;
}
