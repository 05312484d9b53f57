# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Pinned digests, given as parameters.

test_a_pin_admits_its_own_helper_file_and_no_other() {
	pin=digest=$(cat /expected/helper.digest)
	load fresh "$pin" keys=user:app:32
	app_key_is app
	[ "$(cat "$SYS/pinned")" = 1 ]
	unload
	refused pin-mismatch 'helper file' fresh "$pin" helper=pufkey/escrow.bin
}

test_a_malformed_pin_is_not_ignored() {
	for pin in "" abc "$(cat /expected/helper.digest)00"; do
		rejected '64 hex digits' "$(window fresh)" "digest=$pin"
	done
}

test_a_pin_rules_out_enrollment_mode() {
	rejected 'no raw reads' "$(window fresh)" enroll=1 \
		"digest=$(cat /expected/helper.digest)"
}

test_ring_oscillators_need_their_fleet_model() {
	load counters helper=pufkey/counters.bin keys=user:app:32
	app_key_is counters
	unload
	refused no-model none.bin counters helper=pufkey/counters.bin model=none.bin
	refused wrong-model another counters helper=pufkey/counters.bin \
		model=pufkey/other-model.bin
	refused damaged-model restore counters helper=pufkey/counters.bin \
		model=pufkey/helper.bin
}

test_a_pinned_helper_file_needs_a_pinned_model() {
	set -- counters helper=pufkey/counters.bin \
		"digest=$(cat /expected/counters.digest)"
	refused pin-mismatch model_digest "$@"
	set -- "$@" "model_digest=$(cat /expected/model.digest)"
	refused pin-mismatch 'fleet model' "$@" model=pufkey/other-model.bin
	load "$@" keys=user:app:32
	app_key_is counters
}
