// SPDX-License-Identifier: GPL-2.0
/*
 * Runs the example on the files that QEMU has loaded, and prints the key for the
 * suite to compare. Real firmware never prints a key.
 */
#include "example.h"
#include "machine.h"

#define PAINT		0xa5
/* The painting must stay clear of the frame of memset(), which does it. */
#define UNPAINTED_BYTES	64

static void print(const char *text)
{
	while (*text)
		machine_putc(*text++);
}

static void print_hex(const u8 *data, size_t bytes)
{
	for (size_t i = 0; i < 2 * bytes; i++)
		machine_putc("0123456789abcdef"[(data[i / 2] >> (i % 2 ? 0 : 4)) & 15]);
}

static void print_figure(const char *name, size_t value)
{
	size_t unit = 1;

	print(name);
	while (value / unit >= 10)
		unit *= 10;
	for (; unit; unit /= 10)
		machine_putc((char)('0' + value / unit % 10));
	print("\n");
}

/* How many of the first @bytes at @data equal @byte, up to the first that does not. */
static size_t leading(u8 byte, const u8 *data, size_t bytes)
{
	size_t count = 0;

	while (count < bytes && data[count] == byte)
		count++;
	return count;
}

/* The core may only zero the start of the scratch, and must leave the rest painted. */
static bool check_scratch(void)
{
	const size_t used = leading(0, machine_scratch, machine_scratch_bytes);
	const size_t rest = machine_scratch_bytes - used;

	print_figure("scratch ", used);
	return leading(PAINT, machine_scratch + used, rest) == rest;
}

static void print_outcome(const char *fault, const u8 *key, size_t bytes)
{
	if (fault && leading(0, key, bytes) == bytes) {
		print("refused ");
		print(fault);
	} else {
		print("key ");
		print_hex(key, bytes);
	}
	print("\n");
}

void guest_main(void)
{
	struct example_board board = {
		.helper = { machine_helper.data, machine_helper.bytes },
		.policy = { machine_policy.data, machine_policy.bytes },
		.model = { machine_model.data, machine_model.bytes },
		.window = { machine_window.data, machine_window.bytes },
		.scratch = machine_scratch,
		.scratch_bytes = machine_scratch_bytes,
	};
	const size_t room = (size_t)(machine_stack_pointer() - machine_stack_limit);
	u8 key[PUFKEY_MAX_KEY_BYTES] = { 0 };
	struct pufkey_key_spec spec;
	size_t stack_bytes;
	const char *fault;

	fault = pufkey_key_spec_parse(&spec, (const char *)machine_key_spec.data,
				      machine_key_spec.bytes);
	if (fault) {
		print(fault);
		return;
	}
	memset(machine_scratch, PAINT, machine_scratch_bytes);
	memset(machine_stack_limit, PAINT, room - UNPAINTED_BYTES);

	fault = example_derive_key(&board, &spec, key);
	stack_bytes = room - leading(PAINT, machine_stack_limit, room);
	example_wipe_stack();

	print_outcome(fault, key, spec.bytes);
	if (board.helper.data != machine_helper.data) {
		print("helper ");
		print_hex(board.helper.data, board.helper.bytes);
		print("\n");
	}
	print_figure("stack ", stack_bytes);
	if (!check_scratch())
		print("the scratch was not wiped\n");
	else if (stack_bytes > EXAMPLE_STACK_BYTES)
		print("the stack grew beyond the part that is wiped\n");
	else
		print("passed\n");
}
