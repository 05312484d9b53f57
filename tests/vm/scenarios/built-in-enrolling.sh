# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# As built-in.sh, with pufkey.enroll=1.

test_a_built_in_driver_offers_a_capture() {
	cmp "$SYS/raw" /reads/fresh
}
