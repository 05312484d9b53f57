// SPDX-License-Identifier: GPL-2.0
/*
 * Does the time of a reconstruction depend on the read? It covers what
 * valgrind cannot run, such as AVX-512, and the CPU itself. The method is that
 * of Reparaz, Balasch and Verbauwhede (2017): time two classes of input in a
 * random order, drop the slow tail, and apply Welch's t-test.
 */
#include <math.h>
#include <pufkey/bits.h>
#include <stdio.h>
#include <stdlib.h>

#include "../support/core_support.h"
#include "lib/base/error.h"
#include "timer.h"

#define SAMPLES		100000
#define THRESHOLD	4.5

struct sample {
	double us;
	u32 noisy;
};

static int by_time(const void *a, const void *b)
{
	const struct sample *x = a, *y = b;

	return (x->us > y->us) - (x->us < y->us);
}

static double welch_t(const struct sample *samples, size_t count)
{
	double n[2] = { 0 }, sum[2] = { 0 }, squares[2] = { 0 }, variance = 0;

	for (size_t i = 0; i < count; i++) {
		n[samples[i].noisy]++;
		sum[samples[i].noisy] += samples[i].us;
		squares[samples[i].noisy] += samples[i].us * samples[i].us;
	}
	for (int c = 0; c < 2; c++)
		variance += (squares[c] - sum[c] * sum[c] / n[c]) / (n[c] - 1) / n[c];
	return fabs(sum[0] / n[0] - sum[1] / n[1]) / sqrt(variance);
}

/* The planted leak: a little work for each unit of noise. */
static void leak(unsigned int noise)
{
	for (unsigned int i = 0; i < 8 * noise; i++)
		__asm__ volatile("");
}

/* The enrolled read against fresh noisy ones. Returns the largest |t|. */
static double measure(unsigned int memory, unsigned int list_size, bool planted)
{
	struct rig_device *device = rig_new(PUFKEY_FRONT_PAIRS, 1);
	struct sample *samples = pufkey_alloc(SAMPLES, sizeof(*samples));
	struct pufkey_helper helper;
	struct pufkey_result result;
	u8 read[RIG_WINDOW_BYTES];
	double worst = 0;
	void *scratch;

	rig_code(&device->plan.code, memory, 128);
	rig_add_extra(&device->plan.code, 128);
	rig_add_extra(&device->plan.code, 64);
	device->plan.list_size = list_size;
	rig_enroll(device, NULL);
	if (pufkey_helper_parse(&helper, device->hash, device->file, device->file_bytes))
		abort();
	scratch = pufkey_alloc(pufkey_reconstruct_bytes(&helper), 1);

	for (size_t i = 0; i < SAMPLES; i++) {
		samples[i].noisy = rig_random(&device->seed) & 1;
		rig_read(device, 0.03 * samples[i].noisy, read);
		samples[i].us = -now_us();
		pufkey_reconstruct(&helper, NULL, device->hash, read, scratch, &result);
		if (planted)
			leak(result.noise);
		samples[i].us += now_us();
	}
	qsort(samples, SAMPLES, sizeof(*samples), by_time);
	for (size_t percent = 50; percent < 100; percent += 20)
		worst = fmax(worst, welch_t(samples, SAMPLES / 100 * percent));
	printf("m=%-2u list %-2u %-14s |t| = %6.1f\n", memory, list_size,
	       planted ? "planted leak" : "", worst);
	pufkey_free(scratch);
	pufkey_free(samples);
	rig_free(device);
	return worst;
}

int main(void)
{
	bool sound = true;

	printf("Timing test on the %s path, %d samples each; |t| over %.1f is a leak\n",
	       pufkey_backend_name(pufkey_backend_best()), SAMPLES, THRESHOLD);
	sound &= measure(8, 1, false) < THRESHOLD;
	sound &= measure(11, 1, false) < THRESHOLD;
	sound &= measure(9, 8, false) < THRESHOLD;
	sound &= measure(8, 1, true) > THRESHOLD;
	return !sound;
}
