#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# "pufkey-disk boot" on a board made of files: second disks, damage and waits.
# shellcheck disable=SC2016 # the mock runs the lines of on-map

load disk
load board

SLOT_0=131072

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	openssl genrsa -out maker.key 2048
	openssl pkey -in maker.key -pubout -out maker.pub
	unshare -rm true || return 0
	make_board
	add_disk sda
	boot /dev/sda3 >console.log
	cp dev/sda3 made
	pufkey-disk recovery-key --key maker.key console.log >recovery
	echo >>recovery
}

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	make_board
	cp "$BATS_FILE_TMPDIR"/{maker.pub,made,recovery} .
}

# slots VOLUME: the header's, and then those of the helper file's token.
slots() {
	cryptsetup luksDump --dump-json-metadata "$1" | jq -c '[(.keyslots | keys), .tokens."0".keyslots]'
}

other_board() {
	printf 'the 32 bytes of some other board' >key
}

# silence: standard input that stays open, and brings nothing.
silence() {
	mkfifo keyboard
	"$@" 0<>keyboard
}

@test "first boot copies the seed, and a later boot writes nothing" {
	cmp -n "$SEED_BYTES" "$BATS_FILE_TMPDIR/dev/mapper/pufkey-first-boot" seed
	add_disk sda made
	run -0 boot_by_label --disk-wait 0
	root_is /dev/sda3
	cmp made dev/sda3
	[[ ! -s $MODULE/lock && ! -s $MODULE/wipe ]]
}

@test "a wrong seed is refused before anything is mapped" {
	add_disk sda
	flip_bit dev/sda2 60000
	unchanged dev/sda3 boot /dev/sda3 --seed /dev/sda2
	says 'is not the seed of this image'
	[[ ! -s mapped ]]
}

@test "a disk that takes over the link during the copy keeps its header" {
	add_disk sda
	add_disk emmc made
	ln -s sda3 dev/label
	echo 'ln -sf emmc3 /dev/label' >>on-map
	run -0 boot /dev/label
	cmp made dev/emmc3
	root_is /dev/sda3
}

@test "a volume that has lost its mark during the copy gets no header and no receipt" {
	add_disk sda
	echo 'cat made >/dev/sda3' >>on-map
	run -1 boot /dev/sda3
	says 'no longer marked as blank'
	run ! says RECEIPT
	cmp made dev/sda3
}

@test "of two disks neither is taken, even if the second is late" {
	add_disk sda made
	# Reading this pipe shows that the program is looking at the first disk.
	mkdir sys/class/block/slow
	mkfifo sys/class/block/slow/uevent
	(timeout 60 tee sys/class/block/slow/uevent </dev/null && add_disk sdb &&
		exec 4<>sys/class/block/slow/uevent && rm -r sys/class/block/slow) 3>&- &
	run -1 boot_by_label --disk-wait 60
	says 'both /dev/sda3 and /dev/sdb3'
	[[ ! -s mapped ]]
	cmp blank dev/sdb3
}

@test "--disk chooses in its order, and the seed comes from the same disk" {
	add_disk sda made
	add_disk sdb
	flip_bit dev/sdb2 0
	run -0 boot_by_label --disk /dev/absent,/dev/sda,/dev/sdb --disk-wait 0
	root_is /dev/sda3
	ln -s sdb dev/by-path
	run -1 boot_by_label --disk /dev/by-path,/dev/sda
	says '/dev/sdb2 is not the seed'
	PUFKEY_TIMEOUT=0 run -1 boot_by_label --disk /dev/absent
	says 'no partition named pufkey-root on /dev/absent'
}

@test "a flipped bit in one of the device's slots costs no boot, and another slot is made" {
	flip_bit made $((SLOT_0 + 1000))
	run -0 boot made </dev/null
	[[ $(slots made) == '[["0","1","2","3"],["0","2","3"]]' ]]
	flip_bit made $((SLOT_0 + 2 * 258048))
	run -0 boot made </dev/null
	cp made before
	run -0 boot made </dev/null
	cmp made before
}

@test "a root volume of the first release opens, and gains its spare slot" {
	# Its header, to the end of the device's slot.
	gzip -d <"$BATS_TEST_DIRNAME/frozen/root-volume.gz" >released
	truncate -s 5M released
	[[ $(slots released) == '[["0","1"],["0"]]' ]]
	run -0 boot released </dev/null
	[[ $(slots released) == '[["0","1","2"],["0","2"]]' && ! -s $MODULE/lock ]]
}

@test "an unreadable first sector costs no boot, and is written again" {
	head -c 512 /dev/zero | overwrite made 0
	BAD_SECTOR=made run -0 boot made </dev/null
	says 'going on with its other copy'
	[[ $(head -c 4 made) == LUKS && ! -s $MODULE/lock ]]
}

@test "nor does a first block that looks like a file system" {
	mke2fs -q ext2 5M
	head -c 4096 ext2 | overwrite made 0
	run -0 boot made </dev/null
	[[ $(head -c 4 made) == LUKS && ! -s $MODULE/lock ]]
}

@test "a blank volume whose first sector is unreadable is left alone" {
	add_disk sda
	BAD_SECTOR=dev/sda3 unchanged dev/sda3 boot /dev/sda3
	says 'neither marked as blank'
}

@test "the recovery boot locks the module and wipes the PUF before it maps the volume" {
	other_board
	echo "cat $MODULE/lock $MODULE/wipe >written" >>on-map
	run -0 boot made < <(echo wrong && cat recovery)
	says 'does not open the volume'
	[[ $(<written) == 11 ]]
}

@test "a PUF that cannot be wiped needs real lockdown, and no kexec" {
	other_board
	rm "$MODULE/wipe"
	mkdir sys/kernel/security
	echo 'none integrity [confidentiality]' >sys/kernel/security/lockdown
	echo capability,yama >sys/kernel/security/lsm
	run -1 boot made <recovery
	says 'could read the PUF'
	echo lockdown,capability >sys/kernel/security/lsm
	echo 0 >sysctl/kexec_load_disabled
	run -1 boot made <recovery
	echo 1 >sysctl/kexec_load_disabled
	echo 'none [integrity] confidentiality' >sys/kernel/security/lockdown
	run -1 boot made <recovery
	[[ ! -s mapped ]]
	echo 'none integrity [confidentiality]' >sys/kernel/security/lockdown
	run -0 boot made <recovery
	root_is "$(realpath made)"
}

@test "an unanswered prompt ends with status 3, and leaves the PUF for the next boot" {
	other_board
	run -3 silence boot made --recovery-timeout 1
	says 'no recovery key was given'
	run -3 boot made --recovery-timeout 1 < <(yes noise)
	[[ ! -s mapped && ! -s $MODULE/wipe && -s $MODULE/lock ]]
	run -1 boot made </dev/null
}

@test "first boot says that it waits for random numbers, and gives up; later boots need none" {
	add_disk sda
	NO_RANDOM=1 PUFKEY_TIMEOUT=0 unchanged dev/sda3 boot /dev/sda3
	says 'for the kernel to gather random numbers'
	says rng-seed
	NO_RANDOM=1 run -0 boot made
}

# A terminal stands for the watchdog, and ./meals gets what is written to it.
with_watchdog() {
	local status=0

	script -qfc "ln -s \$(tty) dev/$1; until [ -e over ]; do sleep 0.1; done" /dev/null \
		</dev/null | stdbuf -o0 tr -d '\r\n' >meals &
	until [[ -L dev/$1 ]]; do sleep 0.1; done
	"${@:2}" || status=$?
	touch over
	wait $!
	rm over "dev/$1"
	return $status
}

@test "a running watchdog is fed during the copy and not stopped, and an idle one is not started" {
	add_disk sda
	cp on-map plain
	echo 'had=$(wc -c <meals); timeout 20 sh -c "until [ \$(wc -c <meals) -gt $had ]; do sleep 0.1; done"' \
		>>on-map
	mkdir sys/class/watchdog/watchdog0
	echo active >sys/class/watchdog/watchdog0/state
	run -0 with_watchdog watchdog0 boot /dev/sda3
	run ! grep -a V meals

	echo inactive >sys/class/watchdog/watchdog0/state
	run -0 with_watchdog watchdog0 boot made --watchdog /dev/watchdog0
	cp plain on-map
	run -0 with_watchdog watchdog0 boot made
	[[ ! -s meals ]]
	run -0 boot made --watchdog made
	says 'cannot feed the watchdog made'
}

@test "under a policy of version 2 the module enrolls, and a renewal is stored once" {
	add_disk sda
	rm "$MODULE/raw"
	cp "$FROZEN/self/fleet.policy" policy.bin
	cp "$FROZEN/self/first.helper" "$MODULE/helper"
	echo 0 >"$MODULE/confirmed"
	run -0 boot /dev/sda3
	run ! says confirms
	[[ $(<"$MODULE/enroll") == 1 ]]

	cp "$FROZEN/self/renewed.helper" "$MODULE/renewed"
	echo 1 >"$MODULE/confirmed"
	run -0 boot /dev/sda3
	says 'confirms the enrollment'
	pufkey-disk extract -o - dev/sda3 | cmp - "$FROZEN/self/first.helper"
	pufkey-disk extract --latest -o - dev/sda3 | cmp - "$FROZEN/self/renewed.helper"
	[[ $(slots dev/sda3) == '[["0","1","2"],["0","2"]]' ]]
	cp dev/sda3 before
	run -0 boot /dev/sda3
	cmp dev/sda3 before
}

# make_slot PARTITION SEED: as a running device does.
make_slot() {
	cp "$FROZEN/self/first.helper" "$MODULE"/helper
	on_board pufkey-disk open --root --image "$2" --image-digest "$(sha256sum <"$2" | cut -c-64)" \
		"$1" next
}

# boots_from PARTITION SEED: with the initramfs of that seed.
boots_from() {
	: >mapped
	boot_by_label --disk-wait 0 --other-slot PARTLABEL=pufkey-root-b \
		--seed-digest "$(sha256sum <"$2" | cut -c-64)" </dev/null
	[[ $(<mapped) == "root $1" ]]
}

@test "each initramfs takes the slot that has its seed, and never a blank one beside a root" {
	gzip -d <"$BATS_TEST_DIRNAME/frozen/root-volume.gz" >released
	truncate -s 5M released
	add_disk sda released
	add_partition sda 4 pufkey-root-b blank
	echo second >second
	echo third >third
	boots_from /dev/sda3 second
	make_slot /dev/sda4 second
	boots_from /dev/sda4 second
	boots_from /dev/sda3 seed
	cp blank dev/sda3
	boots_from /dev/sda4 seed
	make_slot /dev/sda3 third
	boots_from /dev/sda3 third
	boots_from /dev/sda4 second
}

@test "a volume that was made for data does not boot as the root" {
	add_disk sda
	cp "$FROZEN/self/first.helper" "$MODULE"/helper
	on_board pufkey-disk open --image seed /dev/sda3 root
	: >mapped
	run -1 boot /dev/sda3 </dev/null
	says 'not the volume that this device made'
	[[ ! -s mapped ]]
}

@test "a blank slot gets no first boot while the other cannot be read" {
	add_disk sda
	add_partition sda 4 pufkey-root-b made
	ALL_BAD=1 BAD_SECTOR=dev/sda4 unchanged dev/sda3 boot /dev/sda3 --other-slot /dev/sda4
	says 'cannot read /dev/sda4'
}
