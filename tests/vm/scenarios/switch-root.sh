# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# init loaded the module before switch_root, so this comes first in a boot.

test_keys_outlive_switch_root() {
	[ -e /switched ]
	app_key_is app
}
