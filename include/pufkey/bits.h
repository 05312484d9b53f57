/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Bit strings and unaligned words. The bits may be secret, but an index must be
 * public, because it selects the address.
 */
#ifndef PUFKEY_BITS_H
#define PUFKEY_BITS_H

#include <pufkey/env.h>

static inline u32 pufkey_bit(const u8 *string, size_t i)
{
	return (string[i / 8] >> (i % 8)) & 1;
}

/* @bit is 0 or 1, and the string starts out zeroed. */
static inline void pufkey_bit_or(u8 *string, size_t i, u32 bit)
{
	string[i / 8] |= (u8)(bit << (i % 8));
}

static inline u32 pufkey_load32(const u8 *p)
{
	__le32 word;

	__builtin_memcpy(&word, p, sizeof(word));
	return le32_to_cpu(word);
}

static inline u64 pufkey_load64(const u8 *p)
{
	__le64 word;

	__builtin_memcpy(&word, p, sizeof(word));
	return le64_to_cpu(word);
}

static inline void pufkey_store32(u8 *p, u32 value)
{
	const __le32 word = cpu_to_le32(value);

	__builtin_memcpy(p, &word, sizeof(word));
}

static inline void pufkey_store64(u8 *p, u64 value)
{
	const __le64 word = cpu_to_le64(value);

	__builtin_memcpy(p, &word, sizeof(word));
}

#endif
