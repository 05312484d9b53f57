# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# After first-boot.sh, once init has gone on as if its script had failed: with the
# module loaded, no helper file, and raw open as descriptor 5.

test_raw_reads_end_with_the_initramfs_even_if_they_are_open() {
	state_is not-enrolled
	fails_with 'not permitted' cat <&5
	fails_with 'not permitted' cat /dev/pufkey-raw
	fails_with 'not permitted' cat "$SYS/raw"
}

test_loading_the_module_again_does_not_bring_them_back() {
	insert helper=none provision=1
	state_is not-enrolled
	fails_with 'not permitted' cat "$SYS/raw"
	unload
	rejected 'no enrollment mode' enroll=1
}
