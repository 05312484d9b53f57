# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The kernel command line names the window "fresh" and pins helper.bin.

test_insmod_obeys_a_pin_on_the_kernel_command_line() {
	insert keys=user:app:32
	app_key_is app
	[ "$(cat "$SYS/pinned")" = 1 ]
	unload
	refused pin-mismatch 'helper file' fresh helper=pufkey/escrow.bin
}

test_insmod_cannot_lift_the_pin_or_move_the_window() {
	rejected 'differs from the pin' helper=pufkey/escrow.bin \
		"digest=$(cat /expected/escrow.digest)"
	rejected 'differs from the kernel command line' "$(window other)"
	rejected 'no raw reads' enroll=1
}

test_a_mount_over_proc_cmdline_does_not_hide_the_pin() {
	touch /tmp/empty
	mount --bind /tmp/empty /proc/cmdline
	rejected 'no raw reads' "$(window fresh)" enroll=1
	umount /proc/cmdline
}
