// SPDX-License-Identifier: GPL-2.0
/* Fields may be added here, but never renamed or removed. */
#include "report.h"

#include <json-c/json.h>
#include <math.h>
#include <stdlib.h>

#include "lib/assess/faults.h"
#include "lib/board/board.h"
#include "status.h"

static void put_integer(struct json_object *to, const char *key, size_t value)
{
	json_object_object_add(to, key, json_object_new_int64((s64)value));
}

/* The address @offset bytes from @start, or null. */
static void put_address(struct json_object *to, const char *key, struct pufkey_address start,
			size_t offset)
{
	json_object_object_add(to, key,
			       start.known ? json_object_new_uint64(start.value + offset) : NULL);
}

static struct json_object *real(double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.4g", value);
	return json_object_new_double_s(value, text);
}

/* Null where it is negative, which stands for not measured. */
static void put_real(struct json_object *to, const char *key, double value)
{
	json_object_object_add(to, key, value < 0 ? NULL : real(value));
}

static void put_string(struct json_object *to, const char *key, const char *value)
{
	json_object_object_add(to, key, value ? json_object_new_string(value) : NULL);
}

static void put_boolean(struct json_object *to, const char *key, bool value)
{
	json_object_object_add(to, key, json_object_new_boolean(value));
}

static struct json_object *put_array(struct json_object *to, const char *key)
{
	struct json_object *array = json_object_new_array();

	json_object_object_add(to, key, array);
	return array;
}

static struct json_object *append_object(struct json_object *array)
{
	struct json_object *object = json_object_new_object();

	json_object_array_add(array, object);
	return object;
}

static void put_findings(struct json_object *to, const struct pufkey_findings *findings,
			 const char *refusal)
{
	struct json_object *array = put_array(to, "findings");

	for (size_t i = 0; i < findings->count; i++) {
		struct json_object *item = append_object(array);

		put_string(item, "level", pufkey_level_name(findings->finding[i].level, refusal));
		put_string(item, "kind", findings->finding[i].kind);
		put_string(item, "text", findings->finding[i].text);
	}
}

struct json_object *helper_json(const struct pufkey_helper *helper)
{
	const struct pufkey_code *code = &helper->code;
	struct json_object *to = json_object_new_object(), *generators;
	char text[2 * PUFKEY_DIGEST_BYTES + 1];

	put_integer(to, "format_version", helper->version);
	put_string(to, "profile", pufkey_profile_name(helper->profile));
	put_string(to, "front_end", front_end_name(helper->front_end));
	put_integer(to, "pair_distance_bits", helper->front_end == PUFKEY_FRONT_PAIRS ?
					      (size_t)1 << helper->pair_shift : 0);
	put_integer(to, "offset_bytes", helper->offset_bytes);
	put_integer(to, "window_bytes", helper->window_bytes);
	put_integer(to, "puf_bits", pufkey_code_puf_bits(code));
	put_integer(to, "secret_bits", code->steps);
	put_integer(to, "helper_bits", pufkey_code_helper_bits(code));
	put_integer(to, "memory", code->memory);
	generators = put_array(to, "generators");
	for (unsigned int i = 0; i < code->outputs; i++) {
		snprintf(text, sizeof(text), "%o", code->generators[i]);
		json_object_array_add(generators, json_object_new_string(text));
	}
	put_integer(to, "list_size", helper->list_size);
	put_real(to, "distortion", (double)helper->noise_floor / PUFKEY_NOISE_SCALE);
	put_real(to, "design_noise", design_noise(helper));
	put_boolean(to, "chosen_root", helper->padded_root);
	put_string(to, "model_id", !helper->model_id ? NULL :
		   hex(text, helper->model_id, PUFKEY_MODEL_ID_BYTES));
	put_integer(to, "file_bytes", helper->file_bytes);
	put_string(to, "digest", hex(text, helper->digest, sizeof(helper->digest)));
	return to;
}

static struct json_object *enrollment_json(const struct pufkey_enrollment *enrollment)
{
	const struct pufkey_plan *plan = &enrollment->plan;
	struct json_object *to = helper_json(&enrollment->helper);

	put_address(to, "phys", enrollment->address, 0);
	put_real(to, "design_noise", plan->channel.noise);
	put_real(to, "failure_rate", plan->failure_rate);
	put_real(to, "measured_noise", plan->measured_noise);
	put_integer(to, "margin_percent", enrollment->least_margin_percent);
	put_integer(to, "strength_bits", (size_t)enrollment->strength);
	put_string(to, "strength_method", plan->helper.model_id ?
					  COUNTS_STRENGTH_METHOD : STRENGTH_METHOD);
	put_real(to, "guess_rate", pufkey_odds_rate(&plan->odds));
	put_real(to, "entropy_loss_bits", pufkey_odds_loss(&plan->odds));
	put_integer(to, "reads_used", pufkey_enrollment_chip(enrollment)->count);
	return to;
}

struct json_object *outcome_json(const struct pufkey_enrollment *enrollment,
				 const struct pufkey_findings *findings)
{
	struct json_object *to = enrollment ? enrollment_json(enrollment) :
					      json_object_new_object();
	char text[2 * PUFKEY_ID_BYTES + 1];

	if (enrollment)
		put_string(to, "device_id", hex(text, enrollment->id, PUFKEY_ID_BYTES));
	put_boolean(to, "enrolled", enrollment);
	put_findings(to, findings, "refusal");
	return to;
}

static void append_region(struct json_object *array, const struct pufkey_chip *chip,
			  struct pufkey_run run, enum pufkey_fault fault)
{
	const size_t offset = pufkey_chip_offset(chip, run.first);
	struct json_object *item = append_object(array);

	put_integer(item, "offset_bytes", offset);
	put_address(item, "address", chip->address, offset);
	put_integer(item, "bytes", run.count * PUFKEY_BLOCK_BYTES);
	put_string(item, "state", pufkey_fault_name(fault));
}

static void put_summary(struct json_object *to, const struct pufkey_summary *summary,
			const struct pufkey_chip *chip)
{
	struct json_object *array;

	put_integer(to, "reads_used", chip->count);
	put_real(to, "ones", summary->ones);
	put_real(to, "noise", summary->noise);
	put_real(to, "stable", summary->stable);
	if (chip->signs)
		return;

	put_address(to, "address", chip->address, chip->start);
	put_integer(to, "bytes", chip->end - chip->start);
	put_integer(to, "healthy_bytes", summary->healthy_bytes);
	put_real(to, "least_region_ones", summary->least_region_ones);
	put_real(to, "most_region_ones", summary->most_region_ones);
	array = put_array(to, "position_ones");
	for (size_t p = 0; p < PUFKEY_WORD_POSITIONS; p++)
		json_object_array_add(array, real(summary->position_ones[p]));
	put_integer(to, "strongest_lag_bits", summary->strongest.bits);
	json_object_object_add(to, "strongest_correlation",
			       real(summary->strongest.correlation));
	array = put_array(to, "regions");
	for (struct pufkey_run run = {}; pufkey_chip_next_run(chip, &run);)
		append_region(array, chip, run, chip->block[run.first].fault);
	array = put_array(to, "faults");
	for (struct pufkey_flaw flaw = {}; pufkey_faults_next_flaw(chip, &flaw);)
		append_region(array, chip, flaw.run, flaw.fault);
}

static void put_verdict(struct json_object *to, const struct pufkey_verdict *verdict)
{
	struct json_object *trial = NULL;

	put_string(to, "name", verdict->set->name);
	put_boolean(to, "usable", verdict->usable);
	put_integer(to, "reads", verdict->set->count);
	if (verdict->chip)
		put_summary(to, &verdict->summary, verdict->chip);
	if (verdict->enrolled) {
		trial = enrollment_json(verdict->trial);
		/* Of a file that was never written. */
		json_object_object_del(trial, "digest");
	}
	json_object_object_add(to, "enrollment", trial);
	put_findings(to, &verdict->findings, "refusal");
}

struct json_object *assessment_json(const struct pufkey_assessment *assessment)
{
	const struct pufkey_fleet *fleet = &assessment->fleet;
	struct json_object *to = json_object_new_object(), *chips, *between = NULL;

	put_boolean(to, "usable", assessment->usable);
	put_string(to, "verdict", assessment->usable ? "usable" : "not usable");
	chips = put_array(to, "chips");
	for (size_t c = 0; c < assessment->chips; c++)
		put_verdict(append_object(chips), &assessment->verdict[c]);
	if (fleet->bytes) {
		between = json_object_new_object();
		put_integer(between, "bytes", fleet->bytes);
		put_real(between, "distance", fleet->distance);
		put_real(between, "distance_by_chance", fleet->distance_by_chance);
		put_real(between, "common", fleet->common);
		put_real(between, "common_by_chance", fleet->common_by_chance);
	}
	json_object_object_add(to, "between_chips", between);
	put_findings(to, &assessment->findings, "refusal");
	return to;
}

static void put_area(struct json_object *to, const char *start_key, const char *bytes_key,
		     struct pufkey_area area)
{
	put_address(to, start_key, (struct pufkey_address){ area.start, true }, 0);
	json_object_object_add(to, bytes_key, json_object_new_uint64(area.bytes));
}

static void put_regions(struct json_object *to, const char *key, const char *name_key,
			const struct pufkey_regions *regions)
{
	struct json_object *array = put_array(to, key);

	for (size_t i = 0; i < regions->count; i++) {
		struct json_object *item = append_object(array);

		put_area(item, "address", "bytes", regions->region[i].area);
		put_string(item, name_key, regions->region[i].name);
	}
}

static void put_binding(struct json_object *to, const struct pufkey_board *board)
{
	const struct pufkey_binding *binding = &board->binding;
	char window[48];

	snprintf(window, sizeof(window), "0x%" PRIx64 "+%" PRIu64, binding->window.start,
		 binding->window.bytes);
	put_area(to, "phys", "size", binding->window);
	put_string(to, "window", window);
	put_string(to, "bank", binding->bank ? binding->bank->name : NULL);
	json_object_object_add(to, "pool_bytes",
			       binding->bank ? json_object_new_uint64(board->pool_bytes) : NULL);
	put_address(to, "copy_to",
		    (struct pufkey_address){ binding->copy.start, binding->copy.bytes }, 0);
	put_string(to, "keys", binding->keys);
	put_integer(to, "strength_bits", board->strength_bits);
}

struct json_object *board_json(const struct pufkey_board *board, const char *steps,
			       const struct pufkey_findings *findings)
{
	struct json_object *to = json_object_new_object();

	put_boolean(to, "usable", steps);
	if (steps) {
		put_binding(to, board);
		put_string(to, "steps", steps);
	}
	if (board->reads) {
		put_integer(to, "reads_used", board->reads);
		put_area(to, "dump_address", "dump_bytes", board->dumped);
		put_regions(to, "written", "state", &board->written);
		json_object_object_add(to, "least_write_bytes", !board->least_write_bytes ? NULL :
				       json_object_new_uint64(board->least_write_bytes));
		if (board->compared)
			put_regions(to, "written_later", "state", &board->later);
		put_regions(to, "reserved", "node", &board->reserved);
	}
	put_findings(to, findings, "refusal");
	return to;
}

/* It is null unless @known. */
static void put_percent(struct json_object *to, const char *key, bool known, long value)
{
	json_object_object_add(to, key, known ? json_object_new_int64(value) : NULL);
}

struct json_object *status_json(const struct status *status, bool usable)
{
	struct json_object *to = json_object_new_object(), *keys;
	const char *margin = status->margin.text;
	struct value lines = status->keys;

	put_boolean(to, "usable", usable);
	put_string(to, "state", status->state.text);
	put_string(to, "id", *status->id.text ? status->id.text : NULL);
	put_string(to, "digest", *status->digest.text ? status->digest.text : NULL);
	put_boolean(to, "pinned", status->pinned);
	put_percent(to, "margin_percent", *margin, strtol(margin, NULL, 10));
	put_percent(to, "first_margin_percent", status->has_history, status->first_margin);
	put_percent(to, "latest_margin_percent", status->has_history, status->latest_margin);
	keys = put_array(to, "keys");
	for (char *rest = lines.text; rest && *rest;)
		json_object_array_add(keys, json_object_new_string(strsep(&rest, "\n")));
	put_findings(to, &status->findings, "problem");
	return to;
}

void print_json(struct json_object *object)
{
	puts(json_object_to_json_string_ext(object, JSON_C_TO_STRING_PRETTY |
						    JSON_C_TO_STRING_SPACED |
						    JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(object);
}
