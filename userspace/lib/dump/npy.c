// SPDX-License-Identifier: GPL-2.0
/*
 * NumPy's .npy files, with a row for each read. As in array.c, the widest value
 * gives the size of an element, since people keep bits and bytes in int64.
 */
#include <uapi/pufkey_helper.h>

#include "readers.h"
#include "table.h"

/* No array of reads has more axes than chips, conditions, reads, bytes and bits. */
#define MAX_AXES	5
#define SAVE_AGAIN	"; save it again with numpy.save()"

struct npy {
	const u8 *data;
	size_t axis[MAX_AXES], axes;	/* but for those of length 1 */
	size_t count, item_bytes;
	bool big_endian, is_signed, fortran;
};

/* Returns what follows @key in the header's dictionary. */
static struct span field(struct span header, const char *key)
{
	const char *at = span_find(header, key);

	header.at = at ? at + strlen(key) : header.end;
	while (span_peek(header) && strchr("'\": ", *header.at))
		header.at++;
	return header;
}

static bool parse_type(struct npy *npy, struct span type)
{
	u64 size;

	npy->big_endian = span_take(&type, ">");
	if (span_length(type) < 3 || !(npy->big_endian || span_take(&type, "<") || span_take(&type, "|")))
		return false;
	npy->is_signed = *type.at == 'i';
	if (!npy->is_signed && *type.at != 'u' && *type.at != 'b')
		return false;
	type.at++;
	if (!span_number(span_take_hex(&type), 10, &size) || size > sizeof(u64) || !size)
		return false;
	npy->item_bytes = (size_t)size;
	return true;
}

/* Fails unless the shape accounts for exactly @bytes. */
static bool parse_shape(struct npy *npy, struct span shape, size_t bytes)
{
	u64 length;

	npy->count = 1;
	if (!span_take(&shape, "("))
		return false;
	while (span_number(span_take_hex(&shape), 10, &length)) {
		if (!length || length > bytes / npy->count || npy->axes == MAX_AXES)
			return false;
		npy->count *= (size_t)length;
		if (length > 1)
			npy->axis[npy->axes++] = (size_t)length;
		span_skip(&shape, "L, ");
	}
	return span_take(&shape, ")") && npy->axes && (u64)npy->count * npy->item_bytes == bytes;
}

/* Element @index, counted with the last axis running fastest. */
static u64 element(const struct npy *npy, size_t index)
{
	const u64 sign = (u64)npy->is_signed << (8 * npy->item_bytes - 1);
	size_t at = npy->fortran ? 0 : index;

	for (size_t i = npy->axes; npy->fortran && i--; index /= npy->axis[i])
		at = at * npy->axis[i] + index % npy->axis[i];
	return (dump_load(npy->data + at * npy->item_bytes, npy->item_bytes, npy->big_endian) ^ sign) -
	       sign;
}

static int put_rows(struct dump *dump, const struct npy *npy)
{
	size_t row = npy->axis[npy->axes - 1], bits = 1;
	u64 least = ~0ULL, most = 0, byte = 0;

	for (size_t i = 0; i < npy->count; i++) {
		const u64 value = element(npy, i);
		const u64 size = npy->is_signed && value >> 63 ? ~value << 1 | 2 : value;

		least = size < least ? size : least;
		most = size > most ? size : most;
	}
	if (most != 1)
		for (bits = 8; bits < 64 && most >> bits;)
			bits *= 2;
	if (bits == 1 && row == 8 && npy->axes > 1)
		row *= npy->axis[npy->axes - 2];
	if (bits == 1 && row % 8)
		return dump_fail(dump, NULL, "rows of %zu bits do not fill their last byte" SAVE_AGAIN
				 ", with whole bytes in a row", row);
	if (!row || (row < npy->count && (u64)row * bits / 8 < PUFKEY_MIN_WINDOW_BYTES))
		return dump_fail(dump, NULL, "ambiguous: rows of %zu elements are too short to be reads"
				 SAVE_AGAIN ", flattened or with a row for each read", row);
	if (bits > 8 && !dump_endian_given(dump) && table_counts_alike((double)least, (double)most))
		return dump_fail(dump, NULL,
				 "ambiguous: the array may hold oscillator counts; save those as CSV, or give {endian} little or {endian} big for words of memory");
	if (bits > 8 && !dump_endian_given(dump) && npy->big_endian)
		return dump_fail(dump, NULL,
				 "ambiguous: the array's words are big-endian, but the board's may not be; give {endian} little or {endian} big");
	dump->reads = npy->count / row;
	for (size_t i = 0; i < npy->count; i++) {
		byte = bits == 1 ? byte << 1 | element(npy, i) : element(npy, i);
		if ((bits > 1 || i % 8 == 7) && dump_put_word(dump, byte, (bits + 7) / 8, dump->big_endian))
			return -1;
	}
	return 0;
}

int dump_npy(struct dump *dump, const u8 *file, size_t bytes)
{
	/* After the magic come a major and a minor version, and the header's length. */
	const size_t version_at = strlen(DUMP_NPY_MAGIC), length_at = version_at + 2;
	const u8 version = bytes > version_at ? file[version_at] : 0;
	const size_t start = length_at + (version == 1 ? sizeof(u16) : sizeof(u32));
	const u64 length = bytes < start ? 0 : dump_load(file + length_at, start - length_at, false);
	struct npy npy = {};
	struct span header;

	if (version < 1 || version > 3 || !length || length > bytes - start ||
	    memchr(file + start, 0, (size_t)length))
		return dump_fail(dump, NULL,
				 "this NumPy array has no whole header of version 1 to 3" SAVE_AGAIN);
	npy.data = file + start + length;
	header = (struct span){ (const char *)file + start, (const char *)npy.data };
	npy.fortran = span_peek(field(header, "fortran_order")) == 'T';
	if (!parse_type(&npy, field(header, "descr")))
		return dump_fail(dump, NULL,
				 "this NumPy array holds neither integers nor booleans; save memory with astype('uint8'), or counts as CSV");
	if (!parse_shape(&npy, field(header, "shape"), bytes - start - (size_t)length))
		return dump_fail(dump, NULL,
				 "this NumPy array is cut short, or its data does not fit its shape" SAVE_AGAIN);
	return put_rows(dump, &npy);
}
