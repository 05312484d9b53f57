# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The host searches the memory that the panic leaves. This comes last in a boot.

test_the_root_is_in_memory_until_the_panic() {
	load residue helper=pufkey/residue.bin keys=user:app:32 hold_root=1
	memory_holds read root app-key
	touch /tmp/crash
}
