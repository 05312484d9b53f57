# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Scenarios on Allwinner H3, which boots from a card through U-Boot's SPL. No
# node describes the bank, and U-Boot puts its PSCI code there after the prompt.

# shellcheck source=tests/board/steps.bash
. "$(dirname "${BASH_SOURCE[0]}")/steps.bash"

# A page of DRAM that is far from all that U-Boot and the kernel load.
COPY_ADDRESS=0x4f000000

capture_bank() {
	power_on capture.log "$(sram 1 6)" "$stock_dtb"
	require "the unedited device tree boots" boot_linux
	require "the module captures the whole bank" \
		capture captures/1 "phys=$bank" "size=$bank_bytes"
	power_off
}

# The tool sees only noisy reads. The test knows what the chip powered up with,
# and so every byte that has changed since.
names_later_writes() {
	jq -c .written_later board.json
	cmp -l chip1.read6 captures/1 | awk -v bank=$((bank)) '{ print bank + $1 - 1 }' >changed
	jq -e --slurpfile changed changed '
		def named($at): any(.written_later[]; .address <= $at and $at < .address + .bytes);
		($changed | length) > 1000 and
		([named($changed[])] | all) and
		([.written_later[].bytes] | add) < 2 * ($changed | length)' board.json
}

# The commands that the tool advises for a boot script.
script_commands() {
	advised 'load|fdt|cp\.l'
}

scenario_orangepi-pc() {
	start orangepi-pc
	capture_bank
	bring_up "picks a window from the logs and the capture" --captures captures/
	expect "it names what U-Boot wrote after its prompt" names_later_writes

	power_on merged.log "$(sram 1 7)" "pufkey-$stock_dtb"
	require "the tree from fdtoverlay boots" boot_linux
	expect "the module, loaded by its modalias, has the key that derive prints" has_key
	expect "the kernel logged no bug or warning" log_is_clean
	power_off

	power_on applied.log "$(sram 1 8)" "$stock_dtb" "$(script_commands)"
	require "the unedited tree boots with the advised fdt apply" boot_linux
	expect "that gives the key too" has_key
	power_off

	another_chip_has_no_key
}

overwritten_window_is_refused() {
	! choose_window --window "$bank+4096" --captures captures/ &&
		jq -e 'any(.findings[]; .kind == "written-later")' board.json
}

scenario_orangepi-pc-copy() {
	start orangepi-pc
	capture_bank
	expect "with the capture, pufkey board refuses the PSCI code's page" \
		overwritten_window_is_refused

	bring_up "takes that page from the logs alone" --window "$bank+4096"
	power_on no-copy.log "$(sram 1 7)" "pufkey-$stock_dtb"
	require "Linux boots without the copy" boot_linux
	expect "it gets no key" has_no_key 'overwritten|other-device|too-noisy'
	power_off

	bring_up "takes that page with --copy-to" --window "$bank+4096" \
		--captures captures/ --copy-to $COPY_ADDRESS
	power_on merged.log "$(sram 1 7)" "pufkey-$stock_dtb" "$(advised 'cp\.l')"
	require "the same read boots with the advised cp.l" boot_linux
	expect "it gets the key that derive prints" has_key
	expect "the kernel logged no bug or warning" log_is_clean
	power_off

	power_on applied.log "$(sram 1 8)" "$stock_dtb" "$(script_commands)"
	require "the unedited tree boots with the advised fdt apply and cp.l" boot_linux
	expect "that gives the key too" has_key
	power_off

	# QEMU would load the read again at a reset, so the capture stands in for
	# the SRAM that a running Linux leaves.
	power_on warm.log captures/1 "pufkey-$stock_dtb" "$(advised 'cp\.l')"
	require "Linux boots on what an earlier boot left in the bank" boot_linux
	expect "the copy of that gives no key" has_no_key 'overwritten|other-device|too-noisy'
	power_off
}
