# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # tests/fleet/run sets $work
# Three devices from one image, and what happens to their disks afterwards.

HEADER_BYTES=$((4 << 20))

device_id() {
	sed -n 's/.*the device is \([0-9a-f]\{32\}\).*/\1/p' "$work/$1.log"
}

same_device() {
	[[ $(device_id "$1") && $(device_id "$1") == "$(device_id "$2")" ]]
}

volume_key() {
	take_volume "$work/$1.disk" && recovery_key "$1-first" |
		cryptsetup luksDump -q --dump-volume-key --key-file - "$work/volume" |
		sed -n '/MK dump/,$p' | xargs
}

# differs FUNCTION SUFFIX: it prints something else for each device.
differs() {
	(($(for chip in 1 2 3; do "$1" "$chip${2:-}" && echo; done | grep . | sort -u | wc -l) == 3))
}

shows_no_plaintext() {
	grep -qF "$SECRET_TEXT" "$desk/root.img" && take_volume "$1" &&
		! grep -F "$SECRET_TEXT" "$work/volume"
}

key_is_only_in_receipts() {
	local key

	key=$(recovery_key 1-first) && take_volume "$work/1.disk" &&
		[[ $(pufkey-disk recovery-key --key "$desk/maker.key" "$work/volume") == "$key" ]] &&
		! grep -F "$key" "$work"/1{.disk,-first.log}
}

three_devices() {
	local chip disk

	for chip in 1 2 3; do
		disk=$(flash $chip)
		# The first device's writes serve for the power cuts.
		write_log=$( ((chip > 1)) || echo "$work/writes") \
			boot $chip-first "$disk" $chip raw || return
		check "$chip: its recovery key decrypts the volume to the seed" \
			holds_seed "$disk" $chip-first
		check "$chip: the volume shows no plaintext" shows_no_plaintext "$disk"
		boot $chip-again "$disk" $chip "$( ((chip > 1)) && echo raw || echo tokens)" || return
		check "$chip: with another read it is the same device" same_device $chip-{first,again}
		check "$chip: it asks nothing, and hands out no second receipt" \
			never_said $chip-again 'Recovery key\|RECEIPT\|first boot'
		check "$chip: the first boot does not confirm the enrollment" \
			never_said $chip-first confirms
		check "$chip: the second does" said $chip-again 'confirms the enrollment'
	done
	check "the device IDs differ" differs device_id -first
	check "the recovery keys differ" differs recovery_key -first
	check "the volume keys differ" differs volume_key
	check "a volume keeps its receipt, and no recovery key" key_is_only_in_receipts
}

# stays_shut NAME DISK CHIP TEXT: the console says TEXT, and the disk does not change.
stays_shut() {
	cp --sparse=always "$2" "$work/before"
	power_on "$1" "$2" "$3" quick
	check "$1: it says \"$4\"" said "$1" "$4"
	check "$1: nothing is booted" never_said "$1" TAP:
	check "$1: nothing is written" cmp "$2" "$work/before"
}

swapped_disks() {
	stays_shut disk-2-in-3 "$work/2.disk" 3 'Recovery key for'
	patient=1 stays_shut disk-3-in-1 "$work/3.disk" 1 'no recovery key was given'
	check "disk-3-in-1: it reboots" said disk-3-in-1 'Rebooting automatically'
	check "disk-3-in-1: the window is left for that boot" window_is "$work/bank"
	typed="$(recovery_key 2-first) $(recovery_key 1-first)" \
		boot disk-1-in-2 "$work/1.disk" 2 recovered
	check "disk-1-in-2: the board's own recovery key did not open it" \
		said disk-1-in-2 'does not open the volume'
	check "disk-1-in-2: the window is wiped" window_is /dev/zero
}

two_disks() {
	local disk

	disk=$(flash second "$work/2.disk")
	second=$disk stays_shut two-disks "$(flash blank)" 2 'both /dev/vda3 and /dev/vdb3'
	check "two-disks: nor on the second" cmp "$disk" "$work/2.disk"
}

# The device's first key slot starts after two headers of 64 KiB.
worn_disk() {
	local disk start

	disk=$(flash worn "$work/2.disk")
	start=$(partition "$disk" 3 start)
	printf worn | write_at "$disk" $((start + (128 << 10)))
	bad_sector=$((start / 512)) boot worn-disk "$disk" 2 quick
	check "worn-disk: it used the second header" said worn-disk 'its other copy'
	check "worn-disk: it is the same device" same_device worn-disk 2-first
}

# uses_file NAME DISK [--latest]
uses_file() {
	take_volume "$2" && pufkey-disk extract --force "${@:3}" -o "$work/helper" "$work/volume" &&
		said "$1" "its helper file is $(sha256sum <"$work/helper" | cut -c-64)"
}

has_left_the_first() {
	! uses_file "$@"
}

aged_chip() {
	local disk

	disk=$(flash aged "$work/3.disk")
	age=0.18 boot aged "$disk" 3 quick
	check "aged: it stores a renewed helper file" said aged 'Stored a renewed'
	check "aged: the first file is kept" uses_file aged "$disk"
	age=0.18 boot renewed "$disk" 3 quick
	check "renewed: it boots from the new file" uses_file renewed "$disk" --latest
	check "renewed: that is not the first" has_left_the_first renewed "$disk"
	check "renewed: it is the same device" same_device renewed 3-first
	check "renewed: no further renewal is due" never_said renewed 'Stored a renewed'
}

other_image() {
	# shellcheck disable=SC2034 # power_on reads them
	local disk sector_bytes=4096 watchdog=1 cpu=qemu64

	step "an image for sectors of 4096 bytes is made and signed" make_other_image || return
	disk=$(flash other "$work/other")
	second=$(flash second "$work/2.disk") boot other-first "$disk" 2 watched || return
	check "other-first: the disk that was not named is unchanged" cmp "$work"/{second,2}.disk
	check "other-first: its recovery key decrypts the volume" holds_seed "$disk" other-first
	patient=1 stays_shut other-unanswered "$disk" 3 'no recovery key was given'
	check "other-unanswered: it powers off" said other-unanswered 'Power down'
	check "other-unanswered: the watchdog was fed meanwhile" never_said other-unanswered fired
}

# A volume with a key of the test's choosing, and the genuine tokens. It is even
# given a slot for the device's key, so that only the seal tells it apart.
forge_volume() {
	local token options=(-q --disable-external-tokens --pbkdf pbkdf2 --pbkdf-force-iterations 1000)

	take_volume "$work/1.disk" && mv "$work/volume" "$work/genuine" &&
		pufkey-disk extract --force -o "$work/helper" "$work/genuine" &&
		pufkey-sim sram --chip 1 --bytes 32768 >"$work/read" &&
		pufkey derive --base "$BANK" --window "$window" "$work"/{helper,read} user:luks:32 |
		tr a-f A-F | basenc -d --base16 >"$work/key" &&
		cryptsetup open --test-passphrase --disable-external-tokens -d "$work"/{key,genuine} &&
		{ head -c "$HEADER_BYTES" /dev/zero && cat "$desk/root.img"; } >"$work/volume" &&
		rm -f "$work/header" &&
		cryptsetup reencrypt "${options[@]}" --encrypt --force-offline-reencrypt \
			--resilience none --sector-size 512 --offset $((HEADER_BYTES / 512)) \
			--header "$work/header" -d "$work"/{key,volume} &&
		head -c "$HEADER_BYTES" "$work/header" | write_at "$work/volume" 0 &&
		cryptsetup luksAddKey "${options[@]}" -d "$work"/{key,volume} <(printf mine) || return
	for token in 0 1; do
		cryptsetup token export --token-id $token "$work/genuine" | jq '.keyslots |= .[:1]' |
			cryptsetup token import --disable-external-tokens "$work/volume" || return
	done
	put_volume "$1"
}

# change_token DISK JQ-FILTER
change_token() {
	take_volume "$1" && jq "$2" "$work/token" |
		cryptsetup token import --disable-external-tokens --token-replace --token-id 0 \
			"$work/volume" && put_volume "$1"
}

damaged_disks() {
	local disk

	disk=$(flash damaged "$work/2.disk")
	take_volume "$disk"
	cryptsetup token export --token-id 0 "$work/volume" >"$work/token"
	cryptsetup token remove --token-id 0 "$work/volume" && put_volume "$disk"
	stays_shut no-token "$disk" 2 'Recovery key for'
	change_token "$disk" '.helper |= .[:40] + "AAAAAAAA" + .[48:]'
	typed=$(recovery_key 2-first) boot damaged-token "$disk" 2 recovered
	change_token "$disk" .
	boot restored-token "$disk" 2 quick
	head -c "$HEADER_BYTES" /dev/zero | write_at "$disk" "$(partition "$disk" 3 start)"
	stays_shut no-header "$disk" 2 'neither marked as blank'

	disk=$(flash damaged)
	step "a volume is forged" forge_volume "$disk" || return
	typed=mine boot forged-volume "$disk" 1 recovered
	check "forged-volume: the seal gave it away" said forged-volume 'not the volume that this device'

	disk=$(flash damaged)
	printf x | write_at "$disk" "$(partition "$disk" 2 start)"
	power_on forged-seed "$disk" 1 quick
	check "forged-seed: it is refused" said forged-seed 'is not the seed of this image'
	check "forged-seed: no receipt, no boot and no shell" \
		never_said forged-seed 'RECEIPT\|TAP:\|(initramfs)'
	take_volume "$disk"
	check "forged-seed: the volume is still blank" \
		cmp -n 22 "$work/volume" <(echo 'pufkey blank volume 1')
}
