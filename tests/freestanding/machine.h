/* SPDX-License-Identifier: GPL-2.0 */
/* What machine.S and machine.ld give the guest on QEMU's "virt" machine. */
#ifndef MACHINE_H
#define MACHINE_H

#include <pufkey/env.h>

/* A file that QEMU has loaded. Its data is unaligned on purpose. */
struct machine_file {
	u32 bytes;
	u8 unused;
	u8 data[];
};

extern const struct machine_file machine_helper, machine_policy, machine_model,
	machine_window, machine_key_spec;
extern const u32 machine_scratch_bytes;
extern u8 machine_scratch[];
extern u8 machine_stack_limit[];

void machine_putc(char c);
u8 *machine_stack_pointer(void);

/* The machine calls this, and powers off when it returns. */
void guest_main(void);

#endif
