// SPDX-License-Identifier: GPL-2.0
#include "board_report.h"

#include "json.h"
#include "text.h"

/* More lines than this for one list would bury the rest. */
#define MAX_REGION_LINES 12

static void print_regions(const char *label, const struct pufkey_regions *regions)
{
	if (!regions->count)
		printf(FIELD "nothing\n", label);
	for (size_t i = 0; i < regions->count && i < MAX_REGION_LINES; i++) {
		const struct pufkey_region *region = &regions->region[i];

		printf(FIELD "%s, %" PRIu64 " bytes", i ? "" : label,
		       pufkey_area_name(region->area).text, region->area.bytes);
		if (strcmp(region->name, "written") != 0)
			printf(": %s", region->name);
		putchar('\n');
	}
	if (regions->count > MAX_REGION_LINES)
		printf(FIELD "and %zu more, which --json lists\n", "",
		       regions->count - MAX_REGION_LINES);
}

void print_bank(const struct pufkey_board *board)
{
	if (!board->reads)
		return;
	printf("From %zu dump%s of %s:\n", board->reads,
	       board->reads == 1 ? "" : "s", pufkey_area_name(board->dumped).text);
	print_regions("written", &board->written);
	if (board->least_write_bytes)
		printf(FIELD "(a write of under %zu bytes can go unnoticed)\n", "",
		       board->least_write_bytes);
	if (board->compared)
		print_regions("and later", &board->later);
	print_regions("reserved", &board->reserved);
}

void print_binding(const struct pufkey_board *board)
{
	const struct pufkey_binding *binding = &board->binding;

	printf(FIELD "%s, %" PRIu64 " bytes; it enrolls with a strength of %u bits\n",
	       "window", pufkey_area_name(binding->window).text, binding->window.bytes,
	       board->strength_bits);
	if (binding->bank)
		printf(FIELD "%s, which keeps %" PRIu64 " bytes in one piece\n", "in",
		       binding->bank->name, board->pool_bytes);
	if (binding->copy.bytes)
		printf(FIELD "%s\n", "copied to", pufkey_area_name(binding->copy).text);
	printf(FIELD "%s\n", "keys", binding->keys);
}

static void put_area(struct json_object *to, const char *start_key, const char *bytes_key,
		     struct pufkey_area area)
{
	json_put_integer(to, start_key, true, area.start);
	json_put_integer(to, bytes_key, true, area.bytes);
}

static void put_regions(struct json_object *to, const char *key, const char *name_key,
			const struct pufkey_regions *regions)
{
	struct json_object *array = json_put_array(to, key);

	for (size_t i = 0; i < regions->count; i++) {
		struct json_object *item = json_append_group(array);

		put_area(item, "address", "bytes", regions->region[i].area);
		json_put_string(item, name_key, regions->region[i].name);
	}
}

static void put_binding(struct json_object *to, const struct pufkey_board *board)
{
	const struct pufkey_binding *binding = &board->binding;
	char window[48];

	snprintf(window, sizeof(window), "0x%" PRIx64 "+%" PRIu64, binding->window.start,
		 binding->window.bytes);
	put_area(to, "phys", "size", binding->window);
	json_put_string(to, "window", window);
	json_put_string(to, "bank", binding->bank ? binding->bank->name : NULL);
	json_put_integer(to, "pool_bytes", binding->bank, board->pool_bytes);
	json_put_integer(to, "copy_to", binding->copy.bytes, binding->copy.start);
	json_put_string(to, "keys", binding->keys);
	json_put_integer(to, "strength_bits", true, board->strength_bits);
}

struct json_object *board_json(const struct pufkey_board *board, const char *steps,
			       const struct pufkey_findings *findings)
{
	struct json_object *to = json_group();

	json_put_boolean(to, "usable", steps);
	if (steps) {
		put_binding(to, board);
		json_put_string(to, "steps", steps);
	}
	if (board->reads) {
		json_put_integer(to, "reads_used", true, board->reads);
		put_area(to, "dump_address", "dump_bytes", board->dumped);
		put_regions(to, "written", "state", &board->written);
		json_put_integer(to, "least_write_bytes", board->least_write_bytes,
				 board->least_write_bytes);
		if (board->compared)
			put_regions(to, "written_later", "state", &board->later);
		put_regions(to, "reserved", "node", &board->reserved);
	}
	json_put_findings(to, findings, "refusal");
	return to;
}
