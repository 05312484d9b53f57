# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Scenarios on i.MX6Q, whose device tree gives the whole bank to the sram driver.

# shellcheck source=tests/board/steps.bash
. "$(dirname "${BASH_SOURCE[0]}")/steps.bash"

# Linux takes this much of the bank's pool for the code that suspends the SoC.
SUSPEND_BYTES=4096

phys_is_refused() {
	at_shell '! modprobe pufkey phys=0x910000 size=4096' &&
		at_shell 'dmesg | grep pufkey' | tee refusal &&
		grep 'SRAM bank' refusal | grep 900000 | grep -q 'pufkey board'
}

sram_driver_is_bound() {
	at_shell 'readlink /sys/bus/platform/devices/900000.sram/driver' | grep '/sram$'
}

# Prints the address of the suspend code, which is the one mapping in the bank
# that the power management made.
suspend_code() {
	at_shell 'grep imx6_pm_common_init /proc/vmallocinfo' |
		grep -oP 'phys=\K0x009[0-3][0-9a-f]{4}'
}

suspend_code_is_outside_window() {
	local code phys size

	code=$(suspend_code) && IFS=+ read -r phys size < <(window) &&
		echo "the suspend code is at $code, the window at $phys+$size" &&
		((code + SUSPEND_BYTES <= phys || code >= phys + size))
}

suspend_code_is_at() {
	local code

	code=$(suspend_code) && echo "it is at $code" && ((code == $1))
}

window_is_untouched() {
	local phys size

	IFS=+ read -r phys size < <(window)
	at_shell 'modprobe -r pufkey' && capture captures/1 &&
		cmp captures/1 <(tail -c "+$((phys - bank + 1))" "$1" | head -c $((size))) &&
		choose_window --window "$phys+$size" --captures captures/ --captures-base "$phys"
}

boot_with_key() {
	power_on key.log "$(sram 1 6)" "pufkey-$stock_dtb"
	require "a sixth power-up boots Linux with the overlay" boot_linux
	expect "the module, loaded by its modalias, has the key that derive prints" has_key
	expect "the sram driver has the bank" sram_driver_is_bound
	expect "the suspend code has its piece, outside the window" suspend_code_is_outside_window
	expect "a capture from Linux shows the window as it powered up" window_is_untouched chip1.read6
	expect "the kernel logged no bug or warning" log_is_clean
	power_off
}

scenario_sabrelite() {
	start sabrelite
	bring_up "picks a window from the logs"
	boot_with_key
	another_chip_has_no_key

	power_on stock.log "$(sram 1 7)" "$stock_dtb"
	require "the unedited device tree boots" boot_linux
	expect "there the suspend code takes the bank's first page" suspend_code_is_at "$bank"
	expect "there phys= is refused, and the message names the bank" phys_is_refused
	power_off
}

# Only the reservation keeps the suspend code out of this window.
scenario_sabrelite-first-page() {
	start sabrelite
	bring_up "takes the bank's first page" --window "$bank+4096"
	boot_with_key
}
