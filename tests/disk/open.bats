#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# "pufkey-disk open" on a board made of files.
# shellcheck disable=SC2016 # the mock runs the lines of on-map
# shellcheck disable=SC2154 # product.bash sets $id and $cuts

load disk
load board
load product

SLOT_0=131072
SLOT_BYTES=258048

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	make_product
}

metadata() {
	cryptsetup luksDump --dump-json-metadata "$1" | jq -c "$2"
}

@test "a new device enrolls once, and gives all its volumes one identity and keys of their own" {
	run -0 open_volume data --mkfs 'mke2fs -q  -L made'
	id=$(<"$MODULE"/id)
	says "this is device $id"
	[[ $(blkid -p -o value -s LABEL dev/mapper/pufkey-first-boot) == made ]]
	[[ $(ls active) == data ]]
	[[ $(metadata "$DATA" '[(.keyslots | keys), .tokens."0".keyslots]') == '[["0","1"],["0","1"]]' ]]
	power_cycle
	run -0 open_volume logs
	same_identity
	for place in dev/sda?; do
		pufkey-disk extract -o - "$place" | cmp - "$FROZEN/self/first.helper"
	done
	for place in dev/sda[23]; do
		cryptsetup luksDump -q --dump-volume-key -d key "$place" | sed -n '/MK dump/,$p' | cksum
	done >keys
	[[ $(sort -u keys | wc -l) == 2 ]]
}

@test "an ordinary boot writes nothing and needs no random numbers; opening twice is harmless" {
	used_product
	cksum dev/sd* >before
	NO_RANDOM=1 run -0 open_volume data
	run ! says pufkey
	run -0 open_volume data
	[[ $(<mapped) == 'data /dev/sda2' ]]
	cksum dev/sd* | cmp - before
	run -0 on_board pufkey-disk close data
	run -0 on_board pufkey-disk close data
	[[ -z $(ls active) ]]
	open_volume logs
	mv active/{logs,data}
	run -1 open_volume data
	says 'is another device'
}

@test "a frozen volume opens, and its seal is as the manual says" {
	used_product
	# Its header, to the end of the first key slot.
	gzip -d <"$BATS_TEST_DIRNAME/frozen/named-volume.gz" | overwrite "$DATA" 0
	run -0 open_volume data
	{
		metadata "$DATA" '.digests."0"' | jq -r '.type, .hash, .iterations, .salt, .digest'
		printf '512\ndata\npufkey v1 named volume'
	} | openssl dgst -sha256 -binary -hmac "$(<key)" | base64 >seal
	[[ $(metadata "$DATA" '.tokens."1".seal') == "\"$(<seal)\"" ]]
}

@test "an image, a receipt, discards and large sectors" {
	openssl genrsa -out maker.key 2048
	openssl pkey -in maker.key -pubout -out maker.pub
	echo 'echo "$1:$3" >>flags' >>on-map
	set -- on_board pufkey-disk open --image seed --maker maker.pub --sector-size 4096
	refused 1 "$@" --image-digest "$(sha256sum <large | cut -c-64)" /dev/sda2 data
	refused 1 "$@" --image large /dev/sda2 data
	says 'does not fit'
	"$@" --discard /dev/sda2 data >console.log
	cmp -n "$SEED_BYTES" seed dev/mapper/pufkey-first-boot
	[[ $(metadata "$DATA" '.segments."0".sector_size') == 4096 ]]
	pufkey-disk recovery-key --key maker.key console.log |
		cryptsetup open --test-passphrase --disable-external-tokens -d - "$DATA"
	power_cycle
	run -0 open_volume data
	[[ $(grep ^data flags | xargs) == 'data:discard data:' ]]
}

@test "what cannot work is refused before the device enrolls" {
	refused 1 on_board pufkey-disk open /dev/sda2 data
	says '--mkfs or --image'
	refused 1 open_volume data --image seed
	refused 1 open_volume data --maker seed
	refused 1 open_volume data --sector-size 1024
	refused 1 open_volume data --root
	refused 1 open_volume data --timeout 0
	refused 1 open_volume data --helper /dev/sda2
	refused 1 on_board pufkey-disk open --mkfs true /dev/sda2 ../data
	truncate -s +512 "$DATA"
	refused 1 open_volume data --sector-size 4096
}

@test "a mkfs that fails leaves the volume blank, and the identity" {
	run -1 open_volume data --mkfs false
	id=$(<"$MODULE"/id)
	run -1 open_volume data --mkfs no-such-program
	says 'cannot run no-such-program'
	is_blank "$DATA"
	[[ -z $(ls active) ]]
	power_cycle
	run -0 open_volume data
	same_identity
}

@test "a failed read is status 4, and never a reason to enroll" {
	used_product
	touch bad-read
	refused 4 open_volume data
	refused 4 open_volume logs
	cp small "$HOME_PARTITION"
	power_cycle
	touch bad-read
	refused 4 open_volume logs
	power_cycle
	run -0 open_volume logs
	same_identity
}

@test "a foreign or damaged volume is status 5" {
	used_product
	cp "$DATA" ours
	# Under another name, and in place of the root.
	refused 5 on_board pufkey-disk open /dev/sda2 logs
	says 'made as "logs"'
	refused 5 on_board pufkey-disk open --root /dev/sda2 data
	# With the genuine tokens and a slot for the device's key, but another volume key.
	volume "$DATA"
	cryptsetup luksAddKey "${FAST[@]}" -d old "$DATA" key
	refused 5 open_volume data
	says 'has no seal'
	for token in 0 1; do
		cryptsetup token export --token-id $token ours | cryptsetup token import "$DATA"
	done
	refused 5 open_volume data
	says 'not the volume that this device made'
	cp ours "$DATA"
	flip_bit "$DATA" $SLOT_0
	flip_bit "$DATA" $((SLOT_0 + SLOT_BYTES))
	refused 5 open_volume data
	says "lost the device's key slots"
	head -c 1M /dev/zero | overwrite "$DATA" 0
	refused 5 open_volume data
}

@test "a helper partition that is unreadable, or not marked as blank, is no reason to enroll" {
	BAD_SECTOR="$HOME_PARTITION" refused 7 open_volume data
	head -c 128K /dev/zero >"$HOME_PARTITION"
	refused 6 open_volume data
	says 'marked as blank'
	rm -r sys/devices/sda/sda1
	refused 6 open_volume data
	says 'has no PARTLABEL=pufkey-helper'
}

@test "nor is a token that is damaged, on whichever disk" {
	used_product
	cryptsetup token export --token-id 0 "$DATA" | jq '.helper = "AAAA"' |
		cryptsetup token import --disable-external-tokens --token-replace --token-id 0 "$DATA"
	run -0 open_volume data
	power_cycle
	cp small "$HOME_PARTITION"
	add_partition sdb 1 other "$DATA"
	cp large "$DATA"
	refused 6 open_volume data
	says 'the device is not new'
}

@test "the helper partition is restored from its other copy, or from any volume" {
	used_product
	cp "$HOME_PARTITION" whole
	for damage in 'flip_bit $HOME_PARTITION 40' 'flip_bit $HOME_PARTITION 65576' \
		'cp small $HOME_PARTITION' 'head -c 128K large | tr "\0" x >$HOME_PARTITION'; do
		eval "$damage"
		run -0 open_volume logs
		same_identity
		cmp whole "$HOME_PARTITION"
		cp large dev/sda3
		power_cycle
	done
}

@test "a volume opens without the helper partition, and a misnamed one is not written" {
	used_product
	cp seed dev/sda3
	truncate -s 1M dev/sda3
	cp dev/sda3 before
	run -0 open_volume data --helper /dev/sda3
	says warning
	cmp before dev/sda3
	power_cycle
	PUFKEY_TIMEOUT=0 run -0 open_volume data --helper /dev/absent
	says 'has not appeared'
}

@test "another helper file in the partition is kept, and no volume is made beside it" {
	used_product
	pufkey-disk store --force "$FROZEN/pairs-256.helper" "$HOME_PARTITION"
	refused 6 open_volume logs
	says 'another helper file'
	power_cycle
	run -0 open_volume data
	pufkey-disk extract -o - "$HOME_PARTITION" | cmp - "$FROZEN/pairs-256.helper"
}

@test "the mark wins over what an earlier image left behind it" {
	pufkey-disk store "$FROZEN/pairs-256.helper" "$HOME_PARTITION"
	volume dev/sda3
	pufkey derive "$FROZEN/pairs-256.helper" "$FROZEN/memory.read" user:luks:32 >derived
	pufkey-disk add --helper "$HOME_PARTITION" --derived derived --key-file old dev/sda3
	head -c 512 small | overwrite "$HOME_PARTITION" 0
	head -c 512 small | overwrite dev/sda3 0
	for place in /dev/sda{1,3}; do
		refused 1 on_board pufkey-disk load "$place"
		says 'marked as blank'
	done
	run -0 open_volume data
	is_blank dev/sda3
	cmp -n 554 -i 0:65536 "$FROZEN/self/first.helper" "$HOME_PARTITION"
}

@test "a bad key slot, whichever it is, is found within some boots and replaced" {
	used_product
	for slot in 0 1; do
		flip_bit "$DATA" $((SLOT_0 + slot * SLOT_BYTES))
		# Each boot has a chance of a third or more.
		for ((try = 0; try < 70; try++)); do
			power_cycle
			open_volume data >said
			! grep -q 'is a spare' said || break
		done
		[[ $(metadata "$DATA" '.tokens."0".keyslots | length') == $((slot + 3)) ]]
	done
}

@test "a renewal goes to the partition and the volume, and into later volumes" {
	used_product
	wear_out
	run -0 open_volume logs
	same_identity
	for place in dev/sda?; do
		pufkey-disk extract --latest -o - "$place" | cmp - "$FROZEN/self/renewed.helper"
	done
}

@test "a helper partition that has only a renewal left is mended" {
	used_product
	wear_out
	flip_bit "$HOME_PARTITION" 40
	flip_bit "$HOME_PARTITION" 65576
	run -0 open_volume logs
	same_identity
	pufkey-disk extract -o - "$HOME_PARTITION" | cmp - "$FROZEN/self/renewed.helper"
}

@test "a volume with an unreadable first sector still keeps the device from enrolling" {
	used_product
	cp small "$HOME_PARTITION"
	BAD_SECTOR=$DATA run -0 open_volume logs
	same_identity
}

@test "storage that cannot be read is not called damaged, and is not written" {
	used_product
	ALL_BAD=1 BAD_SECTOR=$DATA refused 7 open_volume data
	says 'Input/output error'
	power_cycle
	ALL_BAD=1 BAD_SECTOR=$HOME_PARTITION refused 7 open_volume logs
	power_cycle
	cp large "$DATA"
	ALL_BAD=1 BAD_SECTOR=$HOME_PARTITION refused 7 open_volume data
}

@test "of two helper partitions with the given label, that beside the volume is taken" {
	add_second_disk pufkey-helper data
	run -0 open_volume data --disk /dev/sdb --helper PARTLABEL=pufkey-helper
	is_blank "$HOME_PARTITION"
	run ! is_blank dev/sdb1
}

@test "a module that was loaded before its policy could be read still enrolls" {
	echo no-policy >"$MODULE"/state
	run -0 open_volume data
	[[ $(wc -l <enrollments) == 1 ]]
}

@test "two runs at once enroll once" {
	# The first holds back its enrollment, so that the second would come to one too.
	sed -i 's/^enroll)/& sleep 1/' module
	on_board sh -ec 'pufkey-disk open --mkfs true /dev/sda2 data &
		pufkey-disk open --mkfs true /dev/sda3 logs
		wait $!'
	[[ $(wc -l <enrollments) == 1 && $(echo active/*) == 'active/data active/logs' ]]
}

@test "every wait ends, with status 7" {
	export PUFKEY_TIMEOUT=0
	refused 7 open_volume absent
	refused 7 on_board pufkey-disk open /dev/absent data
	NO_RANDOM=1 refused 7 open_volume data
	refused 7 on_board flock /run/pufkey-disk.lock pufkey-disk open --timeout 1 /dev/sda2 data
	echo waiting >"$MODULE"/state
	refused 7 open_volume data
	power_cycle
	used_product
	# If the mkfs outlived the run, so would the pipe from which bats reads.
	run -7 open_volume logs --timeout 5 --mkfs 'tail -n 0 -f'
	is_blank dev/sda3
	run -0 open_volume logs
	[[ $(ls active) == logs ]]
}

recovers() {
	local shown

	shown=$(sed -n 's/.*this is device //p' said)
	open_volume data
	[[ ! $shown || $shown == "$(<"$MODULE"/id)" ]]
	cmp -n 400 "$MODULE"/helper "$HOME_PARTITION"
	cmp -n 400 -i 0:65536 "$MODULE"/helper "$HOME_PARTITION"
}

@test "after a power cut at any write of the first boot, the next keeps any identity shown" {
	at_each_cut recovers open_volume data
	((cuts == 4))
}

@test "the script passes on a volume's settings and its status" {
	mkdir volumes
	printf '%s\n' VOLUME=PARTLABEL=data "MKFS='mke2fs -q -b 4096'" DISCARD=yes SECTOR_SIZE=4096 \
		>volumes/data.conf
	printf '%s\n' VOLUME=/dev/sda3 IMAGE=seed DISCARD=no >volumes/logs.conf
	echo 'echo "$1:$3" >>flags' >>on-map
	set -- on_board env PUFKEY_VOLUMES=volumes "$BATS_TEST_DIRNAME/../../userspace/boot/volume"
	run -0 "$@" start
	[[ $(grep -v ^pufkey flags | xargs) == 'data:discard logs:' ]]
	[[ $(metadata "$DATA" '.segments."0".sector_size') == 4096 ]]
	run -0 "$@" stop logs
	[[ $(ls active) == data ]]
	run -1 "$@" start absent
	run -2 "$@" reset data
	power_cycle
	touch bad-read
	run -4 "$@" start
	power_cycle
	head -c 1M /dev/zero | overwrite "$DATA" 0
	run -5 "$@" start
	[[ $(ls active) == logs ]]
	echo DISK=/dev/sda >>volumes/data.conf
	refused 1 "$@" reset
	says 'differ in DISK'
	echo DISK=/dev/sda >>volumes/logs.conf
	run -0 "$@" reset
	is_blank "$DATA"
	is_blank dev/sda3
}

# defined PATH...: the global symbols of those objects.
defined() {
	nm -g --defined-only --format=just-symbols "$@" | grep pufkey | sort -u
}

@test "the small build opens a volume, and has no dump reader and no assessment" {
	defined "$BUILD"/obj/userspace/lib/{dump,reads,assess,enroll,verdict,quantize,api}/*.o >barred
	[[ $(defined "$BUILD/pufkey-disk" | comm -12 - barred) ]]
	[[ $(defined "$BUILD/small/pufkey-disk") ]]
	[[ -z $(defined "$BUILD/small/pufkey-disk" | comm -12 - barred) ]]
	run ! grep libpufkey <(readelf -d "$BUILD/small/pufkey-disk")
	run -0 on_board "$BUILD/small/pufkey-disk" open --mkfs true /dev/sda2 data
	[[ $(ls active) == data ]]
}
