# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# dts/nvmem.dts: the PUF and the padded helper data are nvmem cells.

test_nvmem_cells_give_the_key_once_their_provider_appears() {
	insmod /pufkey.ko
	state_is waiting
	insmod /nvmem-rmem.ko
	eventually state_is ready
	app_key_is app
	is_expected helper.digest "$(cat "$SYS/digest")"
}

test_an_nvmem_cell_can_be_captured_but_is_never_wiped() {
	insert wipe=1
	logged 'could not wipe'
	unload
	insert enroll=1
	cmp "$SYS/raw" /reads/fresh
}

test_raw_reads_end_when_the_provider_goes() {
	insert enroll=1
	cmp "$SYS/raw" /reads/fresh
	rmmod nvmem_rmem
	fails cat "$SYS/raw"
}

test_the_keys_outlive_a_provider_that_is_unbound_by_force() {
	insmod /nvmem-rmem.ko
	insert
	eventually state_is ready
	cd /sys/bus/platform/drivers/rmem || return
	provider=$(echo *.cells)
	echo "$provider" >unbind
	app_key_is app
	unload
	insert
	state_is waiting
	echo "$provider" >bind
	eventually state_is ready
	app_key_is app
}
