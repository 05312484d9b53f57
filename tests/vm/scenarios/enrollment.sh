# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Enrollment mode.

CAP_SYS_RAWIO=17

test_enrollment_mode_gives_the_window_and_no_keys() {
	load fresh enroll=1 wipe=1 keys=user:app:32
	state_is enrolling
	fails find_key user app
	for raw in "$SYS/raw" /dev/pufkey-raw; do
		cmp "$raw" /reads/fresh
		for skip in 3 585 586; do
			[ "$(dd "if=$raw" bs=7 skip=$skip count=2 | hex)" = \
				"$(dd if=/reads/fresh bs=7 skip=$skip count=2 | hex)" ]
		done
	done
	unload
	[ ! -e /dev/pufkey-raw ]
}

test_raw_reads_need_CAP_SYS_RAWIO() {
	load fresh enroll=1
	for raw in "$SYS/raw" /dev/pufkey-raw; do
		fails_with 'not permitted' \
			guest-tool without-cap $CAP_SYS_RAWIO /bin/sh -c "cat $raw"
		fails_with denied as_nobody /bin/sh -c "cat $raw"
		fails_with 'not permitted' unshare -r /bin/sh -c "cat $raw"
	done
}
