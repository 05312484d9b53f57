/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LAB_TEST_H
#define LAB_TEST_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>
#include <gsl/gsl_errno.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

static inline void assert_within(double value, double expected, double share)
{
	if (!(fabs(value - expected) <= share * fabs(expected)))
		fail_msg("%g is not within %g%% of %g", value, 100 * share, expected);
}

/* As in the program, tails may underflow. */
static inline int lab_setup(void **state __attribute__((unused)))
{
	gsl_set_error_handler_off();
	return 0;
}

#endif
