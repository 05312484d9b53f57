// SPDX-License-Identifier: GPL-2.0
/* Filled marks are ours and open marks the paper's. A code keeps its colour. */
#include "lib/codes/codefile.h"

#include "../analysis/spectrum.h"
#include "../analysis/stats.h"
#include "../design/design.h"
#include "plot.h"
#include "results.h"

#define LINE		"lines linewidth 1.5"
#define DASHED		"lines linewidth 1.5 dashtype 2"
#define OURS		"points pointtype 7 pointsize 1.2"
#define OURS_JOINED	"linespoints pointtype 7 pointsize 0.6"
#define OURS_BARS	"yerrorlines pointtype 7 pointsize 0.7"
#define THEIRS		"points pointtype 6 pointsize 1.4"
#define LOG_RATE	"set logscale y\nset format y '%%.0e'\nset ylabel 'failure rate'\n"

#define BLACK		0
#define GREY		8
#define SAMPLES		200
#define QUICK_WEIGHTS	10
#define THINNING_BITS	32

static unsigned int colour_of(const struct lab_study *study, const struct lab_subject *subject)
{
	return 1 + (unsigned int)(subject - study->subject);
}

static void add_union_bound(const struct lab_study *study, struct lab_plot *plot,
			    const struct lab_subject *subject)
{
	struct pufkey_code mother = subject->design.code;
	struct lab_spectrum spectrum;
	struct lab_trellis trellis;
	double paths;

	mother.extras = 0;
	lab_trellis_init(&trellis, &mother);
	spectrum = study->quick ?
		lab_beast(&trellis, lab_free_distance(&trellis, &paths) + QUICK_WEIGHTS) :
		lab_enumerator(&mother, NULL);
	lab_plot_series(plot, DASHED, colour_of(study, subject), "  %s",
			study->quick ? "first terms of its bound" : "its union bound");
	for (int i = 1; i <= SAMPLES; i++)
		lab_plot_point(plot, 0.2 * i / SAMPLES,
			       lab_union_bound(&spectrum, 0.2 * i / SAMPLES, LAB_TIES_SPLIT));
	lab_spectrum_free(&spectrum);
}

static void add_error_rates(const struct lab_study *study, struct lab_plot *plot,
			    const struct lab_subject *subject)
{
	const struct lab_curve *curve = &subject->curve;

	lab_plot_series(plot, OURS_BARS, colour_of(study, subject), "%s", subject->name);
	for (size_t i = 0; i < curve->points; i++) {
		const u64 failures = curve->tally[i].failures, trials = curve->tally[i].trials;

		lab_plot_bar(plot, curve->noise[i], (double)failures / (double)trials,
			     lab_rate_lower(failures, trials, 0.025),
			     lab_rate_upper(failures, trials, 0.025));
	}
	lab_plot_series(plot, THEIRS, colour_of(study, subject), "  in the paper");
	for (size_t i = 0; i < LAB_PAPER_POINTS && subject->paper->rate[i] > 0; i++)
		lab_plot_point(plot, lab_paper_noise(subject->paper, i), subject->paper->rate[i]);
	if (subject->experiment.design)
		add_union_bound(study, plot, subject);
}

static void draw_error_rate(const struct lab_study *study, struct lab_plot *plot, unsigned int n)
{
	const unsigned int k = lab_paper_target.secret_bits;

	lab_plot_begin(plot, LOG_RATE "set title 'Cs on a plain channel, N = %u'\n"
		       "set xlabel 'crossover probability'\nset yrange [1e-7:1e-2]\n"
		       "set xrange [%s]\n", n, n == 384 ? "0.02:0.14" : "0.05:0.18");
	for (int converse = 0; converse < 2; converse++) {
		lab_plot_series(plot, converse ? LINE : DASHED, BLACK,
				converse ? "meta-converse" : "random-coding union");
		for (int i = 1; i <= SAMPLES; i++) {
			const double noise = 0.2 * i / SAMPLES;

			lab_plot_point(plot, noise, converse ? lab_meta_converse(n, k, noise) :
							       lab_random_coding(n, k, noise));
		}
	}
	lab_plot_series(plot, THEIRS, BLACK, "  both in the paper");
	for (size_t i = 0; i < LAB_PAPER_BOUNDS; i++) {
		const struct lab_paper_bound *bound = &lab_paper_bounds[i];

		if (bound->puf_bits != n)
			continue;
		lab_plot_point(plot, bound->noise, bound->meta_converse);
		lab_plot_point(plot, bound->noise, bound->random_coding);
	}
	for (size_t i = 0; i < LAB_PAPER_CODES; i++)
		if (lab_paper_codes[i].puf_bits == n)
			add_error_rates(study, plot, &study->subject[i]);
}

/* Freezes the code's last extra inputs in ever more steps. */
static void add_distortions(const struct lab_study *study, struct lab_plot *plot,
			    const struct lab_subject *subject)
{
	const unsigned int n = lab_puf_bits(&subject->experiment);
	const unsigned int k = lab_paper_target.secret_bits;
	struct lab_experiment experiment = subject->experiment;
	struct pufkey_design design = subject->design;
	struct lab_polar polar;

	lab_plot_series(plot, OURS_JOINED, colour_of(study, subject), "%s", subject->name);
	for (int bits = (int)subject->helper_bits; bits > 0; bits -= THINNING_BITS) {
		const unsigned int last = (unsigned int)(bits - 1) / k;

		if (experiment.polar) {
			lab_polar_init(&polar, n, (unsigned int)bits);
			experiment.polar = &polar;
		} else {
			design.code.extras = last + 1;
			pufkey_extra_spread(&design.code.extra[last], k,
					    (unsigned int)bits - last * k);
			experiment.design = &design;
		}
		lab_plot_point(plot, lab_mean_distortion(experiment), (double)(k + bits) / n);
		if (study->quick)
			break;
	}
	if (!subject->paper)
		return;
	lab_plot_series(plot, THEIRS, colour_of(study, subject), "  in the paper");
	lab_plot_point(plot, subject->paper->distortion,
		       (double)(k + subject->paper->helper_bits) / n);
}

static void draw_distortion(const struct lab_study *study, struct lab_plot *plot, unsigned int n)
{
	lab_plot_begin(plot, "set title 'Cq as a quantizer, N = %u'\nset ylabel 'rate of Cq'\n"
		       "set xlabel 'mean distortion'\nset xrange [0:%s]\n",
		       n, n == 384 ? "0.16" : "0.2");
	lab_plot_series(plot, LINE, GREY, "converse");
	for (unsigned int t = 0; t < n / 4; t++) {
		const double rate = lab_quantizer_converse(n, (t + 0.5) / n);

		lab_plot_point(plot, (double)t / n, rate);
		lab_plot_point(plot, (t + 1.0) / n, rate);
	}
	lab_plot_series(plot, DASHED, BLACK, "its approximation");
	for (int i = 1; i <= SAMPLES; i++)
		lab_plot_point(plot, 0.2 * i / SAMPLES,
			       lab_quantizer_approximation(n, 0.2 * i / SAMPLES));
	for (size_t i = 0; i < ARRAY_SIZE(study->subject); i++)
		if (lab_puf_bits(&study->subject[i].experiment) == n)
			add_distortions(study, plot, &study->subject[i]);
}

static void add_rates(struct lab_plot *plot, double helper_bits, double puf_bits)
{
	lab_plot_point(plot, helper_bits / puf_bits, lab_paper_target.secret_bits / puf_bits);
}

static void add_limits(struct lab_plot *plot)
{
	const struct lab_target *target = &lab_paper_target;

	lab_plot_series(plot, LINE, BLACK, "limit as N grows");
	for (int i = 0; i <= SAMPLES; i++) {
		const struct lab_rates rates = lab_region(0.5 * i / SAMPLES, target->noise);

		lab_plot_point(plot, rates.storage_generated, rates.key);
	}
	lab_plot_series(plot, DASHED, GREY, "no quantizer");
	lab_plot_point(plot, 0, 1);
	lab_plot_point(plot, 1, 0);

	for (int exact = 0; exact < 2; exact++) {
		lab_plot_series(plot, exact ? "lines" : DASHED, exact ? GREY : BLACK, "%s",
				exact ? "  from the converse" : "limit of the paper's model");
		for (unsigned int n = target->secret_bits + 1; n < 2048; n += 1 + n / 256) {
			const double bits = lab_nested_limit(target, n, exact ?
				lab_quantizer_converse : lab_quantizer_approximation);

			if (bits >= 0)
				add_rates(plot, bits, n);
		}
	}
}

static void draw_region(const struct lab_study *study, struct lab_plot *plot)
{
	const int limit = lab_syndrome_limit(&lab_paper_target);
	struct lab_bch bch = { 0 };

	lab_plot_begin(plot, "set title 'A 128-bit secret at noise 0.0149 and failure rate 1e-6'\n"
		       "set xlabel 'storage rate: helper bits / N'\nset xrange [0:1.03]\n"
		       "set ylabel 'key rate: secret bits / N'\nset yrange [0:0.9]\n");
	add_limits(plot);
	lab_bch_find(&lab_paper_target, &bch);
	lab_plot_series(plot, "points pointtype 2 pointsize 1.4", BLACK, "sphere packing, %d bits",
			limit);
	add_rates(plot, limit, lab_paper_target.secret_bits + limit);
	lab_plot_series(plot, "points pointtype 5", BLACK, "BCH syndrome, %u", bch.parity_bits);
	add_rates(plot, bch.parity_bits, bch.length);
	lab_plot_series(plot, "points pointtype 9", BLACK, "code offset, %u", bch.length);
	add_rates(plot, bch.length, bch.length);

	for (size_t i = 0; i < ARRAY_SIZE(study->subject); i++) {
		const struct lab_subject *subject = &study->subject[i];

		lab_plot_series(plot, subject->paper ? OURS : "points pointtype 13 pointsize 2",
				colour_of(study, subject), "%s, %u", subject->name,
				subject->helper_bits);
		add_rates(plot, subject->helper_bits, lab_puf_bits(&subject->experiment));
	}
	lab_plot_series(plot, THEIRS, BLACK, "the six in the paper");
	for (size_t i = 0; i < LAB_PAPER_CODES; i++)
		add_rates(plot, lab_paper_codes[i].helper_bits, lab_paper_codes[i].puf_bits);
}

static void draw_sweeps(const struct lab_study *study, struct lab_plot *plot)
{
	static const unsigned int colours[] = { 7, 0, 5, 6 };

	lab_plot_begin(plot, LOG_RATE "set title 'End to end at noise 0.0149'\n"
		       "set xlabel 'helper bits'\nset xrange [32:168]\nset xtics 16\n"
		       "set yrange [1e-10:1]\n");
	lab_plot_series(plot, DASHED, BLACK, "target");
	lab_plot_point(plot, 32, lab_paper_target.failure_rate);
	lab_plot_point(plot, 168, lab_paper_target.failure_rate);
	for (unsigned int s = 0; s < ARRAY_SIZE(study->sweep); s++) {
		const struct lab_sweep *sweep = &study->sweep[s];

		if (sweep->points)
			lab_plot_series(plot, OURS_BARS, colours[s], "%s",
					sweep->name);
		for (size_t i = 0; i < sweep->points; i++)
			lab_plot_bar(plot, sweep->helper_bits[i], sweep->rate[i],
				     sweep->rate[i] - sweep->error[i],
				     sweep->rate[i] + sweep->error[i]);
	}
}

int lab_make_figures(const struct lab_study *study, struct pufkey_error *error)
{
	struct lab_plot plot;
	char name[32];

	for (unsigned int n = 384; n <= 512; n += 128) {
		draw_error_rate(study, &plot, n);
		snprintf(name, sizeof(name), "error-rate-%u", n);
		if (lab_plot_end(&plot, study->directory, name, error))
			return -1;
		draw_distortion(study, &plot, n);
		snprintf(name, sizeof(name), "distortion-%u", n);
		if (lab_plot_end(&plot, study->directory, name, error))
			return -1;
	}
	draw_region(study, &plot);
	if (lab_plot_end(&plot, study->directory, "rate-region", error))
		return -1;
	draw_sweeps(study, &plot);
	return lab_plot_end(&plot, study->directory, "helper-bits", error);
}
