/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The core is written with the kernel's types and helpers. This header supplies
 * them in each of its three environments: a port, Linux and userspace.
 */
#ifndef PUFKEY_ENV_H
#define PUFKEY_ENV_H

/* The port is tested first, because some bootloaders define __KERNEL__ too. */
#ifdef PUFKEY_PORT

#include PUFKEY_PORT		/* Documentation/porting.rst says what it holds */

typedef u8 __u8;
typedef u16 __le16;
typedef u32 __le32;
typedef u64 __le64;

/* With a space before "inline", checkpatch would take this for an expression. */
#ifndef __always_inline
#define __always_inline		__attribute__((always_inline))inline
#endif

#ifndef le16_to_cpu
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define le16_to_cpu(x)		__builtin_bswap16(x)
#define le32_to_cpu(x)		__builtin_bswap32(x)
#define le64_to_cpu(x)		__builtin_bswap64(x)
#else
#define le16_to_cpu(x)		((u16)(x))
#define le32_to_cpu(x)		((u32)(x))
#define le64_to_cpu(x)		((u64)(x))
#endif
#define cpu_to_le64(x)		le64_to_cpu(x)
#endif

/* A port need not define these: each conversion is its own inverse. */
#ifndef cpu_to_le16
#define cpu_to_le16(x)		le16_to_cpu(x)
#endif
#ifndef cpu_to_le32
#define cpu_to_le32(x)		le32_to_cpu(x)
#endif

#elif defined(__KERNEL__)

#define PUFKEY_IN_LINUX 1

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

#define __printf(format_at, args_at) \
	__attribute__((format(printf, format_at, args_at)))

#define le16_to_cpu(x)		le16toh(x)
#define le32_to_cpu(x)		le32toh(x)
#define le64_to_cpu(x)		le64toh(x)
#define cpu_to_le16(x)		htole16(x)
#define cpu_to_le32(x)		htole32(x)
#define cpu_to_le64(x)		htole64(x)

#define memzero_explicit(p, bytes)	explicit_bzero(p, bytes)

#endif

/* Linux has all of these, and a port may have some. */
#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a)		(sizeof(a) / sizeof((a)[0]))
#endif
#ifndef DIV_ROUND_UP
#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))
#endif
#ifndef ALIGN
#define ALIGN(n, to)		(DIV_ROUND_UP(n, to) * (to))
#endif
#ifndef __aligned
#define __aligned(bytes)	__attribute__((aligned(bytes)))
#endif

#endif
