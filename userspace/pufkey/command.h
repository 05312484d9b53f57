/* SPDX-License-Identifier: GPL-2.0 */
/* What a command holds while it runs. Each step prints its own failure. */
#ifndef PUFKEY_COMMAND_H
#define PUFKEY_COMMAND_H

#include <sys/types.h>

#include "lib/base/findings.h"
#include "options.h"

struct json_object;

/* The functions that return an int return an enum pufkey_exit. */
struct command {
	struct options options;
	struct libpufkey_reads *reads;
	size_t dumps;				/* in @reads */
	struct libpufkey_helper *helper;	/* of the first operand */
	struct libpufkey_report *report;	/* of the library's latest call */
	int output;				/* with -o -, the former standard output */
	struct pufkey_findings findings;	/* printed when the command ends */
	struct pufkey_findings errors;		/* of loading and of the library; printed at once */
};

/* Parses the command line, calls @work, prints the findings and cleans up. */
int command_run(const struct pufkey_syntax *syntax, int (*work)(struct command *command),
		int argc, char **argv);

/* Prints a line, and returns PUFKEY_EXIT_NO. */
__printf(1, 2)
int fail(const char *format, ...);

/* The last argument for a call of the library. */
struct libpufkey_report **command_report(struct command *command);

/* After that call: prints its errors, and keeps its other findings. */
int command_take(struct command *command, enum libpufkey_result result);

/* Adds the errors and the other findings to a JSON report. Call it once. */
void command_put_findings(struct command *command, struct json_object *json);

/* The reads that @count operands name, from operand @first on. */
int command_load_reads(struct command *command, int first, int count);

/* The same for all operands, if each is a chip, or each file of a lone directory is. */
int command_load_chips(struct command *command);

/* Loads @setting from the file at @path, unless that is NULL. */
int command_load_setting(struct command *command, const char *setting, const char *path);

/* Any policy, the helper file in the first operand, and as @setting its @model if it needs one. */
int command_load_helper(struct command *command, const char *setting, const char *model);

/* The first operand, whether it is a helper file, a policy or a model. */
int command_load_any(struct command *command);

/* Writes the file that -o names. Returns 0, or -1 with @error set. */
int command_save(const struct command *command, const void *data, size_t bytes, mode_t mode,
		 struct pufkey_error *error);

/* The same for the "file" in the latest report. A failure is among the findings. */
int command_save_report(struct command *command);

/* Is the name that --plot gives, if any, that of a picture? */
int command_check_plot(const struct command *command);

/* Writes the "plot" of the latest report there. */
int command_save_plot(const struct command *command);

/* What to call the file that -o names. */
const char *command_output_name(const struct command *command);

/* The model, the code and the policy to enroll with. */
int command_load_design(struct command *command);

#endif
