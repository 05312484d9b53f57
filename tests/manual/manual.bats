#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# A reader at a workstation, with simulated boards behind U-Boot's prompt.

load ../cli/common
load follow

TRY=Documentation/try-a-board.rst

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	ln -s "$TESTED" build
}

# dump PAGE BOARD [OPTION...]: the logs of the page's md.l, after five power cycles.
dump() {
	local address words read

	read -r _ _ address words < <("$TOP/tests/manual/commands" "$1" dump)
	mkdir -p "dumps/$2"
	for read in {1..5}; do
		sim sram --chip "$2" --read "$read" --bytes $((4 * words)) "${@:3}" >"read.$2.$read"
		md_log "read.$2.$read" "$address" >"dumps/$2/$read.log"
	done
}

# The reader's home is this directory, and their PATH has no pufkey yet.
start_trial() {
	HOME=$PWD PATH=${PATH#"$TESTED":}
	follow $TRY directory
	dtc -q -o board.dtb "$TOP/tests/cli/soc.dts"
}

@test "every block of commands on these pages is marked for a test" {
	cd "$TOP"
	[[ $(awk '/^    / && last !~ /^(    |<!-- test: )/; /./ { last = $0 }' README.md) == '' ]]
	[[ $(grep -c '::$' $TRY) == $(($(grep -c '^\.\. test: ' $TRY) + $(grep -c '^\.\. .*::$' $TRY))) ]]
}

@test "the README leads from dumps to an overlay under which a new board gets its keys" {
	for board in {1..5}; do
		dump README.md "$board"
	done
	dtc -q -o board.dtb "$TOP/tests/cli/soc.dts"
	follow README.md design
	run -0 pufkey inspect --json policy.bin
	holds '.self_enroll and .strength_bits == 128 and .design_noise == 0.25'
	fdtoverlay -i board.dtb -o merged.dtb pufkey.dtbo
	dtc -q merged.dtb | grep -q 'linux,keys = "user:luks:32.*user:app:32"'
	[[ $(xxd -p merged.dtb | tr -d '\n') == *$(xxd -p policy.bin | tr -d '\n')* ]]

	sram_reads shipped 2 --chip 6 --bytes 8192
	pufkey enroll --policy policy.bin -o helper.bin shipped/1
	pufkey verify --policy policy.bin helper.bin shipped/2
}

@test "a trial of sound boards gives a verdict, and a report with no secret" {
	start_trial
	dump $TRY 1
	follow $TRY verdict >said
	for line in 'Verdict: usable' '  healthy ' '  bias ' '  noise ' '  strength '; do
		grep -q "^$line" said
	done
	follow $TRY report
	for board in {2..5}; do
		dump $TRY "$board"
	done
	follow $TRY fleet
	jq -se '.[0].usable and .[1].usable and .[2].written and .[1].phys == .[2].phys' \
		report/{assess,board,policy}.json

	# The only long number is the policy's digest: no ID, key, helper file or row of a dump.
	[[ $(grep -Eoh '[0-9a-f]{12,}' report/*) == $(sha256sum <policy.bin | cut -c-64) ]]
	run ! grep -Ff <(od -An -v -tx4 -w4 read.1.1 | tr -d ' ' | grep '[a-f].*[a-f]') \
		report/{assess,board}.json
	# Nor is there a list with an entry for each cell or word.
	jq -se '[.[] | .. | arrays | length] | max <= 32' report/*.json
}

@test "a trial of a bank that is cleared, or that kept its power, still leaves a report" {
	start_trial
	dump $TRY 1 --ones 0 --noise 0
	run ! follow $TRY report
	jq -se 'all(.usable == false)' report/{assess,board}.json

	dump $TRY 1 --noise 0
	run -1 follow $TRY verdict
	says duplicate
}
