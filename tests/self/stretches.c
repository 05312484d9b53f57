// SPDX-License-Identifier: GPL-2.0
/*
 *   self-stretches POLICY CHIPS NOISE BYTES...
 *
 * How much can be overwritten unnoticed? Enrolls unbiased chips, and boots each with that
 * noise and one stretch of random data. A line has its length, and the boots that were confirmed.
 */
#include <stdio.h>
#include <stdlib.h>

#include "device.h"

static bool is_confirmed(struct self_device *device, const u8 *cells, double noise, size_t bytes,
			 u64 *seed)
{
	const struct pufkey_policy *policy = &device->policy;
	struct pufkey_result result;
	u8 read[SELF_WINDOW_BYTES];

	if (bytes > policy->window_bytes)
		errx(PUFKEY_EXIT_USAGE, "the part in use has only %zu bytes", policy->window_bytes);
	self_power_up(read, cells, noise, seed);
	rig_fill(seed, read + policy->offset_bytes + rig_random(seed) % (policy->window_bytes - bytes + 1),
		 bytes);
	self_boot(device, read, &result);
	return result.confirmed;
}

int main(int argc, char **argv)
{
	const unsigned long chips = argc > 4 ? strtoul(argv[2], NULL, 10) : 0;
	struct self_device *device;
	unsigned int *confirmed;
	u64 seed = 1;

	if (!chips)
		errx(PUFKEY_EXIT_USAGE, "give a policy, a number of chips, a noise, and lengths");
	device = self_load(argv[1]);
	confirmed = pufkey_alloc((size_t)argc, sizeof(*confirmed));
	for (unsigned long chip = 0; chip < chips; chip++) {
		struct pufkey_result enrolled;
		u8 cells[SELF_WINDOW_BYTES];

		rig_fill(&seed, cells, sizeof(cells));
		if (self_enroll(device, cells, NULL, &enrolled))
			errx(PUFKEY_EXIT_NO, "chip %lu does not enroll", chip);
		for (int i = 4; i < argc; i++)
			confirmed[i] += is_confirmed(device, cells, strtod(argv[3], NULL),
						     strtoul(argv[i], NULL, 10), &seed);
	}
	for (int i = 4; i < argc; i++)
		printf("%s %u\n", argv[i], confirmed[i]);
	pufkey_free(confirmed);
	self_free(device);
	return 0;
}
