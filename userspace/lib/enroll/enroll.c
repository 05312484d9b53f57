// SPDX-License-Identifier: GPL-2.0
#include "enroll.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

#include <pufkey/bits.h>

#include "held_out.h"
#include "lib/assess/sift_reads.h"
#include "lib/base/stats.h"
#include "lib/codes/helper_write.h"
#include "lib/quantize/quantize.h"
#include "lib/reads/window.h"
#include "plan_counts.h"
#include "plan_memory.h"
#include "plan_policy.h"
#include "recover.h"
#include "self_file.h"
#include "sizing.h"

/* A board that a policy's code suits this badly is warned of, or is of another kind. */
#define POLICY_WARNING_RATE	1e-8
#define POLICY_REFUSAL_RATE	1e-5
/* Deep stripes leave a code less to work with, but they are quiet too: this share of the noise. */
#define QUIET_SHARE		0.4
/* The estimate for the same cells varies with the reads, but not down to this share. */
#define KEPT_STRENGTH_EIGHTHS	7

/* The PUF's bits on their way to S and W. */
struct quantization {
	u32 word[PUFKEY_MAX_STEPS];
	u32 dither[PUFKEY_MAX_STEPS];
	u32 inputs[PUFKEY_MAX_STEPS];
	u32 errors[PUFKEY_MAX_STEPS];
	unsigned int distance;
};

struct pufkey_enrollment *pufkey_enrollment_new(void)
{
	return pufkey_alloc(1, sizeof(struct pufkey_enrollment));
}

void pufkey_enrollment_free(struct pufkey_enrollment *enrollment)
{
	pufkey_chip_free(&enrollment->memory);
	pufkey_counts_free(&enrollment->counts);
	pufkey_free(enrollment);
}

const struct pufkey_chip *
pufkey_enrollment_chip(const struct pufkey_enrollment *enrollment)
{
	return enrollment->counts.samples ? &enrollment->counts.chip :
					    &enrollment->memory;
}

double pufkey_enrollment_bound(const struct pufkey_enrollment *enrollment, double noise)
{
	const struct pufkey_channel channel = { noise, enrollment->plan.channel.uses };
	const struct pufkey_code *code = &enrollment->helper.code;

	if (enrollment->helper.shape.family)
		return fmin(pufkey_sums_bound(pufkey_family(enrollment->helper.shape.family), code,
					      &enrollment->plan.fit.sums, noise, NULL), 1);
	if (enrollment->distortion_bits)
		return pufkey_bound_quantized(code, channel, enrollment->errors);
	return pufkey_bound(code, channel, pufkey_bound_events(code, channel));
}

/* This comes last, because quantization spends some of the code's margin. */
static void judge_noise(const struct pufkey_enrollment *enrollment,
			const struct pufkey_request *request, struct pufkey_findings *findings)
{
	const struct pufkey_plan *plan = &enrollment->plan;

	if (request->max_bytes)
		pufkey_findings_add(findings, !request->model && !request->noise &&
				    plan->channel.noise < PUFKEY_DEFAULT_NOISE ? PUFKEY_WARNING : PUFKEY_NOTE,
				    "noise-held",
				    "a file of %zu bytes holds a noise of %.1f%%; verify reads from the extremes of temperature",
				    enrollment->helper.file_bytes, 100 * plan->channel.noise);
	if ((plan->helper.profile != PUFKEY_PROFILE_SRAM && !request->family) ||
	    plan->measured_noise <= plan->channel.noise)
		return;
	pufkey_warn(findings, "low-margin",
		    "the reads show a noise of %.1f%%, above the %.1f%% %s, and there the failure bound is only %.2g; take more reads, or raise %s",
		    100 * plan->measured_noise, 100 * plan->channel.noise,
		    request->max_bytes ? "that the file holds" : "asked for",
		    pufkey_enrollment_bound(enrollment, plan->measured_noise),
		    request->max_bytes ? "{max-bytes}" : "{noise}");
}

/* The module calculates no bound when it enrolls, and the tool must not refuse more than it. */
static bool is_of_another_kind(const struct pufkey_enrollment *enrollment,
			       const struct pufkey_request *request)
{
	if (enrollment->plan.failure_rate <= POLICY_REFUSAL_RATE ||
	    (request->policy && request->policy->self_enroll))
		return false;
	return request->model ||
	       pufkey_enrollment_bound(enrollment, QUIET_SHARE * request->noise) > POLICY_REFUSAL_RATE;
}

/* Cells that were chosen beforehand cannot be made to fit this chip. */
static int judge_kept(const struct pufkey_enrollment *enrollment,
		      const struct pufkey_request *request, struct pufkey_findings *findings)
{
	const struct pufkey_plan *plan = &enrollment->plan;
	const double strength = floor(pufkey_plan_strength(plan));

	if (!pufkey_same_subcode(&plan->helper.shape, &request->keep))
		return 0;
	if (is_of_another_kind(enrollment, request))
		return pufkey_refuse(findings, "outside-policy",
				     "the policy's code is too weak for this board: its failure bound is %.2g; check that the policy is for this design and window",
				     plan->failure_rate);
	if (plan->failure_rate > POLICY_WARNING_RATE)
		pufkey_warn(findings, "low-margin",
			    "the policy's code gives this board a failure bound of only %.2g; make the next policy from more boards, or for more {noise}",
			    plan->failure_rate);
	if (strength < request->strength)
		pufkey_warn(findings, "low-strength",
			    "from these reads the estimated strength is %.0f bits, short of %u, and the code cannot change",
			    strength, request->strength);
	return 0;
}

/* A fixed code cannot grow to fit the source, so say where it does not. */
static int judge_design(const struct pufkey_plan *plan,
			const struct pufkey_request *request,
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

static int judge_overlap(const struct pufkey_enrollment *enrollment,
			 const struct pufkey_request *request,
			 struct pufkey_findings *findings)
{
	const struct pufkey_helper *helper = &enrollment->plan.helper;

	if (request->old_kept && pufkey_same_subcode(&helper->shape, &request->keep))
		return 0;
	if (!pufkey_window_overlaps(helper, request->old)) {
		if (helper->offset_bytes < request->old.offset)
			pufkey_warn(findings, "earlier-cells",
				    "the new window lies before the old one; if a still older helper file used those cells, whoever has that file too can work out the keys");
		return 0;
	}
	if (!request->reuse)
		return pufkey_refuse(findings, "no-fresh-cells",
				     "there is no room for a key beside the old one's %s, and two helper files for the same cells give the keys away; %sgive {reuse-cells} if nobody else can have the old file",
				     pufkey_range_name(enrollment->address, request->old).text,
				     request->model ? "" : "dump more of the window, or ");
	pufkey_warn(findings, "reused-cells",
		    "the new helper file uses the old one's cells, so whoever has both can work out the keys; destroy every copy of the old one");
	return 0;
}

static int draw_dither(void *dither, size_t bytes, struct pufkey_findings *findings)
{
	const size_t most = 256;	/* that getentropy() gives */

	for (size_t done = 0; done < bytes; done += most)
		if (getentropy((u8 *)dither + done, pufkey_min(bytes - done, most)))
			return pufkey_refuse(findings, "no-randomness",
					     "the kernel gave no random numbers: %s; enroll on Linux 3.17 or later",
					     strerror(errno));
	return 0;
}

static int quantize(struct quantization *work, const struct pufkey_code *code,
		    struct pufkey_findings *findings)
{
	struct pufkey_quantizer *quantizer;

	if (draw_dither(work->dither, code->steps * sizeof(*work->dither), findings))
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

static unsigned int noise_units(double noise)
{
	return (unsigned int)fmin(round(noise * PUFKEY_NOISE_SCALE), UINT8_MAX);
}

/* The distance from the word, in the file's units, at which a read of this @noise will lie. */
static unsigned int distance_at(const struct pufkey_enrollment *enrollment, double noise)
{
	const struct pufkey_helper *helper = &enrollment->plan.helper;
	const double q = (double)enrollment->distortion_bits / pufkey_code_puf_bits(&helper->code);

	if (helper->shape.family)
		return noise_units(pufkey_sums_distance(pufkey_family(helper->shape.family),
							&helper->code, &enrollment->plan.fit.sums,
							noise));
	return noise_units(q * (1 - noise) + noise * (1 - q));
}

static int write_file(struct pufkey_enrollment *enrollment, const u8 *root,
		      struct pufkey_hash *hash, struct pufkey_findings *findings)
{
	const struct pufkey_word *word = &enrollment->plan.fit.word;
	struct pufkey_helper helper = enrollment->plan.helper;
	enum pufkey_status status = PUFKEY_CRYPTO_FAILED;
	size_t bytes;

	helper.helper_bits = word->helper_bits;
	helper.noise_floor = distance_at(enrollment, 0);
	helper.noise_limit = distance_at(enrollment, enrollment->plan.channel.noise);
	bytes = pufkey_helper_write(&helper, hash, word->secret, root, enrollment->file);
	if (bytes)
		status = pufkey_helper_parse(&enrollment->helper, hash,
					     enrollment->file, bytes);
	if (status)
		return pufkey_refuse(findings, "unproven",
				     "cannot make a valid helper file (%s); please report this",
				     pufkey_status_name(status));
	return 0;
}

/* Runs the path that every boot will run, on each read that was used. */
static int prove(struct pufkey_enrollment *enrollment,
		 const struct pufkey_request *request, struct pufkey_hash *hash,
		 struct pufkey_findings *findings)
{
	const struct pufkey_model *model = request->model;
	const struct pufkey_chip *chip = pufkey_enrollment_chip(enrollment);

	for (size_t r = 0; r < chip->count + !!request->witness; r++) {
		const struct pufkey_read *read = request->witness;
		struct pufkey_result result;
		enum pufkey_status status;

		if (r < chip->count)
			read = model ? pufkey_counts_sample(&enrollment->counts, r)->read :
				       chip->read[r];
		status = pufkey_recover(&enrollment->helper, model, hash, read,
					&result);
		if (!status && pufkey_derive_id(hash, result.root, enrollment->id))
			status = PUFKEY_CRYPTO_FAILED;
		memzero_explicit(result.root, sizeof(result.root));
		if (status)
			return pufkey_refuse(findings, "unproven",
					     "%s does not give the key back (%s); take fresh reads, or use a code for more noise: {profile} %s, with a higher {noise}",
					     read->name, pufkey_status_name(status),
					     request->family ? pufkey_profile_name(enrollment->helper.profile) :
					     model ? "ro" : "sram");
	}
	return 0;
}

static int expected_margin(const struct pufkey_enrollment *enrollment)
{
	const struct pufkey_helper *helper = &enrollment->helper;
	double p;

	if (pufkey_enrollment_chip(enrollment)->count < 2)
		return -1;
	p = helper->front_end == PUFKEY_FRONT_COUNTS ?
	    pufkey_held_out_counts(helper, &enrollment->counts) :
	    pufkey_held_out_memory(helper, &enrollment->memory);
	return (int)pufkey_margin_percent(helper, distance_at(enrollment, p));
}

/* Format 1 quantizes hard bits, and only once the plan is made. */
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

static int build(struct pufkey_enrollment *enrollment,
		 const struct pufkey_request *request,
		 struct pufkey_findings *findings)
{
	struct pufkey_plan *plan = &enrollment->plan;
	struct pufkey_hash *hash;
	int status;

	if (!request->family && quantize_bits(enrollment, request, findings))
		return -1;
	enrollment->distortion_bits = plan->fit.changed;
	enrollment->strength = pufkey_plan_strength(plan);
	hash = pufkey_hash_new();
	if (!hash)
		return pufkey_refuse(findings, "unproven", "%s",
				     pufkey_status_text(PUFKEY_CRYPTO_FAILED));
	if (request->policy && request->policy->self_enroll)
		status = pufkey_self_file(enrollment, request->policy,
					  pufkey_chip_cells(&enrollment->memory, 0), request->root,
					  findings);
	else
		status = write_file(enrollment, request->root, hash, findings);
	status = status ?: judge_kept(enrollment, request, findings) ?:
		 prove(enrollment, request, hash, findings);
	memzero_explicit(plan->fit.word.secret, sizeof(plan->fit.word.secret));
	pufkey_hash_free(hash);
	return status;
}

static int plan_from(struct pufkey_enrollment *enrollment,
		     const struct pufkey_read *const *read, size_t count,
		     const struct pufkey_request *request,
		     struct pufkey_findings *findings)
{
	struct pufkey_counts *counts = &enrollment->counts;
	struct pufkey_chip *chip = &enrollment->memory;

	if (request->family &&
	    draw_dither(&enrollment->plan.dither, sizeof(enrollment->plan.dither), findings))
		return -1;
	if (request->model)
		return pufkey_counts_init(counts, read, count, request->range,
					  request->model, findings) ||
		       pufkey_counts_check_strays(counts, request->model, findings) ||
		       pufkey_sift_reads(&counts->chip, findings) ||
		       pufkey_plan_counts(&enrollment->plan, counts, request,
					  findings);
	return pufkey_chip_init(chip, read, count, request->range, findings) ||
	       pufkey_sift_reads(chip, findings) ||
	       (request->policy ? pufkey_plan_policy(&enrollment->plan, chip, request, findings) :
				  pufkey_plan_memory(&enrollment->plan, chip, request, findings));
}

/* Tries the cells to keep first. Only a policy leaves no other choice. */
static int make_plan(struct pufkey_enrollment *enrollment, const struct pufkey_read *const *read,
		     size_t count, const struct pufkey_request *request,
		     struct pufkey_findings *findings)
{
	const struct pufkey_range cells = {
		request->keep.offset_bytes, pufkey_shape_window(&request->keep)
	};
	const size_t said = findings->count;
	struct pufkey_request attempt = *request;

	if (!request->keep.family)
		return plan_from(enrollment, read, count, request, findings);
	for (size_t r = 0; r < count && pufkey_under_policy(request); r++)
		if (read[r]->bytes < cells.offset + cells.length)
			return pufkey_refuse(findings, "too-short",
					     "%s has %zu bytes, and the policy's cells end at %zu; give reads of the whole window that the policy was made for",
					     read[r]->name, read[r]->bytes, cells.offset + cells.length);
	attempt.range = cells;
	if (!plan_from(enrollment, read, count, &attempt, findings))
		return 0;
	if (pufkey_under_policy(request))
		return -1;

	pufkey_findings_keep(findings, said);
	pufkey_chip_free(&enrollment->memory);
	pufkey_counts_free(&enrollment->counts);
	memset(&enrollment->memory, 0, sizeof(enrollment->memory));
	memset(&enrollment->counts, 0, sizeof(enrollment->counts));
	memset(&enrollment->plan, 0, sizeof(enrollment->plan));
	attempt = *request;
	attempt.keep = (struct pufkey_shape){};
	return plan_from(enrollment, read, count, &attempt, findings);
}

int pufkey_enroll(struct pufkey_enrollment *enrollment,
		  const struct pufkey_read *const *read, size_t count,
		  const struct pufkey_request *request,
		  struct pufkey_findings *findings)
{
	struct pufkey_request filled = *request;

	enrollment->address = pufkey_reads_start(read, count);
	if (!filled.strength)
		filled.strength = PUFKEY_DEFAULT_STRENGTH;
	if (!filled.keep_strength)
		filled.keep_strength = KEPT_STRENGTH_EIGHTHS * filled.strength / 8;
	if (make_plan(enrollment, read, count, &filled, findings) ||
	    pufkey_sift_check_fresh(pufkey_enrollment_chip(enrollment), count, filled.copies,
				    findings) ||
	    judge_overlap(enrollment, &filled, findings))
		return -1;
	if (filled.design && judge_design(&enrollment->plan, &filled, findings))
		return -1;
	if (enrollment->address.value % PUFKEY_WORD_BYTES)
		pufkey_warn(findings, "misaligned",
			    "the reads start at 0x%" PRIx64
			    ", where the module's window cannot; give a {window} that starts at a multiple of %d",
			    enrollment->address.value, PUFKEY_WORD_BYTES);
	if (pufkey_enrollment_chip(enrollment)->count == 1 && !pufkey_under_policy(request))
		pufkey_warn(findings, "one-read",
			    "one read shows neither the noise nor what firmware wrote, so the strength is unconfirmed; verify reads from other power cycles before you rely on the key");
	if (build(enrollment, &filled, findings))
		return -1;
	enrollment->margin_percent = expected_margin(enrollment);
	judge_noise(enrollment, &filled, findings);
	return 0;
}
