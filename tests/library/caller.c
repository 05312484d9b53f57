// SPDX-License-Identifier: GPL-2.0
/*
 * Another program's view of the library: only its header, and the installed
 * shared object. Each step runs once as it should, and then again with each of
 * its allocations failing in turn.
 *
 *   caller STRIDE        in a directory that tests/library/suite has filled
 */
#include <err.h>
#include <libpufkey.h>
#include <openssl/crypto.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "failing_malloc.h"

#define FLEET 12

struct file {
	char data[1 << 15];
	size_t bytes;
};

static struct libpufkey_reads *chip, *stranger, *fleet, *counts;
static struct libpufkey_settings *settings;
static struct libpufkey_helper *helper, *counts_helper;
static struct file dump, table, helper_file, model, code, secret, key;
static struct libpufkey_report *report;

static void load(struct file *file, const char *name)
{
	FILE *from = fopen(name, "re");

	if (!from)
		err(2, "%s", name);
	file->bytes = fread(file->data, 1, sizeof(file->data), from);
	fclose(from);
}

static struct libpufkey_reads *reads_of(const char *prefix, size_t count, struct file *last)
{
	struct libpufkey_reads *reads = libpufkey_reads_new();

	for (size_t i = 1; i <= count; i++) {
		char name[32];

		snprintf(name, sizeof(name), "%s%zu", prefix, i);
		load(last, name);
		if (libpufkey_reads_add(reads, i, name, last->data, last->bytes, NULL, NULL))
			errx(2, "cannot add %s", name);
	}
	return reads;
}

static struct libpufkey_helper *helper_of(const char *name)
{
	struct libpufkey_helper *opened;

	load(&helper_file, name);
	if (libpufkey_helper_open(&opened, name, helper_file.data, helper_file.bytes, NULL))
		errx(2, "cannot open %s", name);
	return opened;
}

/* Does the report have a finding of @kind, whose text has @words and no flag? */
static bool finds(const char *kind, const char *words)
{
	const struct libpufkey_report *list = libpufkey_report_part(report, "findings"), *item;

	for (size_t i = 0; (item = libpufkey_report_at(list, i)); i++)
		if (!strcmp(libpufkey_report_text(item, "kind"), kind))
			return strstr(libpufkey_report_text(item, "text"), words) &&
			       !strstr(libpufkey_report_text(item, "text"), "--");
	return false;
}

static bool set(const char *name, const char *value)
{
	return !libpufkey_settings_set(settings, name, value, NULL);
}

static bool set_file(const char *name, const struct file *file)
{
	return !libpufkey_settings_load(settings, name, name, file->data, file->bytes, NULL);
}

static bool derives(const struct libpufkey_helper *from)
{
	uint8_t derived[LIBPUFKEY_MAX_KEY_BYTES];
	size_t bytes;

	if (libpufkey_derive(from, chip, NULL, "user:app:32", derived, &bytes, NULL)) {
		if (bytes || derived[0] || memcmp(derived, derived + 1, sizeof(derived) - 1) != 0)
			errx(1, "a failure left something in the key");
		return false;
	}
	if (bytes != key.bytes || memcmp(derived, key.data, bytes) != 0)
		errx(1, "a wrong key");
	return true;
}

static bool new_file_gives_the_key(void)
{
	struct libpufkey_helper *opened;
	size_t bytes;
	const void *file = libpufkey_report_data(report, "file", &bytes);
	const bool gives = !libpufkey_helper_open(&opened, "new", file, bytes, NULL) &&
			   derives(opened);

	libpufkey_helper_free(opened);
	return gives;
}

/* A failed addition must leave the list usable, and as it was. */
static bool adding_reads(void)
{
	struct libpufkey_reads *reads = libpufkey_reads_new();
	const struct libpufkey_report *list;
	size_t added = 0;
	bool verified;

	for (int i = 0; reads && i < 5; i++)
		added += !libpufkey_reads_add(reads, 0, "xxd", dump.data, dump.bytes, NULL, NULL);
	verified = reads && !libpufkey_verify(helper, reads, NULL, &report);
	list = libpufkey_report_part(report, "reads");
	if (verified && (!libpufkey_report_at(list, added - 1) || libpufkey_report_at(list, added)))
		errx(1, "the list does not hold the %zu reads that were added", added);
	libpufkey_reads_free(reads);
	return verified && added == 5;
}

static bool adding_a_table(void)
{
	struct libpufkey_reads *reads = libpufkey_reads_new();
	const bool good = reads && set_file("model", &model) &&
			  !libpufkey_reads_add(reads, 0, "csv", table.data, table.bytes, NULL, NULL) &&
			  !libpufkey_verify(counts_helper, reads, settings, &report);

	libpufkey_reads_free(reads);
	return good;
}

static bool deriving(void)
{
	return derives(helper);
}

static bool enrolling_with_a_secret(void)
{
	return set_file("secret", &secret) && !libpufkey_enroll(chip, settings, &report) &&
	       libpufkey_report_integer(report, "strength_bits") >= 128 && new_file_gives_the_key();
}

/* The parser of json-c 0.16 crashes if its strdup() fails. */
static bool enrolling_with_a_code(void)
{
	bool loaded;

	only_calloc_fails = 1;
	loaded = set_file("code", &code);
	only_calloc_fails = 0;
	return loaded && !libpufkey_enroll(chip, settings, &report) &&
	       !strcmp(libpufkey_report_text(report, "profile"), "custom");
}

static bool replacing_a_file_for_the_same_cells(void)
{
	return set_file("replaces", &helper_file) && !libpufkey_enroll(chip, settings, &report) &&
	       finds("reused-cells", "another 'offset'");
}

static bool reenrolling(void)
{
	return !libpufkey_reenroll(helper, chip, NULL, &report) &&
	       libpufkey_report_integer(report, "offset_bytes") &&
	       finds("weaker-than-before", "give 'noise'") && new_file_gives_the_key();
}

static bool reenrolling_without_fresh_cells(void)
{
	return set("length", "1024") &&
	       libpufkey_reenroll(helper, chip, settings, &report) == LIBPUFKEY_REFUSED &&
	       finds("no-fresh-cells", "'reuse-cells'");
}

static bool verifying_another_chip(void)
{
	return libpufkey_verify(helper, stranger, NULL, &report) == LIBPUFKEY_REFUSED &&
	       !strcmp(libpufkey_report_text(libpufkey_report_at(libpufkey_report_part(report,
										       "reads"),
								 0), "state"), "other-device");
}

static bool assessing(void)
{
	size_t bytes;

	return set("plot", "yes") && !libpufkey_assess(chip, settings, &report) &&
	       strstr(libpufkey_report_data(report, "plot", &bytes), "</svg>");
}

static bool making_a_model(void)
{
	size_t bytes;

	return !libpufkey_make_model(fleet, NULL, &report) &&
	       libpufkey_report_integer(report, "chips") == FLEET &&
	       libpufkey_report_data(report, "file", &bytes);
}

static bool enrolling_counts(void)
{
	return set_file("model", &model) && !libpufkey_enroll(counts, settings, &report);
}

static bool enrolling_counts_without_a_model(void)
{
	return libpufkey_enroll(counts, NULL, &report) == LIBPUFKEY_BAD_INPUT &&
	       finds("bad-input", "give 'model'");
}

static bool a_wrong_setting(void)
{
	return libpufkey_settings_set(settings, "colour", "red", NULL) == LIBPUFKEY_BAD_SETTING &&
	       libpufkey_settings_set(settings, "noise", "0.9", &report) == LIBPUFKEY_BAD_SETTING &&
	       finds("bad-setting", "'noise' cannot be '0.9'");
}

/* Returns whether @step had its right result. Either way it must leak nothing. */
static bool run(bool (*step)(void), long nth, bool *reached)
{
	bool right;

	allocations_until_failure = nth;
	settings = libpufkey_settings_new();
	right = settings && step();
	*reached = !allocations_until_failure;
	allocations_until_failure = 0;
	libpufkey_report_free(report);
	report = NULL;
	libpufkey_settings_free(settings);
	/* libcrypto keeps buffers for each thread's errors. */
	OPENSSL_thread_stop();
	return right;
}

static void test(const char *name, bool (*step)(void), long stride)
{
	long nth = 1, failures = 0, leaks = 0;
	bool reached, right = run(step, 0, &reached);

	for (; right && reached; nth += stride) {
		const long before = blocks_in_use;
		const bool finished = run(step, nth, &reached);

		failures += !finished;
		leaks += blocks_in_use != before;
		right = finished || reached;
	}
	printf("%sok - %s: %ld allocations, %ld calls failed cleanly, %ld leaked\n",
	       right && failures && !leaks ? "" : "not ", name, nth - stride - 1, failures, leaks);
}

#define TEST(step) test(#step, step, stride)

int main(int argc, char **argv)
{
	const long stride = argc > 1 ? strtol(argv[1], NULL, 10) : 1;

	setvbuf(stdout, NULL, _IONBF, 0);
	stranger = reads_of("other", 1, &dump);
	chip = reads_of("read", 3, &dump);
	fleet = reads_of("fleet", FLEET, &table);
	counts = reads_of("counts", 1, &table);
	counts_helper = helper_of("counts.helper");
	helper = helper_of("helper");
	load(&model, "model");
	load(&code, "code");
	load(&secret, "secret");
	load(&key, "key");

	TEST(adding_reads);
	TEST(adding_a_table);
	TEST(deriving);
	TEST(enrolling_with_a_secret);
	TEST(enrolling_with_a_code);
	TEST(replacing_a_file_for_the_same_cells);
	TEST(reenrolling);
	TEST(reenrolling_without_fresh_cells);
	TEST(verifying_another_chip);
	TEST(assessing);
	TEST(making_a_model);
	TEST(enrolling_counts);
	TEST(enrolling_counts_without_a_model);
	TEST(a_wrong_setting);
	return 0;
}
