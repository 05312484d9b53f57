# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Enrollment mode.

CAP_SYS_RAWIO=17

test_enrollment_mode_gives_the_window_and_no_keys() {
	load fresh enroll=1 wipe=1 keys=user:app:32
	state_is enrolling
	fails find_key user app
	cmp "$SYS/raw" /reads/fresh
	[ "$(dd "if=$SYS/raw" bs=7 skip=3 count=2 | hex)" = \
		"$(dd if=/reads/fresh bs=7 skip=3 count=2 | hex)" ]
}

test_raw_reads_need_CAP_SYS_RAWIO() {
	load fresh enroll=1
	fails_with 'not permitted' \
		guest-tool without-cap $CAP_SYS_RAWIO /bin/sh -c "cat $SYS/raw"
	fails_with denied as_nobody /bin/sh -c "cat $SYS/raw"
	fails_with 'not permitted' unshare -r /bin/sh -c "cat $SYS/raw"
}
