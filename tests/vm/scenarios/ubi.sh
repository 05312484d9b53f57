# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Helper files in a UBI volume on simulated NAND flash.

FILES=/lib/firmware/pufkey
VOLUME=/dev/ubi0_0
DEBUG=/sys/kernel/debug/ubi/ubi0
# Pages of 2 KiB in blocks of 128 KiB, and of 512 bytes in blocks of 16 KiB.
LARGE_PAGES=0x20,0xf1,0x00,0x15
SMALL_PAGES=0x20,0x33

# flash CHIP [UBIMKVOL-OPTION...]: a new one, with the volume of the manual.
flash() {
	local chip="$1"

	shift
	rmmod ubi nandsim 2>/dev/null || :
	modprobe nandsim "id_bytes=$chip" parts=64
	modprobe ubi mtd=0
	[ $# != 0 ] || set -- -s 256KiB
	/bin/ubimkvol /dev/ubi0 -N pufkey-helper "$@"
}

# As after a reboot, UBI knows only what the flash has.
attach_again() {
	rmmod ubi
	modprobe ubi mtd=0
}

# boot WINDOW [PARAMETER...]: through the boot script, with no helper file but the flash's.
boot() {
	mkdir -p /etc/modprobe.d
	echo "options pufkey $(window "$1") helper=none keys=user:app:32 ${2:-}" \
		>/etc/modprobe.d/pufkey.conf
	/usr/lib/pufkey/load
}

gives() {
	pufkey-disk extract -o - $VOLUME | cmp - "$FILES/$1"
}

latest_is() {
	pufkey-disk extract --latest -o - $VOLUME | cmp - "$1"
}

# renew IN-USE RENEWED
renew() {
	pufkey-disk renew --helper "$FILES/$1" --renewed "$FILES/$2" $VOLUME
}

# UBI starts one more erase block, and then acts as if the power had failed.
cut_power_after_one_block() {
	echo 1 >$DEBUG/tst_emulate_power_cut_min
	echo 2 >$DEBUG/tst_emulate_power_cut
}

test_the_boot_script_finds_the_stored_file_on_large_and_small_pages() {
	for chip in $LARGE_PAGES $SMALL_PAGES; do
		flash "$chip"
		fails pufkey-disk extract -o - $VOLUME
		pufkey-disk store $FILES/helper.bin $VOLUME
		renew helper.bin reenrolled.bin
		fails_with 'holds another helper file' pufkey-disk store $FILES/escrow.bin $VOLUME
		attach_again
		gives helper.bin
		latest_is $FILES/reenrolled.bin
		boot later
		app_key_is app
		unload
		fails boot other
		unload
	done
}

test_the_file_that_the_module_renews_is_stored_once_and_used_at_the_next_boot() {
	policy="policy=pufkey/self-policy.bin policy_digest=$(cat /expected/self-policy.digest)"
	flash $LARGE_PAGES
	pufkey-disk store $FILES/self-first.bin $VOLUME
	boot aged-again "$policy"
	/usr/lib/pufkey/renew
	cat "$SYS/renewed" >/tmp/renewed
	# From here on, any second write would fail.
	cut_power_after_one_block
	for _ in 1 2; do /usr/lib/pufkey/renew; done
	unload
	for _ in 1 2; do
		boot aged-again "$policy"
		/usr/lib/pufkey/renew
		cmp "$SYS/helper" /tmp/renewed
		app_key_is self-first
		unload
	done
	gives self-first.bin
}

test_a_power_cut_leaves_what_was_there() {
	flash $LARGE_PAGES
	pufkey-disk store $FILES/helper.bin $VOLUME
	cut_power_after_one_block
	renew helper.bin reenrolled.bin
	fails renew reenrolled.bin fragile.bin
	attach_again
	gives helper.bin
	latest_is $FILES/reenrolled.bin
	renew reenrolled.bin fragile.bin
	latest_is $FILES/fragile.bin

	cut_power_after_one_block
	fails pufkey-disk store --force $FILES/escrow.bin $VOLUME
	attach_again
	gives helper.bin
	pufkey-disk store --force $FILES/escrow.bin $VOLUME
	gives escrow.bin
}

test_either_erase_block_may_be_lost() {
	flash $LARGE_PAGES
	read -r bytes </sys/class/ubi/ubi0_0/usable_eb_size
	pufkey-disk store $FILES/helper.bin $VOLUME
	cat $VOLUME >/tmp/whole
	for block in 0 1; do
		cp /tmp/whole /tmp/image
		dd if=/dev/urandom of=/tmp/image "bs=$bytes" seek=$block count=1 conv=notrunc
		/bin/ubiupdatevol $VOLUME /tmp/image
		gives helper.bin
		pufkey-disk store $VOLUME $VOLUME
		dd if=$VOLUME "bs=$bytes" skip=$block count=1 of=/tmp/block
		head -c 65536 /tmp/block >/tmp/mended
		head -c 65536 /tmp/whole | cmp - /tmp/mended
	done
}

test_a_volume_that_is_static_small_or_in_use_is_named() {
	flash $LARGE_PAGES -s 256KiB -t static
	/bin/ubiupdatevol $VOLUME $FILES/helper.bin
	gives helper.bin
	fails_with 'make a dynamic one' pufkey-disk store $FILES/helper.bin $VOLUME
	flash $LARGE_PAGES -S 1
	fails_with 'it takes 25[0-9] KiB' pufkey-disk store $FILES/helper.bin $VOLUME
	fails_with 'nor a UBI volume' pufkey-disk store $FILES/helper.bin /dev/ubi0
	flash $LARGE_PAGES
	exec 4<$VOLUME
	fails_with 'nothing else may have it open' pufkey-disk store $FILES/helper.bin $VOLUME
	exec 4<&-
	rmmod ubi nandsim
}
