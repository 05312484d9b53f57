# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Cards on which somebody has changed the kernel, its command line or the root.

# flip_bit FILE OFFSET
flip_bit() {
	local byte

	byte=$(od -An -tu1 -j "$2" -N 1 "$1") &&
		printf '%02x' $((byte ^ 1)) | xxd -r -p |
		dd "of=$1" bs=1 "seek=$2" conv=notrunc status=none
}

# with_image PARTITION-PREFIX FILE: a new card.img, with that in both slots.
with_image() {
	power_off
	copy_card "${work:?}/release-1/card.img" card.img
	write_partition card.img "$1-a" <"$2"
	write_partition card.img "$1-b" <"$2"
}

# refused_twice REASON: all the while, somebody asks U-Boot for its prompt.
refused_twice() {
	until grep -aqE "$RESTART|Starting kernel|=> " "${console:?}"; do
		printf ' \003\r' >&"${keyboard:?}"
		kill -0 "${qemu:?}" || break
		sleep 0.1
	done
	cat "$console"
	(($(grep -acE "$1" "$console") == 2)) && grep -aq 'resetting \.\.\.' "$console"
}

# try_kernel DESCRIPTION REASON: the image is kernel.img.
try_kernel() {
	with_image kernel kernel.img
	power_on "$1.log" card.img "$(sram 9 1)"
	expect "U-Boot refuses $1, and gives no prompt" refused_twice "$2"
}

stops_at_the_root() {
	await_text "$RESTART|^\[0\]# "
	cat "$console"
	grep -aq 'Kernel panic.*dm-verity' "$console" && ! grep -aq '^\[0\]# ' "$console"
}

scenario_altered() {
	local slot

	read_partition "$work/release-1/card.img" kernel-a >signed.img

	cp signed.img kernel.img
	flip_bit kernel.img 1000000
	try_kernel "a kernel with one bit changed" "Bad hash value.*'kernel'"

	LC_ALL=C sed 's/ quiet / rw -s /g' signed.img >kernel.img
	try_kernel "a changed command line" "Bad hash value.*'tree-[ab]'"

	cp signed.img kernel.img
	for slot in a b; do
		fdtput -r kernel.img /configurations/$slot/signature
	done
	try_kernel "an image with no signature" 'Failed to verify required signature'

	require "other keys are made" "${top:?}/userspace/product/make-keys" keys
	require "they sign a release" assemble foreign keys
	read_partition release-foreign/card.img kernel-a >kernel.img
	try_kernel "an image that another key has signed" 'Failed to verify required signature'

	# Byte 8 is in the time of making, which SquashFS itself would never miss.
	read_partition "$work/release-1/card.img" root-a >root.img
	flip_bit root.img 8
	with_image root root.img
	power_on root.log card.img "$(sram 9 1)"
	expect "the kernel refuses a root with one bit changed" stops_at_the_root
}
