/* SPDX-License-Identifier: GPL-2.0 */
/* What the shared core needs from the kernel, and its stand-ins in userspace. */
#ifndef PUFKEY_ENV_H
#define PUFKEY_ENV_H

#ifdef __KERNEL__

#include <asm/byteorder.h>
#include <linux/kernel.h>
#include <linux/string.h>
#include <linux/types.h>

#else

#include <endian.h>
#include <linux/types.h>	/* also has __always_inline */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef int8_t s8;
typedef int16_t s16;
typedef int32_t s32;
typedef int64_t s64;

#define ARRAY_SIZE(a)		(sizeof(a) / sizeof((a)[0]))
#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))
#define ALIGN(n, to)		(DIV_ROUND_UP(n, to) * (to))

#define __printf(format_at, args_at) \
	__attribute__((format(printf, format_at, args_at)))
#define __aligned(bytes)	__attribute__((aligned(bytes)))

#define le16_to_cpu(x)		le16toh(x)
#define le32_to_cpu(x)		le32toh(x)
#define le64_to_cpu(x)		le64toh(x)
#define cpu_to_le16(x)		htole16(x)
#define cpu_to_le32(x)		htole32(x)
#define cpu_to_le64(x)		htole64(x)

#define memzero_explicit(p, bytes)	explicit_bzero(p, bytes)

#endif
#endif
