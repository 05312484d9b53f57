# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Wiping, and a helper file that is not there. Each test uses up a window.

test_wiping_gives_the_keys_once() {
	load wiped-1 wipe=1 keys=user:app:32
	app_key_is app
	wipe_is "done"
	fails_with 'already in progress' trigger retry
	unload
	was_wiped wiped-1
}

test_a_bad_helper_file_does_not_put_the_wipe_off() {
	refused damaged-helper backup wiped-2 wipe=1 helper=pufkey/flip-body.bin
	was_wiped wiped-2
}

test_a_new_board_keeps_its_read_for_the_capture() {
	load fresh wipe=1 helper=none
	wipe_is pending
	unload
	load fresh wipe=1 enroll=1
	cmp "$SYS/raw" /reads/fresh
}

test_a_retry_wipes_although_the_file_is_still_missing() {
	load wiped-3 wipe=1 helper=none
	fails_with 'not permitted' guest-tool without-cap "$CAP_SYS_ADMIN" \
		/bin/sh -c "echo 1 >$SYS/retry"
	trigger retry
	state_is not-enrolled
	wipe_is "done"
	unload
	was_wiped wiped-3
}

test_under_a_pin_a_deleted_helper_file_does_not_save_the_window() {
	load wiped-4 wipe=1 helper=none "digest=$(cat /expected/helper.digest)"
	wipe_is held
	unload
	was_wiped wiped-4
}

test_under_a_pin_the_held_read_serves_one_retry() {
	load wiped-5 wipe=1 helper=held.bin keys=user:app:32 \
		"digest=$(cat /expected/helper.digest)"
	state_is not-enrolled
	cp /lib/firmware/pufkey/helper.bin /lib/firmware/held.bin
	trigger retry
	app_key_is app
	wipe_is "done"
	unload
	was_wiped wiped-5
}

test_a_wipe_can_be_asked_for_later() {
	load wiped-12 keys=user:app:32
	wipe_is none
	fails_with 'not permitted' guest-tool without-cap "$CAP_SYS_ADMIN" \
		/bin/sh -c "echo 1 >$SYS/wipe"
	trigger wipe
	wipe_is "done"
	app_key_is app
	unload
	was_wiped wiped-12
	insert
	fails_with 'No such device' trigger wipe
}
