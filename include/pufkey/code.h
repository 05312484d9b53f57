/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Nested tail-biting convolutional codes, in the state-space form of
 * Jerkovits, Günlü, Sidorenko and Kramer (IH&MMSec 2020).
 *
 * In each step the encoder takes a secret bit u and extra bits v[e]:
 *
 *   r = u << memory | s
 *   output i = parity(r & generators[i % outputs]) ^ sum of v[e] * D[e][i]
 *   next s   = r >> 1 ^ sum of v[e] * B[e]
 *
 * and it ends in the state in which it began. Generators read as in the usual
 * octal tables. Outputs beyond @outputs repeat the mother code.
 *
 * Enrollment quantizes to the code Cq, in which v[e] is free in the steps that
 * its schedule marks. Reconstruction decodes the subcode Cs, in which every v is
 * zero. The bits u are the secret S, and the free v are the helper bits W.
 *
 * Inputs and words are arrays with a u32 for each step. An input has u in bit
 * 0 and v[e] in bit e + 1. A word has output i in bit i, and that is PUF bit
 * i * steps + t: neighbouring cells fall into different steps.
 *
 * The codes of format 2 have one or more layers, which are such words end to end.
 * All have the same u and the same first few v, and each has its own other v.
 */
#ifndef PUFKEY_CODE_H
#define PUFKEY_CODE_H

#include <pufkey/env.h>
#include <uapi/pufkey_helper.h>

#define PUFKEY_MAX_STEPS	PUFKEY_MAX_SECRET_BITS
#define PUFKEY_MAX_SECRET_BYTES	(PUFKEY_MAX_SECRET_BITS / 8)
#define PUFKEY_MAX_PUF_BITS	(PUFKEY_MAX_STEPS * PUFKEY_MAX_WIDTH)

struct pufkey_extra {
	u32 output;				/* column of D */
	u16 state;				/* column of B */
	u8 schedule[PUFKEY_MAX_STEPS / 8];	/* bit t: free in step t */
};

/* Over 2 KiB: keep it off the kernel's stack. */
struct pufkey_code {
	unsigned int steps;	/* also the secret's length in bits */
	unsigned int memory;
	unsigned int outputs;
	unsigned int width;
	unsigned int extras;
	unsigned int layers;	/* 0 in format 1, which has one word of hard bits */
	unsigned int shared;	/* extra inputs that are the same in each layer */
	u16 generators[PUFKEY_MAX_OUTPUTS];
	struct pufkey_extra extra[PUFKEY_MAX_EXTRAS];
};

static inline unsigned int pufkey_code_layers(const struct pufkey_code *code)
{
	return code->layers ? code->layers : 1;
}

static inline unsigned int pufkey_code_puf_bits(const struct pufkey_code *code)
{
	return code->steps * code->width * pufkey_code_layers(code);
}

unsigned int pufkey_code_helper_bits(const struct pufkey_code *code);

/* The mother code's outputs for the register contents @r. */
u32 pufkey_code_label(const struct pufkey_code *code, u32 r);

/* Frees @extra in the @count steps t with t * count % steps < count. */
void pufkey_extra_spread(struct pufkey_extra *extra, unsigned int steps,
			 unsigned int count);

/*
 * Checks that a helper file may hold @code. Beside the format's limits, each
 * generator must have its first and last tap, because the decoder's butterflies
 * rely on that. The generators must have no common factor, because one would
 * make Cs catastrophic.
 */
bool pufkey_code_valid(const struct pufkey_code *code);

/* Returns one step's outputs, and moves @state on. */
u32 pufkey_code_step(const struct pufkey_code *code, u32 *state, u32 input);

void pufkey_code_encode(const struct pufkey_code *code, const u32 *inputs,
			u32 *word);

/*
 * Inputs from S and W, and back. W holds the free bits of extra input 0 in
 * order of time, then those of input 1, and so on. For pufkey_code_join(),
 * NULL stands for all zeros.
 */
void pufkey_code_join(const struct pufkey_code *code, const u8 *secret,
		      const u8 *helper_bits, u32 *inputs);
void pufkey_code_split(const struct pufkey_code *code, const u32 *inputs,
		       u8 *secret, u8 *helper_bits);

/*
 * The same for any @layer. After the shared inputs, W has the others of layer 0,
 * then those of layer 1. Splitting sets bits of W, and clears none.
 */
void pufkey_layer_join(const struct pufkey_code *code, unsigned int layer, const u8 *secret,
		       const u8 *helper_bits, u32 *inputs);
void pufkey_layer_split(const struct pufkey_code *code, unsigned int layer, const u32 *inputs,
			u8 *helper_bits);

#endif
