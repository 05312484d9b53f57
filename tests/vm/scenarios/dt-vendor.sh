# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# dts/vendor.dts: the example driver supplies the reads, and linux,wipe is set.

test_a_vendor_source_can_be_captured_until_its_driver_goes() {
	insert enroll=1
	insmod /pufkey_example.ko
	eventually state_is enrolling
	cmp "$SYS/raw" /reads/fresh
	rmmod pufkey_example
	fails_with 'No such device' cat "$SYS/raw"
}

test_the_probe_is_deferred_until_the_vendor_driver_appears() {
	insert wipe=0
	state_is waiting
	grep pufkey /sys/kernel/debug/devices_deferred
	insmod /pufkey_example.ko
	eventually state_is ready
	rmmod pufkey_example
	app_key_is app
}

test_the_vendor_source_was_wiped() {
	insmod /pufkey.ko
	insmod /pufkey_example.ko
	eventually fails state_is waiting
	rmmod pufkey_example
	no_key overwritten power-cycle
}
