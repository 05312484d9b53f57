/* SPDX-License-Identifier: GPL-2.0 */
/* Each of these fails the test or succeeds; its result lasts as long. */
#ifndef PUFKEY_KUNIT_SUPPORT_H
#define PUFKEY_KUNIT_SUPPORT_H

#include <kunit/test.h>
#include <pufkey/hash.h>

void *test_alloc(struct kunit *test, size_t bytes);
struct pufkey_hash *test_hash(struct kunit *test);

/* One of the guest's files, with a NUL after it. */
u8 *test_file(struct kunit *test, const char *path, size_t *bytes);
u8 *test_hex_file(struct kunit *test, const char *path, size_t bytes);

#endif
