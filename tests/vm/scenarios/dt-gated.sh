# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# dts/gated.dts: a window in an SRAM bank, which holds its read only while three
# clocks and three power domains are on.

BANK=/sys/bus/platform/drivers/sram/50100000.sram

# Bit 0 is the clock that the bank's own driver keeps on.
gates_are() {
	[ "$(cat /sys/module/pufkey_gate/parameters/on)" = "$1" ]
}

test_the_probe_waits_for_the_clocks_and_power_domains() {
	insert
	state_is waiting
	grep 'clock or power domain' "$SYS/message"
	insmod /pufkey_gate.ko
	eventually state_is ready
	app_key_is app
}

test_they_are_on_when_the_window_is_read_and_off_without_the_module() {
	eventually gates_are 1
	insert
	app_key_is app
	gates_are 63
	unload
	eventually gates_are 1
	insert enroll=1
	cmp "$SYS/raw" /reads/fresh
}

test_the_rest_of_the_bank_goes_on_working() {
	printf 'not for pufkey' | dd "of=$BANK/50100000.sram"
	insert wipe=1
	app_key_is app
	[ "$(cat "$SYS/wipe")" = "done" ]
	[ "$(head -c 14 "$BANK/50100000.sram")" = 'not for pufkey' ]
}
