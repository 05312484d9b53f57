/* SPDX-License-Identifier: GPL-2.0 */
/* cmocka, after the headers that it needs. */
#ifndef PUFKEY_CORE_TEST_H
#define PUFKEY_CORE_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "../support/core_support.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

#endif
