/* SPDX-License-Identifier: GPL-2.0 */
/*
 * libpufkey: assess, enroll and verify the PUFs of devices.
 *
 * The library works on memory. It opens no file, prints nothing and never ends
 * the program. It wipes all memory that it frees. Any number of threads may use
 * it, and may share a handle as long as each passes it as const.
 */
#ifndef LIBPUFKEY_H
#define LIBPUFKEY_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LIBPUFKEY_MAX_KEY_BYTES 512

/*
 * The names of the settings, which libpufkey(3) explains. Use these constants and not
 * the strings, so that a misspelt name does not compile.
 *
 * For libpufkey_settings_set():
 */
#define LIBPUFKEY_SETTING_BASE			"base"
#define LIBPUFKEY_SETTING_CHIPS			"chips"
#define LIBPUFKEY_SETTING_COPIES		"copies"
#define LIBPUFKEY_SETTING_ENDIAN		"endian"
#define LIBPUFKEY_SETTING_FORMAT		"format"
#define LIBPUFKEY_SETTING_FRONT_END		"front-end"
#define LIBPUFKEY_SETTING_LENGTH		"length"
#define LIBPUFKEY_SETTING_MAX_BYTES		"max-bytes"
#define LIBPUFKEY_SETTING_NOISE			"noise"
#define LIBPUFKEY_SETTING_OFFSET		"offset"
#define LIBPUFKEY_SETTING_OLD_WINDOW		"old-window"
#define LIBPUFKEY_SETTING_PLOT			"plot"
#define LIBPUFKEY_SETTING_PROFILE		"profile"
#define LIBPUFKEY_SETTING_REUSE_CELLS		"reuse-cells"
#define LIBPUFKEY_SETTING_SALT			"salt"
#define LIBPUFKEY_SETTING_SELF_ENROLL		"self-enroll"
#define LIBPUFKEY_SETTING_STRENGTH		"strength"
#define LIBPUFKEY_SETTING_WINDOW		"window"

/* For libpufkey_settings_load(): */
#define LIBPUFKEY_SETTING_CODE			"code"
#define LIBPUFKEY_SETTING_MODEL			"model"
#define LIBPUFKEY_SETTING_OLD_MODEL		"old-model"
#define LIBPUFKEY_SETTING_OTHERS		"others"
#define LIBPUFKEY_SETTING_POLICY		"policy"
#define LIBPUFKEY_SETTING_REPLACES		"replaces"
#define LIBPUFKEY_SETTING_SECRET		"secret"

/* The names of the parts of reports, for libpufkey_report_part() and its like. */
#define LIBPUFKEY_FIELD_ADDRESS			"address"
#define LIBPUFKEY_FIELD_AGREEMENT		"agreement"
#define LIBPUFKEY_FIELD_BETWEEN_CHIPS		"between_chips"
#define LIBPUFKEY_FIELD_BOARDS			"boards"
#define LIBPUFKEY_FIELD_BYTES			"bytes"
#define LIBPUFKEY_FIELD_CHIPS			"chips"
#define LIBPUFKEY_FIELD_CHOSEN_ROOT		"chosen_root"
#define LIBPUFKEY_FIELD_COEFFICIENTS		"coefficients"
#define LIBPUFKEY_FIELD_COMMON			"common"
#define LIBPUFKEY_FIELD_COMMON_BY_CHANCE	"common_by_chance"
#define LIBPUFKEY_FIELD_COMMON_GUESS_LIMIT	"common_guess_limit"
#define LIBPUFKEY_FIELD_COMPARED_BITS		"compared_bits"
#define LIBPUFKEY_FIELD_CORRELATED_COEFFICIENTS	"correlated_coefficients"
#define LIBPUFKEY_FIELD_DESIGN_NOISE		"design_noise"
#define LIBPUFKEY_FIELD_DEVICE_ID		"device_id"
#define LIBPUFKEY_FIELD_DIGEST			"digest"
#define LIBPUFKEY_FIELD_DISTANCE		"distance"
#define LIBPUFKEY_FIELD_DISTANCE_BY_CHANCE	"distance_by_chance"
#define LIBPUFKEY_FIELD_DISTORTION		"distortion"
#define LIBPUFKEY_FIELD_DISTORTION_BITS		"distortion_bits"
#define LIBPUFKEY_FIELD_ENROLLED		"enrolled"
#define LIBPUFKEY_FIELD_ENROLLMENT		"enrollment"
#define LIBPUFKEY_FIELD_ENTROPY_LOSS_BITS	"entropy_loss_bits"
#define LIBPUFKEY_FIELD_EVIDENCE_BYTES		"evidence_bytes"
#define LIBPUFKEY_FIELD_FAILURE_RATE		"failure_rate"
#define LIBPUFKEY_FIELD_FAULTS			"faults"
#define LIBPUFKEY_FIELD_FILE			"file"
#define LIBPUFKEY_FIELD_FILE_BYTES		"file_bytes"
#define LIBPUFKEY_FIELD_FINDINGS		"findings"
#define LIBPUFKEY_FIELD_FORMAT_VERSION		"format_version"
#define LIBPUFKEY_FIELD_FRONT_END		"front_end"
#define LIBPUFKEY_FIELD_GENERATORS		"generators"
#define LIBPUFKEY_FIELD_GUESS_RATE		"guess_rate"
#define LIBPUFKEY_FIELD_HEALTHY_BYTES		"healthy_bytes"
#define LIBPUFKEY_FIELD_HELPER_BITS		"helper_bits"
#define LIBPUFKEY_FIELD_HELPER_FILE_BYTES	"helper_file_bytes"
#define LIBPUFKEY_FIELD_KIND			"kind"
#define LIBPUFKEY_FIELD_LEAST_REGION_ONES	"least_region_ones"
#define LIBPUFKEY_FIELD_LEAST_STRENGTH_BITS	"least_strength_bits"
#define LIBPUFKEY_FIELD_LEVEL			"level"
#define LIBPUFKEY_FIELD_LIST_SIZE		"list_size"
#define LIBPUFKEY_FIELD_MARGIN_PERCENT		"margin_percent"
#define LIBPUFKEY_FIELD_MEASURED_NOISE		"measured_noise"
#define LIBPUFKEY_FIELD_MEMORY			"memory"
#define LIBPUFKEY_FIELD_MESSAGE			"message"
#define LIBPUFKEY_FIELD_MODEL_DIGEST		"model_digest"
#define LIBPUFKEY_FIELD_MODEL_ID		"model_id"
#define LIBPUFKEY_FIELD_MOST_REGION_ONES	"most_region_ones"
#define LIBPUFKEY_FIELD_NAME			"name"
#define LIBPUFKEY_FIELD_NOISE			"noise"
#define LIBPUFKEY_FIELD_NOISY_COEFFICIENTS	"noisy_coefficients"
#define LIBPUFKEY_FIELD_OFFSET_BYTES		"offset_bytes"
#define LIBPUFKEY_FIELD_ONES			"ones"
#define LIBPUFKEY_FIELD_OSCILLATORS		"oscillators"
#define LIBPUFKEY_FIELD_OWN_GUESS_RATE		"own_guess_rate"
#define LIBPUFKEY_FIELD_PAIR_DISTANCE_BITS	"pair_distance_bits"
#define LIBPUFKEY_FIELD_PHYS			"phys"
#define LIBPUFKEY_FIELD_PLOT			"plot"
#define LIBPUFKEY_FIELD_POLICY_VERSION		"policy_version"
#define LIBPUFKEY_FIELD_POSITION_ONES		"position_ones"
#define LIBPUFKEY_FIELD_PROFILE			"profile"
#define LIBPUFKEY_FIELD_PUF_BITS		"puf_bits"
#define LIBPUFKEY_FIELD_RARER_SHARE		"rarer_share"
#define LIBPUFKEY_FIELD_READS			"reads"
#define LIBPUFKEY_FIELD_READS_REFUSED		"reads_refused"
#define LIBPUFKEY_FIELD_READS_TRIED		"reads_tried"
#define LIBPUFKEY_FIELD_READS_USED		"reads_used"
#define LIBPUFKEY_FIELD_REGIONS			"regions"
#define LIBPUFKEY_FIELD_RESERVE_NOISE		"reserve_noise"
#define LIBPUFKEY_FIELD_RESERVE_RARER_SHARE	"reserve_rarer_share"
#define LIBPUFKEY_FIELD_SECRET_BITS		"secret_bits"
#define LIBPUFKEY_FIELD_SELF_ENROLL		"self_enroll"
#define LIBPUFKEY_FIELD_STABLE			"stable"
#define LIBPUFKEY_FIELD_STATE			"state"
#define LIBPUFKEY_FIELD_STRENGTH_BITS		"strength_bits"
#define LIBPUFKEY_FIELD_STRENGTH_CONFIRMED	"strength_confirmed"
#define LIBPUFKEY_FIELD_STRENGTH_METHOD		"strength_method"
#define LIBPUFKEY_FIELD_STRENGTH_WITH_MORE_BITS	"strength_with_more_bits"
#define LIBPUFKEY_FIELD_STRONGEST_CORRELATION	"strongest_correlation"
#define LIBPUFKEY_FIELD_STRONGEST_LAG_BITS	"strongest_lag_bits"
#define LIBPUFKEY_FIELD_SYSTEMATIC_COEFFICIENTS	"systematic_coefficients"
#define LIBPUFKEY_FIELD_TEMPLATE		"template"
#define LIBPUFKEY_FIELD_TEXT			"text"
#define LIBPUFKEY_FIELD_USABLE			"usable"
#define LIBPUFKEY_FIELD_USABLE_COEFFICIENTS	"usable_coefficients"
#define LIBPUFKEY_FIELD_VERDICT			"verdict"
#define LIBPUFKEY_FIELD_WINDOW_BYTES		"window_bytes"

/**
 * enum libpufkey_result - how a call ended
 * @LIBPUFKEY_OK: It succeeded. The report may still hold warnings.
 * @LIBPUFKEY_REFUSED: The answer is no: the reads make no sound key, or do not
 *	give the key back.
 * @LIBPUFKEY_BAD_INPUT: A dump or a file is damaged, missing or unsuitable.
 * @LIBPUFKEY_BAD_SETTING: A setting is unknown, has a wrong value, or
 *	contradicts another.
 * @LIBPUFKEY_NO_MEMORY: Nothing was changed, and there is no report.
 *
 * Each function that returns this takes a last argument @report. Unless that is
 * NULL, it receives a report whose findings give the cause and the next step.
 * The caller frees it, whatever the result.
 */
enum libpufkey_result {
	LIBPUFKEY_OK,
	LIBPUFKEY_REFUSED,
	LIBPUFKEY_BAD_INPUT,
	LIBPUFKEY_BAD_SETTING,
	LIBPUFKEY_NO_MEMORY,
};

struct libpufkey_settings;
struct libpufkey_reads;
struct libpufkey_helper;
struct libpufkey_report;

/**
 * libpufkey_version() - the version of the library that is running
 *
 * Return: A constant string such as "0.1.0".
 */
const char *libpufkey_version(void);

/**
 * libpufkey_settings_new() - make settings, all at their defaults
 *
 * Functions that take const settings also take NULL, for the defaults.
 *
 * Return: The settings, or NULL if there is no memory.
 */
struct libpufkey_settings *libpufkey_settings_new(void);

/**
 * libpufkey_settings_set() - change a setting that is a word or a number
 * @settings: the settings
 * @name: such as %LIBPUFKEY_SETTING_NOISE; the constants above list them all
 * @value: such as "0.2", "0x938000+4096" or "yes"
 * @report: see &enum libpufkey_result
 *
 * Return: %LIBPUFKEY_OK, %LIBPUFKEY_BAD_SETTING or %LIBPUFKEY_NO_MEMORY.
 */
enum libpufkey_result libpufkey_settings_set(struct libpufkey_settings *settings,
					     const char *name, const char *value,
					     struct libpufkey_report **report);

/**
 * libpufkey_settings_load() - change a setting that is the contents of a file
 * @settings: the settings
 * @name: "model", "old-model", "code", "policy", "secret", "replaces" or "others"
 * @label: what messages call the file
 * @data: its contents, which are copied
 * @bytes: their length
 * @report: describes a model or a policy
 *
 * Return: How it ended. A malformed or weak secret is %LIBPUFKEY_REFUSED.
 */
enum libpufkey_result libpufkey_settings_load(struct libpufkey_settings *settings,
					      const char *name, const char *label,
					      const void *data, size_t bytes,
					      struct libpufkey_report **report);

/**
 * libpufkey_settings_progress() - ask to be told how far long work has come
 * @settings: the settings
 * @show: called now and then by libpufkey_assess() and libpufkey_make_policy(), in
 *	their thread, with the step in words and how much of it is done; or NULL.
 *	It must not call the library.
 * @context: passed to @show
 */
void libpufkey_settings_progress(struct libpufkey_settings *settings,
				 void (*show)(void *context, const char *step, size_t done,
					      size_t total),
				 void *context);

/**
 * libpufkey_settings_free() - wipe and free settings
 * @settings: the settings, or NULL
 */
void libpufkey_settings_free(struct libpufkey_settings *settings);

/**
 * libpufkey_reads_new() - make an empty list of reads
 *
 * Return: The list, or NULL if there is no memory.
 */
struct libpufkey_reads *libpufkey_reads_new(void);

/**
 * libpufkey_reads_add() - add the read in a dump, or the samples in a table
 * @reads: the list; a failure leaves it as it was
 * @chip: any number that stands for the chip, whose reads are added in a row.
 *	Only libpufkey_assess() and the makers of models and policies look at it.
 * @label: what messages call the dump
 * @data: raw bytes, or text in any of the dump formats; it is copied
 * @bytes: its length
 * @settings: for "format" and "endian"
 * @report: see &enum libpufkey_result
 *
 * Return: %LIBPUFKEY_OK, %LIBPUFKEY_BAD_INPUT or %LIBPUFKEY_NO_MEMORY.
 */
enum libpufkey_result libpufkey_reads_add(struct libpufkey_reads *reads, size_t chip,
					  const char *label, const void *data, size_t bytes,
					  const struct libpufkey_settings *settings,
					  struct libpufkey_report **report);

/**
 * libpufkey_reads_free() - wipe and free a list of reads
 * @reads: the list, or NULL
 */
void libpufkey_reads_free(struct libpufkey_reads *reads);

/**
 * libpufkey_helper_open() - check a helper file, and describe it
 * @helper: receives the handle, or NULL after a failure
 * @label: what messages call the file
 * @data: its contents, which are copied
 * @bytes: their length
 * @report: has "digest", "profile", "front_end" and the file's other fields
 *
 * Return: %LIBPUFKEY_OK, %LIBPUFKEY_BAD_INPUT or %LIBPUFKEY_NO_MEMORY.
 */
enum libpufkey_result libpufkey_helper_open(struct libpufkey_helper **helper,
					    const char *label, const void *data, size_t bytes,
					    struct libpufkey_report **report);

/**
 * libpufkey_helper_free() - free a helper file's handle
 * @helper: the handle, or NULL
 */
void libpufkey_helper_free(struct libpufkey_helper *helper);

/**
 * libpufkey_assess() - tell whether reads are of a usable PUF, and how good
 * @reads: of one chip or of several
 * @settings: those that enrollment would have, and "chips" and "plot"
 * @report: has "usable", a list "chips", and "between_chips"
 *
 * Return: %LIBPUFKEY_OK if every chip would enroll and no two are alike.
 */
enum libpufkey_result libpufkey_assess(const struct libpufkey_reads *reads,
				       const struct libpufkey_settings *settings,
				       struct libpufkey_report **report);

/**
 * libpufkey_enroll() - make a device's helper file
 * @reads: of one chip, each after a power cycle
 * @settings: ring-oscillator counts need "model"
 * @report: has the helper file as "file", and "device_id", "strength_bits",
 *	"failure_rate" and more. Look at its warnings too.
 *
 * Return: %LIBPUFKEY_OK once the file has given the key back from every read.
 */
enum libpufkey_result libpufkey_enroll(const struct libpufkey_reads *reads,
				       const struct libpufkey_settings *settings,
				       struct libpufkey_report **report);

/**
 * libpufkey_reenroll() - make a new helper file that gives the same keys
 * @old: the present helper file; at least one of the reads must give its key
 * @reads: of that chip
 * @settings: as for enrollment, and "old-model", "old-window" and "reuse-cells"
 * @report: as from libpufkey_enroll()
 *
 * Two helper files for the same cells give the keys away, so the new one takes
 * other cells. It warns if the defaults are weaker than the old file was.
 *
 * Return: How it ended.
 */
enum libpufkey_result libpufkey_reenroll(const struct libpufkey_helper *old,
					 const struct libpufkey_reads *reads,
					 const struct libpufkey_settings *settings,
					 struct libpufkey_report **report);

/**
 * libpufkey_verify() - check that reads give the key
 * @helper: the device's helper file
 * @reads: the reads to try
 * @settings: for "model", "policy", "base" and "window"
 * @report: has a list "reads", each with a "name", a "state" that is "ok" or
 *	the module's word for the failure, "distance" and "margin_percent"
 *
 * Return: %LIBPUFKEY_OK only if every read gives the key.
 */
enum libpufkey_result libpufkey_verify(const struct libpufkey_helper *helper,
				       const struct libpufkey_reads *reads,
				       const struct libpufkey_settings *settings,
				       struct libpufkey_report **report);

/**
 * libpufkey_derive() - compute a key, as the module does
 * @helper: the device's helper file
 * @reads: the first of these is used
 * @settings: for "model", "policy", "salt", "base" and "window"
 * @spec: TYPE:NAME:BYTES, such as "logon:disk:64"
 * @key: receives the key, or only zeros after a failure; the caller wipes it
 * @bytes: receives its length, or 0
 * @report: see &enum libpufkey_result
 *
 * Return: How it ended. A malformed @spec is %LIBPUFKEY_BAD_SETTING.
 */
enum libpufkey_result libpufkey_derive(const struct libpufkey_helper *helper,
				       const struct libpufkey_reads *reads,
				       const struct libpufkey_settings *settings,
				       const char *spec, uint8_t key[LIBPUFKEY_MAX_KEY_BYTES],
				       size_t *bytes, struct libpufkey_report **report);

/**
 * libpufkey_make_model() - learn what a design's ring oscillators have in common
 * @reads: the counts of 48 chips or more
 * @settings: for "offset" and "length"
 * @report: has the fleet model as "file"
 *
 * Return: How it ended.
 */
enum libpufkey_result libpufkey_make_model(const struct libpufkey_reads *reads,
					   const struct libpufkey_settings *settings,
					   struct libpufkey_report **report);

/**
 * libpufkey_make_policy() - fix the cells and the code for all boards of a design
 * @reads: of several boards
 * @settings: for "noise", "strength", "max-bytes", "self-enroll", "plot", "model" and
 *	the choice of cells
 * @report: has the policy as "file", the evidence for it, and any "plot"
 *
 * Return: How it ended. Boards that agree in the window are %LIBPUFKEY_REFUSED.
 */
enum libpufkey_result libpufkey_make_policy(const struct libpufkey_reads *reads,
					    const struct libpufkey_settings *settings,
					    struct libpufkey_report **report);

/**
 * enum libpufkey_type - what a part of a report is
 * @LIBPUFKEY_NONE: It is absent, or was not measured.
 * @LIBPUFKEY_BOOLEAN: It reads as the integer 0 or 1.
 * @LIBPUFKEY_INTEGER: A whole number.
 * @LIBPUFKEY_REAL: A share, a rate or a number of bits.
 * @LIBPUFKEY_TEXT: A string.
 * @LIBPUFKEY_DATA: The contents of a file.
 * @LIBPUFKEY_LIST: Parts without names.
 * @LIBPUFKEY_GROUP: Parts with names. A whole report is one.
 *
 * A report is a tree, with the names that the pufkey tool's JSON has. Later
 * versions may add to it. It holds no secret. The functions that read it accept
 * NULL for @report, and what they return lives until the whole is freed.
 */
enum libpufkey_type {
	LIBPUFKEY_NONE,
	LIBPUFKEY_BOOLEAN,
	LIBPUFKEY_INTEGER,
	LIBPUFKEY_REAL,
	LIBPUFKEY_TEXT,
	LIBPUFKEY_DATA,
	LIBPUFKEY_LIST,
	LIBPUFKEY_GROUP,
};

/**
 * libpufkey_report_part() - find a part of a group
 * @report: the group
 * @name: the part's name, or NULL for @report itself
 *
 * Return: The part, or NULL if there is none.
 */
const struct libpufkey_report *libpufkey_report_part(const struct libpufkey_report *report,
						     const char *name);

/**
 * libpufkey_report_at() - go through a list or a group
 * @report: the list or the group
 * @index: counts from 0
 *
 * Return: The part, or NULL past the last.
 */
const struct libpufkey_report *libpufkey_report_at(const struct libpufkey_report *report,
						   size_t index);

/**
 * libpufkey_report_name() - the name of a part
 * @report: the part
 *
 * Return: Its name in its group, or NULL.
 */
const char *libpufkey_report_name(const struct libpufkey_report *report);

/**
 * libpufkey_report_type() - the type of a part
 * @report: a group
 * @name: as for libpufkey_report_part()
 *
 * Return: The type.
 */
enum libpufkey_type libpufkey_report_type(const struct libpufkey_report *report,
					  const char *name);

/**
 * libpufkey_report_integer() - read an integer or a boolean
 * @report: a group
 * @name: as for libpufkey_report_part()
 *
 * Return: The value, or 0 for another type.
 */
uint64_t libpufkey_report_integer(const struct libpufkey_report *report, const char *name);

/**
 * libpufkey_report_real() - read a real number
 * @report: a group
 * @name: as for libpufkey_report_part()
 *
 * Return: The value, or NaN for another type.
 */
double libpufkey_report_real(const struct libpufkey_report *report, const char *name);

/**
 * libpufkey_report_text() - read a string
 * @report: a group
 * @name: as for libpufkey_report_part()
 *
 * Return: The string, or NULL for another type.
 */
const char *libpufkey_report_text(const struct libpufkey_report *report, const char *name);

/**
 * libpufkey_report_data() - read the contents of a file
 * @report: a group
 * @name: as for libpufkey_report_part()
 * @bytes: receives the length
 *
 * Return: The contents, or NULL for another type.
 */
const void *libpufkey_report_data(const struct libpufkey_report *report, const char *name,
				  size_t *bytes);

/**
 * libpufkey_report_free() - free a whole report
 * @report: the report, or NULL
 */
void libpufkey_report_free(struct libpufkey_report *report);

#ifdef __cplusplus
}
#endif

#endif
