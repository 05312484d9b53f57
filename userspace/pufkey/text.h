/* SPDX-License-Identifier: GPL-2.0 */
/* The library's reports, as text for people. */
#ifndef PUFKEY_TOOL_TEXT_H
#define PUFKEY_TOOL_TEXT_H

#include <libpufkey.h>
#include <stdbool.h>
#include <stdio.h>

#define FIELD "  %-13s"
/* The name of a part of a report. */
#define F(name) LIBPUFKEY_FIELD_##name

/* The template of why a call failed. Ends the program if that was for want of memory. */
const char *first_finding(const struct libpufkey_report *report);

void print_finding(FILE *to, const char *prefix, const char *level, const char *template);

/* The first line of a report that made a file. */
void print_enrollment_verdict(const struct libpufkey_report *enrollment, bool warned);
void print_policy_verdict(const struct libpufkey_report *policy, bool warned);

void print_helper(const struct libpufkey_report *helper);
void print_policy(const struct libpufkey_report *policy);
void print_model(const struct libpufkey_report *model);
void print_enrollment(const struct libpufkey_report *enrollment);
void print_identity(const struct libpufkey_report *enrollment);

/* The module counts offsets from there. @named is whether the user gave the window. */
void print_window_start(const struct libpufkey_report *enrollment, bool named);

void print_assessment(const struct libpufkey_report *assessment);

#endif
