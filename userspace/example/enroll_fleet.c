// SPDX-License-Identifier: GPL-2.0
/*
 * A factory's server in small: it enrolls simulated chips from several threads,
 * and checks each with a read that enrollment has not seen.
 *
 *   cc -pthread enroll_fleet.c $(pkg-config --cflags --libs libpufkey)
 *   ./a.out CHIPS THREADS
 */
#include <libpufkey.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#define WINDOW_BYTES	1024
#define POWER_UPS	5
#define MAX_THREADS	64

static unsigned long chips;
static atomic_ulong next_chip, enrolled;

/* In place of a dump from a board: each cell has its value, but 1 in 32 flips. */
static enum libpufkey_result add_read(struct libpufkey_reads *reads, unsigned long chip,
				      unsigned short power_up)
{
	unsigned short cells[3] = { 0, (unsigned short)chip, (unsigned short)(chip >> 16) };
	unsigned short noise[3] = { power_up, cells[1], cells[2] };
	unsigned char dump[WINDOW_BYTES] = { 0 };

	for (size_t bit = 0; bit < 8 * sizeof(dump); bit++)
		dump[bit / 8] |= ((erand48(cells) < 0.5) ^ (erand48(noise) < 1.0 / 32)) << bit % 8;
	return libpufkey_reads_add(reads, 0, "dump", dump, sizeof(dump), NULL, NULL);
}

static enum libpufkey_result check(const void *file, size_t bytes, unsigned long chip)
{
	struct libpufkey_reads *fresh = libpufkey_reads_new();
	enum libpufkey_result result = fresh ? add_read(fresh, chip, POWER_UPS + 1) :
					       LIBPUFKEY_NO_MEMORY;
	struct libpufkey_helper *helper = NULL;

	if (!result)
		result = libpufkey_helper_open(&helper, "helper file", file, bytes, NULL);
	if (!result)
		result = libpufkey_verify(helper, fresh, NULL, NULL);
	libpufkey_helper_free(helper);
	libpufkey_reads_free(fresh);
	return result;
}

static enum libpufkey_result enroll(unsigned long chip, struct libpufkey_report **report)
{
	struct libpufkey_reads *reads = libpufkey_reads_new();
	enum libpufkey_result result = reads ? LIBPUFKEY_OK : LIBPUFKEY_NO_MEMORY;
	const void *file;
	size_t bytes;

	for (unsigned short power_up = 1; !result && power_up <= POWER_UPS; power_up++)
		result = add_read(reads, chip, power_up);
	if (!result)
		result = libpufkey_enroll(reads, NULL, report);
	libpufkey_reads_free(reads);
	file = libpufkey_report_data(*report, LIBPUFKEY_FIELD_FILE, &bytes);
	return result ? result : check(file, bytes, chip);
}

static void *work(void *unused)
{
	for (unsigned long chip; (chip = next_chip++) < chips;) {
		struct libpufkey_report *report = NULL;
		const enum libpufkey_result result = enroll(chip, &report);
		const struct libpufkey_report *list =
			libpufkey_report_part(report, LIBPUFKEY_FIELD_FINDINGS);

		for (size_t i = 0; libpufkey_report_at(list, i); i++)
			fprintf(stderr, "chip %lu: %s\n", chip,
				libpufkey_report_text(libpufkey_report_at(list, i),
						      LIBPUFKEY_FIELD_TEXT));
		if (result)
			fprintf(stderr, "chip %lu: set aside (result %d)\n", chip, result);
		else
			printf("chip %lu: %s\n", chip,
			       libpufkey_report_text(report,
						     LIBPUFKEY_FIELD_DEVICE_ID));
		enrolled += !result;
		libpufkey_report_free(report);
	}
	return unused;
}

int main(int argc, char **argv)
{
	const unsigned long threads = argc > 2 ? strtoul(argv[2], NULL, 10) : 8;
	pthread_t thread[MAX_THREADS];
	unsigned long others = 0;

	chips = argc > 1 ? strtoul(argv[1], NULL, 10) : 1000;
	while (others + 1 < threads && others < MAX_THREADS &&
	       !pthread_create(&thread[others], NULL, work, NULL))
		others++;
	work(NULL);
	while (others)
		pthread_join(thread[--others], NULL);
	printf("%lu of %lu chips enrolled\n", (unsigned long)enrolled, chips);
	return enrolled == chips ? EXIT_SUCCESS : EXIT_FAILURE;
}
