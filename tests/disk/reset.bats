#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# "pufkey-disk reset" on a board made of files.
# shellcheck disable=SC2154 # product.bash sets $id and $cuts

load disk
load board
load product

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	make_product
	used_product
	old=$(uuid "$DATA")
}

uuid() {
	cryptsetup luksUUID "$1"
}

@test "a reset leaves nothing of the header, and keeps the identity" {
	cp "$HOME_PARTITION" before
	run -0 reset_volumes PARTLABEL=data
	cmp large "$DATA"
	cmp before "$HOME_PARTITION"
	run -0 reset_volumes PARTLABEL=data
	power_cycle
	run -0 open_volume data
	same_identity
	[[ $(uuid "$DATA") != "$old" ]]
}

@test "it first saves the only copy of the helper file" {
	head -c 128K /dev/zero >"$HOME_PARTITION"
	run -0 reset_volumes /dev/sda2
	power_cycle
	run -0 open_volume data
	same_identity
}

@test "it first saves a renewal that only the volume has" {
	wear_out
	flip_bit "$HOME_PARTITION" 32900
	run -0 reset_volumes /dev/sda2
	power_cycle
	run -0 open_volume data
	same_identity
}

@test "the helper partition may lie beside any of the volumes" {
	add_second_disk archive
	open_volume archive
	power_cycle
	run -0 reset_volumes PARTLABEL=archive PARTLABEL=data
	power_cycle
	run -0 open_volume data
	same_identity
}

@test "a new identity is refused while any copy of the old would be left" {
	add_second_disk pufkey-helper media
	open_volume media
	power_cycle
	BAD_SECTOR=dev/sdb2 refused 1 reset_volumes --new-identity PARTLABEL=data
	says '/dev/sdb2 would bring the old identity back'
	refused 1 reset_volumes --new-identity PARTLABEL=data PARTLABEL=media
	says '/dev/sdb1 would bring the old identity back'
	cp small dev/sdb1
	run -0 reset_volumes --new-identity PARTLABEL=data PARTLABEL=media
}

@test "it is refused while the identity is not known to be safe" {
	touch bad-read
	refused 4 reset_volumes --force /dev/sda2
	power_cycle
	open_volume logs
	power_cycle
	rm -r sys/devices/sda/sda1
	refused 6 reset_volumes --force /dev/sda2 /dev/sda3
	says "would keep the device's identity"
	run -0 reset_volumes /dev/sda2
	power_cycle
	run -0 open_volume data
	same_identity
}

@test "it erases nothing unless every partition is a volume, or --force is given" {
	mke2fs -qF dev/sda3
	refused 5 reset_volumes /dev/sda2 /dev/sda3
	refused 1 reset_volumes --force /dev/sda1
	PUFKEY_TIMEOUT=0 refused 7 reset_volumes /dev/sda2 PARTLABEL=absent
	run -0 reset_volumes --force /dev/sda2 /dev/sda3
	is_blank dev/sda3
}

@test "a new identity leaves nothing of the old, which cannot come back in the same boot" {
	open_volume logs
	on_board pufkey-disk close logs
	refused 1 reset_volumes --new-identity /dev/sda2
	says '/dev/sda3 would bring the old identity back'
	echo 0 >"$MODULE"/confirmable
	refused 1 reset_volumes --new-identity /dev/sda2 /dev/sda3
	says 'could not enroll again'
	echo 1 >"$MODULE"/confirmable
	run -0 reset_volumes --new-identity /dev/sda2 /dev/sda3
	cmp small "$HOME_PARTITION"
	refused 1 open_volume data
	power_cycle
	run -0 open_volume data
	[[ $(<"$MODULE"/id) != "$id" ]]
}

@test "a new identity needs no key, and takes effect at once before the module has one" {
	rm chip/*
	run -0 reset_volumes --new-identity /dev/sda2
	run -0 open_volume data
	[[ $(<"$MODULE"/id) != "$id" ]]
}

keeps_identity() {
	open_volume data
	same_identity
}

@test "a power cut at any write of a reset keeps the identity" {
	at_each_cut keeps_identity reset_volumes /dev/sda2
	((cuts == 2))
}

repeats_and_keeps_identity() {
	reset_volumes --force /dev/sda2
	power_cycle
	keeps_identity
}

@test "so does one while the reset restores a worn chip's helper partition" {
	wear_out
	head -c 128K /dev/zero >"$HOME_PARTITION"
	TEARS='head' at_each_cut repeats_and_keeps_identity reset_volumes /dev/sda2
	((cuts == 5))
}

# The old data may outlive the cut, but never the old identity.
boots() {
	open_volume data
	same_identity || [[ $(uuid "$DATA") != "$old" ]]
}

@test "after one with a new identity the device boots" {
	at_each_cut boots reset_volumes --new-identity /dev/sda2
	((cuts == 5))
}
