/* SPDX-License-Identifier: GPL-2.0 */
/* Plain decoders, with wide metrics, that share no code with the product's. */
#ifndef PUFKEY_CORE_REFERENCE_H
#define PUFKEY_CORE_REFERENCE_H

#include <pufkey/wava.h>

struct reference;

struct reference *reference_new(const struct pufkey_code *code);
void reference_free(struct reference *reference);

/* Exact maximum likelihood: the best lap held to each boundary state. */
void reference_ml(struct reference *reference, const struct pufkey_soft *soft,
		  u8 *secret);

/* WAVA as Shao, Lin and Fossorier give it, stopping early where it can. */
void reference_wava(struct reference *reference, const struct pufkey_soft *soft,
		    unsigned int most_laps, u8 *secret);

#endif
