// SPDX-License-Identifier: GPL-2.0
#include "window.h"

#include <stdlib.h>

int pufkey_reads_place(struct pufkey_reads *reads, const struct pufkey_placement *placement,
		       const char *base_option, struct pufkey_error *error)
{
	const struct pufkey_address base = placement->base;

	for (size_t r = 0; r < reads->count; r++) {
		struct pufkey_read *read = &reads->read[r];

		if (base.known && read->address.known && read->address.value != base.value)
			return pufkey_fail(error,
					   "%s starts at 0x%" PRIx64
					   " by its own addresses, and %s says 0x%" PRIx64
					   "; leave that option out, or give {format} xxd if they are offsets in a file",
					   read->name, read->address.value, base_option,
					   base.value);
		if (base.known)
			read->address = base;
		else if (!read->address.known && read->bytes == placement->window.bytes)
			read->address = (struct pufkey_address){ placement->window.start, true };
		if (read->bytes > UINT64_MAX - read->address.value)
			return pufkey_fail(error,
					   "%s reaches the end of the address space from 0x%" PRIx64
					   "; check that address",
					   read->name, read->address.value);
	}
	return 0;
}

struct pufkey_read pufkey_read_whole(const struct pufkey_read *read)
{
	struct pufkey_read whole = *read;

	whole.data -= read->bytes_before;
	whole.bytes += read->bytes_before + read->bytes_after;
	whole.address.value -= read->bytes_before;
	whole.bytes_before = 0;
	whole.bytes_after = 0;
	return whole;
}

static struct pufkey_read part_of(struct pufkey_read whole, struct pufkey_area window)
{
	struct pufkey_read part = whole;

	part.bytes = (size_t)window.bytes;
	part.bytes_before = (size_t)(window.start - whole.address.value);
	part.bytes_after = whole.bytes - part.bytes_before - part.bytes;
	part.data += part.bytes_before;
	part.address.value = window.start;
	return part;
}

int pufkey_read_view(struct pufkey_read *view, const struct pufkey_read *read,
		     struct pufkey_area window, struct pufkey_error *error)
{
	const struct pufkey_read whole = pufkey_read_whole(read);
	const struct pufkey_area area = pufkey_read_area(&whole);

	if (!whole.address.known)
		return pufkey_fail(error,
				   "%s has no addresses, and its %zu bytes are not the window's %"
				   PRIu64 "; say where it starts with {base}",
				   whole.name, whole.bytes, window.bytes);
	if (!pufkey_area_holds(area, window))
		return pufkey_fail(error,
				   "the window %s is not within %s, which holds %s; check the addresses, or dump all of the window",
				   pufkey_area_name(window).text, whole.name, pufkey_area_name(area).text);
	*view = part_of(whole, window);
	return 0;
}

void pufkey_views_init(struct pufkey_views *views, const struct pufkey_reads *reads,
		       struct pufkey_area window)
{
	views->read = pufkey_alloc(reads->count, sizeof(void *));
	views->view = pufkey_alloc(reads->count, sizeof(*views->view));
	for (size_t r = 0; r < reads->count; r++) {
		views->view[r] = part_of(pufkey_read_whole(&reads->read[r]), window);
		views->read[r] = &views->view[r];
	}
}

void pufkey_views_free(struct pufkey_views *views)
{
	pufkey_free(views->read);
	pufkey_free(views->view);
}

int pufkey_reads_narrow(struct pufkey_reads *reads, const struct pufkey_placement *placement,
			struct pufkey_error *error)
{
	if (pufkey_reads_place(reads, placement, "{base}", error))
		return -1;
	for (size_t r = 0; r < reads->count && placement->window.bytes; r++)
		if (pufkey_read_view(&reads->read[r], &reads->read[r], placement->window, error))
			return -1;
	return 0;
}

int pufkey_reads_check_start(const struct pufkey_reads *reads, struct pufkey_error *error)
{
	const struct pufkey_read *first = NULL;

	for (size_t r = 0; r < reads->count; r++) {
		const struct pufkey_read *read = &reads->read[r];

		if (!read->address.known)
			continue;
		if (!first)
			first = read;
		if (read->address.value != first->address.value)
			return pufkey_fail(error,
					   "%s starts at 0x%" PRIx64 ", and %s at 0x%" PRIx64
					   "; name a part that all the dumps hold with {window} ADDR+SIZE",
					   first->name, first->address.value, read->name,
					   read->address.value);
	}
	return 0;
}

struct pufkey_address pufkey_reads_start(const struct pufkey_read *const *read, size_t count)
{
	for (size_t r = 0; r < count; r++)
		if (read[r]->address.known)
			return read[r]->address;
	return (struct pufkey_address){};
}
