// SPDX-License-Identifier: GPL-2.0
#include "command.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <uapi/pufkey_model.h>
#include <uapi/pufkey_policy.h>
#include <strings.h>
#include <unistd.h>

#include "io/dump_files.h"
#include "io/file.h"
#include "json.h"
#include "text.h"

int fail(const char *format, ...)
{
	struct pufkey_error error;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error.text, sizeof(error.text), format, arguments);
	va_end(arguments);
	fflush(stdout);
	fprintf(stderr, "pufkey: %s\n", pufkey_with_flags(error.text).text);
	return PUFKEY_EXIT_NO;
}

static int fail_and_keep(struct command *command, const char *kind, const char *text)
{
	pufkey_findings_add(&command->errors, PUFKEY_ERROR, kind, "%s", text);
	return fail("%s", text);
}

static bool writes_to_pipe(const struct command *command)
{
	const char *path = command->options.given[OPT_OUTPUT];

	return path && !strcmp(path, "-");
}

/* With -o -, the file has standard output to itself, and the report goes to standard error. */
static int claim_output(struct command *command)
{
	if (!writes_to_pipe(command))
		return KEEP_GOING;
	if (isatty(STDOUT_FILENO))
		return usage_error(&command->options,
				   "the output is binary: send it to a file or a pipe");
	command->output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
	if (command->output < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
		return fail("cannot write the output: %s", strerror(errno));
	return KEEP_GOING;
}

int command_save(const struct command *command, const void *data, size_t bytes, mode_t mode,
		 struct pufkey_error *error)
{
	const char *const *given = command->options.given;

	if (writes_to_pipe(command))
		return pufkey_file_send(command->output, data, bytes, error);
	return pufkey_file_write(given[OPT_OUTPUT], data, bytes, mode, given[OPT_FORCE], error);
}

int command_save_report(struct command *command)
{
	struct pufkey_error error;
	size_t bytes;
	const void *file = libpufkey_report_data(command->report, F(FILE), &bytes);

	if (!command_save(command, file, bytes, 0644, &error))
		return PUFKEY_EXIT_OK;
	pufkey_findings_add(&command->findings, PUFKEY_REFUSAL, "not-written", "%s", error.text);
	return PUFKEY_EXIT_NO;
}

/* A plot replaces its file, so it must not take a read's name by a slip. */
int command_check_plot(const struct command *command)
{
	const char *plot = command->options.given[OPT_PLOT];
	const char *suffix = plot ? strrchr(plot, '.') : ".svg";

	if (!suffix || strcasecmp(suffix, ".svg") != 0)
		return usage_error(&command->options, "--plot draws SVG: give it a name that ends in .svg");
	return PUFKEY_EXIT_OK;
}

int command_save_plot(const struct command *command)
{
	const char *path = command->options.given[OPT_PLOT];
	struct pufkey_error error;
	size_t bytes;
	const void *svg = libpufkey_report_data(command->report, F(PLOT), &bytes);

	if (!path)
		return PUFKEY_EXIT_OK;
	if (!svg)
		return fail("there is nothing to plot");
	if (pufkey_file_write(path, svg, bytes, 0600, true, &error))
		return fail("%s", error.text);
	return PUFKEY_EXIT_OK;
}

const char *command_output_name(const struct command *command)
{
	return writes_to_pipe(command) ? "to standard output" : command->options.given[OPT_OUTPUT];
}

int command_run(const struct pufkey_syntax *syntax, int (*work)(struct command *command),
		int argc, char **argv)
{
	struct command command = {};
	int status = options_parse(&command.options, syntax, argc, argv);

	if (status == KEEP_GOING)
		status = claim_output(&command);
	if (status == KEEP_GOING)
		status = work(&command);
	fflush(stdout);
	for (size_t i = 0; i < command.findings.count; i++)
		print_finding(stderr, "pufkey: ",
			      pufkey_level_name(command.findings.finding[i].level, "refusal"),
			      command.findings.finding[i].text);
	pufkey_findings_free(&command.findings);
	pufkey_findings_free(&command.errors);
	libpufkey_report_free(command.report);
	libpufkey_helper_free(command.helper);
	libpufkey_reads_free(command.reads);
	libpufkey_settings_free(command.options.settings);
	return status;
}

struct libpufkey_report **command_report(struct command *command)
{
	libpufkey_report_free(command->report);
	return &command->report;
}

int command_take(struct command *command, enum libpufkey_result result)
{
	const struct libpufkey_report *list = libpufkey_report_part(command->report, F(FINDINGS));
	const struct libpufkey_report *finding;

	if (result == LIBPUFKEY_NO_MEMORY)
		pufkey_exit_for_memory();
	for (size_t i = 0; (finding = libpufkey_report_at(list, i)); i++) {
		const enum pufkey_level level =
			pufkey_level_find(libpufkey_report_text(finding, F(LEVEL)));
		const char *kind = libpufkey_report_text(finding, F(KIND));
		const char *text = libpufkey_report_text(finding, F(TEMPLATE));

		if (result == LIBPUFKEY_BAD_SETTING)
			return usage_error(&command->options, "%s", pufkey_with_flags(text).text);
		if (level == PUFKEY_ERROR)
			fail_and_keep(command, kind, text);
		else
			pufkey_findings_add(&command->findings, level, kind, "%s", text);
	}
	return result ? PUFKEY_EXIT_NO : PUFKEY_EXIT_OK;
}

void command_put_findings(struct command *command, struct json_object *json)
{
	for (size_t i = 0; i < command->findings.count; i++) {
		const struct pufkey_finding *finding = &command->findings.finding[i];

		pufkey_findings_add(&command->errors, finding->level, finding->kind, "%s", finding->text);
	}
	json_put_findings(json, &command->errors, "refusal");
}

struct loading {
	struct command *command;
	size_t chip;
	bool chip_per_file;
};

static int add_dump(void *context, const char *path, const u8 *data, size_t bytes,
		    struct pufkey_error *error)
{
	struct loading *loading = context;
	struct command *command = loading->command;
	const enum libpufkey_result result =
		libpufkey_reads_add(command->reads, loading->chip, path, data, bytes,
				    command->options.settings, command_report(command));

	loading->chip += loading->chip_per_file;
	command->dumps += !result;
	return result ? pufkey_fail(error, "%s", first_finding(command->report)) : 0;
}

static int load_reads(struct command *command, int first, int count, bool chip_per_file)
{
	struct loading loading = { command, 0, chip_per_file };
	struct pufkey_error error;

	libpufkey_reads_free(command->reads);
	command->reads = libpufkey_reads_new();
	command->dumps = 0;
	if (!command->reads)
		pufkey_exit_for_memory();
	for (int i = first; i < first + count; i++, loading.chip++)
		if (pufkey_dump_files(command->options.operand[i],
				      (struct pufkey_dump_taker){ add_dump, &loading }, &error))
			return fail_and_keep(command, "bad-input", error.text);
	return PUFKEY_EXIT_OK;
}

int command_load_reads(struct command *command, int first, int count)
{
	return load_reads(command, first, count, false);
}

int command_load_chips(struct command *command)
{
	return load_reads(command, 0, command->options.operands, command->options.operands == 1);
}

static const char *setting_by_magic(const u8 *data, size_t bytes)
{
	if (bytes >= strlen(PUFKEY_POLICY_MAGIC) &&
	    !memcmp(data, PUFKEY_POLICY_MAGIC, strlen(PUFKEY_POLICY_MAGIC)))
		return LIBPUFKEY_SETTING_POLICY;
	if (bytes >= strlen(PUFKEY_MODEL_MAGIC) &&
	    !memcmp(data, PUFKEY_MODEL_MAGIC, strlen(PUFKEY_MODEL_MAGIC)))
		return LIBPUFKEY_SETTING_MODEL;
	return NULL;
}

/* As @setting, or as the helper file if that is NULL. With @any, the file's start decides. */
static int load(struct command *command, const char *path, const char *setting, bool any)
{
	enum libpufkey_result result;
	struct pufkey_error error;
	size_t bytes;
	u8 *data;

	if (pufkey_file_read(path, PUFKEY_MAX_FILE_BYTES, &data, &bytes, &error))
		return fail_and_keep(command, "bad-input", error.text);
	if (any)
		setting = setting_by_magic(data, bytes);
	if (setting)
		result = libpufkey_settings_load(command->options.settings, setting, path, data,
						 bytes, command_report(command));
	else
		result = libpufkey_helper_open(&command->helper, path, data, bytes,
					       command_report(command));
	pufkey_free(data);
	return command_take(command, result);
}

int command_load_setting(struct command *command, const char *setting, const char *path)
{
	return path ? load(command, path, setting, false) : PUFKEY_EXIT_OK;
}

int command_load_helper(struct command *command, const char *setting, const char *model)
{
	const char *policy = command->options.given[OPT_POLICY];
	const int status = command_load_setting(command, LIBPUFKEY_SETTING_POLICY, policy) ?:
			   load(command, command->options.operand[0], NULL, false);

	if (status || !libpufkey_report_text(command->report, F(MODEL_ID)))
		return status;
	return command_load_setting(command, setting, model);
}

int command_load_any(struct command *command)
{
	return load(command, command->options.operand[0], NULL, true);
}

int command_load_design(struct command *command)
{
	const char *const *given = command->options.given;

	return command_load_setting(command, LIBPUFKEY_SETTING_MODEL, given[OPT_MODEL]) ?:
	       command_load_setting(command, LIBPUFKEY_SETTING_CODE, given[OPT_CODE]) ?:
	       command_load_setting(command, LIBPUFKEY_SETTING_POLICY, given[OPT_POLICY]);
}
