// SPDX-License-Identifier: GPL-2.0
/* From a helper file and a read to a key, on the fixtures of tests/vm. */
#include <pufkey/derive.h>
#include <pufkey/reconstruct.h>

#include "support.h"

struct device_under_test {
	struct pufkey_hash *hash;
	u8 *file, *read;
	size_t file_bytes, read_bytes;
	struct pufkey_helper helper;
	struct pufkey_result result;
};

static struct device_under_test *new_device(struct kunit *test, const char *helper,
					    const char *read)
{
	struct device_under_test *dut = test_alloc(test, sizeof(*dut));

	dut->hash = test_hash(test);
	dut->file = test_file(test, helper, &dut->file_bytes);
	dut->read = test_file(test, read, &dut->read_bytes);
	return dut;
}

static struct device_under_test *ordinary_device(struct kunit *test)
{
	return new_device(test, "/lib/firmware/pufkey/helper.bin", "/reads/fresh");
}

static enum pufkey_status reconstruct(struct kunit *test,
				      struct device_under_test *dut)
{
	const struct pufkey_helper *helper = &dut->helper;
	const size_t scratch_bytes = pufkey_reconstruct_bytes(helper);
	enum pufkey_status status;
	void *scratch;

	if (helper->offset_bytes + helper->window_bytes > dut->read_bytes)
		return PUFKEY_SHORT_READ;
	scratch = kvmalloc(scratch_bytes, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, scratch);
	status = pufkey_reconstruct(helper, NULL, dut->hash,
				    dut->read + helper->offset_bytes, scratch,
				    &dut->result);
	KUNIT_EXPECT_NULL(test, memchr_inv(scratch, 0, scratch_bytes));
	if (status)
		KUNIT_EXPECT_NULL(test, memchr_inv(&dut->result, 0,
						   sizeof(dut->result)));
	kvfree(scratch);
	return status;
}

/* From a copy of exactly @bytes, so that KASAN sees a read beyond them. */
static enum pufkey_status attempt(struct kunit *test,
				  struct device_under_test *dut, size_t bytes)
{
	u8 *copy = kmemdup(dut->file, bytes, GFP_KERNEL);
	enum pufkey_status status;

	KUNIT_ASSERT_NOT_NULL(test, copy);
	status = pufkey_helper_parse(&dut->helper, dut->hash, copy, bytes) ?:
		 reconstruct(test, dut);
	kfree(copy);
	return status;
}

/* Test case 1 of RFC 5869. */
static void hkdf_gives_the_published_answer(struct kunit *test)
{
	static const char answer[] =
		"3cb25f25faacd57a90434f64d0362f2a2d2d0a90cf1a5a4c5db02d56ecc4c5bf34007208d5b887185865";
	u8 input[22], salt[13], info[10], out[42], expected[42];
	unsigned int i;

	memset(input, 0x0b, sizeof(input));
	for (i = 0; i < sizeof(salt); i++)
		salt[i] = i;
	for (i = 0; i < sizeof(info); i++)
		info[i] = 0xf0 + i;
	KUNIT_ASSERT_EQ(test, hex2bin(expected, answer, sizeof(expected)), 0);
	KUNIT_ASSERT_EQ(test, pufkey_hkdf(test_hash(test), salt, sizeof(salt), input,
					  sizeof(input), info, sizeof(info), out,
					  sizeof(out)), 0);
	KUNIT_EXPECT_MEMEQ(test, out, expected, sizeof(out));
}

static void a_read_gives_the_key_of_the_tool(struct kunit *test)
{
	const struct pufkey_key_spec spec = { PUFKEY_KEY_USER, "app", 32 };
	const u8 *expected = test_hex_file(test, "/expected/app", spec.bytes);
	struct device_under_test *dut = ordinary_device(test);
	u8 *key = test_alloc(test, spec.bytes);

	KUNIT_ASSERT_EQ(test, attempt(test, dut, dut->file_bytes), PUFKEY_OK);
	KUNIT_ASSERT_EQ(test, pufkey_derive_key(dut->hash, dut->result.root, &spec,
						key), 0);
	KUNIT_EXPECT_MEMEQ(test, key, expected, spec.bytes);
}

static void no_cut_of_a_helper_file_gives_a_key(struct kunit *test)
{
	struct device_under_test *dut = ordinary_device(test);
	size_t bytes;

	for (bytes = 0; bytes < dut->file_bytes; bytes++)
		KUNIT_EXPECT_NE_MSG(test, attempt(test, dut, bytes), PUFKEY_OK,
				    "%zu bytes", bytes);
}

static void recompute_check(struct kunit *test, struct device_under_test *dut)
{
	const size_t bytes = dut->file_bytes - PUFKEY_CHECK_BYTES;
	u8 digest[PUFKEY_DIGEST_BYTES];

	KUNIT_ASSERT_EQ(test, pufkey_sha256(dut->hash, dut->file, bytes, digest), 0);
	memcpy(dut->file + bytes, digest, PUFKEY_CHECK_BYTES);
}

static void flip_each_bit(struct kunit *test, struct device_under_test *dut,
			  bool disguise)
{
	const size_t bytes = dut->file_bytes - (disguise ? PUFKEY_CHECK_BYTES : 0);
	size_t bit;

	for (bit = 0; bit < 8 * bytes; bit++) {
		dut->file[bit / 8] ^= BIT(bit % 8);
		if (disguise)
			recompute_check(test, dut);
		KUNIT_EXPECT_NE_MSG(test, attempt(test, dut, dut->file_bytes),
				    PUFKEY_OK, "bit %zu", bit);
		dut->file[bit / 8] ^= BIT(bit % 8);
	}
	recompute_check(test, dut);
	KUNIT_EXPECT_EQ(test, attempt(test, dut, dut->file_bytes), PUFKEY_OK);
}

static void no_flipped_bit_gives_a_key(struct kunit *test)
{
	flip_each_bit(test, ordinary_device(test), false);
}

/* These reach the decoder, so the code is a small one. */
static void nor_does_one_with_the_check_bytes_recomputed(struct kunit *test)
{
	flip_each_bit(test, new_device(test, "/lib/firmware/pufkey/small.bin",
				       "/reads/quiet"), true);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(hkdf_gives_the_published_answer),
	KUNIT_CASE(a_read_gives_the_key_of_the_tool),
	KUNIT_CASE(no_cut_of_a_helper_file_gives_a_key),
	KUNIT_CASE_SLOW(no_flipped_bit_gives_a_key),
	KUNIT_CASE_SLOW(nor_does_one_with_the_check_bytes_recomputed),
	{}
};

static struct kunit_suite reconstruct_suite = {
	.name = "pufkey-reconstruct",
	.test_cases = cases,
};
kunit_test_suite(reconstruct_suite);
