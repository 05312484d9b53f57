/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_STACK_H
#define PUFKEY_STACK_H

/* Clears the stack below the caller, after a noinline callee held secrets. */
void pufkey_stack_wipe(void);

#endif
