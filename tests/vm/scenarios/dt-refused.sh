# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# dts/refused/$tree.dts, whose second line has the message to expect.

test_the_message_names_the_cause() {
	insert keys=user:app:32
	no_key source-failed "$(sed -n 's|^// Cause: ||p' "/refused/${tree:?}.dts")"
}
