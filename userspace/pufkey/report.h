/* SPDX-License-Identifier: GPL-2.0 */
/* Results as text for people (text.c), and as JSON for programs (json.c). */
#ifndef PUFKEY_REPORT_H
#define PUFKEY_REPORT_H

#include <stdio.h>

#include "lib/enroll/assessment.h"

#define STRENGTH_METHOD "Renyi bound on a cross-validated predictor's odds"
#define COUNTS_STRENGTH_METHOD "Renyi bound on the error of the fleet's mean"

struct json_object;
struct pufkey_board;
struct status;

/* @text has room for 2 * @bytes + 1. Returns it. */
const char *hex(char *text, const u8 *data, size_t bytes);

const char *front_end_name(enum pufkey_front_end front_end);

/* The noise, on top of the quantizer's distortion, that the code is for. */
double design_noise(const struct pufkey_helper *helper);

void print_findings(FILE *to, const char *prefix,
		    const struct pufkey_findings *findings);
void print_helper(const struct pufkey_helper *helper);
void print_enrollment(const struct pufkey_enrollment *enrollment);
void print_identity(const struct pufkey_enrollment *enrollment);
/* @named tells that --window was given. */
void print_window_start(const struct pufkey_enrollment *enrollment, bool named);
void print_assessment(const struct pufkey_assessment *assessment);
void print_bank(const struct pufkey_board *board);
void print_binding(const struct pufkey_board *board);

struct json_object *helper_json(const struct pufkey_helper *helper);
/* @enrollment is NULL after a refusal. */
struct json_object *outcome_json(const struct pufkey_enrollment *enrollment,
				 const struct pufkey_findings *findings);
/* @steps is NULL after a refusal. */
struct json_object *board_json(const struct pufkey_board *board, const char *steps,
			       const struct pufkey_findings *findings);
struct json_object *assessment_json(const struct pufkey_assessment *assessment);
struct json_object *status_json(const struct status *status, bool usable);

/* Prints and releases @object. */
void print_json(struct json_object *object);

#endif
