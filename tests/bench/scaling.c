// SPDX-License-Identifier: GPL-2.0
/* Time and memory of the whole tool, as the dumps grow tenfold. */
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/sim.h"

static char directory[32] = "/tmp/pufkey-scaling-XXXXXX";

static const char *path_of(size_t read)
{
	static char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%zu", directory, read);
	return path;
}

/* Flips one cell in 32: sim_sram() would take a minute for this much. */
static bool write_read(size_t read, size_t bytes)
{
	FILE *file = fopen(path_of(read), "wb");
	u64 chip = 1, noise = (u64)(read + 2) << 40;

	for (size_t at = 0; file && at < bytes; at += sizeof(u64)) {
		u64 word = ~0ULL;

		for (int i = 0; i < 5; i++)
			word &= sim_random(&noise);
		word ^= sim_random(&chip);
		fwrite(&word, sizeof(word), 1, file);
	}
	return file && !fclose(file);
}

static bool measure(const char *tool, const char *command, const char *option)
{
	struct rusage usage;
	struct timeval took;
	const pid_t child = fork();
	int status;

	if (!child) {
		dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
		execl(tool, tool, command, directory, option, NULL);
		_exit(127);
	}
	if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status)
		return false;
	timeradd(&usage.ru_utime, &usage.ru_stime, &took);
	printf(" %9.2f %10.0f", (double)took.tv_sec + (double)took.tv_usec / 1e6,
	       (double)usage.ru_maxrss / 1024);
	return true;
}

static bool run(const char *tool, size_t reads, size_t bytes)
{
	char option[PATH_MAX + 2];
	bool fine = true;

	for (size_t r = 0; r < reads && fine; r++)
		fine = write_read(r, bytes);
	snprintf(option, sizeof(option), "-o%s", path_of(reads));
	printf("%5zu %8zu", reads, bytes);
	fine = fine && measure(tool, "assess", NULL) && measure(tool, "enroll", option);
	putchar('\n');
	for (size_t r = 0; r <= reads; r++)
		unlink(path_of(r));
	return fine;
}

int main(void)
{
	char tool[PATH_MAX];
	bool fine;

	snprintf(tool, sizeof(tool), "%s/pufkey", getenv("BUILD") ?: "build");
	if (!mkdtemp(directory)) {
		perror(directory);
		return 1;
	}
	puts("The tool on raw dumps: processor time and peak memory");
	printf("%5s %8s %9s %10s %9s %10s\n", "reads", "bytes", "assess s",
	       "assess MiB", "enroll s", "enroll MiB");
	fine = run(tool, 100, 104864) && run(tool, 10, 1 << 20) &&
	       run(tool, 100, 1 << 20);
	rmdir(directory);
	return !fine;
}
