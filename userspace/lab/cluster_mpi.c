// SPDX-License-Identifier: GPL-2.0
/* Only the main thread calls MPI, whose errors end the job by default. */
#include <mpi.h>

#include "parallel.h"

#define CHUNK_BYTES (1 << 24)

static int rank, ranks;

void lab_cluster_start(void)
{
	int provided;

	MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
	MPI_Comm_rank(MPI_COMM_WORLD, &rank);
	MPI_Comm_size(MPI_COMM_WORLD, &ranks);
}

void lab_cluster_stop(void)
{
	MPI_Finalize();
}

unsigned int lab_cluster_rank(void)
{
	return (unsigned int)rank;
}

unsigned int lab_cluster_ranks(void)
{
	return (unsigned int)ranks;
}

void lab_cluster_merge(void *data, size_t bytes)
{
	for (size_t at = 0; at < bytes; at += CHUNK_BYTES) {
		const size_t left = bytes - at;

		/* NOLINTNEXTLINE(performance-no-int-to-ptr): MPI_IN_PLACE */
		MPI_Allreduce(MPI_IN_PLACE, (u8 *)data + at,
			      left < CHUNK_BYTES ? (int)left : CHUNK_BYTES,
			      MPI_BYTE, MPI_BOR, MPI_COMM_WORLD);
	}
}
