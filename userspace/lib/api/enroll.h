/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_API_ENROLL_H
#define PUFKEY_API_ENROLL_H

#include "inputs.h"

/* Enrolls all the reads of planned @inputs, and reports on the helper file. */
enum libpufkey_result pufkey_enroll_inputs(const struct pufkey_inputs *inputs);

#endif
