# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The tool on the device itself.

test_a_device_captures_a_read_and_enrolls_itself() {
	load other enroll=1
	pufkey capture -o /tmp/captured
	cmp /tmp/captured /reads/other
	pufkey enroll -o /lib/firmware/pufkey/self.bin /tmp/captured
	unload
	load other-later helper=pufkey/self.bin keys=user:app:32
	[ "$(keyctl pipe "$(find_key user app)" | hex)" = \
		"$(pufkey derive /lib/firmware/pufkey/self.bin /tmp/captured user:app:32)" ]
}
