/* SPDX-License-Identifier: GPL-2.0 */
/* How hard the secret is to guess, for one who holds the helper file. */
#ifndef PUFKEY_ENTROPY_H
#define PUFKEY_ENTROPY_H

#include <pufkey/env.h>

/* A KiB cannot show a lower rate, and no measured SRAM has one. */
#define PUFKEY_GUESS_FLOOR	0.52
#define PUFKEY_ODDS_STEPS	1000

/* How many of the N bits can be guessed how often. Starts out zeroed. */
struct pufkey_odds {
	unsigned int bits[PUFKEY_ODDS_STEPS + 1];
};

/* Adds a bit whose best guess is right with probability @rate. */
void pufkey_odds_add(struct pufkey_odds *odds, double rate);

/* Adds so many such @bits, and never rounds their @rate down. */
void pufkey_odds_add_many(struct pufkey_odds *odds, double rate, unsigned int bits);

/* Sets @odds to so many @bits, at the highest rate that leaves a secret its @strength. */
void pufkey_odds_for_strength(struct pufkey_odds *odds, unsigned int bits,
			      unsigned int secret_bits, double strength);

double pufkey_odds_rate(const struct pufkey_odds *odds);

/* The Shannon entropy that the bits lack, in all. */
double pufkey_odds_loss(const struct pufkey_odds *odds);

/* The min-entropy of a secret of @secret_bits, given the helper bits. */
double pufkey_odds_strength(const struct pufkey_odds *odds,
			    unsigned int secret_bits);

#endif
