/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_BENCH_TIMER_H
#define PUFKEY_BENCH_TIMER_H

#include <time.h>

static inline double now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

/*
 * Microseconds for one call: the mean of the fastest batch, of many batches of
 * about 200 microseconds. That leaves out what other programs cost.
 */
static inline double time_us(void (*work)(void *context), void *context)
{
	const double start = now_us();
	double best;
	int batch;

	work(context);
	best = now_us() - start;
	batch = 1 + (int)(200 / best);
	best = 1e30;
	for (int round = 0; round < 20 || now_us() - start < 3e5; round++) {
		double took = -now_us();

		for (int i = 0; i < batch; i++)
			work(context);
		took = (took + now_us()) / batch;
		best = took < best ? took : best;
	}
	return best;
}

#endif
