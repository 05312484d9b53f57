// SPDX-License-Identifier: GPL-2.0
#include "helper_set.h"

bool helper_same(const struct helper_file *one, const struct helper_file *other)
{
	return one->bytes == other->bytes && !memcmp(one->data, other->data, one->bytes);
}

/* Most of a set is unused, and would cost a boot its page faults. */
void helper_set_copy(struct helper_set *to, const struct helper_set *from)
{
	to->count = from->count;
	to->has_later_format = from->has_later_format;
	for (size_t i = 0; i < from->count; i++) {
		to->file[i].bytes = from->file[i].bytes;
		memcpy(to->file[i].data, from->file[i].data, from->file[i].bytes);
	}
}

int helper_set_find(const struct helper_set *set, const struct helper_file *helper)
{
	for (size_t i = 0; helper && i < set->count; i++)
		if (helper_same(&set->file[i], helper))
			return (int)i;
	return -1;
}

/*
 * The file in use is the only one that is known to work, so it stays. So do
 * newer ones: a module that finds the first file by itself offers a renewal at
 * every boot until that file fails, and storing each would wear the flash.
 */
bool helper_set_drop(struct helper_set *set, const struct helper_file *in_use)
{
	const int used = helper_set_find(set, in_use);

	if (set->count <= 2 || used == 0 || used == 1)
		return false;
	set->count--;
	memmove(&set->file[1], &set->file[2], (set->count - 1) * sizeof(set->file[0]));
	return true;
}

bool helper_set_add(struct helper_set *set, const struct helper_file *in_use,
		    const struct helper_file *renewal)
{
	if (helper_set_find(set, renewal) >= 0 ||
	    (set->count == ARRAY_SIZE(set->file) && !helper_set_drop(set, in_use)))
		return false;
	set->file[set->count++] = *renewal;
	return true;
}
