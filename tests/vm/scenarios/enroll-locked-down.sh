# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# A product's first and second boot, with BusyBox alone. The boot configuration has
# the window and a policy of version 2. The $phase is "first", "second", or "alone"
# in a guest with no disk.

DISK=/dev/vda

# Debian's kernels take our unsigned module only before lockdown begins.
start() {
	[ "${phase:?}" = alone ] || modprobe -a virtio_pci virtio_blk
	cp /lib/firmware/pufkey/self-policy.bin /lib/firmware/pufkey/policy.bin
	[ -e "$SYS" ] || insert helper=none keys=user:app:32
	if [ -e /sys/kernel/security/lockdown ]; then
		grep -F '[integrity]' /sys/kernel/security/lockdown ||
			echo integrity >/sys/kernel/security/lockdown
	fi
	state_is not-enrolled
	wipe_is held
	[ ! -e "$SYS/raw" ]
	[ ! -e /dev/pufkey-raw ]
}

test_the_device_enrolls_itself_or_has_the_key_of_that_boot() {
	start
	if [ "$phase" = second ]; then
		dd if=$DISK "of=$SYS/helper" bs=4096 count=1
		[ "$(app_key)" = "$(dd if=$DISK bs=64 skip=64 count=1)" ]
		[ "$(cat "$SYS/confirmed")" = 1 ]
	else
		echo 1 >"$SYS/enroll"
		find_key user app
		[ "$(cat "$SYS/confirmed")" = 0 ]
	fi
	wipe_is "done"
	[ "$phase" = first ] || return 0
	dd "if=$SYS/helper" of=$DISK conv=fsync
	app_key | dd of=$DISK bs=64 seek=64 conv=fsync
}
