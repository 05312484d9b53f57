// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "command.h"
#include "commands.h"
#include "json.h"
#include "status.h"

static const struct pufkey_syntax syntax = {
	.synopsis = "[--json] [--record] [--require-confirmed]",
	.about = "Tell whether the module has made this device's keys and this process can reach\n"
		 "them, or else what is wrong and how to mend it. Exits with 0 if they can be\n"
		 "used, even when there are warnings.\n",
	.examples = "  pufkey status\n"
		    "  pufkey status --json | jq .margin_percent\n"
		    "  pufkey status --require-confirmed    # a factory's last test, after a power cycle\n",
	.accepted = OPT(JSON) | OPT(RECORD) | OPT(HISTORY) | OPT(SYSFS) | OPT(REQUIRE_CONFIRMED),
};

/* Takes a line off @rest, and returns its kind. NULL at the end. */
static const char *next_protection(char **rest, const char **origin)
{
	char *line = *rest && **rest ? strsep(rest, "\n") : NULL;
	const char *kind = strsep(&line, " ");

	*origin = line ?: "unknown";
	return kind;
}

static const char *explain_origin(const char *origin)
{
	if (!strcmp(origin, "device-tree"))
		return " in the device tree";
	if (!strcmp(origin, "command-line"))
		return " that the kernel command line pins";
	if (!strcmp(origin, "nvmem"))
		return " in an nvmem cell";
	return strcmp(origin, "parameter") ? "" : " in a parameter, which a reload can leave out";
}

static void print_protection(const struct status *status)
{
	struct value lines = status->protection;
	const char *kind, *origin;
	char *rest = lines.text;

	if (!*rest && *status->id.text)
		puts("         not protected: whoever can write the helper file can replace it");
	while ((kind = next_protection(&rest, &origin)))
		printf("         protected by a %s%s\n", kind, explain_origin(origin));
}

static void put_protection(struct json_object *to, const struct status *status)
{
	struct value lines = status->protection;
	const char *kind, *origin;
	char *rest = lines.text;
	struct json_object *list;

	json_put_boolean(to, "protected", *rest);
	list = json_put_array(to, "protection");
	while ((kind = next_protection(&rest, &origin))) {
		struct json_object *one = json_group();

		json_put_string(one, "kind", kind);
		json_put_string(one, "origin", origin);
		json_object_array_add(list, one);
	}
}

static void print_text(const struct status *status)
{
	printf("state:   %s\n", status->state.text);
	if (*status->id.text)
		printf("device:  %s%s\nhelper:  %s%s\n", status->id.text,
		       status->salted ? " (salted)" : "", status->digest.text,
		       status->pinned ? " (pinned)" : "");
	else if (*status->protection.text)
		puts("helper:  none in use");
	print_protection(status);
	if (status->confirmable)
		puts(status->confirmed ? "boot:    confirmed as another power-up of the enrolled cells" :
					 "boot:    not confirmed as another power-up of the enrolled cells");
	if (*status->margin.text)
		printf("margin:  %s%%%s\n", status->margin.text,
		       status->renewal_due ? " (a new helper file is on offer)" : "");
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

static struct json_object *status_json(const struct status *status, bool usable)
{
	struct json_object *to = json_group(), *keys;
	const char *margin = status->margin.text;
	struct value lines = status->keys;

	json_put_boolean(to, "usable", usable);
	json_put_string(to, "state", status->state.text);
	json_put_string(to, "id", *status->id.text ? status->id.text : NULL);
	json_put_string(to, "digest", *status->digest.text ? status->digest.text : NULL);
	json_put_boolean(to, "pinned", status->pinned);
	put_protection(to, status);
	json_put_boolean(to, "salted", status->salted);
	json_object_object_add(to, "confirmed", status->knows_confirmation ?
			       json_object_new_boolean(status->confirmed) : NULL);
	json_put_boolean(to, "renewal_due", status->renewal_due);
	json_put_integer(to, "margin_percent", *margin, strtoul(margin, NULL, 10));
	json_object_object_add(to, "strength_confirmed",
			       status_can_see_noise(status) ?
			       json_object_new_boolean(status->noise_seen) : NULL);
	json_put_integer(to, "first_margin_percent", status->has_history, status->first_margin);
	json_put_integer(to, "latest_margin_percent", status->has_history, status->latest_margin);
	keys = json_put_array(to, "keys");
	for (char *rest = lines.text; rest && *rest;)
		json_object_array_add(keys, json_object_new_string(strsep(&rest, "\n")));
	json_put_findings(to, &status->findings, "problem");
	return to;
}

static int report_status(struct command *command)
{
	struct status status = {};
	bool usable;

	status_examine(&status, &command->options);
	usable = !pufkey_findings_have(&status.findings, PUFKEY_REFUSAL);
	if (command->options.given[OPT_JSON])
		json_print(status_json(&status, usable));
	else
		print_text(&status);
	pufkey_findings_free(&status.findings);
	return usable ? PUFKEY_EXIT_OK : PUFKEY_EXIT_NO;
}

int cmd_status(int argc, char **argv)
{
	return command_run(&syntax, report_status, argc, argv);
}
