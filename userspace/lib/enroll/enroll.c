// SPDX-License-Identifier: GPL-2.0
/* The steps that both formats share. format1.c and format2.c have what differs. */
#include "enroll.h"

#include "format1.h"
#include "format2.h"
#include "format_common.h"
#include "held_out.h"
#include "lib/assess/sift_reads.h"
#include "lib/reads/window.h"
#include "plan_counts.h"
#include "plan_memory.h"
#include "plan_policy.h"
#include "recover.h"
#include "sizing.h"

/* The estimate for the same cells varies with the reads, but not down to this share. */
#define KEPT_STRENGTH_EIGHTHS	7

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
	return enrollment->helper.shape.family ? pufkey_format2_bound(enrollment, noise) :
						 pufkey_format1_bound(enrollment, noise);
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
	double p, distance;

	if (pufkey_enrollment_chip(enrollment)->count < 2)
		return -1;
	p = helper->front_end == PUFKEY_FRONT_COUNTS ?
	    pufkey_held_out_counts(helper, &enrollment->counts) :
	    pufkey_held_out_memory(helper, &enrollment->memory);
	distance = helper->shape.family ? pufkey_format2_distance(enrollment, p) :
					  pufkey_format1_distance(enrollment, p);
	return (int)pufkey_margin_percent(helper, pufkey_noise_units(distance));
}

static int build(struct pufkey_enrollment *enrollment,
		 const struct pufkey_request *request,
		 struct pufkey_findings *findings)
{
	struct pufkey_plan *plan = &enrollment->plan;
	struct pufkey_hash *hash = pufkey_hash_new();
	int status;

	if (!hash)
		return pufkey_refuse(findings, "unproven", "%s",
				     pufkey_status_text(PUFKEY_CRYPTO_FAILED));
	status = request->family ? pufkey_format2_file(enrollment, request, hash, findings) :
				   pufkey_format1_file(enrollment, request, hash, findings);
	status = status ?: prove(enrollment, request, hash, findings);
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

	if (request->family && pufkey_format2_start(&enrollment->plan, findings))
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
	if (filled.design && pufkey_format1_judge_design(&enrollment->plan, &filled, findings))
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
