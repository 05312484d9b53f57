// SPDX-License-Identifier: GPL-2.0
/*
 *   self-boards POLICY WINDOWS BOARD...
 *
 * Each BOARD is a directory of dumps. Every read enrolls as a first boot would, and
 * every other read of that board boots with the file. That is repeated for so many
 * WINDOWS of 4 KiB, end to end. Prints one name and its count on each line.
 */
#include <stdio.h>
#include <stdlib.h>

#include "device.h"
#include "io/dump_files.h"
#include "lib/reads/reads.h"
#include "sim/sim.h"

#define PIECES 16

struct run {
	struct self_device *device;
	u64 seed;
	unsigned int first_boots, refused, warm_confirmed, renewed_keys;
	unsigned int later_boots, keys, confirmed, due;
	unsigned int strangers, stranger_keys;
	struct spoilt {
		unsigned int keys, confirmed;
	} overwritten, scattered;
};

enum when { AT_ENROLLMENT = 1, AFTERWARDS = 2, ALWAYS = 3 };

/* Puts random data in a quarter of the part in use: in one stretch anywhere, or in @pieces. */
static void overwrite(const struct pufkey_policy *policy, u8 *read, size_t pieces, u64 seed)
{
	const size_t room = policy->window_bytes / pieces, bytes = room / 4;
	u8 *at = read + policy->offset_bytes + sim_random(&seed) % (room - bytes + 1);

	for (size_t piece = 0; piece < pieces; piece++, at += room)
		for (size_t i = 0; i < bytes; i++)
			at[i] = (u8)sim_random(&seed);
}

static void try_overwritten(struct run *run, const u8 *first, const u8 *later, enum when when,
			    size_t pieces)
{
	struct spoilt *count = pieces == 1 ? &run->overwritten : &run->scattered;
	const u64 seed = sim_random(&run->seed);
	struct pufkey_result enrolled, result;
	u8 read[2][SELF_WINDOW_BYTES];

	memcpy(read[0], first, SELF_WINDOW_BYTES);
	memcpy(read[1], later, SELF_WINDOW_BYTES);
	for (unsigned int i = 0; i < 2; i++)
		if (when & 1U << i)
			overwrite(&run->device->policy, read[i], pieces, seed);
	if (self_enroll(run->device, read[0], NULL, &enrolled) ||
	    !self_gives_root(run->device, read[1], enrolled.root, &result))
		return;
	count->keys++;
	count->confirmed += result.confirmed || result.renewal_due;
}

static void try_first_boot(struct run *run, const struct pufkey_reads *board, size_t first,
			   const u8 *stranger, size_t at)
{
	const u8 *read = board->read[first].data + at;
	const u8 *next = board->read[(first + 1) % board->count].data + at;
	struct pufkey_result enrolled, result;

	run->first_boots++;
	if (self_enroll(run->device, read, NULL, &enrolled)) {
		run->refused++;
		return;
	}
	run->warm_confirmed += !self_gives_root(run->device, read, enrolled.root, &result) || result.confirmed;
	for (size_t r = 0; r < board->count; r++) {
		if (r == first)
			continue;
		run->later_boots++;
		run->keys += self_gives_root(run->device, board->read[r].data + at, enrolled.root, &result);
		run->confirmed += result.confirmed;
		run->due += result.renewal_due;
	}
	run->strangers += !!stranger;
	run->stranger_keys += stranger && !self_boot(run->device, stranger + at, &result);
	run->renewed_keys += !self_enroll(run->device, next, enrolled.root, &result) &&
			     self_gives_root(run->device, read, enrolled.root, &result);

	for (enum when when = AT_ENROLLMENT; when <= ALWAYS; when++) {
		try_overwritten(run, read, next, when, 1);
		if (when != ALWAYS)
			try_overwritten(run, read, next, when, PIECES);
	}
}

static void load(struct pufkey_reads *board, const char *path, size_t bytes)
{
	const struct pufkey_read_options options = {};
	struct pufkey_error error;

	if (pufkey_reads_add(board, path, &options, &error))
		errx(PUFKEY_EXIT_NO, "%s", error.text);
	for (size_t r = 0; r < board->count; r++)
		if (board->read[r].bytes < bytes)
			errx(PUFKEY_EXIT_NO, "%s is too short", board->read[r].name);
}

static void print_counts(const struct run *run)
{
	printf("first_boots %u\nrefused %u\nwarm_confirmed %u\nrenewed_keys %u\n",
	       run->first_boots, run->refused, run->warm_confirmed, run->renewed_keys);
	printf("later_boots %u\nkeys %u\nconfirmed %u\ndue %u\n",
	       run->later_boots, run->keys, run->confirmed, run->due);
	printf("strangers %u\nstranger_keys %u\n", run->strangers, run->stranger_keys);
	printf("overwritten_keys %u\noverwritten_confirmed %u\n",
	       run->overwritten.keys, run->overwritten.confirmed);
	printf("scattered_keys %u\nscattered_confirmed %u\n",
	       run->scattered.keys, run->scattered.confirmed);
}

int main(int argc, char **argv)
{
	const size_t windows = argc > 3 ? strtoul(argv[2], NULL, 10) : 0;
	struct pufkey_reads last = {};
	struct run run = { .seed = 1 };

	if (!windows)
		errx(PUFKEY_EXIT_USAGE, "give a policy, a number of windows, and boards");
	run.device = self_load(argv[1]);

	for (int i = 3; i < argc; i++) {
		struct pufkey_reads board = {};

		load(&board, argv[i], windows * SELF_WINDOW_BYTES);
		for (size_t n = 0; n < windows * board.count; n++)
			try_first_boot(&run, &board, n % board.count, last.count ? last.read->data : NULL,
				       n / board.count * SELF_WINDOW_BYTES);
		pufkey_reads_free(&last);
		last = board;
	}
	print_counts(&run);
	pufkey_reads_free(&last);
	self_free(run.device);
	return 0;
}
