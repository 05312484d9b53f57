# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Helper files that userspace hands to the loaded module.

test_a_second_copy_gives_the_keys_after_a_blank_and_a_damaged_one() {
	load fresh helper=none keys=user:app:32
	head -c 4096 /dev/zero >/tmp/blank
	fails_with 'key not available' hand_over /tmp/blank
	state_is not-enrolled
	fails_with 'key not available' hand_over flip-body.bin
	state_is damaged-helper
	fails_with 'key not available' hand_over replacement.bin
	fails find_key user app
	# With 100000 bytes of padding.
	cat /lib/firmware/pufkey/oversized.bin >"$SYS/helper"
	app_key_is app
	is_expected helper.digest "$(cat "$SYS/digest")"
}

test_keys_that_are_there_stay_as_they_are() {
	load fresh keys=user:app:32
	key=$(find_key user app)
	hand_over helper.bin
	fails_with 'already in progress' hand_over escrow.bin
	[ "$(find_key user app)" = "$key" ]
}

test_handing_over_takes_privilege_and_obeys_a_pin() {
	load fresh helper=none keys=user:app:32 "digest=$(cat /expected/helper.digest)"
	fails_with 'not permitted' guest-tool without-cap "$CAP_SYS_ADMIN" \
		/bin/sh -c "dd if=/lib/firmware/pufkey/helper.bin of=$SYS/helper bs=4096"
	fails hand_over escrow.bin
	state_is pin-mismatch
	hand_over helper.bin
	app_key_is app
}

test_a_read_that_waits_for_its_wipe_serves_a_second_copy() {
	load wiped-9 wipe=1 helper=none keys=user:app:32 "digest=$(cat /expected/helper.digest)"
	fails hand_over flip-body.bin
	wipe_is held
	hand_over helper.bin
	app_key_is app
	wipe_is "done"
}

test_that_wait_ends_with_a_retry_or_the_sixteenth_file() {
	load wiped-10 wipe=1 helper=none
	fails hand_over flip-body.bin
	trigger retry
	wipe_is "done"
	unload
	load wiped-11 wipe=1 helper=none
	for _ in $(seq 16); do
		wipe_is pending
		fails hand_over flip-body.bin
	done
	fails hand_over helper.bin
	state_is overwritten
}

test_the_file_in_use_can_be_read_back_without_its_padding() {
	load fresh helper=none
	fails_with 'No data' cat "$SYS/helper"
	fails hand_over flip-body.bin
	fails_with 'No data' cat "$SYS/helper"
	cat /lib/firmware/pufkey/oversized.bin >"$SYS/helper"
	cmp "$SYS/helper" /lib/firmware/pufkey/helper.bin
	dd "if=$SYS/helper" bs=7 | cmp - /lib/firmware/pufkey/helper.bin
	[ "$(cat "$SYS/confirmable" "$SYS/confirmed" | xargs)" = "0 0" ]
	fails_with 'No data' cat "$SYS/renewed"
}
