// SPDX-License-Identifier: GPL-2.0
#include "format_common.h"

#include <errno.h>
#include <math.h>
#include <sys/random.h>
#include <unistd.h>

#include "lib/base/stats.h"
#include "lib/codes/helper_write.h"

int pufkey_draw_dither(void *dither, size_t bytes, struct pufkey_findings *findings)
{
	const size_t most = 256;	/* that getentropy() gives */

	for (size_t done = 0; done < bytes; done += most)
		if (getentropy((u8 *)dither + done, pufkey_min(bytes - done, most)))
			return pufkey_refuse(findings, "no-randomness",
					     "the kernel gave no random numbers: %s; enroll on Linux 3.17 or later",
					     strerror(errno));
	return 0;
}

unsigned int pufkey_noise_units(double noise)
{
	return (unsigned int)fmin(round(noise * PUFKEY_NOISE_SCALE), UINT8_MAX);
}

int pufkey_write_file(struct pufkey_enrollment *enrollment, const u8 *root,
		      double (*distance)(const struct pufkey_enrollment *enrollment, double noise),
		      struct pufkey_hash *hash, struct pufkey_findings *findings)
{
	const struct pufkey_word *word = &enrollment->plan.fit.word;
	struct pufkey_helper helper = enrollment->plan.helper;
	enum pufkey_status status = PUFKEY_CRYPTO_FAILED;
	size_t bytes;

	helper.helper_bits = word->helper_bits;
	helper.noise_floor = pufkey_noise_units(distance(enrollment, 0));
	helper.noise_limit = pufkey_noise_units(distance(enrollment, enrollment->plan.channel.noise));
	bytes = pufkey_helper_write(&helper, hash, word->secret, root, enrollment->file);
	if (bytes)
		status = pufkey_helper_parse(&enrollment->helper, hash,
					     enrollment->file, bytes);
	if (status)
		return pufkey_refuse(findings, "unproven",
				     "cannot make a valid helper file (%s); please report this",
				     pufkey_status_name(status));
	return 0;
}
