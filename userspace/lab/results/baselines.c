// SPDX-License-Identifier: GPL-2.0
/* Schemes with no quantizer, by calculation. */
#include "results.h"

static void add_scheme(struct json_object *report, const char *name,
		       const struct lab_target *target, unsigned int puf_bits,
		       unsigned int helper_bits, double failure_rate)
{
	struct json_object *row = lab_add_row(report, "baselines");

	lab_add_text(row, "scheme", name);
	lab_add_count(row, "puf_bits", puf_bits);
	lab_add_count(row, "helper_bits", helper_bits);
	lab_add_real(row, "key_to_storage", (double)target->secret_bits / helper_bits);
	lab_add_real(row, "failure_rate", failure_rate);
}

bool lab_add_baselines(struct json_object *report, const struct lab_target *target)
{
	unsigned int limit, length;
	struct lab_bch bch;

	if (!lab_bch_find(target, &bch))
		return false;
	lab_add_count(report, "bch_errors_corrected", bch.errors);

	/* The first two store a whole word under a pad; the third, its syndrome. */
	add_scheme(report, "fuzzy commitment", target, bch.length, bch.length,
		   bch.failure_rate);
	add_scheme(report, "code offset", target, bch.length, bch.length, bch.failure_rate);
	add_scheme(report, "BCH syndrome", target, bch.length, bch.parity_bits,
		   bch.failure_rate);

	/* The BCH code shows that there is one. */
	limit = (unsigned int)lab_syndrome_limit(target);
	length = target->secret_bits + limit;
	add_scheme(report, "sphere-packing limit", target, length, limit,
		   lab_meta_converse(length, target->secret_bits, target->noise));
	return true;
}
