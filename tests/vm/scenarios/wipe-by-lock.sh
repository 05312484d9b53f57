# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The module stays locked, so this comes last in a boot.

test_the_switch_carries_out_a_wipe_that_was_put_off() {
	load residue wipe=1 helper=late.bin keys=user:app:32
	memory_holds read
	trigger lock
	wipe_is "done"
	memory_holds nothing
	cp /lib/firmware/pufkey/residue.bin /lib/firmware/late.bin
	fails_with 'not permitted' trigger enroll
	logged 'cannot enroll: the switch'
	trigger retry
	fails find_key user app
}
