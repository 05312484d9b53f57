/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Start-up for a Cortex-A7 on QEMU's "virt" machine. The MMU and the floating-
 * point unit stay off, and unaligned accesses fault, as in early firmware. Any
 * fault powers the machine off before the guest can say that it passed.
 */
#define SCTLR_ALIGNMENT_CHECK	2
#define PSCI_SYSTEM_OFF		0x84000008
#define UART_DATA		0x09000000
#define UART_CONTROL		0x30
#define UART_TRANSMIT		0x101

#define FUNCTION(name)		.global name; .type name, %function; name:

	.syntax unified
	.arm
	.text

	.balign 32
vectors:
	.rept 8
	b	power_off
	.endr

/* QEMU's memory starts out zeroed, so .bss needs no clearing. */
FUNCTION(_start)
	adr	r0, vectors
	mcr	p15, 0, r0, c12, c0, 0		/* VBAR */
	mrc	p15, 0, r0, c1, c0, 0		/* SCTLR */
	orr	r0, r0, #SCTLR_ALIGNMENT_CHECK
	mcr	p15, 0, r0, c1, c0, 0
	isb
	ldr	r0, =UART_DATA
	ldr	r1, =UART_TRANSMIT
	str	r1, [r0, #UART_CONTROL]
	ldr	sp, =machine_stack_top
	bl	guest_main
power_off:
	ldr	r0, =PSCI_SYSTEM_OFF
	hvc	#0
	b	.

FUNCTION(machine_putc)
	ldr	r1, =UART_DATA
	str	r0, [r1]
	bx	lr

FUNCTION(machine_stack_pointer)
	mov	r0, sp
	bx	lr

/* Debian builds BearSSL with hardening, which needs these from a C library. */
FUNCTION(__memcpy_chk)
	cmp	r2, r3
	bhi	power_off
	b	memcpy

FUNCTION(__stack_chk_fail)
	b	power_off

	.data
	.balign 4
	.global __stack_chk_guard
__stack_chk_guard:
	.word	0xff0a0000

	.section .note.GNU-stack, "", %progbits
