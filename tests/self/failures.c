// SPDX-License-Identifier: GPL-2.0
/*
 *   self-failures POLICY CHIPS BOOTS NOISE
 *
 * Enrolls unbiased chips, and boots each with cells that flip independently. Beside the
 * counts it prints the bound that sizes a policy, which is a mean over all chips, and the
 * mean of these chips' own bounds.
 */
#include <stdio.h>
#include <stdlib.h>

#include "device.h"
#include "lib/enroll/self_size.h"
#include "lib/enroll/sums.h"

struct tally {
	unsigned long failures, boots;
	double bounds;
};

static void try_chip(struct self_device *device, u64 seed, unsigned long boots, double noise,
		     struct tally *tally)
{
	static s32 agreement[PUFKEY_MAX_STEPS][PUFKEY_MAX_OUTPUTS];
	static struct pufkey_sums sums;
	const struct pufkey_helper *helper = &device->enrollment.helper;
	u8 cells[SELF_WINDOW_BYTES], read[SELF_WINDOW_BYTES];
	struct pufkey_result enrolled, result;

	device->enrollment.agreement = agreement;
	do
		rig_fill(&seed, cells, sizeof(cells));
	while (self_enroll(device, cells, NULL, &enrolled) == PUFKEY_OVERWRITTEN);
	if (!helper->file_bytes)
		errx(PUFKEY_EXIT_NO, "a chip does not enroll");
	for (unsigned int t = 0; t < helper->code.steps; t++)
		for (unsigned int i = 0; i < helper->code.outputs; i++)
			sums.of[t][i] = (float)agreement[t][i];
	tally->bounds += pufkey_sums_bound(pufkey_family(helper->shape.family), &helper->code, &sums,
					   noise, NULL);
	for (; boots; boots--, tally->boots++) {
		self_power_up(read, cells, noise, &seed);
		tally->failures += !self_gives_root(device, read, enrolled.root, &result);
	}
}

int main(int argc, char **argv)
{
	const unsigned long chips = argc == 5 ? strtoul(argv[2], NULL, 10) : 0;
	struct self_device *device;
	struct tally tally = {};
	double noise;
	u64 seed = 1;

	if (!chips)
		errx(PUFKEY_EXIT_USAGE, "give a policy, numbers of chips and of boots, and a noise");
	device = self_load(argv[1]);
	noise = strtod(argv[4], NULL);
	for (unsigned long chip = 0; chip < chips; chip++)
		try_chip(device, rig_random(&seed), strtoul(argv[3], NULL, 10), noise, &tally);
	printf("noise %g\nfailures %lu\nboots %lu\nbound %.2g\nown_bounds %.2g\n", noise,
	       tally.failures, tally.boots, pufkey_self_bound(&device->policy.shape, 0.5, noise),
	       tally.bounds / (double)chips);
	self_free(device);
	return 0;
}
