/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that differs between the supported kernels. The other files are written
 * for the newest, and include this last.
 */
#ifndef PUFKEY_COMPAT_H
#define PUFKEY_COMPAT_H

#include <linux/version.h>

#define PUFKEY_BEFORE(major, minor) (KERNEL_VERSION(major, minor, 0) > LINUX_VERSION_CODE)

#if PUFKEY_BEFORE(5, 10)
#error "pufkey needs Linux 5.10 or later"
#endif

/* These were split off <linux/kernel.h>. */
#include <linux/kernel.h>
#if !PUFKEY_BEFORE(6, 4)
#include <linux/hex.h>
#endif
#if !PUFKEY_BEFORE(5, 14)
#include <linux/panic_notifier.h>
#endif

#if PUFKEY_BEFORE(5, 15)
#include <linux/ctype.h>
#include <linux/fs.h>
#include <linux/mount.h>
#include <linux/string.h>

/* The kernel's own is not exported. Quotes keep blanks within a word. */
static inline char *pufkey_next_arg(char *text, char **name, char **value)
{
	char *from = text, *to = text;
	bool quoted = false;

	for (; *from && (quoted || !isspace(*from)); from++) {
		if (*from == '"')
			quoted = !quoted;
		else
			*to++ = *from;
	}
	from = skip_spaces(from);
	*to = '\0';
	*value = text;
	*name = strsep(value, "=");
	return from;
}

#define next_arg pufkey_next_arg
#endif

#if PUFKEY_BEFORE(5, 14)
#define file_open_root_mnt(mount, name, flags, mode) \
	file_open_root((mount)->mnt_root, mount, name, flags, mode)
#endif

/* What a platform driver's remove() returns. */
#if PUFKEY_BEFORE(6, 11)
#define pufkey_removal int
#define PUFKEY_REMOVED 0
#else
#define pufkey_removal void
#define PUFKEY_REMOVED
#endif

#if PUFKEY_BEFORE(6, 16)
#define pufkey_bin_attribute struct bin_attribute
#else
#define pufkey_bin_attribute const struct bin_attribute
#endif

/* The caller has had to supply room for the registers since scoped_ksimd(). */
#if defined(CONFIG_ARM64) && defined(CONFIG_KERNEL_MODE_NEON)
#include <asm/neon.h>
#include <asm/simd.h>
#ifndef scoped_ksimd
#define kernel_neon_begin(state) ((void)(state), kernel_neon_begin())
#define kernel_neon_end(state) ((void)(state), kernel_neon_end())
#endif
#endif

#endif
