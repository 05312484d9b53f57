// SPDX-License-Identifier: GPL-2.0
#include "escrow.h"

#include <ctype.h>
#include <openssl/crypto.h>

#include "lib/base/stats.h"

static bool decode(const u8 *file, size_t bytes, u8 root[PUFKEY_ROOT_BYTES])
{
	size_t digits = 0;

	if (bytes == PUFKEY_ROOT_BYTES) {
		memcpy(root, file, bytes);
		return true;
	}
	for (size_t i = 0; i < bytes; i++) {
		const int value = OPENSSL_hexchar2int(file[i]);

		if (isspace(file[i]))
			continue;
		if (value < 0 || digits / 2 == PUFKEY_ROOT_BYTES)
			return false;
		root[digits / 2] = (u8)(digits % 2 ? root[digits / 2] << 4 | value : value);
		digits++;
	}
	return digits == (size_t)2 * PUFKEY_ROOT_BYTES;
}

/* Random bytes fail one of these tests with odds under 1e-12. */
static bool plainly_weak(const u8 root[PUFKEY_ROOT_BYTES])
{
	const size_t ones = pufkey_ones(root, PUFKEY_ROOT_BYTES);
	bool value_seen[256] = {}, step_seen[256] = {};
	size_t values = 0, steps = 0, printable = 0;

	for (size_t i = 0; i < PUFKEY_ROOT_BYTES; i++) {
		const u8 step = (u8)(root[i] - root[(i + 1) % PUFKEY_ROOT_BYTES]);

		values += !value_seen[root[i]];
		steps += !step_seen[step];
		value_seen[root[i]] = true;
		step_seen[step] = true;
		printable += isprint(root[i]) || root[i] == '\n';
	}
	return values <= 16 || steps <= 16 || printable == PUFKEY_ROOT_BYTES ||
	       ones < 64 || ones > 192;
}

int pufkey_escrow_parse(u8 root[PUFKEY_ROOT_BYTES], const char *name, const u8 *file,
			size_t bytes, struct pufkey_findings *findings)
{
	static const char advice[] =
		"make one with: (umask 077; head -c 32 /dev/urandom >FILE)";

	if (!decode(file, bytes, root))
		return pufkey_refuse(findings, "bad-secret",
				     "%s holds neither 32 bytes nor 64 hex digits; %s",
				     name, advice);
	if (plainly_weak(root))
		return pufkey_refuse(findings, "weak-secret",
				     "the secret in %s is weak: it is text or a pattern, not 32 random bytes; %s",
				     name, advice);
	return 0;
}
