// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "parallel.h"

#define TERMINAL_SECONDS	0.5
#define LOG_SECONDS		10

static bool progress_shown;

void lab_cluster_share(void *data, size_t bytes)
{
	if (!lab_is_leader())
		memset(data, 0, bytes);
	lab_cluster_merge(data, bytes);
}

int lab_cluster_status(int status)
{
	lab_cluster_share(&status, sizeof(status));
	return status;
}

size_t lab_parallel_workers(void)
{
	size_t threads = 0;

#pragma omp parallel
#pragma omp atomic
	threads++;

	lab_cluster_merge(&threads, sizeof(threads));
	return threads * lab_cluster_ranks();
}

void *lab_parallel_map(size_t count, size_t result_bytes,
		       void (*job)(const void *context, size_t index,
				   void *result),
		       const void *context)
{
	const size_t rank = lab_cluster_rank(), ranks = lab_cluster_ranks();
	u8 *results = pufkey_alloc(count, result_bytes);

#pragma omp parallel for schedule(dynamic)
	for (size_t i = rank; i < count; i += ranks)
		job(context, i, results + i * result_bytes);

	lab_cluster_merge(results, count * result_bytes);
	return results;
}

double lab_seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void lab_progress(const char *format, ...)
{
	const bool terminal = isatty(STDERR_FILENO);
	const double now = lab_seconds();
	static double last;
	char text[80];
	va_list args;

	if (last == 0)
		last = now;
	if (!lab_is_leader() ||
	    now - last < (terminal ? TERMINAL_SECONDS : LOG_SECONDS))
		return;
	last = now;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	fprintf(stderr, terminal ? "\r%s\033[K" : "%s\n", text);
	progress_shown = terminal;
}

void lab_progress_clear(void)
{
	if (progress_shown)
		fputs("\r\033[K", stderr);
	progress_shown = false;
}
