#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# Dumps keep their addresses: --base, --window and --old-window.

load common

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	sram_reads raw 3 --bytes 16384
	md_logs raw logs 0x900000
	sim sram --bytes 16384 --read 9 >later
}

# capture OFFSET: what the module would see of 4 KiB from there, at a later boot.
capture() {
	tail -c +$(($1 + 1)) later | head -c 4096
}

key() {
	pufkey derive "$@" user:app:32
}

@test "a helper file from bank dumps fits the module's window, in every form of read" {
	run -0 pufkey enroll --window 0x902000+4K -o helper logs
	says "must start at 0x902000"
	says "addresses    0x902000-0x902"
	capture 0x2000 >seen
	wanted=$(key helper seen)
	[[ $(key --window 0x902000+4096 helper logs/1) == "$wanted" ]]
	[[ $(key --window $((0x902000))+0x1000 --base 0x900000 helper raw/2) == "$wanted" ]]
	pufkey verify --window 0x902000+4096 helper logs seen
	run -0 --separate-stderr pufkey enroll --json --window 0x902000+4096 --offset 1K \
		-o mixed logs seen
	holds ".phys == $((0x902000)) and .reads_used == 4 and .offset_bytes == 1024"
}

@test "without --window offsets count from the dump's start, and the tool says so" {
	run -0 pufkey enroll --offset 8K -o helper logs
	bytes=$(pufkey inspect --json helper | jq '.offset_bytes + .window_bytes')
	says "must start at 0x900000, and hold at least $bytes bytes"
	says "enroll with --window"
	pufkey verify helper later
	run -1 pufkey verify --window 0x902000+4096 helper logs/1
	says "is for a window that starts at 0x900000"
	run -0 pufkey enroll -o plain raw
	says "must start where the reads do"
	run -0 --separate-stderr pufkey enroll --json --force -o plain raw
	holds '.phys == null'
}

@test "a whole bank that gives no key points to --window, and a capture does not" {
	pufkey enroll --window 0x902000+4096 -o helper logs
	run -1 pufkey verify helper logs
	[[ $(grep -c -e '--window ADDR+SIZE' <<<"$output") == 1 ]]
	run -1 pufkey derive helper raw/1 user:app:32
	says "--window ADDR+SIZE and the dump's start with --base"
	capture 0 >seen
	run -1 pufkey verify helper seen
	[[ $output != *--window* ]]
}

@test "debuggers and record files have addresses, and file dumpers have none" {
	head -c 2048 raw/1 >part
	"$BATS_TEST_DIRNAME/dump-forms" part forms
	for form in forms/*; do
		case ${form#*/} in
		objcopy-ihex) wanted=$((0x2000fff0)) ;;
		objcopy-ihex-segments | srec_cat-srec) wanted=$((0xfff0)) ;;
		objcopy-srec | uboot-* | openocd-* | gdb-*) wanted=$((0x20000000)) ;;
		srec_cat-ihex) wanted=0 ;;
		*) wanted=null ;;
		esac
		run -0 pufkey assess --json "$form"
		holds ".chips[0].address == $wanted" || { echo "$form" && false; }
	done
}

@test "0 is an address if U-Boot printed it, and is not guessed otherwise" {
	md_log raw/1 0 >zero
	pufkey enroll --window 0x1000+4096 -o helper zero
	capture 0x1000 | pufkey verify helper -
	run -1 pufkey verify --base 0x900000 helper zero
	says "starts at 0x0 by its own addresses"
	grep -v '^=>' zero >rows
	run -1 pufkey verify --window 0x1000+4096 helper rows
	says "say where it starts with --base"
	pufkey verify --format uboot --window 0x1000+4096 helper rows
	xxd -e raw/1 | pufkey verify --base 0x44000 --window 0x45000+4096 helper -
	grep -v '^=>' logs/1 | pufkey verify --window 0x901000+4096 helper -
	xxd -e -o 64 raw/1 | pufkey verify --format xxd --base 0 --window 0x1000+4096 helper -
}

@test "addresses have 64 bits" {
	md_logs raw high 0x7f12fffff000
	run -0 --separate-stderr pufkey enroll --json --window 0x7f1300000000+4096 -o helper high
	holds ".phys == $((0x7f1300000000))"
	capture 0x1000 | pufkey verify helper -
	run -0 pufkey enroll --json --base 0xffffffff00000000 -o top raw
	says '"phys": 18446744069414584320,'
	refuses "end of the address space" --base 0xfffffffffffff000 raw
}

@test "what is ambiguous or contradictory is refused" {
	tail -c +4097 later >rest
	md_log rest 0x901000 >shifted
	refuses "logs/1 starts at 0x900000, and shifted at 0x901000" logs shifted
	run -0 --separate-stderr pufkey enroll --json --window 0x901000+4096 -o helper logs shifted
	holds '.reads_used == 4'
	refuses "not within logs/1, which holds 0x900000-0x903fff" --window 0x903004+4096 logs
	refuses "not within logs/1" --window 0x8ffffc+4096 logs
	refuses "--base says 0x910000" --base 0x910000 logs
	refuses "say where it starts with --base" --window 0x900000+4096 raw
	objcopy -I binary -O ihex --change-addresses 0x1002 later odd
	run -0 pufkey enroll -o askew odd
	says "where the module's window cannot"
	for bad in '--window 0x900000' '--window 0x900002+4096' '--window 0x900000+4094' \
		'--window 0x900000+0' '--window 0xfffffffffffff000+8K' '--window +4096' \
		'--base 00900000' '--base 93fdcc' '--base 0x' '--base -4' '--base 0x900001' \
		'--base 0x10000000000000000'; do
		# shellcheck disable=SC2086 # an option and its value
		run -2 pufkey enroll $bad -o refused.bin logs
		says "cannot be '${bad#* }'"
	done
}

@test "reports give addresses, with neighbouring faults as one" {
	for read in raw/*; do
		head -c 512 /dev/zero | overwrite "$read" 4096
		sim sram --chip 50 --bytes 1024 | overwrite "$read" 4640
	done
	run -0 pufkey assess --base 0x900000 --plot map.svg raw
	says "addresses 0x901000-0x90161f are no PUF: mainly identical in every read"
	grep -q 'noiseless, addresses 0x901000-0x90161f' map.svg
	grep -q '>0x902000<' map.svg
	run -0 pufkey assess raw
	says "offsets 0x1000-0x161f"
	run -0 pufkey assess --json --base 0x900000 --window 0x900800+8K raw
	holds '[.chips[0].regions[].offset_bytes] == [0, 2048, 2560, 2592, 3616]'
	holds ".chips[0].faults == [{offset_bytes: 2048, address: $((0x901000)), bytes: 1568,
		state: \"noiseless\"}]"
}

@test "reenroll follows the old cells into another window" {
	pufkey enroll --offset 8K -o old logs
	old_bytes=$(pufkey inspect --json old | jq .window_bytes)
	run -1 pufkey reenroll --window 0x902000+4096 -o new old logs
	says --old-window
	move() {
		pufkey reenroll --force --old-window 0x900000+16K --window "$@" -o new old logs
	}
	for start in 0x1f00 0x2000 0x2100 0x3000; do
		run -0 --separate-stderr move $((0x900000 + start))+4096 --json
		holds "$((start)) + .offset_bytes >= 8192 + $old_bytes"
		capture $start >seen
		[[ $(key new seen) == "$(key old later)" ]]
	done
	holds '.offset_bytes == 0'
	run -0 move 0x900000+4096
	says "lies before the old one"
	run -1 move 0x902000+768
	says "beside the old one's addresses 0x902000-"
	run -1 pufkey reenroll --old-window 0x902000+4096 --window 0x903000+4096 -o newer new seen
	says "needs dumps that hold both windows"
}

@test "enroll --force knows the old file's cells, though the window has changed" {
	pufkey enroll --offset 8K -o helper logs
	cp helper first
	run -0 pufkey enroll --force --window 0x902000+4096 -o helper logs
	says "same cells"
	run -0 pufkey enroll --force --window 0x900000+12K -o first logs
	[[ $output != *"same cells"* ]]
}

@test "a fleet model is the same from the counters alone, or from a block around them" {
	mkdir alone block
	for chip in {1..12}; do
		sim ro --chip "$chip" --raw >"alone/$chip"
		head -c 256 /dev/zero | cat - "alone/$chip" later >"block/$chip"
	done
	pufkey model -o wanted alone
	pufkey model --base 0x43c00000 --window 0x43c00100+2K -o model block
	cmp model wanted
}
