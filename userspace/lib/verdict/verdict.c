// SPDX-License-Identifier: GPL-2.0
#include "verdict.h"

#include <stdlib.h>

#include "lib/assess/plot.h"
#include "lib/assess/sift_reads.h"
#include "lib/assess/writes.h"

/* Firmware writes the same on each board, so a few others show it, and the time stays linear. */
#define MAX_OTHERS 32

static int screen_counts(struct pufkey_verdict *verdict, const struct pufkey_request *request)
{
	struct pufkey_counts *counts = &verdict->trial->counts;

	if (pufkey_counts_init(counts, verdict->set->read, verdict->set->count,
			       request->range, NULL, &verdict->findings) ||
	    pufkey_counts_check_strays(counts, NULL, &verdict->findings))
		return -1;
	return pufkey_sift_reads(&counts->chip, &verdict->findings) ?:
	       pufkey_sift_check_fresh(&counts->chip, verdict->set->count, request->copies,
				       &verdict->findings);
}

static void judge_chip(struct pufkey_verdict *verdict, bool counts,
		       const struct pufkey_request *request)
{
	const struct pufkey_chip *chip;

	verdict->trial = pufkey_enrollment_new();
	if (counts && !request->model) {
		verdict->usable = !screen_counts(verdict, request);
	} else {
		verdict->enrolled = !pufkey_enroll(verdict->trial, verdict->set->read,
						   verdict->set->count, request,
						   &verdict->findings);
		verdict->usable = verdict->enrolled;
	}
	chip = pufkey_enrollment_chip(verdict->trial);
	if (chip->blocks) {
		verdict->chip = chip;
		pufkey_summarize(&verdict->summary, chip);
	}
}

/* The part of the chip that makes its key, if it is memory. */
static struct pufkey_range window_of(const struct pufkey_verdict *verdict)
{
	const struct pufkey_helper *helper = &verdict->trial->helper;

	if (!verdict->enrolled || helper->front_end == PUFKEY_FRONT_COUNTS)
		return (struct pufkey_range){};
	return (struct pufkey_range){ helper->offset_bytes, helper->window_bytes };
}

static int find_twins(const struct pufkey_assessment *assessment,
		      struct pufkey_findings *findings)
{
	for (size_t i = 0; i < assessment->chips; i++) {
		const struct pufkey_verdict *a = &assessment->verdict[i];
		struct pufkey_range window = window_of(a);

		if (!a->usable || !a->chip)
			continue;
		if (a->chip->signs)
			window.length = a->chip->end;
		for (size_t j = 0; j < assessment->chips && window.length; j++) {
			const struct pufkey_verdict *b = &assessment->verdict[j];

			if (i != j && b->chip && pufkey_fleet_alike(a->chip, b->chip, window))
				return pufkey_refuse(findings, "chips-alike",
						     "%s and %s are alike where the key would come from: they are one chip, or hold the same data there; check the files, or use another region",
						     a->set->name, b->set->name);
		}
	}
	return 0;
}

/* Judges chip @c anew if its window has a word in common with other chips. True if it was. */
static bool avoid_shared(struct pufkey_assessment *assessment, size_t c,
			 const struct pufkey_request *request)
{
	struct pufkey_verdict *verdict = &assessment->verdict[c];
	const struct pufkey_range window = window_of(verdict);
	struct pufkey_request wary = *request;
	struct pufkey_read other[MAX_OTHERS];
	bool shared = false;

	wary.others = (struct pufkey_others){ other, 0 };
	for (size_t i = 1; i < assessment->chips && i <= MAX_OTHERS && window.length; i++) {
		const struct pufkey_chip *chip = assessment->verdict[(c + i) % assessment->chips].chip;

		if (!chip)
			continue;
		other[wary.others.count++] = *chip->read[0];
		shared |= pufkey_writes_shared(verdict->chip, chip->read[0], window);
	}
	if (!shared)
		return false;
	pufkey_enrollment_free(verdict->trial);
	pufkey_findings_free(&verdict->findings);
	*verdict = (struct pufkey_verdict){ .set = verdict->set };
	judge_chip(verdict, false, &wary);
	verdict->trial->memory.others = (struct pufkey_others){};
	assessment->usable &= verdict->usable;
	return true;
}

static void avoid_all_shared(struct pufkey_assessment *assessment,
			     const struct pufkey_request *request, struct pufkey_findings *findings)
{
	bool shared = false;

	for (size_t c = 0; c < assessment->chips; c++)
		shared |= avoid_shared(assessment, c, request);
	if (shared)
		pufkey_note(findings, "shared-words",
			    "the chips have words in common where their keys would come from, and these are kept out here; to keep them out at enrollment, give another board's reads with {others}");
}

/* Returns how many chips were surveyed. @window may be NULL. */
static size_t list_chips(const struct pufkey_assessment *assessment,
			 const struct pufkey_chip **chip, struct pufkey_range *window)
{
	size_t count = 0;

	for (size_t c = 0; c < assessment->chips; c++) {
		const struct pufkey_verdict *verdict = &assessment->verdict[c];

		if (!verdict->chip)
			continue;
		if (window)
			window[count] = window_of(verdict);
		chip[count++] = verdict->chip;
	}
	return count;
}

void pufkey_assess(struct pufkey_assessment *assessment,
		   const struct pufkey_sets *sets, bool counts,
		   const struct pufkey_request *request, struct pufkey_findings *findings)
{
	const struct pufkey_chip **chip = pufkey_alloc(sets->count, sizeof(void *));
	size_t surveyed;

	*assessment = (struct pufkey_assessment){
		.verdict = pufkey_alloc(sets->count, sizeof(*assessment->verdict)),
		.chips = sets->count,
		.usable = true,
	};
	for (size_t c = 0; c < sets->count; c++) {
		pufkey_progress(request->progress, "Assessing the chips", c, sets->count);
		assessment->verdict[c].set = &sets->set[c];
		judge_chip(&assessment->verdict[c], counts, request);
		assessment->usable &= assessment->verdict[c].usable;
	}
	if (counts && !request->model)
		pufkey_note(findings, "no-model",
			    "without {model} the counts are only screened; make one with pufkey model to learn the strength");

	surveyed = list_chips(assessment, chip, NULL);
	if (surveyed > 1)
		pufkey_fleet_compare(&assessment->fleet, chip, surveyed,
				     findings);
	if (find_twins(assessment, findings))
		assessment->usable = false;
	else
		avoid_all_shared(assessment, request, findings);
	pufkey_free(chip);
}

void pufkey_assessment_free(struct pufkey_assessment *assessment)
{
	for (size_t c = 0; c < assessment->chips; c++) {
		pufkey_enrollment_free(assessment->verdict[c].trial);
		pufkey_findings_free(&assessment->verdict[c].findings);
	}
	pufkey_free(assessment->verdict);
}

char *pufkey_assessment_plot(const struct pufkey_assessment *assessment)
{
	const struct pufkey_chip **chip = pufkey_alloc(assessment->chips, sizeof(void *));
	struct pufkey_range *window = pufkey_alloc(assessment->chips, sizeof(*window));
	const size_t count = list_chips(assessment, chip, window);
	char *svg = count ? pufkey_plot(chip, window, count) : NULL;

	pufkey_free(window);
	pufkey_free(chip);
	return svg;
}
