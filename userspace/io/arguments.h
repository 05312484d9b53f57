/* SPDX-License-Identifier: GPL-2.0 */
/* The command line of every program: its commands, options and operands, and their help. */
#ifndef PUFKEY_IO_ARGUMENTS_H
#define PUFKEY_IO_ARGUMENTS_H

#include "program.h"

/* What a function here returns, unless it has printed help or a mistake and gives an exit status. */
#define KEEP_GOING		(-1)
/* A set of options is a u64, with a bit for each index in the program's table. */
#define PUFKEY_MAX_OPTIONS	64

/* --help and -h need no entry. An option named "output" is also -o. */
struct pufkey_option {
	const char *name;
	const char *value;	/* what help calls it, or NULL if it takes none */
	const char *help;
	const char *group;	/* the heading in a long help text; NULL continues the last */
	const char *preset;	/* for help to show */
};

struct pufkey_program {
	const char *name;
	/* Returns a command's name, or NULL past the last. */
	const char *(*command)(size_t index, const char **summary);
	const char *examples;	/* or NULL */
	const struct pufkey_option *option;
	size_t options;
	bool silent;		/* as all but one process of a cluster are */
};

/* What an option means in one command, if the program's table does not say it. */
struct pufkey_rewording {
	unsigned int id;
	const char *value, *help;
};

struct pufkey_syntax {
	const struct pufkey_program *program;
	const char *command;	/* NULL in a program that has none */
	const char *synopsis;	/* of the options; NULL lists the required ones */
	/* Their names, which also give their number, as in "HELPER READ..." or "FILE [SAMPLE]". */
	const char *operands;
	const char *about, *examples;
	u64 accepted, required;
	struct pufkey_rewording reworded[3];
};

struct pufkey_arguments {
	/* NULL if it was not given, and "" for one that takes no value. */
	const char **given;
	/* Unless NULL, it sees each option in turn, and returns KEEP_GOING or an exit status. */
	int (*take)(void *context, unsigned int id, const char *value);
	void *context;

	char **operand;		/* ends with NULL */
	int operands;
};

/*
 * Finds the command in argv[1], or answers --help, --version or "help COMMAND". The
 * command's own arguments then start at argv[1].
 */
int pufkey_choose_command(const struct pufkey_program *program, int argc, char **argv,
			  size_t *index);

/* Skips argv[0]. A process may call it once. */
int pufkey_parse_arguments(const struct pufkey_syntax *syntax, int argc, char **argv,
			   struct pufkey_arguments *arguments);

/* Prints a line that points to the help, and returns PUFKEY_EXIT_USAGE. */
__printf(2, 3)
int pufkey_misuse(const struct pufkey_syntax *syntax, const char *format, ...);

#endif
