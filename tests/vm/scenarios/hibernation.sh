# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# What hibernation writes to the swap disk. The host cuts the power, and the next
# boot, in which every window holds its read again, resumes.

SWAP=/dev/vda

warns_of_swap() {
	pufkey status --json >/tmp/status
	grep '"plain-swap"' /tmp/status
}

# hibernate [WINDOW]: the next boot's initramfs wipes that before it resumes.
hibernate() {
	mkswap $SWAP
	swapon $SWAP
	echo shutdown >/sys/power/disk
	ask hibernate "$@"
	echo disk >/sys/power/state
	swapoff $SWAP
}

test_status_warns_of_swap_unless_it_is_on_dm_crypt() {
	modprobe -a dm-crypt
	load fresh keys=logon:disk:64
	fails warns_of_swap
	dmsetup create crypt --table "0 4096 crypt aes-xts-plain64 :64:logon:pufkey:disk 0 $SWAP 0"
	dmsetup create on-crypt --table "0 2048 linear /dev/mapper/crypt 0"
	dmsetup create on-plain --table "0 2048 linear $SWAP 4096"
	for area in on-crypt on-plain; do
		mkswap /dev/mapper/$area
		swapon /dev/mapper/$area
		if [ $area = on-plain ]; then warns_of_swap; else fails warns_of_swap; fi
		swapoff /dev/mapper/$area
		dmsetup remove $area
	done
	dmsetup remove crypt
}

test_the_window_is_wiped_again_before_userspace_thaws() {
	load wiped-1 wipe=1
	echo devices >/sys/power/pm_test
	echo 0 >/sys/module/suspend/parameters/pm_test_delay
	probe 'p:wipe pufkey:window_wipe' 'p:thaw thaw_processes'
	echo freeze >/sys/power/state
	traced
	echo none >/sys/power/pm_test
	[ "$(grep -oE ' (wipe|thaw):' /tmp/traced | xargs)" = "wipe: thaw:" ]
}

test_the_root_comes_back_if_hibernation_is_called_off() {
	load fresh hold_root=1
	echo freezer >/sys/power/pm_test
	echo disk >/sys/power/state
	echo none >/sys/power/pm_test
	keyctl add pufkey vault "new 32" @u
}

test_the_image_lacks_the_root_which_comes_back_from_a_new_read() {
	load residue helper=pufkey/residue.bin keys=user:app:32 hold_root=1 wipe=1
	blob=$(keyctl pipe "$(keyctl add pufkey vault "new 32" @u)")
	memory_holds root app-key
	hibernate
	ask swap
	[ "${answer:?}" = app-key ]
	keyctl add pufkey again "load $blob" @u
	unload
	was_wiped residue
}

test_the_keys_outlive_hibernation_even_if_the_root_does_not() {
	load fresh keys=user:app:32 hold_root=1
	hibernate fresh
	state_is ready
	app_key_is app
	logged 'the root did not come back after hibernation (overwritten)'
	fails_with 'not available' keyctl add pufkey vault "new 32" @u
}
