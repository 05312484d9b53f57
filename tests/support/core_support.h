/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded codes, words and devices for the core's tests and benchmarks. */
#ifndef PUFKEY_CORE_SUPPORT_H
#define PUFKEY_CORE_SUPPORT_H

#include <pufkey/reconstruct.h>
#include <pufkey/wava.h>

#define RIG_OSCILLATORS		512
#define RIG_WINDOW_BYTES	(RIG_OSCILLATORS * PUFKEY_COUNTER_BYTES)

/* The same sequence on every machine. */
u32 rig_random(u64 *seed);
bool rig_chance(u64 *seed, double probability);
void rig_fill(u64 *seed, u8 *bytes, size_t count);

/* A code of rate 1/3 with no extra inputs, for any memory from 4 to 15. */
void rig_code(struct pufkey_code *code, unsigned int memory, unsigned int steps);

/* Adds an extra input that is free in @count steps. */
void rig_add_extra(struct pufkey_code *code, unsigned int count);

/* Draws @secret and sends its word of Cs through a binary symmetric channel. */
void rig_transmit(const struct pufkey_code *code, u64 *seed, double noise,
		  u8 *secret, struct pufkey_soft *soft);

/* The weight of the soft values that the word of @secret contradicts. */
unsigned int rig_cost(const struct pufkey_code *code, const u8 *secret,
		      const struct pufkey_soft *soft);

/* An ideal PUF, enrolled with the core and the quantizer alone. */
struct rig_device {
	u64 seed;
	struct pufkey_hash *hash;
	u8 window[RIG_WINDOW_BYTES];
	u8 mask[RIG_WINDOW_BYTES / 2];
	u8 secret[PUFKEY_MAX_SECRET_BYTES];
	u8 helper_bits[PUFKEY_MAX_PUF_BITS / 8];
	struct pufkey_helper plan;	/* what rig_write() lays out */
	u8 file[PUFKEY_HELPER_MAX_BYTES];
	size_t file_bytes;
	u8 model_file[PUFKEY_MODEL_MAX_BYTES];
	size_t model_bytes;
	struct pufkey_model model;
};

/* Makes the chip and a plan, with a memory of 8 and 170 helper bits. */
struct rig_device *rig_new(enum pufkey_front_end front_end, u64 seed);
void rig_free(struct rig_device *device);

/* Sets the plan's mask to the first N pairs whose cells differ, or agree. */
void rig_choose_pairs(struct rig_device *device, bool differ);

/* Quantizes the window by the plan, then calls rig_write(). */
void rig_enroll(struct rig_device *device, const u8 *root);
void rig_write(struct rig_device *device, const u8 *root);

/* Makes the check bytes of an edited file right again. */
void rig_mend_check(struct pufkey_hash *hash, u8 *file, size_t bytes);

/* The window with each bit flipped at the rate @noise. */
void rig_read(struct rig_device *device, double noise, u8 read[RIG_WINDOW_BYTES]);

/* Parses a copy of the device's file of just its size, and reconstructs. */
enum pufkey_status rig_boot(const struct rig_device *device, const u8 *read,
			    struct pufkey_result *result);

/* The steps of pufkey_reconstruct() for memory, as far as S, which it never returns. */
void rig_decode(const struct pufkey_helper *plan, const u8 *helper_bits,
		const u8 *window, u8 *secret);

#endif
