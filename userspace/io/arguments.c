// SPDX-License-Identifier: GPL-2.0
#include "arguments.h"

#include <getopt.h>
#include <stdarg.h>

#include "help.h"

/* Clear of every character that getopt_long() may return. */
#define FIRST_ID	256
#define HELP		(FIRST_ID + PUFKEY_MAX_OPTIONS)
#define VERSION		(HELP + 1)

int pufkey_misuse(const struct pufkey_syntax *syntax, const char *format, ...)
{
	va_list arguments;

	if (syntax->program->silent)
		return PUFKEY_EXIT_USAGE;
	pufkey_print_name(stderr, syntax);
	fputs(": ", stderr);
	va_start(arguments, format);
	vfprintf(stderr, format, arguments);
	va_end(arguments);
	fputs("; see '", stderr);
	pufkey_print_name(stderr, syntax);
	fputs(" --help'\n", stderr);
	return PUFKEY_EXIT_USAGE;
}

static int print_version(const struct pufkey_program *program)
{
	if (!program->silent)
		printf("%s " PUFKEY_VERSION "\n", program->name);
	return PUFKEY_EXIT_OK;
}

int pufkey_choose_command(const struct pufkey_program *program, int argc, char **argv,
			  size_t *index)
{
	static char help[8] = "--help";
	const struct pufkey_syntax whole = { .program = program };
	const char *name, *summary;

	if (argc == 3 && !strcmp(argv[1], "help")) {
		argv[1] = argv[2];
		argv[2] = help;
	}
	if (argc < 2 || !strcmp(argv[1], help) || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help")) {
		if (!program->silent)
			pufkey_print_commands(argc < 2 ? stderr : stdout, program);
		return argc < 2 ? PUFKEY_EXIT_USAGE : PUFKEY_EXIT_OK;
	}
	if (!strcmp(argv[1], "--version"))
		return print_version(program);
	for (*index = 0; (name = program->command(*index, &summary)); ++*index)
		if (!strcmp(argv[1], name))
			return KEEP_GOING;
	return pufkey_misuse(&whole, "no command '%s': that is not a command of version "
			     PUFKEY_VERSION, argv[1]);
}

/* @word starts with "--", and getopt_long() did not take it. */
static int refuse_option(const struct pufkey_syntax *syntax, const char *word)
{
	const struct pufkey_program *program = syntax->program;
	const int length = (int)strcspn(word + 2, "=");
	const char *candidate = NULL;

	for (size_t id = 0; id < program->options; id++) {
		const char *name = program->option[id].name;

		if (strncmp(name, word + 2, (size_t)length) != 0)
			continue;
		if (!(syntax->accepted >> id & 1)) {
			if (!name[length])
				return pufkey_misuse(syntax, "this command does not take --%s", name);
		} else if (candidate) {
			return pufkey_misuse(syntax, "--%.*s could be --%s or --%s", length, word + 2,
					     candidate, name);
		} else {
			candidate = name;
		}
	}
	return pufkey_misuse(syntax, "unknown option %s", word);
}

static int refuse_word(const struct pufkey_syntax *syntax, int found, const char *word)
{
	if (found == ':')
		return pufkey_misuse(syntax, "%s needs a value", word);
	if (optopt >= FIRST_ID)
		return pufkey_misuse(syntax, "%.*s takes no value", (int)strcspn(word, "="), word);
	if (optopt)
		return pufkey_misuse(syntax, "unknown option -%c", optopt);
	return refuse_option(syntax, word);
}

static int refuse_operands(const struct pufkey_syntax *syntax, const char *before,
			   const char *word, size_t length, const char *after)
{
	char usage[256] = "";
	FILE *to = fmemopen(usage, sizeof(usage) - 1, "w");

	if (to) {
		pufkey_print_synopsis(to, syntax);
		fclose(to);
	}
	return pufkey_misuse(syntax, "%s%.*s%s; usage: %s", before, (int)length, word, after, usage);
}

static int check_operands(const struct pufkey_syntax *syntax, char *const *operand)
{
	const char *name = syntax->operands ?: "";

	for (; *name; operand++) {
		const size_t length = strcspn(name, " .");

		if (!*operand)
			return *name == '[' ? KEEP_GOING :
			       refuse_operands(syntax, "", name, length, " is missing");
		if (name[length] == '.')
			return KEEP_GOING;
		name += length + !!name[length];
	}
	return *operand ? refuse_operands(syntax, "'", *operand, strlen(*operand),
					  "' is one argument too many") : KEEP_GOING;
}

/* Returns the value that -o stands for, or 0. */
static int list_options(struct option *list, const struct pufkey_syntax *syntax)
{
	int output = 0;

	*list++ = (struct option){ "help", no_argument, NULL, HELP };
	if (!syntax->command)
		*list++ = (struct option){ "version", no_argument, NULL, VERSION };
	for (int id = 0; id < (int)syntax->program->options; id++) {
		const struct pufkey_option *option = &syntax->program->option[id];

		if (!(syntax->accepted >> id & 1))
			continue;
		*list++ = (struct option){
			option->name, option->value ? required_argument : no_argument, NULL, FIRST_ID + id
		};
		if (!strcmp(option->name, "output"))
			output = FIRST_ID + id;
	}
	return output;
}

static int take(struct pufkey_arguments *arguments, unsigned int id, const char *value)
{
	arguments->given[id] = value;
	return arguments->take ? arguments->take(arguments->context, id, value) : KEEP_GOING;
}

int pufkey_parse_arguments(const struct pufkey_syntax *syntax, int argc, char **argv,
			   struct pufkey_arguments *arguments)
{
	const struct pufkey_program *program = syntax->program;
	struct option list[PUFKEY_MAX_OPTIONS + 3] = {};
	const int output = list_options(list, syntax);
	int found;

	while ((found = getopt_long(argc, argv, output ? ":ho:" : ":h", list, NULL)) != -1) {
		int status;

		if (found == 'h' || found == HELP) {
			if (!program->silent)
				pufkey_print_help(syntax);
			return PUFKEY_EXIT_OK;
		}
		if (found == VERSION)
			return print_version(program);
		if (found == 'o')
			found = output;
		if (found < FIRST_ID)
			return refuse_word(syntax, found, argv[optind - 1]);
		status = take(arguments, (unsigned int)(found - FIRST_ID), optarg ?: "");
		if (status != KEEP_GOING)
			return status;
	}
	for (size_t id = 0; id < program->options; id++)
		if (syntax->required >> id & 1 && !arguments->given[id])
			return pufkey_misuse(syntax, "it needs --%s %s", program->option[id].name,
					     program->option[id].value);
	arguments->operand = argv + optind;
	arguments->operands = argc - optind;
	return check_operands(syntax, arguments->operand);
}
