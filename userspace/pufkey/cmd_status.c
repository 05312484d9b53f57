// SPDX-License-Identifier: GPL-2.0
#include "commands.h"
#include "job.h"
#include "report.h"
#include "status.h"

static const struct syntax syntax = {
	.synopsis = "[--json] [--record]",
	.about = "Tell whether the module has made this device's keys and this process can reach\n"
		 "them, or else what is wrong and how to mend it. Exits with 0 if they can be\n"
		 "used, even when there are warnings.\n",
	.examples = "  pufkey status\n"
		    "  pufkey status --json | jq .margin_percent\n",
	.options = OPT(JSON) | OPT(RECORD) | OPT(HISTORY) | OPT(SYSFS),
};

static void print_text(const struct status *status)
{
	printf("state:   %s\n", status->state.text);
	if (*status->id.text)
		printf("device:  %s\nhelper:  %s (%spinned)\n", status->id.text,
		       status->digest.text, status->pinned ? "" : "not ");
	if (*status->margin.text)
		printf("margin:  %s%%\n", status->margin.text);
	if (status->has_history)
		printf("history: %u%% at first, %u%% lately\n", status->first_margin,
		       status->latest_margin);
	for (const char *at = status->keys.text; *at; at += !!*at) {
		const int length = (int)strcspn(at, "\n");

		printf("key:     %.*s\n", length, at);
		at += length;
	}
	for (size_t i = 0; i < status->findings.count; i++)
		printf("%s: %s\n", pufkey_level_name(status->findings.finding[i].level, "problem"),
		       status->findings.finding[i].text);
}

static int report_status(struct job *job)
{
	struct status status = {};
	bool usable;

	status_examine(&status, &job->options);
	usable = !pufkey_findings_have(&status.findings, PUFKEY_REFUSAL);
	if (job->options.given[OPT_JSON])
		print_json(status_json(&status, usable));
	else
		print_text(&status);
	pufkey_findings_free(&status.findings);
	return usable ? PUFKEY_EXIT_OK : PUFKEY_EXIT_NO;
}

int cmd_status(int argc, char **argv)
{
	return job_run(&syntax, report_status, argc, argv);
}
