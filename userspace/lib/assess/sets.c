// SPDX-License-Identifier: GPL-2.0
#include "sets.h"

#include <stdio.h>
#include <stdlib.h>

#include "counts.h"
#include "sift_reads.h"
#include "survey.h"

static bool is_sample(const struct pufkey_reads *reads, size_t r)
{
	const size_t file = reads->read[r].file_index;

	return (r && reads->read[r - 1].file_index == file) ||
	       (r + 1 < reads->count && reads->read[r + 1].file_index == file);
}

/* How much of @name stands before its last @mark. */
static size_t before(const char *name, char mark)
{
	const char *last = strrchr(name, mark);

	return last ? (size_t)(last - name) : 0;
}

/* Is read @r in the set of the one before it? */
static bool continues(const struct pufkey_reads *reads, bool by_chip,
		      size_t r)
{
	const struct pufkey_read *a = &reads->read[r - 1], *b = &reads->read[r];
	const size_t length = before(a->name, '/');

	if (is_sample(reads, r - 1) || is_sample(reads, r))
		return a->file_index == b->file_index;
	if (by_chip)
		return a->chip == b->chip;
	return length == before(b->name, '/') && !strncmp(a->name, b->name, length);
}

static char *name_of(const struct pufkey_set *set, bool samples)
{
	const char *first = set->read[0]->name;
	const size_t length = set->count == 1 ? strlen(first) :
			      before(first, samples ? '[' : '/');
	char *name = pufkey_alloc(length + 2, 1);

	snprintf(name, length + 2, "%.*s", length ? (int)length : 1, length ? first : ".");
	return name;
}

void pufkey_sets_split(struct pufkey_sets *sets, const struct pufkey_reads *reads,
		       bool by_chip)
{
	sets->set = pufkey_alloc(reads->count, sizeof(*sets->set));
	sets->count = 0;
	for (size_t first = 0; first < reads->count;) {
		struct pufkey_set *set = &sets->set[sets->count++];

		set->count = 1;
		while (first + set->count < reads->count &&
		       continues(reads, by_chip, first + set->count))
			set->count++;
		set->read = pufkey_alloc(set->count, sizeof(void *));
		for (size_t r = 0; r < set->count; r++)
			set->read[r] = &reads->read[first + r];
		set->name = name_of(set, is_sample(reads, first));
		first += set->count;
	}
}

/* Makes @majority a read that stands for all of @set. */
static int summarize(struct pufkey_read *majority, const struct pufkey_set *set,
		     bool counts, struct pufkey_range range,
		     struct pufkey_findings *findings)
{
	struct pufkey_counts source = {};
	struct pufkey_chip *chip = &source.chip;
	const int status = counts ?
		pufkey_counts_init(&source, set->read, set->count, range, NULL, findings) :
		pufkey_chip_init(chip, set->read, set->count, range, findings);

	if (!status) {
		pufkey_chip_survey(chip);
		majority->name = set->name;
		majority->data = chip->majority;
		majority->bytes = chip->end;
		chip->majority = NULL;
	}
	pufkey_counts_free(&source);
	return status;
}

/* False if some set cannot be compared, which its assessment will explain. */
static bool find_groups(const struct pufkey_sets *sets, bool counts,
			struct pufkey_range range, size_t *group)
{
	struct pufkey_read *majority = pufkey_alloc(sets->count, sizeof(*majority));
	const struct pufkey_read **list = pufkey_alloc(sets->count, sizeof(void *));
	const struct pufkey_range rest = { counts ? 0 : range.offset, 0 };
	struct pufkey_findings unheard = {};
	struct pufkey_chip all = {};
	bool found = true;

	for (size_t s = 0; s < sets->count && found; s++) {
		found = !summarize(&majority[s], &sets->set[s], counts, range, &unheard);
		list[s] = &majority[s];
	}
	found = found && !pufkey_chip_init(&all, list, sets->count, rest, &unheard);
	if (found) {
		all.signs = counts;
		pufkey_chip_survey(&all);
		pufkey_group_by_chip(&all, group);
	}
	pufkey_chip_free(&all);
	for (size_t s = 0; s < sets->count; s++)
		pufkey_free(majority[s].data);
	pufkey_findings_free(&unheard);
	pufkey_free(majority);
	pufkey_free(list);
	return found;
}

static void absorb(struct pufkey_set *set, struct pufkey_set *other)
{
	const struct pufkey_read **read = pufkey_alloc(set->count + other->count,
						       sizeof(void *));

	memcpy(read, set->read, set->count * sizeof(void *));
	memcpy(read + set->count, other->read, other->count * sizeof(void *));
	pufkey_free(set->read);
	pufkey_free(other->read);
	pufkey_free(other->name);
	set->read = read;
	set->count += other->count;
}

void pufkey_sets_join(struct pufkey_sets *sets, bool counts,
		      struct pufkey_range range)
{
	const size_t count = sets->count;
	size_t *group = pufkey_alloc(count, sizeof(*group));

	if (count > 1 && find_groups(sets, counts, range, group)) {
		sets->count = 0;
		for (size_t s = 0; s < count; s++) {
			if (group[s] == sets->count)
				sets->set[sets->count++] = sets->set[s];
			else
				absorb(&sets->set[group[s]], &sets->set[s]);
		}
	}
	pufkey_free(group);
}

void pufkey_sets_free(struct pufkey_sets *sets)
{
	for (size_t s = 0; s < sets->count; s++) {
		pufkey_free(sets->set[s].name);
		pufkey_free(sets->set[s].read);
	}
	pufkey_free(sets->set);
}
