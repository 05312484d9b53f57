/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_SURVEY_H
#define PUFKEY_SURVEY_H

#include "chip.h"

/* Takes the majority of the reads in use, and judges each block afresh. */
void pufkey_chip_survey(struct pufkey_chip *chip);

#endif
