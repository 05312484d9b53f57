# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# dts/registers.dts: counters, with the helper data and the pins in the node.

test_a_register_window_with_helper_data_in_the_device_tree() {
	insmod /pufkey.ko
	app_key_is counters
	is_expected counters.digest "$(cat "$SYS/digest")"
	keyctl add pufkey vault "new 32" @u
}

test_insmod_cannot_lift_the_pins_of_the_device_tree() {
	rejected 'differs from the pin' "digest=$(cat /expected/helper.digest)"
	rejected 'differs from the pin' "model_digest=$(cat /expected/helper.digest)"
	rejected 'no raw reads' enroll=1
	insert helper=pufkey/helper.bin
	no_key pin-mismatch 'helper file'
}
