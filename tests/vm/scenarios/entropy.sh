# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# For kernels with kprobes. The boot has a policy and provision.

# stirs PARAMETER...: loading gives the kernel's pool one hash.
stirs() {
	# shellcheck disable=SC2016
	probe 'p:stir add_device_randomness bytes=$arg2:u32 from=$stack0:symbol'
	insert "$@"
	traced
	[ "$(grep -c 'bytes=32 .*\[pufkey\]' /tmp/traced)" = 1 ]
}

test_a_first_boot_gives_the_hash_of_its_read_to_the_kernels_pool() {
	stirs helper=none
	state_is not-enrolled
}

test_so_does_every_later_boot() {
	stirs helper=pufkey/nested.bin
	state_is ready
}
