// SPDX-License-Identifier: GPL-2.0
#include "format1.h"

#include <math.h>

#include <pufkey/bits.h>

#include "format_common.h"
#include "lib/quantize/quantize.h"
#include "sizing.h"

/* The PUF's bits on their way to S and W. */
struct quantization {
	u32 word[PUFKEY_MAX_STEPS];
	u32 dither[PUFKEY_MAX_STEPS];
	u32 inputs[PUFKEY_MAX_STEPS];
	u32 errors[PUFKEY_MAX_STEPS];
	unsigned int distance;
};

int pufkey_format1_judge_design(const struct pufkey_plan *plan, const struct pufkey_request *request,
				struct pufkey_findings *findings)
{
	const char *name = pufkey_profile_name(plan->helper.profile);
	const char *sized = request->model ? "ro" : "sram";
	const double strength = floor(pufkey_plan_strength(plan));
	const double noise = fmax(plan->measured_noise, request->noise);

	if (strength < PUFKEY_LEAST_STRENGTH)
		return pufkey_refuse(findings, "predictable",
				     "the bits are too predictable for %s: %.0f%% can be guessed, which leaves a strength of %.0f bits; try {profile} %s",
				     name, 100 * pufkey_odds_rate(&plan->odds),
				     strength, sized);
	if (strength < request->strength)
		pufkey_warn(findings, "low-strength",
			    "the estimated strength is %.0f bits, short of %u: %s cannot lengthen its secret, as {profile} %s does",
			    strength, request->strength, name, sized);
	if (noise > plan->channel.noise)
		pufkey_warn(findings, "low-margin",
			    "the chip is noisier than %s was designed for, %.2f%% against %.2f%%, so the key may not come back; use {profile} %s",
			    name, 100 * noise, 100 * plan->channel.noise, sized);
	return 0;
}

double pufkey_format1_bound(const struct pufkey_enrollment *enrollment, double noise)
{
	const struct pufkey_channel channel = { noise, enrollment->plan.channel.uses };
	const struct pufkey_code *code = &enrollment->helper.code;

	if (enrollment->distortion_bits)
		return pufkey_bound_quantized(code, channel, enrollment->errors);
	return pufkey_bound(code, channel, pufkey_bound_events(code, channel));
}

double pufkey_format1_distance(const struct pufkey_enrollment *enrollment, double noise)
{
	const double q = (double)enrollment->distortion_bits /
			 pufkey_code_puf_bits(&enrollment->plan.helper.code);

	return q * (1 - noise) + noise * (1 - q);
}

static int quantize(struct quantization *work, const struct pufkey_code *code,
		    struct pufkey_findings *findings)
{
	struct pufkey_quantizer *quantizer;

	if (pufkey_draw_dither(work->dither, code->steps * sizeof(*work->dither), findings))
		return -1;
	quantizer = pufkey_quantizer_new(code, pufkey_backend_best());
	if (!quantizer)
		return pufkey_refuse(findings, "bad-code",
				     "the code has over %d extra inputs free in one step; design one with fewer",
				     PUFKEY_MAX_FREE_EXTRAS);
	work->distance = pufkey_quantize(quantizer, work->word, work->dither,
					 work->inputs);
	pufkey_quantizer_free(quantizer);

	pufkey_code_encode(code, work->inputs, work->errors);
	for (size_t t = 0; t < code->steps; t++)
		work->errors[t] ^= work->word[t];
	return 0;
}

/*
 * Spends a sized code's spare margin on a smaller Cq. The choice looks at the
 * quantization error alone, which is independent of S and W.
 */
static int quantize_sized(struct quantization *work, struct pufkey_plan *plan,
			  struct pufkey_findings *findings)
{
	for (unsigned int i = 0; i < PUFKEY_THIN_ATTEMPTS; i++) {
		struct pufkey_code thin = plan->helper.code;
		double bound;

		if (!pufkey_thin_code(&thin, i))
			break;
		if (quantize(work, &thin, findings))
			return -1;
		bound = pufkey_bound_quantized(&thin, plan->channel, work->errors);
		if (bound <= PUFKEY_TARGET_FAILURE) {
			plan->helper.code = thin;
			plan->failure_rate = bound;
			return 0;
		}
	}
	return quantize(work, &plan->helper.code, findings);
}

static int quantize_bits(struct pufkey_enrollment *enrollment,
			 const struct pufkey_request *request, struct pufkey_findings *findings)
{
	struct quantization *work = pufkey_alloc(1, sizeof(*work));
	struct pufkey_plan *plan = &enrollment->plan;
	const struct pufkey_code *code = &plan->helper.code;
	int status;

	for (size_t i = 0; i < pufkey_code_puf_bits(code); i++)
		work->word[i % code->steps] |= pufkey_bit(plan->bits, i) <<
					       i / code->steps;
	status = request->design ? quantize(work, code, findings) :
				   quantize_sized(work, plan, findings);
	pufkey_code_split(code, work->inputs, plan->fit.word.secret, plan->fit.word.helper_bits);
	plan->fit.changed = work->distance;
	memcpy(enrollment->errors, work->errors, sizeof(enrollment->errors));
	pufkey_free(work);
	return status;
}

int pufkey_format1_file(struct pufkey_enrollment *enrollment, const struct pufkey_request *request,
			struct pufkey_hash *hash, struct pufkey_findings *findings)
{
	if (quantize_bits(enrollment, request, findings))
		return -1;
	enrollment->distortion_bits = enrollment->plan.fit.changed;
	enrollment->strength = pufkey_plan_strength(&enrollment->plan);
	return pufkey_write_file(enrollment, request->root, pufkey_format1_distance, hash, findings);
}
