/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The guest's memory. QEMU keeps the first megabyte for a device tree. The suite
 * finds the addresses of the inputs in the symbol table.
 */
ENTRY(_start)

SECTIONS
{
	. = 0x40200000;
	.text : { *(.text*) }
	.rodata : { *(.rodata*) }
	. = ALIGN(4K);
	.data : { *(.data*) *(.got*) }
	.bss : { *(.bss*) }

	machine_stack_limit = 0x40300000;
	machine_stack_top = machine_stack_limit + 16K;

	machine_helper = 0x40400000;
	machine_policy = machine_helper + 128K;
	machine_model = machine_policy + 128K;
	machine_window = machine_model + 128K;
	machine_key_spec = machine_window + 128K;
	machine_scratch_bytes = machine_key_spec + 128K;
	machine_scratch = machine_scratch_bytes + 8;
}
