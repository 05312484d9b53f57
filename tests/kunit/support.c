// SPDX-License-Identifier: GPL-2.0
#include <kunit/resource.h>
#include <linux/kernel_read_file.h>
#include <linux/module.h>
#include <linux/vmalloc.h>

#include "support.h"

void *test_alloc(struct kunit *test, size_t bytes)
{
	void *memory = kunit_kzalloc(test, bytes, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, memory);
	return memory;
}

KUNIT_DEFINE_ACTION_WRAPPER(free_hash, pufkey_hash_free, struct pufkey_hash *);

struct pufkey_hash *test_hash(struct kunit *test)
{
	struct pufkey_hash *hash = pufkey_hash_new();

	KUNIT_ASSERT_NOT_NULL(test, hash);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_hash, hash), 0);
	return hash;
}

u8 *test_file(struct kunit *test, const char *path, size_t *bytes)
{
	void *contents = NULL;
	const ssize_t ret = kernel_read_file_from_path(path, 0, &contents, INT_MAX,
						       NULL, READING_FIRMWARE);
	u8 *copy;

	KUNIT_ASSERT_GT_MSG(test, ret, 0, "%s", path);
	*bytes = ret;
	copy = memcpy(test_alloc(test, *bytes + 1), contents, *bytes);
	vfree(contents);
	return copy;
}

u8 *test_hex_file(struct kunit *test, const char *path, size_t bytes)
{
	u8 *value = test_alloc(test, bytes);
	size_t length;

	KUNIT_ASSERT_EQ(test, hex2bin(value, test_file(test, path, &length),
				      bytes), 0);
	return value;
}

MODULE_DESCRIPTION("KUnit tests of pufkey");
MODULE_LICENSE("GPL");
