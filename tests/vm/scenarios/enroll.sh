# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The module enrolls itself, confirms that, and renews its file.

POLICY="policy=pufkey/self-policy.bin policy_digest=$(cat /expected/self-policy.digest)"

# start WINDOW HELPER [PARAMETER...]
start() {
	local window="$1" helper="$2"

	shift 2
	load "$window" "$POLICY" "helper=$helper" keys=user:app:32 "$@"
}

# enroll_from WINDOW: the file is own.bin, and its key $key.
enroll_from() {
	start "$1" none
	trigger enroll
	cat "$SYS/helper" >/lib/firmware/own.bin
	key=$(app_key)
	unload
}

confirmed_is() {
	[ "$(cat "$SYS/confirmed")" = "$1" ]
}

# boots WINDOW CONFIRMED: with own.bin, to its key, and with nothing to renew.
boots() {
	start "$1" own.bin
	[ "$(app_key)" = "$key" ]
	confirmed_is "$2"
	fails_with 'No data' cat "$SYS/renewed"
	unload
}

test_enrolling_installs_the_keys_and_gives_the_file() {
	start fresh none
	no_key not-enrolled "write 1 to $SYS/enroll"
	trigger enroll
	state_is ready
	find_key user app
	confirmed_is 0
	[ "$(sha256sum <"$SYS/helper" | cut -c-64)" = "$(cat "$SYS/digest")" ]
	[ ! -e "$SYS/raw" ]
	[ ! -e /dev/pufkey-raw ]
	fails_with 'already in progress' trigger enroll
}

test_another_power_up_is_confirmed_and_a_warm_reboot_is_not() {
	enroll_from fresh
	boots later 1
	boots fresh 0
	start other own.bin
	state_is rejected
	confirmed_is 0
}

test_enrolling_again_gives_other_keys() {
	enroll_from fresh
	first=$key
	enroll_from fresh
	[ "$key" != "$first" ]
}

test_the_tool_gets_the_same_key_from_the_file() {
	command -v pufkey || skip "the tool is not built for this guest"
	enroll_from fresh
	[ "$(pufkey derive /lib/firmware/own.bin /reads/later user:app:32)" = "$key" ]
}

test_status_can_make_confirmation_its_exit_code() {
	command -v pufkey || skip "the tool is not built for this guest"
	enroll_from fresh
	start fresh own.bin
	pufkey status | grep 'not confirmed'
	fails pufkey status --require-confirmed --json >/tmp/status
	grep '"not-confirmed"' /tmp/status
	unload
	start later own.bin
	pufkey status --require-confirmed --json | grep '"confirmed": true'
}

test_leftovers_at_enrollment_or_afterwards_are_never_confirmed() {
	enroll_from quarter
	boots later 0
	boots quarter-later 0
	enroll_from fresh
	boots quarter-later 0
}

test_an_overwritten_window_is_not_enrolled() {
	for window in zeros pattern; do
		start $window none
		forget_log
		fails_with 'key not available' trigger enroll
		no_key overwritten power-cycle
		fails cat "$SYS/helper"
		unload
	done
}

test_enrolling_takes_privilege_no_pin_and_a_policy_of_version_2() {
	start fresh none
	fails_with 'not permitted' guest-tool without-cap "$CAP_SYS_ADMIN" \
		/bin/sh -c "echo 1 >$SYS/enroll"
	unload
	start fresh none "digest=$(cat /expected/helper.digest)"
	fails_with 'not permitted' trigger enroll
	logged 'cannot enroll: a digest pins'
	unload
	for policy in "" "policy_digest=$(cat /expected/policy.digest)"; do
		load fresh helper=none "$policy"
		forget_log
		fails_with 'not supported' trigger enroll
		logged 'cannot enroll: .*--self-enroll'
		state_is not-enrolled
		unload
	done
	load fresh enroll=1
	fails_with 'No such device' trigger enroll
}

test_a_read_that_is_held_for_its_wipe_can_be_enrolled() {
	start wiped-1 none wipe=1
	wipe_is held
	trigger enroll
	wipe_is "done"
	cat "$SYS/helper" >/lib/firmware/own.bin
	key=$(app_key)
	unload
	was_wiped wiped-1
	boots later 1
}

test_a_worn_file_is_renewed_for_the_same_root_whatever_the_salt() {
	start aged pufkey/self-first.bin salt=owner-2 wipe=1
	confirmed_is 1
	margin=$(cat "$SYS/margin")
	cat "$SYS/renewed" >/lib/firmware/own.bin
	cmp "$SYS/renewed" /lib/firmware/own.bin
	cmp "$SYS/helper" /lib/firmware/pufkey/self-first.bin
	unload
	start aged-again own.bin
	app_key_is self-first
	[ "$(cat "$SYS/margin")" -gt "$margin" ]
	fails_with 'No data' cat "$SYS/renewed"
}

test_nothing_is_renewed_against_the_owners_wish_under_a_pin_or_without_the_policy() {
	for option in no_renewal=1 "digest=$(cat /expected/self-first.digest)"; do
		start aged-again pufkey/self-first.bin "$option"
		app_key_is self-first
		fails_with 'No data' cat "$SYS/renewed"
		unload
	done
	load aged-again helper=pufkey/self-first.bin keys=user:app:32
	app_key_is self-first
	fails_with 'No data' cat "$SYS/renewed"
}
