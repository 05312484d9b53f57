// SPDX-License-Identifier: GPL-2.0
/* Calculations, against the paper and against values from textbooks. */
#include <gsl/gsl_cdf.h>

#include <lab/analysis/stats.h>
#include <lab/results/paper.h>

#include "lab_test.h"

TEST(finite_length_bounds_match_the_paper)
{
	for (size_t i = 0; i < LAB_PAPER_BOUNDS; i++) {
		const struct lab_paper_bound *paper = &lab_paper_bounds[i];

		assert_within(lab_meta_converse(paper->puf_bits, 128, paper->noise),
			      paper->meta_converse, 0.05);
		assert_within(lab_random_coding(paper->puf_bits, 128, paper->noise),
			      paper->random_coding, 0.35);
	}
}

TEST(perfect_codes_meet_both_converses)
{
	assert_within(lab_meta_converse(23, 12, 0.05), lab_binomial_tail(4, 23, 0.05), 1e-9);
	assert_within(lab_quantizer_converse(23, 3.5 / 23), 12.0 / 23, 1e-9);
	assert_within(lab_quantizer_approximation(256, 0.11), 0.500084 + 1.0 / 64, 1e-5);
}

TEST(complexities_match_the_paper)
{
	for (size_t i = 0; i < LAB_PAPER_CODES; i++) {
		const struct lab_paper_code *paper = &lab_paper_codes[i];

		for (unsigned int c = 0; c < 2; c++) {
			const unsigned int inputs = 1 + c * DIV_ROUND_UP(paper->helper_bits, 128);
			const double cost = paper->memory ?
				lab_wava_complexity(128, paper->puf_bits / 128,
						    paper->memory, inputs).least :
				lab_polar_complexity(paper->puf_bits, 8);

			assert_true(fabs(cost - paper->complexity[c]) < 0.01);
		}
	}
	assert_within(lab_wava_complexity(128, 3, 8, 1).forney, log2(6 * 128 * 512), 1e-9);
}

TEST(regions_start_at_the_slepian_wolf_point)
{
	const struct lab_rates corner = lab_region(0, 0.0149), inner = lab_region(0.1, 0.0149);

	assert_within(corner.key, 0.8882, 1e-4);
	assert_within(corner.storage_generated, 0.1118, 1e-3);
	assert_within(corner.storage_chosen, 1, 1e-9);
	assert_within(inner.storage_chosen, inner.key + inner.leakage, 1e-9);
	assert_true(inner.key / inner.storage_generated > corner.key / corner.storage_generated);
}

TEST(bch_codes_are_those_of_the_tables)
{
	struct lab_target target = lab_paper_target;
	struct lab_bch bch;

	assert_true(lab_bch_find(&target, &bch));
	assert_int_equal(bch.parity_bits, 255 - 131);
	assert_int_equal(bch.errors, 18);
	assert_int_equal(lab_syndrome_limit(&target), 70);

	target.failure_rate = 2e-6;
	assert_true(lab_bch_find(&target, &bch));
	assert_int_equal(bch.parity_bits, 255 - 139);
	assert_int_equal(bch.errors, 15);

	target.noise = 0.3;
	assert_false(lab_bch_find(&target, &bch));
}

TEST(confidence_limits_are_exact)
{
	for (unsigned int failures = 1; failures < 200; failures += 33) {
		assert_within(lab_rate_upper(failures, 200, 0.025),
			      gsl_cdf_beta_Pinv(0.975, failures + 1, 200 - failures), 1e-6);
		assert_within(lab_rate_lower(failures, 200, 0.025),
			      gsl_cdf_beta_Pinv(0.025, failures, 201 - failures), 1e-6);
	}
	assert_within(lab_rate_upper(0, 3000000, 0.05), 1 - pow(0.05, 1 / 3e6), 1e-6);
	assert_within(lab_rate_upper(2, 10000000000, 0.05), 6.2958e-10, 1e-3);
	assert_true(lab_rate_lower(0, 5, 0.05) == 0 && lab_rate_upper(5, 5, 0.05) == 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(finite_length_bounds_match_the_paper),
		cmocka_unit_test(perfect_codes_meet_both_converses),
		cmocka_unit_test(complexities_match_the_paper),
		cmocka_unit_test(regions_start_at_the_slepian_wolf_point),
		cmocka_unit_test(bch_codes_are_those_of_the_tables),
		cmocka_unit_test(confidence_limits_are_exact),
	};

	return cmocka_run_group_tests(tests, lab_setup, NULL);
}
