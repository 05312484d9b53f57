// SPDX-License-Identifier: GPL-2.0
#include "enrollment.h"

#include <sys/stat.h>
#include <uapi/pufkey_helper.h>
#include <unistd.h>

#include "io/dump_files.h"
#include "json.h"
#include "text.h"

/* The library warns if the new file is for the same cells as this one. */
static int load_replaced(struct command *command)
{
	const char *path = command->options.given[OPT_OUTPUT];
	struct stat st;

	if (!command->options.given[OPT_FORCE] || !strcmp(path, "-") || stat(path, &st) ||
	    !S_ISREG(st.st_mode) || st.st_size > PUFKEY_HELPER_MAX_BYTES || access(path, R_OK))
		return PUFKEY_EXIT_OK;
	return command_load_setting(command, LIBPUFKEY_SETTING_REPLACES, path);
}

static int add_other(void *context, const char *path, const u8 *data, size_t bytes,
		     struct pufkey_error *error)
{
	struct command *command = context;

	if (libpufkey_settings_load(command->options.settings,
				    LIBPUFKEY_SETTING_OTHERS, path, data, bytes,
				    command_report(command)))
		return pufkey_fail(error, "%s", first_finding(command->report));
	return 0;
}

static int load_others(struct command *command)
{
	struct pufkey_error error;

	for (size_t i = 0; i < command->options.others; i++)
		if (pufkey_dump_files(command->options.other[i],
				      (struct pufkey_dump_taker){ add_other, command }, &error))
			return fail("%s", error.text);
	return PUFKEY_EXIT_OK;
}

int enroll_and_save(struct command *command)
{
	const struct options *options = &command->options;
	enum libpufkey_result result;
	int status = load_others(command) ?: load_replaced(command);

	if (status)
		return status;
	if (command->helper)
		result = libpufkey_reenroll(command->helper, command->reads, options->settings,
					    command_report(command));
	else
		result = libpufkey_enroll(command->reads, options->settings,
					  command_report(command));
	status = command_take(command, result) ?: command_save_report(command);
	if (!libpufkey_report_type(command->report, F(ENROLLED)))
		return status;

	if (options->given[OPT_JSON]) {
		struct json_object *json = status ? json_group() : json_of(command->report);

		json_put_boolean(json, "enrolled", !status);
		json_put_findings(json, &command->findings, "refusal");
		json_print(json);
	} else if (!status) {
		print_enrollment_verdict(command->report,
					 pufkey_findings_have(&command->findings, PUFKEY_WARNING));
		printf("Wrote %s.\n", command_output_name(command));
		print_enrollment(command->report);
		print_identity(command->report);
		print_window_start(command->report, options->given[OPT_WINDOW]);
	}
	return status;
}
