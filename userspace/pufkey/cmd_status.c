// SPDX-License-Identifier: GPL-2.0
#include <json-c/json.h>
#include <stdlib.h>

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

static const char *const levels[] = {
	[PUFKEY_NOTE] = "note",
	[PUFKEY_WARNING] = "warning",
	[PUFKEY_REFUSAL] = "problem",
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
		printf("%s: %s\n", levels[status->findings.finding[i].level],
		       status->findings.finding[i].text);
}

/* An empty @text is null. */
static void add_text(struct json_object *object, const char *key, const char *text)
{
	json_object_object_add(object, key, *text ? json_object_new_string(text) : NULL);
}

/* It is null unless @known. */
static void add_number(struct json_object *object, const char *key, bool known, long number)
{
	json_object_object_add(object, key, known ? json_object_new_int64(number) : NULL);
}

static struct json_object *status_json(struct status *status, bool usable)
{
	struct json_object *object = json_object_new_object();
	struct json_object *keys = json_object_new_array();
	struct json_object *findings = json_object_new_array();
	const char *margin = status->margin.text;
	char *rest = status->keys.text;

	json_object_object_add(object, "usable", json_object_new_boolean(usable));
	add_text(object, "state", status->state.text);
	add_text(object, "id", status->id.text);
	add_text(object, "digest", status->digest.text);
	json_object_object_add(object, "pinned", json_object_new_boolean(status->pinned));
	add_number(object, "margin_percent", *margin, strtol(margin, NULL, 10));
	add_number(object, "first_margin_percent", status->has_history, status->first_margin);
	add_number(object, "latest_margin_percent", status->has_history, status->latest_margin);
	while (rest && *rest)
		json_object_array_add(keys, json_object_new_string(strsep(&rest, "\n")));
	json_object_object_add(object, "keys", keys);
	for (size_t i = 0; i < status->findings.count; i++) {
		const struct pufkey_finding *finding = &status->findings.finding[i];
		struct json_object *entry = json_object_new_object();

		add_text(entry, "level", levels[finding->level]);
		add_text(entry, "kind", finding->kind);
		add_text(entry, "text", finding->text);
		json_object_array_add(findings, entry);
	}
	json_object_object_add(object, "findings", findings);
	return object;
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
