// SPDX-License-Identifier: GPL-2.0
/* A cluster of one, for the build without MPI. */
#include "parallel.h"

void lab_cluster_start(void)
{
}

void lab_cluster_stop(void)
{
}

unsigned int lab_cluster_rank(void)
{
	return 0;
}

unsigned int lab_cluster_ranks(void)
{
	return 1;
}

void lab_cluster_merge(void *data, size_t bytes)
{
	(void)data;
	(void)bytes;
}
