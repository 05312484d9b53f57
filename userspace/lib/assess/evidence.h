/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finds written stretches from evidence on single words.
 *
 * A word's score is the logarithm of how much likelier it is if software wrote
 * it than if it is power-up noise. In noise, the scores from a given word on
 * ever add up to T with a chance of at most exp(-T). So one threshold finds a
 * short write by its strong evidence and a long one by its weak, and bounds
 * the false alarms of both.
 */
#ifndef PUFKEY_EVIDENCE_H
#define PUFKEY_EVIDENCE_H

#include "chip.h"

#define PUFKEY_WORD_BITS (8 * PUFKEY_WORD_BYTES)

/* The chance that @count out @of a word's cells or bytes do what each does with the chance @p. */
double pufkey_evidence_chance(unsigned int count, unsigned int of, double p);

/* The sum of scores that so many @words of noise reach with a chance of at most @alarms. */
double pufkey_evidence_threshold(size_t words, double alarms);

/* Sets @marked for the words of each stretch that reaches @threshold. */
void pufkey_evidence_mark(const float *score, size_t words, double threshold, bool *marked);

static inline size_t pufkey_chip_words(const struct pufkey_chip *chip)
{
	return (chip->end - chip->start) / PUFKEY_WORD_BYTES;
}

#endif
