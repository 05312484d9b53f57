# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# It uses up the window "residue".

test_a_capture_leaves_no_copy_of_the_read_in_memory() {
	load residue enroll=1
	memory_holds read
	pufkey capture -o - >/dev/null
	trigger wipe
	memory_holds nothing
}
