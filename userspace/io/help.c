// SPDX-License-Identifier: GPL-2.0
#include "help.h"

#define HELP_COLUMN	24
#define LAST_COLUMN	79
/* With more options than this, they stand under headings. */
#define MOST_UNGROUPED	8

void pufkey_print_name(FILE *to, const struct pufkey_syntax *syntax)
{
	fputs(syntax->program->name, to);
	if (syntax->command)
		fprintf(to, " %s", syntax->command);
}

static struct pufkey_option option_in(const struct pufkey_syntax *syntax, unsigned int id)
{
	struct pufkey_option option = syntax->program->option[id];

	for (size_t i = 0; i < ARRAY_SIZE(syntax->reworded); i++) {
		const struct pufkey_rewording *own = &syntax->reworded[i];

		if (own->help && own->id == id) {
			option.value = own->value;
			option.help = own->help;
		}
	}
	return option;
}

void pufkey_print_synopsis(FILE *to, const struct pufkey_syntax *syntax)
{
	pufkey_print_name(to, syntax);
	if (syntax->synopsis)
		fprintf(to, " %s", syntax->synopsis);
	else if (syntax->accepted & ~syntax->required)
		fputs(" [OPTION...]", to);
	for (unsigned int id = 0; id < syntax->program->options && !syntax->synopsis; id++)
		if (syntax->required >> id & 1)
			fprintf(to, " --%s %s", option_in(syntax, id).name, option_in(syntax, id).value);
	if (syntax->operands)
		fprintf(to, " %s", syntax->operands);
}

/* A line never starts with an option's name, so that only the list's own lines do. */
static void print_wrapped(const char *text, int column)
{
	if (column >= HELP_COLUMN) {
		putchar('\n');
		column = 0;
	}
	while (*text) {
		int length = (int)strcspn(text, " ");

		if (text[length] && text[length + 1] == '-')
			length += 1 + (int)strcspn(text + length + 1, " ");
		if (column >= HELP_COLUMN && column + 1 + length > LAST_COLUMN) {
			putchar('\n');
			column = 0;
		}
		column += printf("%*s%.*s", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "",
				 length, text);
		text += length + !!text[length];
	}
	putchar('\n');
}

static void print_option(struct pufkey_option option)
{
	char text[512];

	snprintf(text, sizeof(text), "%s%s%s%s%s", option.help,
		 strcmp(option.name, "output") ? "" : " (also -o)",
		 option.preset ? " (" : "", option.preset ?: "", option.preset ? ")" : "");
	print_wrapped(text, printf("  --%s%s%s", option.name, option.value ? " " : "",
				   option.value ?: ""));
}

void pufkey_print_help(const struct pufkey_syntax *syntax)
{
	const bool grouped = __builtin_popcountll(syntax->accepted) > MOST_UNGROUPED;
	const char *heading = "Options";

	fputs("Usage: ", stdout);
	pufkey_print_synopsis(stdout, syntax);
	printf("\n\n%s", syntax->about);
	for (unsigned int id = 0; id < syntax->program->options; id++) {
		const struct pufkey_option option = option_in(syntax, id);

		if (grouped && option.group)
			heading = option.group;
		if (!(syntax->accepted >> id & 1))
			continue;
		if (heading)
			printf("\n%s:\n", heading);
		heading = NULL;
		print_option(option);
	}
	if (syntax->examples)
		printf("\nExamples:\n%s", syntax->examples);
}

void pufkey_print_commands(FILE *to, const struct pufkey_program *program)
{
	const char *name, *summary;
	size_t width = 0;

	for (size_t i = 0; (name = program->command(i, &summary)); i++)
		width = strlen(name) > width ? strlen(name) : width;
	fprintf(to, "Usage: %s COMMAND [OPTION...] [ARGUMENT...]\n\nCommands:\n", program->name);
	for (size_t i = 0; (name = program->command(i, &summary)); i++)
		fprintf(to, "  %-*s  %s\n", (int)width, name, summary);
	if (program->examples)
		fprintf(to, "\nExamples:\n%s", program->examples);
	fprintf(to, "\nSee '%s COMMAND --help' and '%s --version'.\n", program->name, program->name);
}
