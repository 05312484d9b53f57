// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "commands.h"
#include "parallel.h"
#include "results/plot.h"
#include "results/results.h"

#define QUICK_TRIALS		200
#define QUICK_POINT_TRIALS	5000

static int make_directory(const char *path, struct pufkey_error *error)
{
	struct stat status;

	if (!mkdir(path, 0777) ||
	    (errno == EEXIST && !stat(path, &status) && S_ISDIR(status.st_mode)))
		return 0;
	return pufkey_fail(error, "cannot make the directory %s: %s", path, strerror(errno));
}

static int save(const struct lab_study *study, struct pufkey_error *error)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/results.json", study->directory);
	return lab_cluster_status(lab_is_leader() &&
				  lab_json_write(study->report, path, true, error));
}

/* The long end-to-end runs come last, so all else can be looked at meanwhile. */
static int make_all(struct lab_study *study, struct pufkey_error *error)
{
	if (lab_plot_check(error) ||
	    lab_cluster_status(lab_is_leader() && make_directory(study->directory, error)))
		return -1;
	lab_make_tables(study);
	return save(study, error) || lab_make_figures(study, error) ||
	       lab_make_proofs(study, error) || save(study, error);
}

static int run_results(const struct lab_options *options)
{
	struct lab_study *study = pufkey_alloc(1, sizeof(*study));
	struct json_object *report = json_object_new_object();
	struct pufkey_error error;
	int status;

	study->directory = options->output;
	study->trials = options->quick ? QUICK_TRIALS : options->trials;
	study->point_trials = options->quick ? QUICK_POINT_TRIALS : options->point_trials;
	study->seed = options->seed;
	study->quick = options->quick;
	study->report = report;
	lab_add_count(report, "seed", study->seed);
	lab_add_flag(report, "quick", study->quick);

	status = make_all(study, &error);
	pufkey_free(study);
	if (!status)
		return lab_report(report, options->json);
	json_object_put(report);
	return lab_refuse(&error);
}

const struct lab_command lab_cmd_results = {
	"results", "make the paper's tables and figures again, in a directory",
	(const struct lab_use[]){
		{ "output", LAB_REQUIRED }, { "trials", "3e6" }, { "point-trials", "1e6" },
		{ "quick", NULL }, { "seed", "2" }, { "json", NULL }, { 0 },
	},
	run_results,
	"--quick -o preview",
};
