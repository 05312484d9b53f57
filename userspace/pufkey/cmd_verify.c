// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "command.h"
#include "commands.h"
#include "json.h"
#include "text.h"

static const struct pufkey_syntax syntax = {
	.synopsis = "[OPTION...]",
	.operands = "HELPER READ...",
	.about = "Print a line for each read: whether it gives the key, and how much of the noise\n"
		 "that the code is for was left as margin. Exit with 0 only if all give it.\n",
	.examples = "  pufkey verify helper.bin cold-reads/ hot-reads/\n"
		    "  pufkey verify --model fleet.model helper.bin chip.csv\n"
		    "  pufkey verify --json helper.bin reads/ | jq '.reads[].margin_percent'\n",
	.accepted = OPT(MODEL) | OPT(POLICY) | OPTS_READ | OPT(JSON),
};

static void print_read(const struct libpufkey_report *read)
{
	const char *name = libpufkey_report_text(read, F(NAME));
	const char *message = libpufkey_report_text(read, F(MESSAGE));

	if (libpufkey_report_part(read, F(DISTANCE)))
		printf("%s: ok, distance %.1f%%, margin %u%%\n", name,
		       100 * libpufkey_report_real(read, F(DISTANCE)),
		       (unsigned int)libpufkey_report_integer(read, F(MARGIN_PERCENT)));
	else if (message)
		printf("%s: no key (%s): %s\n", name, libpufkey_report_text(read, F(STATE)),
		       message);
}

/* Every read has every field, which is null where it does not apply. */
static void put_read(struct json_object *list, struct json_object *read)
{
	static const char *const fields[] = { F(MESSAGE), F(DISTANCE), F(MARGIN_PERCENT) };

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		if (!json_object_object_get_ex(read, fields[i], NULL))
			json_put_string(read, fields[i], NULL);
	json_object_array_add(list, read);
}

static void put_unreadable(struct json_object *list, const struct command *command, int operand)
{
	const struct pufkey_findings *errors = &command->errors;
	const char *cause = errors->finding[errors->count - 1].text;
	struct json_object *read = json_group();

	json_put_string(read, F(NAME), command->options.operand[operand]);
	json_put_string(read, F(STATE), "unreadable");
	json_put_string(read, F(MESSAGE), pufkey_with_flags(cause).text);
	put_read(list, read);
}

static int verify_loaded(struct command *command, struct json_object *list)
{
	const enum libpufkey_result result =
		libpufkey_verify(command->helper, command->reads, command->options.settings,
				 command_report(command));
	const struct libpufkey_report *reads = libpufkey_report_part(command->report, F(READS));

	for (size_t r = 0; libpufkey_report_at(reads, r); r++) {
		if (list)
			put_read(list, json_of(libpufkey_report_at(reads, r)));
		else
			print_read(libpufkey_report_at(reads, r));
	}
	return command_take(command, result);
}

/* Adds the reads to @list, or prints them if that is NULL. */
static int verify_all(struct command *command, struct json_object *list)
{
	const char *model = command->options.given[OPT_MODEL];
	int status = command_load_helper(command, LIBPUFKEY_SETTING_MODEL, model);

	if (status)
		return status;
	/* One unreadable file must not hide what the others would say. */
	for (int i = 1; i < command->options.operands; i++) {
		const int unreadable = command_load_reads(command, i, 1);

		status |= unreadable;
		if (unreadable && list)
			put_unreadable(list, command, i);
		if (!command->dumps)
			continue;
		status |= verify_loaded(command, list);
		/* With none, the helper file lacks its model or breaks the policy, whatever the read. */
		if (!libpufkey_report_part(command->report, F(READS)))
			break;
	}
	/* One hint about the window is enough. */
	pufkey_findings_keep(&command->findings, 1);
	return status;
}

static int verify(struct command *command)
{
	struct json_object *json;
	int status;

	if (!command->options.given[OPT_JSON])
		return verify_all(command, NULL);
	json = json_group();
	/* The verdict comes first, and is filled in last. */
	json_put_boolean(json, "verified", false);
	status = verify_all(command, json_put_array(json, F(READS)));
	json_put_boolean(json, "verified", !status);
	command_put_findings(command, json);
	json_print(json);
	return status;
}

int cmd_verify(int argc, char **argv)
{
	return command_run(&syntax, verify, argc, argv);
}
