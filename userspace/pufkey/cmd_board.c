// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "board/steps.h"
#include "board_report.h"
#include "command.h"
#include "commands.h"
#include "io/dump_files.h"
#include "json.h"
#include "lib/api/settings.h"

/* A key that can be read shows at once that the board works. */
#define DEFAULT_KEYS "user:app:32"

static const struct pufkey_syntax syntax = {
	.synopsis = "[OPTION...] --dtb BOARD.dtb -o OVERLAY.dtbo",
	.operands = "DUMP...",
	.about = "Choose a window of SRAM that is clear of all that is written or reserved, check\n"
		 "that it enrolls, write a device-tree overlay for it, and print the next steps.\n"
		 "Each DUMP is of the whole bank, taken at the bootloader's prompt after a power\n"
		 "cycle; give five. With --window, check and use that window. With --policy, the\n"
		 "overlay holds that policy. Give the --window that the policy was made with: a\n"
		 "policy holds no address, so this cannot be checked.\n",
	.examples = "  pufkey board --dtb imx6q-sabrelite.dtb -o pufkey.dtbo logs/\n"
		    "  pufkey board --dtb board.dtb --captures captures/ -o pufkey.dtbo logs/\n"
		    "  pufkey board --dtb board.dtb --copy-to 0x4f000000 -o pufkey.dtbo logs/\n",
	.accepted = OPTS_WRITE | OPTS_READ | OPT(DTB) | OPT(SIZE) | OPT(KEYS) | OPT(CAPTURES) |
		    OPT(CAPTURES_BASE) | OPT(COPY_TO) | OPT(POLICY) | OPT(JSON),
	.reworded = { { OPT_OUTPUT, "FILE", "the overlay to write" } },
};

static int read_options(struct pufkey_board_request *request, const struct options *options)
{
	const struct pufkey_area window = options->settings->placement.window;
	const char *fault;

	request->keys = options->given[OPT_KEYS] ? options->given[OPT_KEYS] : DEFAULT_KEYS;
	request->phys = (struct pufkey_address){ window.start, window.bytes };
	request->size = window.bytes ? window.bytes : options->size;
	if (!request->size)
		request->size = PUFKEY_USUAL_WINDOW_BYTES;
	request->copy_to = options->copy_to;

	if (!options->given[OPT_DTB])
		return usage_error(options, "name the board's device tree with --dtb");
	if (options->size && options->size != request->size)
		return usage_error(options, "--size and --window give different sizes");
	if (options->captures_base.known && !options->captures)
		return usage_error(options, "--captures-base needs --captures");
	if (request->copy_to.known &&
	    ((request->copy_to.value | request->size) % PUFKEY_PAGE_BYTES ||
	     request->size > UINT64_MAX - request->copy_to.value))
		return usage_error(options,
				   "RAM is reserved in whole pages, so --copy-to and the window's size must be multiples of %d, and end within 64 bits",
				   PUFKEY_PAGE_BYTES);
	fault = pufkey_board_check_keys(request->keys);
	if (fault)
		return usage_error(options, "--keys '%s': %s", request->keys, fault);
	if (!strcmp(options->given[OPT_OUTPUT], "-"))
		return usage_error(options, "the next steps name the overlay: give -o a file");
	return PUFKEY_EXIT_OK;
}

static int load_policy(struct pufkey_board_request *request, struct command *command)
{
	const struct libpufkey_settings *settings = command->options.settings;
	const char *path = command->options.given[OPT_POLICY];
	const int status = command_load_setting(command, LIBPUFKEY_SETTING_POLICY, path);

	if (status || !path)
		return status;
	if (settings->policy->front_end == PUFKEY_FRONT_COUNTS)
		return fail("%s is for ring oscillators, and this command is for SRAM; put it in the oscillators' node as linux,policy",
			    path);
	request->policy = settings->policy;
	request->policy_file = &settings->policy_file;
	return PUFKEY_EXIT_OK;
}

/* Bring-up is not in the library, and works on the layers below its interface. */
static int load_dumps(struct pufkey_reads *dumps, const struct options *options,
		      struct pufkey_error *error)
{
	const struct pufkey_read_options reading = pufkey_settings_reading(options->settings);

	for (int i = 0; i < options->operands; i++)
		if (pufkey_reads_add(dumps, options->operand[i], &reading, error))
			return -1;
	return 0;
}

/* Unless something else places a capture, it starts where the dumps do. */
static int load_captures(struct pufkey_reads *captures, const struct pufkey_reads *dumps,
			 const struct options *options, struct pufkey_error *error)
{
	const struct pufkey_placement placement = {
		options->captures_base, options->settings->placement.window
	};
	const char *format = options->settings->format;
	/* Captures are raw, so any other --format is for the dumps alone. */
	const struct pufkey_read_options reading = {
		.format = !strcmp(format, "raw") ? format : NULL
	};

	for (size_t i = 0; i < options->captures; i++)
		if (pufkey_reads_add(captures, options->capture[i], &reading, error))
			return -1;
	if (pufkey_reads_place(captures, &placement, "--captures-base", error))
		return -1;
	for (size_t c = 0; c < captures->count; c++) {
		struct pufkey_reads one = { .read = &captures->read[c], .count = 1 };
		const struct pufkey_placement like_dumps = { .base = dumps->read[0].address };

		if (one.read->address.known)
			continue;
		if (options->given[OPT_WINDOW] && pufkey_reads_check_start(dumps, error))
			return pufkey_fail(error,
					   "the dumps start at different addresses; say where %s starts with --captures-base",
					   one.read->name);
		if (pufkey_reads_place(&one, &like_dumps, "--captures-base", error))
			return -1;
	}
	return 0;
}

static char *next_steps(const struct pufkey_board *board, const struct options *options)
{
	const struct pufkey_board_names names = {
		.dtb = options->given[OPT_DTB],
		.overlay = options->given[OPT_OUTPUT],
		.policy = options->given[OPT_POLICY],
		.base = options->given[OPT_BASE],
		.format = options->given[OPT_FORMAT],
		.endian = options->given[OPT_ENDIAN],
		.dump = options->operand,
		.dumps = (size_t)options->operands,
		.self_enroll = options->settings->policy && options->settings->policy->self_enroll,
	};

	return pufkey_board_steps(board, &names);
}

static int bring_up(struct command *command, const struct pufkey_board_request *request)
{
	const char *const *given = command->options.given;
	struct pufkey_board board = {};
	struct pufkey_error error;
	int status = pufkey_board_plan(&board, request, &command->findings);
	char *steps;

	if (!status && command_save(command, board.overlay.fdt, board.overlay.bytes, 0644, &error))
		status = pufkey_refuse(&command->findings, "not-written", "%s", error.text);
	steps = status ? NULL : next_steps(&board, &command->options);
	if (given[OPT_JSON]) {
		json_print(board_json(&board, steps, &command->findings));
	} else {
		puts(steps ? "This board has a window of SRAM that is fit to make keys from." :
			     "No overlay was written; the cause is named below.");
		print_bank(&board);
		if (steps) {
			print_binding(&board);
			printf("Wrote %s.\n\nNext steps:\n%s", given[OPT_OUTPUT], steps);
		}
	}
	pufkey_free(steps);
	pufkey_board_free(&board);
	return status ? PUFKEY_EXIT_NO : PUFKEY_EXIT_OK;
}

static int board(struct command *command)
{
	const struct options *options = &command->options;
	struct pufkey_reads dumps = {}, captures = {};
	struct pufkey_tree tree = {};
	struct pufkey_board_request request = {
		.tree = &tree, .dumps = &dumps, .captures = &captures
	};
	struct pufkey_error error;
	int status = read_options(&request, options) ?: load_policy(&request, command);

	if (status)
		return status;
	if (load_dumps(&dumps, options, &error) ||
	    pufkey_tree_load(&tree, options->given[OPT_DTB], &error) ||
	    pufkey_reads_place(&dumps, &options->settings->placement, "--base", &error) ||
	    load_captures(&captures, &dumps, options, &error))
		status = fail("%s", error.text);
	else
		status = bring_up(command, &request);
	pufkey_reads_free(&captures);
	pufkey_reads_free(&dumps);
	pufkey_tree_free(&tree);
	return status;
}

int cmd_board(int argc, char **argv)
{
	return command_run(&syntax, board, argc, argv);
}
