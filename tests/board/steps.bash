# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The steps of Documentation/bring-up.rst, and what must hold after them. Each
# scenario has a directory of its own, which is the current one.
# shellcheck disable=SC2016 # The board expands its own variables.

# shellcheck source=tests/board/boards.bash
. "$(dirname "${BASH_SOURCE[0]}")/boards.bash"

dump_bank() {
	stop_autoboot &&
		at_uboot "$(printf 'md.l %s 0x%x' "$bank" $((bank_bytes / 4)))" >/dev/null
}

# Fills reads/ with whole console logs. A board's scenarios share them.
dump_five_power_ups() {
	local read logs=${work:?}/$board.reads

	if [[ ! -d $logs ]]; then
		mkdir logs
		for read in 1 2 3 4 5; do
			power_on "logs/$read.log" "$(sram 1 $read)"
			require "power-up $read: U-Boot dumps the bank" dump_bank
			power_off
		done
		mv logs "$logs"
	fi
	ln -s "$logs" reads
}

# choose_window [OPTION...]: keeps what the tool advises, and its JSON.
choose_window() {
	pufkey board --dtb "$stock_dtb" "$@" --force --json -o pufkey.dtbo reads/ >board.json
	pufkey board --dtb "$stock_dtb" "$@" --force -o pufkey.dtbo reads/ | tee advice &&
		[[ $(jq .usable board.json) == true ]]
}

# Prints the chosen window as ADDR+SIZE.
window() {
	printf '0x%x+%d\n' "$(jq .phys board.json)" "$(jq .size board.json)"
}

# advised PATTERN: prints the commands among the tool's next steps that start so.
advised() {
	grep -oP "^ {4,}\K($1) .*" advice
}

# Runs the commands on standard input, of which there must be one at least.
follow() {
	local commands

	commands=$(grep .) && sh -exc "$commands"
}

# The commands are the tool's, but for the place of the board's root.
enroll() {
	rm -f helper.bin
	advised 'pufkey enroll' | follow &&
		advised install | sed 's| /lib/| rootfs/lib/|' | follow &&
		pufkey derive --window "$(window)" helper.bin reads/1.log user:app:32 >app.key
}

merge_overlay() {
	advised fdtoverlay | follow && [[ -s pufkey-$stock_dtb ]]
}

# bring_up DESCRIPTION [OPTION...]: all that is done on the workstation.
bring_up() {
	require "pufkey board $1" choose_window "${@:2}"
	require "its commands to enroll work as printed" enroll
	require "its fdtoverlay command works as printed" merge_overlay
}

# As udev would, this goes by the device's modalias and never names the module.
load_by_modalias() {
	at_shell 'modprobe "$(cat /sys/bus/platform/devices/*pufkey/modalias)"'
}

# state_is PATTERN
state_is() {
	at_shell 'cat /sys/kernel/pufkey/message'
	at_shell 'cat /sys/kernel/pufkey/state' >state.txt && cat state.txt &&
		grep -qxE "$1" state.txt
}

has_key() {
	local command

	load_by_modalias && state_is ready && command=$(advised keyctl) &&
		at_shell "$command" >key.txt &&
		grep -qxE '[0-9a-f]{64}' app.key && diff <(tr -d ' \n' <key.txt && echo) app.key
}

# has_no_key STATE-PATTERN
has_no_key() {
	load_by_modalias && state_is "$1" &&
		at_shell '! keyctl search @u user pufkey:app' | grep 'key not available'
}

another_chip_has_no_key() {
	power_on other-chip.log "$(sram 2 1)" "pufkey-$stock_dtb"
	require "another chip boots the same files" boot_linux
	expect "it gets no key" has_no_key other-device
	power_off
}

# capture FILE [PARAMETER...]: base64 carries the read over the console.
capture() {
	mkdir -p "$(dirname "$1")"
	at_shell "modprobe pufkey enroll=1 ${*:2}" &&
		at_shell 'base64 /sys/kernel/pufkey/raw' >capture.txt &&
		base64 -d capture.txt >"$1" &&
		at_shell 'modprobe -r pufkey'
}

log_is_clean() {
	at_shell 'dmesg' >dmesg.txt && grep 'Linux version' dmesg.txt &&
		! grep -A 20 -E 'BUG|WARNING|Oops|Internal error|Unhandled fault' dmesg.txt
}
