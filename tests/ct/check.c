// SPDX-License-Identifier: GPL-2.0
/*
 * Runs under valgrind with the read marked undefined, so that memcheck reports
 * each branch or address that depends on it.
 *
 *   check [branch|address]     with a planted leak of that kind
 */
#include <err.h>
#include <pufkey/derive.h>
#include <pufkey/wava_list.h>
#include <stdio.h>
#include <stdlib.h>
#include <valgrind/memcheck.h>

#include "../support/core_self.h"
#include "../support/core_support.h"
#include "io/program.h"

#define FROZEN "tests/cli/frozen/"

/* The mark must have come through, or a clean run would prove nothing. */
static void expect_tainted(const u8 *secret)
{
	u8 undefined = 0;

	if (VALGRIND_GET_VBITS(secret, &undefined, 1) != 1 || !undefined)
		errx(PUFKEY_EXIT_NO, "the secret is not marked: is this valgrind?");
}

static void plant(const char *leak, u8 secret)
{
	static const char *const words[] = { "even", "odd" };

	if (!strcmp(leak, "branch") && secret & 1)
		puts("odd");
	if (!strcmp(leak, "address"))
		puts(words[secret & 1]);
}

static void reconstruct(enum pufkey_front_end front_end, unsigned int list_size,
			double noise, const u8 *root, const char *leak)
{
	static const struct pufkey_key_spec spec = { PUFKEY_KEY_LOGON, "disk", 64 };
	struct rig_device *device = rig_new(front_end, 1);
	u8 read[RIG_WINDOW_BYTES], key[64];
	struct pufkey_result result;
	bool recovered;

	device->plan.list_size = list_size;
	rig_enroll(device, root);
	rig_read(device, noise, read);
	VALGRIND_MAKE_MEM_UNDEFINED(read, sizeof(read));
	recovered = rig_boot(device, read, &result) == PUFKEY_OK;
	if (recovered != (noise < 0.1))
		errx(PUFKEY_EXIT_NO, "the wrong verdict at a noise of %g", noise);
	if (recovered) {
		pufkey_derive_key(device->hash, result.root, &spec, key);
		expect_tainted(key);
		plant(leak, key[0]);
	}
	rig_free(device);
}

static size_t load(const char *path, u8 *data, size_t room)
{
	FILE *file = fopen(path, "rb");
	size_t bytes;

	if (!file)
		err(PUFKEY_EXIT_NO, "%s", path);
	bytes = fread(data, 1, room, file);
	fclose(file);
	return bytes;
}

/* Format 2 has its own front ends and distance check, and a dither. */
static void reconstruct_frozen(const char *helper_path, const char *read_path)
{
	static u8 file[PUFKEY_HELPER_MAX_BYTES], model_file[1 << 16], read[4096];
	struct pufkey_hash *hash = pufkey_hash_new();
	struct pufkey_result result;
	struct pufkey_helper helper;
	struct pufkey_model model;
	void *scratch;

	if (pufkey_helper_parse(&helper, hash, file, load(helper_path, file, sizeof(file))) ||
	    pufkey_model_parse(&model, hash, model_file,
			       load(FROZEN "fleet.model", model_file, sizeof(model_file))) ||
	    load(read_path, read, sizeof(read)) < helper.offset_bytes + helper.window_bytes)
		errx(PUFKEY_EXIT_NO, "%s or its inputs are damaged", helper_path);
	VALGRIND_MAKE_MEM_UNDEFINED(read, sizeof(read));
	scratch = pufkey_alloc(pufkey_reconstruct_bytes(&helper), 1);
	if (pufkey_reconstruct(&helper, &model, hash, read + helper.offset_bytes, scratch, &result))
		errx(PUFKEY_EXIT_NO, "%s gives no key", helper_path);
	expect_tainted(result.root);
	pufkey_free(scratch);
	pufkey_hash_free(hash);
}

/* A first boot, a boot that is due for renewal, that renewal, and a cleared window. */
static void enroll_and_renew(void)
{
	static u8 file[sizeof(struct pufkey_policy_file)], first[4096], aged[4096], zeros[4096];
	struct self_device *device = self_new(file, load(FROZEN "self/fleet.policy", file, sizeof(file)));
	struct pufkey_result result, renewed;

	load(FROZEN "format2/memory.read", first, sizeof(first));
	load(FROZEN "self/aged.read", aged, sizeof(aged));
	VALGRIND_MAKE_MEM_UNDEFINED(first, sizeof(first));
	VALGRIND_MAKE_MEM_UNDEFINED(aged, sizeof(aged));
	VALGRIND_MAKE_MEM_UNDEFINED(zeros, sizeof(zeros));
	VALGRIND_MAKE_MEM_UNDEFINED(device->seed, sizeof(device->seed));
	if (self_enroll(device, first, NULL, &result) || self_boot(device, aged, &result) ||
	    self_enroll(device, aged, result.root, &renewed))
		errx(PUFKEY_EXIT_NO, "the frozen reads do not enroll and renew");
	expect_tainted(renewed.root);
	expect_tainted((const u8 *)&result.renewal_due);
	if (self_enroll(device, zeros, NULL, &result) != PUFKEY_OVERWRITTEN)
		errx(PUFKEY_EXIT_NO, "a cleared window is not refused");
	self_free(device);
}

/* Each memory takes other branches of a backend's code. */
static void decode(enum pufkey_backend backend, unsigned int memory)
{
	u8 list[6][PUFKEY_MAX_SECRET_BYTES];
	struct pufkey_soft soft[128];
	struct pufkey_code code;
	struct pufkey_wava *wava;
	void *scratch;
	u64 seed = 1;

	rig_code(&code, memory, ARRAY_SIZE(soft));
	rig_transmit(&code, &seed, 0.05, list[0], soft);
	VALGRIND_MAKE_MEM_UNDEFINED(soft, sizeof(soft));
	scratch = pufkey_alloc(pufkey_wava_bytes(&code, ARRAY_SIZE(list)), 1);
	wava = pufkey_wava_init(scratch, &code, ARRAY_SIZE(list), backend);
	pufkey_wava_decode(wava, soft, list[0]);
	pufkey_wava_runners_up(wava, list + 1);
	for (size_t i = 0; i < ARRAY_SIZE(list); i++)
		expect_tainted(list[i]);
	pufkey_free(scratch);
}

int main(int argc, char **argv)
{
	static const unsigned int memories[] = { 6, 8, 10, 12 };
	static const u8 root[PUFKEY_ROOT_BYTES] = { 1 };

	reconstruct(PUFKEY_FRONT_PAIRS, 1, 0.02, NULL, argc > 1 ? argv[1] : "");
	if (argc > 1)
		return 0;
	reconstruct(PUFKEY_FRONT_PAIRS, 1, 0.3, NULL, "");
	reconstruct(PUFKEY_FRONT_CELLS, 16, 0.01, root, "");
	reconstruct(PUFKEY_FRONT_COUNTS, 1, 0, NULL, "");
	reconstruct_frozen(FROZEN "format2/pairs.helper", FROZEN "format2/memory.read");
	reconstruct_frozen(FROZEN "format2/layers-chosen.helper", FROZEN "format2/memory.read");
	reconstruct_frozen(FROZEN "format2/counts.helper", FROZEN "counts.read");
	enroll_and_renew();

	for (int backend = 0; backend < PUFKEY_BACKEND_COUNT; backend++) {
		if (!pufkey_backend_usable(backend))
			continue;
		for (size_t i = 0; i < ARRAY_SIZE(memories); i++)
			decode(backend, memories[i]);
		printf("%s ", pufkey_backend_name(backend));
	}
	return 0;
}
