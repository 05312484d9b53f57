// SPDX-License-Identifier: GPL-2.0
/*
 * The helper parser, and reconstruction with whatever it accepts.
 *
 * $FIXTURES holds a read of each kind, the fleet model, and in genuine/ the
 * helper files enrolled for them. Those must give a key, and no others may.
 */
#include <glob.h>
#include <pufkey/reconstruct.h>
#include <stdio.h>

#include "fuzz.h"
#include "io/file.h"

#define MAX_GENUINE 16

struct blob {
	u8 *data;
	size_t bytes;
};

static struct blob memory, counters, model_file, genuine[MAX_GENUINE];
static struct pufkey_model model;
static struct pufkey_hash *hash;

static struct blob load(const char *path)
{
	struct pufkey_error error;
	struct blob blob;

	if (pufkey_file_read(path, 1 << 20, &blob.data, &blob.bytes, &error))
		errx(1, "%s", error.text);
	return blob;
}

static const char *fixture(const char *name)
{
	static char path[4096];
	const char *directory = getenv("FIXTURES");

	require(directory);
	snprintf(path, sizeof(path), "%s/%s", directory, name);
	return path;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer's signature */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	glob_t found;

	(void)argc;
	(void)argv;
	hash = pufkey_hash_new();
	require(hash);
	memory = load(fixture("memory"));
	counters = load(fixture("counters"));
	model_file = load(fixture("model"));
	require(!pufkey_model_parse(&model, hash, model_file.data, model_file.bytes));
	require(!glob(fixture("genuine/*"), 0, NULL, &found));
	require(found.gl_pathc <= MAX_GENUINE);
	for (size_t i = 0; i < found.gl_pathc; i++)
		genuine[i] = load(found.gl_pathv[i]);
	globfree(&found);
	return 0;
}

static bool is_genuine(const u8 *file, size_t bytes)
{
	for (size_t i = 0; i < MAX_GENUINE; i++)
		if (genuine[i].bytes == bytes && !memcmp(genuine[i].data, file, bytes))
			return true;
	return false;
}

static bool is_zero(const u8 *data, size_t bytes)
{
	return !data[0] && !memcmp(data, data + 1, bytes - 1);
}

static enum pufkey_status reconstruct(const struct pufkey_helper *helper)
{
	const struct blob *read =
		helper->front_end == PUFKEY_FRONT_COUNTS ? &counters : &memory;
	const size_t scratch_bytes = pufkey_reconstruct_bytes(helper);
	u8 *scratch = pufkey_alloc(scratch_bytes, 1);
	u8 *window = pufkey_alloc(helper->window_bytes, 1);
	struct pufkey_result result;
	enum pufkey_status status;

	for (size_t i = 0; i < helper->window_bytes; i++)
		window[i] = read->data[(helper->offset_bytes + i) % read->bytes];
	memset(&result, 0xa5, sizeof(result));
	status = pufkey_reconstruct(helper, &model, hash, window, scratch, &result);
	require(is_zero(scratch, scratch_bytes));
	require(status == PUFKEY_OK || is_zero(result.root, sizeof(result.root)));
	pufkey_free(window);
	pufkey_free(scratch);
	return status;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t bytes)
{
	u8 *file = copy_of(data, bytes);
	struct pufkey_helper_header *header = (void *)file;
	struct pufkey_helper helper;
	enum pufkey_status status;

	require(pufkey_helper_length(file, bytes) <= bytes);
	pufkey_helper_parse(&helper, hash, file, bytes);
	if (bytes >= sizeof(*header)) {
		header->file_bytes = cpu_to_le16((u16)bytes);
		mend_check(hash, file, bytes);
		status = pufkey_helper_parse(&helper, hash, file, bytes);
		if (status == PUFKEY_OK)
			status = reconstruct(&helper);
		require((status == PUFKEY_OK) == is_genuine(file, bytes));
	}
	pufkey_free(file);
	return 0;
}
