// SPDX-License-Identifier: GPL-2.0
/* Our encoder and decoder against libosmocore's tail-biting codes. */
#include <osmocom/core/conv.h>
#include <osmocom/gsm/gsm0503.h>
#undef ARRAY_SIZE
#include <pufkey/bits.h>

#include "core_test.h"
#include "lib/base/error.h"

static void compare(const struct osmo_conv_code *theirs,
		    const struct pufkey_code *code, double noise)
{
	void *scratch = pufkey_alloc(pufkey_wava_bytes(code, 1), 1);
	struct pufkey_wava *wava = pufkey_wava_init(scratch, code, 1, pufkey_backend_best());
	unsigned int our_failures = 0, their_failures = 0;
	u64 seed = 1;

	assert_int_equal(theirs->term, CONV_TERM_TAIL_BITING);
	for (int trial = 0; trial < 2000; trial++) {
		u8 sent[PUFKEY_MAX_SECRET_BYTES], got[PUFKEY_MAX_SECRET_BYTES] = { 0 };
		ubit_t data[PUFKEY_MAX_STEPS], back[PUFKEY_MAX_STEPS];
		struct pufkey_soft soft[PUFKEY_MAX_STEPS];
		ubit_t coded[3 * PUFKEY_MAX_STEPS];
		sbit_t received[3 * PUFKEY_MAX_STEPS];

		rig_transmit(code, &seed, 0, sent, soft);
		for (unsigned int t = 0; t < code->steps; t++)
			data[t] = (ubit_t)pufkey_bit(sent, t);
		assert_int_equal(osmo_conv_encode(theirs, data, coded), 3 * code->steps);
		for (unsigned int j = 0; j < 3 * code->steps; j++) {
			s8 *value = &soft[j / 3].output[j % 3];

			assert_int_equal(coded[j], *value < 0);
			if (rig_chance(&seed, noise))
				*value = (s8)-*value;
			received[j] = (sbit_t)(*value * 127);
		}
		osmo_conv_decode(theirs, received, back);
		pufkey_wava_decode(wava, soft, got);
		their_failures += memcmp(back, data, code->steps) != 0;
		our_failures += memcmp(got, sent, sizeof(got)) != 0;
	}
	pufkey_free(scratch);
	assert_in_range(their_failures, 50, 600);
	assert_in_range(our_failures * 10, their_failures * 5, their_failures * 12);
}

/* EGPRS headers: memory 6, rate 1/3, generators 133, 171 and 145. */
static void compare_header_code(const struct osmo_conv_code *theirs)
{
	struct pufkey_code code;

	rig_code(&code, 6, (unsigned int)theirs->len);
	code.generators[2] = 0145;
	compare(theirs, &code, 0.12);
}

TEST(agrees_on_the_mcs1_downlink_header)
{
	compare_header_code(&gsm0503_mcs1_dl_hdr);
}

TEST(agrees_on_the_mcs7_uplink_header)
{
	compare_header_code(&gsm0503_mcs7_ul_hdr);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(agrees_on_the_mcs1_downlink_header),
		cmocka_unit_test(agrees_on_the_mcs7_uplink_header),
	};

	return cmocka_run_group_tests_name("libosmocore", tests, NULL, NULL);
}
