/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_DUMP_DECIMAL_H
#define PUFKEY_DUMP_DECIMAL_H

#include "span.h"

/* This is exact, so a frequency in Hz and in MHz differ only in the exponent. */
struct decimal {
	u64 mantissa;		/* with no zeros at the end */
	double value;
	const char *text;	/* as the file has it; NULL if this is no number */
	s16 exponent;
	u8 length;		/* of @text */
	bool scientific;
};

/* Returns all zeros unless @field is a decimal number. */
struct decimal decimal_parse(struct span field);

#endif
