// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: first-boots POLICY TURN BOARD...
 *
 * Takes every read of every board as a first boot under the policy. Its helper file is then
 * tried on the board's other reads, and on a read of another board. TURN moves the choice of
 * that board and read on. Prints the fields of struct counts.
 */
#include <err.h>
#include <libpufkey.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/dump_files.h"
#include "io/file.h"

#define MAX_READS 64

struct board {
	struct libpufkey_reads *read[MAX_READS];
	size_t reads;
};

struct counts {
	size_t boots, refused, own, lost, foreign, opened;
};

static int add_read(void *context, const char *path, const u8 *data, size_t bytes,
		    struct pufkey_error *error)
{
	struct board *board = context;
	struct libpufkey_reads *read = libpufkey_reads_new();

	if (!read || board->reads == MAX_READS ||
	    libpufkey_reads_add(read, 0, path, data, bytes, NULL, NULL))
		return pufkey_fail(error, "cannot load %s", path);
	board->read[board->reads++] = read;
	return 0;
}

static bool opens(const struct libpufkey_helper *helper, const struct libpufkey_reads *read,
		  const struct libpufkey_settings *settings)
{
	const enum libpufkey_result result = libpufkey_verify(helper, read, settings, NULL);

	if (result && result != LIBPUFKEY_REFUSED)
		errx(1, "a read could not be tried");
	return !result;
}

static void first_boot(struct counts *counts, const struct board *board, size_t first,
		       const struct libpufkey_reads *foreign,
		       const struct libpufkey_settings *settings)
{
	struct libpufkey_helper *helper;
	struct libpufkey_report *report;
	const void *file;
	size_t bytes;

	counts->boots++;
	if (libpufkey_enroll(board->read[first], settings, &report)) {
		counts->refused++;
		libpufkey_report_free(report);
		return;
	}
	file = libpufkey_report_data(report, LIBPUFKEY_FIELD_FILE, &bytes);
	if (libpufkey_helper_open(&helper, "the helper file", file, bytes, NULL))
		errx(1, "a new helper file does not open");
	for (size_t r = 0; r < board->reads; r++) {
		counts->own += r != first;
		counts->lost += r != first && !opens(helper, board->read[r], settings);
	}
	counts->foreign++;
	counts->opened += opens(helper, foreign, settings);
	libpufkey_helper_free(helper);
	libpufkey_report_free(report);
}

int main(int argc, char **argv)
{
	struct libpufkey_settings *settings = libpufkey_settings_new();
	const size_t boards = (size_t)argc - 3;
	struct pufkey_error error;
	struct counts counts = {};
	struct board *board;
	size_t bytes, turn;
	u8 *policy;

	if (argc < 3 || boards < 2 || !settings)
		errx(2, "usage: first-boots POLICY TURN BOARD BOARD...");
	turn = strtoul(argv[2], NULL, 10);
	if (pufkey_file_read(argv[1], PUFKEY_MAX_FILE_BYTES, &policy, &bytes, &error) ||
	    libpufkey_settings_load(settings, LIBPUFKEY_SETTING_POLICY, argv[1], policy, bytes, NULL))
		errx(1, "cannot load %s", argv[1]);
	board = pufkey_alloc(boards, sizeof(*board));
	for (size_t b = 0; b < boards; b++)
		if (pufkey_dump_files(argv[3 + b], (struct pufkey_dump_taker){ add_read, &board[b] },
				      &error))
			errx(1, "%s", error.text);

	for (size_t b = 0; b < boards; b++) {
		for (size_t r = 0; r < board[b].reads; r++, turn++) {
			const struct board *other = &board[(b + 1 + turn % (boards - 1)) % boards];

			if (!other->reads)
				errx(1, "a board has no reads");
			first_boot(&counts, &board[b], r, other->read[turn % other->reads], settings);
		}
	}
	printf("%zu %zu %zu %zu %zu %zu\n", counts.boots, counts.refused, counts.own, counts.lost,
	       counts.foreign, counts.opened);

	for (size_t b = 0; b < boards; b++)
		for (size_t r = 0; r < board[b].reads; r++)
			libpufkey_reads_free(board[b].read[r]);
	pufkey_free(board);
	pufkey_free(policy);
	libpufkey_settings_free(settings);
	return 0;
}
