/* SPDX-License-Identifier: GPL-2.0 */
/*
 * From dumps to what the module will see. A helper file's offsets count from
 * the start of the module's window, so a dump of more has to be cut to it.
 */
#ifndef PUFKEY_WINDOW_H
#define PUFKEY_WINDOW_H

#include "reads.h"

/* Enrollment takes about a quarter of this, which leaves room to enroll again. */
#define PUFKEY_USUAL_WINDOW_BYTES 4096

/* What the user said of the reads. All zeros say nothing. */
struct pufkey_placement {
	struct pufkey_address base;	/* of the reads that have no addresses */
	struct pufkey_area window;
};

/*
 * Gives an address to the reads that lack one, where @placement tells it.
 * @base_option is the name of the option that gave the base, for messages.
 * This and the next two return 0, or -1 with @error set.
 */
int pufkey_reads_place(struct pufkey_reads *reads, const struct pufkey_placement *placement,
		       const char *base_option, struct pufkey_error *error);

/* Places the reads, and narrows each to the window if there is one. */
int pufkey_reads_narrow(struct pufkey_reads *reads, const struct pufkey_placement *placement,
			struct pufkey_error *error);

/* Fails if reads start at different addresses, so that their cells would not line up. */
int pufkey_reads_check_start(const struct pufkey_reads *reads, struct pufkey_error *error);

/* Where reads that line up start, if any of them tells. */
struct pufkey_address pufkey_reads_start(const struct pufkey_read *const *read, size_t count);

/* These two give views, which share the name and the data of @read. */
struct pufkey_read pufkey_read_whole(const struct pufkey_read *read);
int pufkey_read_view(struct pufkey_read *view, const struct pufkey_read *read,
		     struct pufkey_area window, struct pufkey_error *error);

/* A view of each of some reads, in the list that a chip takes. */
struct pufkey_views {
	const struct pufkey_read **read;
	struct pufkey_read *view;
};

/* Each of @reads is placed, and holds @window. */
void pufkey_views_init(struct pufkey_views *views, const struct pufkey_reads *reads,
		       struct pufkey_area window);
void pufkey_views_free(struct pufkey_views *views);

static inline struct pufkey_area pufkey_read_area(const struct pufkey_read *read)
{
	return (struct pufkey_area){ read->address.value, read->bytes };
}

#endif
