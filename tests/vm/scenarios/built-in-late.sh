# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# As built-in.sh, with a pin and a wipe, and the helper file on the real root.

test_the_boot_script_has_a_built_in_driver_try_again() {
	state_is not-enrolled
	wipe_is held
	cp /lib/firmware/pufkey/helper.bin /lib/firmware/late.bin
	/usr/lib/pufkey/load
	app_key_is app
	wipe_is "done"
}
