# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# After lockdown.sh, with a signed module. The kernel command line names the
# window "fresh".

test_lockdown_rules_out_enrollment_mode() {
	rejected 'no raw reads under lockdown' enroll=1
}

test_under_lockdown_the_window_of_the_boot_configuration_gives_keys() {
	load fresh keys=user:app:32
	app_key_is app
}

test_under_lockdown_a_policy_of_roots_choosing_enrolls_nothing() {
	insert helper=none policy=pufkey/self-policy.bin \
		"policy_digest=$(cat /expected/self-policy.digest)"
	fails_with 'not permitted' trigger enroll
	logged 'cannot enroll: where raw reads are barred'
}
