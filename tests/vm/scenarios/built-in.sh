# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# dts/bank.dts, in a kernel that has pufkey built in and loads no modules.

test_the_key_is_there_before_userspace_starts() {
	[ ! -e /proc/modules ]
	app_key_is app
	grep 'decoder: neon' "$SYS/message"
	keyctl add pufkey vault "new 32" @u
	find_key logon vault
}
