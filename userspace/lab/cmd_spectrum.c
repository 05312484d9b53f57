// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lib/quantize/quantize.h"

#include "analysis/spectrum.h"
#include "commands.h"

/* Unlike a code file, this takes any small or unsound code, as in a textbook. */
static int parse_generators(const struct lab_options *options, struct pufkey_code *code)
{
	const char *text = options->generators;
	unsigned long taps = 0;
	char *end;

	if (options->profile || options->code)
		return lab_misuse("--generators goes with neither --profile nor --code.");
	do {
		const unsigned long generator = strtoul(text, &end, 8);

		if (end == text || (*end && *end != ',') || !generator ||
		    generator > UINT16_MAX || code->outputs == PUFKEY_MAX_OUTPUTS)
			return lab_misuse("--generators takes up to %d octal numbers from 1 to 177777, as in 133,171.",
					  PUFKEY_MAX_OUTPUTS);
		code->generators[code->outputs++] = (u16)generator;
		taps |= generator;
		text = end + 1;
	} while (*end);

	code->width = code->outputs;
	code->steps = options->secret_bits ? (unsigned int)options->secret_bits : 128;
	for (code->memory = 1; taps >> (code->memory + 1);)
		code->memory++;
	return PUFKEY_EXIT_OK;
}

static void add_paths(struct json_object *report, const struct lab_trellis *trellis,
		      const struct lab_options *options)
{
	const double steps = trellis->code->steps;
	struct lab_spectrum spectrum;
	unsigned int distance;
	double paths;

	distance = lab_free_distance(trellis, &paths);
	lab_add_count(report, "free_distance", distance);
	lab_add_real(report, "multiplicity", paths / steps);

	spectrum = lab_beast(trellis, distance + (unsigned int)options->terms - 1);
	for (unsigned int d = distance; d <= spectrum.max_weight; d++) {
		struct json_object *row = lab_add_row(report, "spectrum");

		lab_add_count(row, "weight", d);
		lab_add_count(row, "paths", (u64)(spectrum.count[d] / steps));
	}
	if (!isnan(options->noise))
		lab_add_real(report, "union_sum_of_these_terms",
			     lab_union_bound(&spectrum, options->noise, LAB_TIES_FAIL));
	lab_spectrum_free(&spectrum);
}

static void add_quantizer(struct json_object *report, const struct pufkey_code *code)
{
	struct lab_trellis trellis;
	enum lab_encoder verdict;
	double paths;

	/* The whole space has nothing to report, and too many branches. */
	if (!code->extras || code->extras > PUFKEY_MAX_FREE_EXTRAS ||
	    code->steps + pufkey_code_helper_bits(code) == pufkey_code_puf_bits(code))
		return;
	lab_trellis_init(&trellis, code);
	verdict = lab_trellis_check(&trellis);
	lab_add_text(report, "quantizer_encoder", lab_encoder_name(verdict));
	if (verdict != LAB_ENCODER_SOUND)
		return;
	lab_add_count(report, "quantizer_free_distance", lab_free_distance(&trellis, &paths));
	lab_add_real(report, "quantizer_multiplicity", paths / code->steps);
}

/* As text, because JSON readers round large numbers. Frees @number. */
static void add_big(struct json_object *object, const char *key, BIGNUM *number)
{
	char *digits = BN_bn2dec(number);

	if (!digits)
		abort();	/* out of memory */
	lab_add_text(object, key, digits);
	OPENSSL_free(digits);
	BN_free(number);
}

static void add_enumerator(struct json_object *report, const struct pufkey_code *code,
			   double noise)
{
	BIGNUM **exact = pufkey_alloc(pufkey_code_puf_bits(code) + 1, sizeof(void *));
	struct lab_spectrum spectrum = lab_enumerator(code, exact);
	BIGNUM *sum = BN_new();

	for (unsigned int d = 0; d <= spectrum.max_weight; d++) {
		struct json_object *row;

		if (!sum || !BN_add(sum, sum, exact[d]))
			abort();	/* out of memory */
		if (BN_is_zero(exact[d])) {
			BN_free(exact[d]);
			continue;
		}
		row = lab_add_row(report, "enumerator");
		lab_add_count(row, "weight", d);
		add_big(row, "words", exact[d]);
	}
	add_big(report, "words", sum);
	if (!isnan(noise)) {
		lab_add_real(report, "union_bound",
			     lab_union_bound(&spectrum, noise, LAB_TIES_FAIL));
		lab_add_real(report, "union_bound_ties_split",
			     lab_union_bound(&spectrum, noise, LAB_TIES_SPLIT));
	}
	lab_spectrum_free(&spectrum);
	pufkey_free((void *)exact);
}

static int run_spectrum(const struct lab_options *options)
{
	struct pufkey_design design = { .list_size = 1 };
	struct lab_trellis trellis;
	struct json_object *report;
	struct pufkey_error error;
	struct pufkey_code mother;
	enum lab_encoder verdict;
	int status;

	if (options->secret_bits && !options->generators)
		return lab_misuse("--secret-bits goes only with --generators.");
	status = options->generators ? parse_generators(options, &design.code) :
				       lab_choose_design(options, &design);
	if (status)
		return status;
	if (options->exact && design.code.memory > LAB_MAX_EXACT_MEMORY)
		return lab_misuse("--exact takes memories up to %d. Raise --terms instead.",
				  LAB_MAX_EXACT_MEMORY);

	mother = design.code;
	mother.extras = 0;
	lab_trellis_init(&trellis, &mother);
	verdict = lab_trellis_check(&trellis);
	if (verdict != LAB_ENCODER_SOUND) {
		pufkey_error_set(&error, "the encoder is %s. Choose generators with no common factor.",
				 lab_encoder_name(verdict));
		return lab_refuse(&error);
	}

	report = lab_describe(&design);
	add_paths(report, &trellis, options);
	add_quantizer(report, &design.code);
	if (options->exact)
		add_enumerator(report, &mother, options->noise);
	return lab_report(report, options->json);
}

const struct lab_command lab_cmd_spectrum = {
	"spectrum", "free distance, weight enumerator and union bound",
	(const struct lab_use[]){
		{ "profile", NULL }, { "code", NULL }, { "design-noise", NULL },
		{ "generators", NULL }, { "secret-bits", NULL }, { "terms", "6" },
		{ "exact", NULL }, { "noise", NULL }, { "json", NULL }, { 0 },
	},
	run_spectrum,
	"--generators 133,171 --noise 0.01",
};
