# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# For kernels with CONFIG_MODULE_FORCE_UNLOAD. No module loads after this.

test_the_switch_outlasts_a_forced_unload_and_leaves_the_window_alone() {
	word=$(devmem "$(address fresh)")
	load fresh keys=user:app:32
	trigger lock
	rmmod -f pufkey
	fails find_key user app
	for parameter in keys=user:app:32 enroll=1; do
		forget_log
		fails_with 'not permitted' load fresh $parameter
		logged 'the switch was thrown earlier in this boot'
	done
	fails find_key user app
	fails pufkey status >/tmp/status
	grep 'the switch was thrown' /tmp/status
	# A warm reboot needs it.
	[ "$(devmem "$(address fresh)")" = "$word" ]
}
