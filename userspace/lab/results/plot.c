// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/file.h"

#include "../parallel.h"
#include "plot.h"

/* Black, then colours that colour-blind readers can tell apart. */
static const char *const colours[] = {
	"#000000", "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9",
	"#7a1fa2", "#888888",
};

static int run_gnuplot(const char *directory, char *first, char *second,
		       struct pufkey_error *error)
{
	char *const argv[] = { "gnuplot", first, second, NULL };
	posix_spawn_file_actions_t actions;
	int status, cause;
	pid_t child;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addchdir_np(&actions, directory);
	cause = posix_spawnp(&child, argv[0], &actions, NULL, argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	if (cause)
		return pufkey_fail(error, "cannot run gnuplot: %s. Install it (Debian: gnuplot-nox).",
				   strerror(cause));
	if (waitpid(child, &status, 0) != child || status)
		return pufkey_fail(error, "gnuplot failed in %s. It needs its pngcairo terminal.",
				   directory);
	return 0;
}

int lab_plot_check(struct pufkey_error *error)
{
	return lab_cluster_status(lab_is_leader() ?
				  run_gnuplot("/", "-e", "set terminal pngcairo", error) : 0);
}

void lab_plot_begin(struct lab_plot *plot, const char *settings, ...)
{
	va_list args;

	memset(plot, 0, sizeof(*plot));
	plot->script = open_memstream(&plot->text, &plot->bytes);
	if (!plot->script)
		abort();	/* out of memory */
	fputs("set terminal pngcairo size 860,520 font 'sans,10' noenhanced\n"
	      "set grid linetype 1 linecolor '#e4e4e4'\n"
	      "set key outside right top Left reverse spacing 1.2\n", plot->script);
	va_start(args, settings);
	vfprintf(plot->script, settings, args);
	va_end(args);
}

void lab_plot_series(struct lab_plot *plot, const char *style, unsigned int colour,
		     const char *title, ...)
{
	const size_t used = strlen(plot->commands);
	char text[64];
	va_list args;

	va_start(args, title);
	vsnprintf(text, sizeof(text), title, args);
	va_end(args);

	fprintf(plot->script, "%s\n$series%u << END\n", plot->series ? "END" : "", plot->series);
	snprintf(plot->commands + used, sizeof(plot->commands) - used,
		 "%s \\\n\t$series%u with %s linecolor '%s' title \"%s\"",
		 plot->series ? "," : "plot", plot->series, style,
		 colours[colour % ARRAY_SIZE(colours)], text);
	plot->series++;
}

void lab_plot_point(struct lab_plot *plot, double x, double y)
{
	fprintf(plot->script, "%g %g\n", x, y);
}

void lab_plot_bar(struct lab_plot *plot, double x, double y, double low, double high)
{
	fprintf(plot->script, "%g %g %g %g\n", x, y, low, high);
}

int lab_plot_end(struct lab_plot *plot, const char *directory, const char *name,
		 struct pufkey_error *error)
{
	char path[PATH_MAX];
	int status = 0;

	fprintf(plot->script, "END\nset output '%s.png'\n%s\n", name, plot->commands);
	if (fclose(plot->script))
		abort();	/* out of memory */
	snprintf(path, sizeof(path), "%s/%s.gnuplot", directory, name);
	if (lab_is_leader() &&
	    (pufkey_file_write(path, plot->text, plot->bytes, 0666, true, error) ||
	     run_gnuplot(directory, strrchr(path, '/') + 1, NULL, error)))
		status = -1;
	free(plot->text);
	return lab_cluster_status(status);
}
