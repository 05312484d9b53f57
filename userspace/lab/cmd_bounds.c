// SPDX-License-Identifier: GPL-2.0
/* The commands that only calculate: bounds, baselines and complexity. */
#include "analysis/bounds.h"
#include "commands.h"
#include "results/results.h"
#include "sim/polar.h"

#define REGION_ROWS 11

static struct lab_target target_of(const struct lab_options *options)
{
	return (struct lab_target){ (unsigned int)options->secret_bits, options->noise,
				    options->failure_rate };
}

static void add_limit(struct json_object *report, const char *key, double bits)
{
	lab_add_real(report, key, bits < 0 ? NAN : bits);
}

static void add_distortion(struct json_object *report, unsigned int n,
			   double distortion, double noise)
{
	const struct lab_rates rates = lab_region(distortion, noise);
	struct json_object *row = lab_add_row(report, "quantizer");

	lab_add_real(row, "distortion", distortion);
	lab_add_real(row, "rate_converse", lab_quantizer_converse(n, distortion));
	lab_add_real(row, "rate_approximation", lab_quantizer_approximation(n, distortion));

	row = lab_add_row(report, "region");
	lab_add_real(row, "distortion", distortion);
	lab_add_real(row, "key", rates.key);
	lab_add_real(row, "leakage", rates.leakage);
	lab_add_real(row, "storage_generated", rates.storage_generated);
	lab_add_real(row, "storage_chosen", rates.storage_chosen);
}

static int run_bounds(const struct lab_options *options)
{
	const struct lab_target target = target_of(options);
	const unsigned int n = (unsigned int)options->puf_bits, k = target.secret_bits;
	struct json_object *report;

	if (k >= n)
		return lab_misuse("--puf-bits must be more than --secret-bits.");

	report = json_object_new_object();
	lab_add_count(report, "puf_bits", n);
	lab_add_count(report, "secret_bits", k);
	lab_add_real(report, "noise", target.noise);
	lab_add_real(report, "meta_converse", lab_meta_converse(n, k, target.noise));
	lab_add_real(report, "random_coding", lab_random_coding(n, k, target.noise));
	lab_add_real(report, "failure_rate", target.failure_rate);
	lab_add_real(report, "crossover_converse",
		     lab_converse_noise(n, k, target.failure_rate));
	add_limit(report, "helper_bits_converse",
		  lab_nested_limit(&target, n, lab_quantizer_converse));
	add_limit(report, "helper_bits_approximation",
		  lab_nested_limit(&target, n, lab_quantizer_approximation));

	if (!isnan(options->distortion))
		add_distortion(report, n, options->distortion, target.noise);
	else
		for (int i = 0; i < REGION_ROWS; i++)
			add_distortion(report, n, 0.025 * i, target.noise);
	return lab_report(report, options->json);
}

const struct lab_command lab_cmd_bounds = {
	"bounds", "what no code can beat, and what some code achieves",
	(const struct lab_use[]){
		{ "puf-bits", LAB_REQUIRED }, { "noise", LAB_REQUIRED },
		{ "secret-bits", "128" }, { "failure-rate", "1e-6" },
		{ "distortion", NULL }, { "json", NULL }, { 0 },
	},
	run_bounds,
	"--puf-bits 384 --noise 0.0149",
};

static int run_baselines(const struct lab_options *options)
{
	const struct lab_target target = target_of(options);
	struct json_object *report = json_object_new_object();
	struct pufkey_error error;

	if (lab_add_baselines(report, &target))
		return lab_report(report, options->json);
	json_object_put(report);
	pufkey_error_set(&error, "no BCH code of up to 16383 bits corrects noise %g that reliably. Lower --noise or raise --failure-rate.",
			 target.noise);
	return lab_refuse(&error);
}

const struct lab_command lab_cmd_baselines = {
	"baselines", "fuzzy commitment, code offset and syndrome, with BCH codes",
	(const struct lab_use[]){
		{ "noise", LAB_REQUIRED }, { "secret-bits", "128" },
		{ "failure-rate", "1e-6" }, { "json", NULL }, { 0 },
	},
	run_baselines,
	"--noise 0.0149",
};

static void add_complexity(struct json_object *report, const char *name,
			   struct lab_complexity cost)
{
	struct json_object *row = lab_add_row(report, "log2_complexity");

	lab_add_text(row, "code", name);
	lab_add_real(row, "forney", cost.forney);
	lab_add_real(row, "precomputed", cost.precomputed);
	lab_add_real(row, "merged", cost.merged);
	lab_add_real(row, "least", cost.least);
}

static int run_complexity(const struct lab_options *options)
{
	struct pufkey_design design;
	const struct pufkey_code *code = &design.code;
	const int status = lab_choose_design(options, &design);
	struct json_object *report;

	if (status)
		return status;
	report = lab_describe(&design);
	lab_add_real(report, "log2_polar_of_this_length",
		     lab_polar_complexity(pufkey_code_puf_bits(code), LAB_POLAR_LIST));
	add_complexity(report, "Cs",
		       lab_wava_complexity(code->steps, code->width, code->memory, 1));
	add_complexity(report, "Cq", lab_wava_complexity(code->steps, code->width,
							 code->memory, 1 + code->extras));
	return lab_report(report, options->json);
}

const struct lab_command lab_cmd_complexity = {
	"complexity", "the paper's three estimates of decoding work",
	(const struct lab_use[]){
		{ "profile", NULL }, { "code", NULL }, { "design-noise", NULL },
		{ "json", NULL }, { 0 },
	},
	run_complexity,
	"--profile paper-384-11",
};
