# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# After lockdown.sh, with a signed module and no window in the boot configuration.

test_under_lockdown_insmod_cannot_name_a_window() {
	rejected 'under lockdown' "$(window fresh)"
}
