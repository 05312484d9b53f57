# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Recorded measurements of real chips, in the guest's window.

test_an_STM32F401_enrolled_warm_gives_its_key_at_minus_7_C() {
	need_window stm32-cold
	load stm32-cold helper=pufkey/stm32.bin keys=user:app:32
	app_key_is stm32
	unload
	refused other-device unrelated stm32-other helper=pufkey/stm32.bin
}

spartan() {
	need_window spartan
	set -- "helper=pufkey/$1.bin" model=pufkey/spartan-model.bin "$1"
	load spartan "$1" "$2" keys=user:app:32
	app_key_is "$3"
	unload
	refused mismatch 'cannot be told apart' spartan-other "$1" "$2"
}

test_Spartan_3E_ring_oscillators_with_paper_384_11() {
	spartan paper-384-11
}

test_Spartan_3E_ring_oscillators_with_compact() {
	spartan compact
}
