# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# dts/plain.dts has the example's device, but no pufkey node.

test_a_parameter_names_a_vendor_source() {
	insert "source=$(printf %x "$(address bank0)").puf" keys=user:app:32
	state_is waiting
	insmod /pufkey_example.ko
	eventually state_is ready
	rmmod pufkey_example
	app_key_is app
}
