/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Work spread over threads and MPI ranks. Every rank runs the same program and
 * sees every result, so all take the same decisions; only the leader prints.
 */
#ifndef LAB_PARALLEL_H
#define LAB_PARALLEL_H

#include "lib/base/error.h"

void lab_cluster_start(void);
void lab_cluster_stop(void);
unsigned int lab_cluster_rank(void);
unsigned int lab_cluster_ranks(void);

/* Leaves the bitwise OR of all ranks' @data in each. */
void lab_cluster_merge(void *data, size_t bytes);

static inline bool lab_is_leader(void)
{
	return lab_cluster_rank() == 0;
}

/* Gives every rank the leader's @data. */
void lab_cluster_share(void *data, size_t bytes);

/* Returns the leader's @status on every rank. */
int lab_cluster_status(int status);

/* At least the number of threads on all ranks, and the same on each. */
size_t lab_parallel_workers(void);

/*
 * Returns an array of @count results, for pufkey_free(). @job fills in a zeroed one.
 * The caller combines them in order, so nothing depends on who ran what.
 */
void *lab_parallel_map(size_t count, size_t result_bytes,
		       void (*job)(const void *context, size_t index,
				   void *result),
		       const void *context);

/* A status line on standard error: live on a terminal, else now and then. */
__printf(1, 2) void lab_progress(const char *format, ...);
void lab_progress_clear(void);

double lab_seconds(void);

#endif
