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
