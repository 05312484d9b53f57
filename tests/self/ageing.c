// SPDX-License-Identifier: GPL-2.0
/*
 *   self-ageing POLICY CHIP
 *
 * Boots a simulated chip as it ages, once with its first file alone and once with renewal.
 * Each line has the boot, the drift and the two margins in percent, and the renewals so
 * far. A margin is "lost" if there was no key.
 */
#include <stdio.h>
#include <stdlib.h>

#include "device.h"
#include "sim/sim.h"

#define BOOTS		200
#define LAST_DRIFT	0.4
#define NOISE		0.05

static void enroll(struct self_device *device, const u8 *read, const u8 *root,
		   struct pufkey_result *result)
{
	const enum pufkey_status status = self_enroll(device, read, root, result);

	if (status)
		errx(PUFKEY_EXIT_NO, "%s", pufkey_status_text(status));
}

static struct pufkey_result boot(struct self_device *device, const u8 *read, const u8 *root)
{
	struct pufkey_result result;

	if (self_gives_root(device, read, root, &result))
		printf(" %u", result.margin_percent);
	else
		printf(" lost");
	return result;
}

int main(int argc, char **argv)
{
	struct sim_source source = { .ones = 0.5, .flip = NOISE };
	struct pufkey_result first, renewed;
	struct self_device *fixed, *renewing;
	unsigned int renewals = 0;
	u8 read[SELF_WINDOW_BYTES];

	if (argc != 3)
		errx(PUFKEY_EXIT_USAGE, "give a policy and the number of a chip");
	fixed = self_load(argv[1]);
	renewing = self_load(argv[1]);
	source.chip = strtoull(argv[2], NULL, 10);
	sim_sram(&source, read, sizeof(read));
	/* The seeds are the same, so the two first files are too. */
	enroll(fixed, read, NULL, &first);
	enroll(renewing, read, NULL, &first);

	for (unsigned int n = 1; n <= BOOTS; n++) {
		source.read = n;
		source.age = LAST_DRIFT * n / BOOTS;
		sim_sram(&source, read, sizeof(read));
		printf("%u %.1f", n, 100 * source.age);
		boot(fixed, read, first.root);
		if (boot(renewing, read, first.root).renewal_due) {
			enroll(renewing, read, first.root, &renewed);
			renewals++;
		}
		printf(" %u\n", renewals);
	}
	self_free(fixed);
	self_free(renewing);
	return 0;
}
