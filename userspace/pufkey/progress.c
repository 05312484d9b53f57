// SPDX-License-Identifier: GPL-2.0
#include "progress.h"

#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

#define CLEAR_LINE "\r\033[K"

static bool shown;

static void show(void *context __attribute__((unused)), const char *step, size_t done, size_t total)
{
	if (total > 1)
		fprintf(stderr, CLEAR_LINE "%s: %zu of %zu done", step, done, total);
	else
		fprintf(stderr, CLEAR_LINE "%s...", step);
	shown = true;
}

void progress_watch(struct libpufkey_settings *settings)
{
	if (isatty(STDERR_FILENO))
		libpufkey_settings_progress(settings, show, NULL);
}

void progress_clear(void)
{
	if (shown)
		fputs(CLEAR_LINE, stderr);
	shown = false;
}
