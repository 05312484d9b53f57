// SPDX-License-Identifier: GPL-2.0
/* Our decoder beside libfec's and libosmocore's. */
#include <fec.h>
#include <osmocom/core/conv.h>
#include <osmocom/gsm/gsm0503.h>
#undef ARRAY_SIZE
#include <stdio.h>
#include <stdlib.h>

#include "pass.h"
#include "timer.h"

struct rival {
	void *libfec;
	struct osmo_conv_code osmocom;
	u8 symbols[3 * PASS_STEPS];
	u8 out[PASS_STEPS];
};

static void libfec_pass(void *context)
{
	struct rival *rival = context;

	init_viterbi39(rival->libfec, 0);
	update_viterbi39_blk(rival->libfec, rival->symbols, PASS_STEPS);
	chainback_viterbi39(rival->libfec, rival->out, PASS_STEPS - 8, 0);
}

static void osmocom_decode(void *context)
{
	struct rival *rival = context;

	osmo_conv_decode(&rival->osmocom, (const sbit_t *)rival->symbols, rival->out);
}

static void our_decode(void *context)
{
	struct pass *pass = context;

	pufkey_wava_decode(pass->wava, pass->soft, pass->secret);
}

static void compare_passes(struct rival *rival)
{
	const double unit = time_us(libfec_pass, rival);

	printf("One pass of 128 steps at rate 1/3, with traceback\n");
	printf("%-10s %3s %10s %14s %14s %10s\n", "path", "m", "pass us",
	       "libfec / pass", "tail-biting us", "memory KiB");
	printf("%-10s %3d %10.2f\n", "libfec", 8, unit);
	for (int backend = PUFKEY_BACKEND_COUNT; backend--;) {
		for (unsigned int m = 8; m <= 14 && pufkey_backend_usable(backend); m += 3) {
			struct pass *pass = pass_new(m, backend);
			const double took = time_us(pass_run, pass);

			printf("%-10s %3u %10.2f %14.2f %14.2f %10zu\n",
			       pufkey_backend_name(backend), m, took, unit / took,
			       time_us(our_decode, pass),
			       pufkey_wava_bytes(&pass->code, 1) / 1024);
			pufkey_free(pass);
		}
	}
}

static void compare_tail_biting(struct rival *rival)
{
	const bool avx2 = pufkey_backend_usable(PUFKEY_BACKEND_AVX2);
	const enum pufkey_backend backend = avx2 ? PUFKEY_BACKEND_AVX2 : pufkey_backend_best();
	struct pass *pass = pass_new(6, backend);
	const double theirs = time_us(osmocom_decode, rival);
	const double ours = time_us(our_decode, pass);

	printf("\nA whole tail-biting word of 128 steps at m=6\n");
	printf("libosmocore %.2f us, %s %.2f us, ratio %.2f\n", theirs,
	       pufkey_backend_name(backend), ours, theirs / ours);
	pufkey_free(pass);
}

int main(void)
{
	struct rival rival = {
		.libfec = create_viterbi39(PASS_STEPS),
		.osmocom = gsm0503_mcs1_dl_hdr,
	};
	u64 seed = 1;

	rival.osmocom.len = PASS_STEPS;
	rig_fill(&seed, rival.symbols, sizeof(rival.symbols));
	compare_passes(&rival);
	compare_tail_biting(&rival);
	delete_viterbi39(rival.libfec);
	return 0;
}
