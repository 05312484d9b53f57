# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# dts/memory.dts: reserved memory, with a measured read if there is one.

test_reserved_memory_gives_the_keys_that_the_device_tree_lists() {
	insmod /pufkey.ko
	app_key_is board
	find_key logon disk
	fails find_key logon app
}

test_that_read_was_of_an_STM32F401_at_minus_7_C() {
	need_window stm32-cold
	insert enroll=1
	cmp "$SYS/raw" /reads/stm32-cold
}

test_parameters_may_choose_keys_but_not_a_window() {
	insert keys=user:app:32
	app_key_is board
	fails find_key logon disk
	unload
	rejected 'only one way' "$(window fresh)"
}
