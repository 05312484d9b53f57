#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# Memory that would give a weak key, and sound memory that looks odd.

load common

sources=$BATS_TEST_DIRNAME/sources

# flipped FILE OFFSET BYTES: prints FILE with those bytes inverted.
flipped() {
	od -An -v -tu1 -w1 "$1" | LC_ALL=C awk -v from="$2" -v bytes="$3" \
		'{ printf "%c", (NR > from && NR <= from + bytes ? 255 - $1 : $1) }'
}

# ignores HELPER READ OFFSET BYTES: the key has no cell there, since inverting them costs nothing.
ignores() {
	local before after

	flipped "$2" "$3" "$4" >changed
	before=$(pufkey verify "$1" "$2") && after=$(pufkey verify "$1" changed) &&
		[[ ${before#*: ok} == "${after#*: ok}" ]]
}

@test "a bootloader's pointers are found, and kept out of the key" {
	run -0 pufkey assess --json "$sources/leftovers"
	holds '.chips[0].faults | map([.offset_bytes, .bytes, .state]) == [[448, 48, "written"]]'
	for length in "" --length=1K; do
		run -0 pufkey enroll --force ${length:+"$length"} -o helper "$sources/leftovers"
		says "written by software"
		ignores helper "$sources/leftovers/1.bin" $((0x1cc)) 28
	done
	run ! ignores helper "$sources/leftovers/1.bin" 600 28
}

@test "a mask reaches across a write that leaves no room on either side" {
	sram_reads reads 5 --bytes 1024
	for read in reads/*; do
		sim sram --chip 50 --bytes 256 | overwrite "$read" 381
	done
	run -0 --separate-stderr pufkey enroll --json -o helper reads
	holds '.front_end == "pairs" and .offset_bytes < 381 and .window_bytes > 637'
	ignores helper reads/1 381 256
}

@test "a word that another board has too is kept out, even from one read" {
	for chip in 1 2; do
		sram_reads "board$chip" 1 --chip $chip
		sim sram --chip 50 --bytes 4 | overwrite "board$chip/1" 41
		sim sram --chip 51 --bytes 8 | overwrite "board$chip/1" 1000
	done
	pufkey enroll --length 960 -o blind board1
	run ! ignores blind board1/1 41 4
	run -0 pufkey enroll --length 960 --others board2 -o helper board1
	ignores helper board1/1 41 4
	run -0 pufkey reenroll --others board2 -o new helper board1
	says "the same on another board"
	ignores new board1/1 1000 8
	run -0 pufkey assess --json board1 board2
	holds '[.findings[].kind] == ["shared-words"]'
	refuses "--others names a read of this very board" --others board1 board1
}

@test "other boards must line up, and be memory" {
	sram_reads reads 2
	sram_reads other 1 --chip 2
	md_logs reads logs $((0x900000))
	md_logs other other-logs $((0x900400))
	refuses "start at different addresses" --others other-logs logs
	pufkey enroll --window 0x900400+2048 --others other-logs -o helper logs
	sim ro >counts.csv
	refuses "--others is for memory" --others counts.csv reads
	refuses "missing" --others missing reads
}

@test "identical reads are refused, unless they are said to be copies" {
	refuses "stored data" "$sources/stored-data"
	says --copies
	run -1 pufkey assess "$sources/stored-data"
	run -0 pufkey assess --json --copies "$sources/stored-data"
	holds '.chips[0].reads_used == 1'
	pufkey enroll --copies -o helper "$sources/stored-data"
}

@test "identical samples of oscillators are refused likewise" {
	sim ro >one.csv
	paste -d, one.csv one.csv one.csv >three.csv
	run -1 pufkey assess three.csv
	says "the counters were not run again"
	pufkey assess --copies three.csv
}

@test "a warm reset is named as one, also among fresh reads" {
	refuses "never lost power" "$sources/warm-reset"
	[[ $output != *nois* ]]
	sram_reads reads 3 --bytes 2048
	for bytes in 14 300; do
		cp reads/2 "reads/warm$bytes"
		sim sram --chip $bytes --bytes $bytes | overwrite "reads/warm$bytes" 1701
		refuses "never lost power" reads/2 "reads/warm$bytes"
	done
	run -0 pufkey assess --json reads
	holds '.chips[0] | .reads_used == 3 and
		[.findings[].kind] == ["duplicate-read", "duplicate-read"]'
}

@test "striped memory enrolls, whatever the period" {
	run -0 --separate-stderr pufkey enroll --json -o helper "$sources/striped"
	holds '.strength_bits >= 128 and .findings == []'
	for period in 2 3 8 16 24 100 1000; do
		sram_reads reads 4 --ones 0.17 --stripes $period
		pufkey enroll --force -o helper reads/[1-3]
		pufkey verify helper reads/4
	done
}

@test "two striped chips are told apart" {
	sram_reads a 3 --ones 0.17 --stripes 48
	sram_reads b 3 --ones 0.17 --stripes 48 --chip 2
	run -0 pufkey assess --json a b
	holds '[.chips[].reads] == [3, 3]'
	refuses "2 different chips" a b
}

@test "memory full of 0x55 is constant and no text, though some cells flip" {
	for read in 1 2 3; do
		LC_ALL=C awk -v seed=$read 'BEGIN { srand(seed)
			for (i = 0; i < 2048; i++) printf "%c", (rand() < 0.2 ? 84 + 3 * (i % 2) : 85) }' >$read
	done
	refuses "constant, in long runs of one byte (0x55)" --format raw 1
	refuses "constant, in long runs of one byte (0x55)" --format raw 1 2 3
}

@test "single cells are chosen where only they reach the strength" {
	sram_reads reads 5 --bytes 1024
	run -0 --separate-stderr pufkey enroll --json --strength 256 --noise 0.25 -o helper reads
	holds '.front_end == "cells" and .strength_bits >= 256'
	pufkey verify helper reads
}

@test "the advice of a refusal works when it is followed" {
	sram_reads reads 5 --bytes 1024
	sram_reads biased 5 --bytes 1024 --ones 0.3
	refuses "leave out --front-end" --front-end cells biased
	refuses "give --strength 128" --strength 256 --noise 0.2 biased
	pufkey enroll --noise 0.2 -o 1 biased
	refuses "give --noise" --noise 0.4 biased
	[[ $output =~ give\ --noise\ ([0-9.]+) ]]
	pufkey enroll --noise "${BASH_REMATCH[1]}" -o 2 biased
	refuses "raise --length" --length 128 reads
	[[ $output =~ about\ ([0-9]+) ]]
	pufkey enroll --length "${BASH_REMATCH[1]}" -o 3 reads
	refuses "dump more" --profile paper-512-8 --front-end pairs --offset 896 reads
	[[ $output != *--noise* && $output != *--strength* ]]
}

@test "raw counters are not taken for memory, in any width or byte order" {
	mkdir counts short swapped
	for read in 1 2 3; do
		sim ro --read $read --oscillators 1024 --raw >counts/$read
		perl -0777 -pe '$_ = pack "V*", map $_ >> 6, unpack "V*", $_' -i counts/$read
		perl -0777 -pe '$_ = pack "v*", map $_ >> 6, unpack "V*", $_' counts/$read >short/$read
		perl -0777 -pe '$_ = pack "N*", unpack "V*", $_' counts/$read >swapped/$read
	done
	for reads in counts counts/1 short swapped; do
		refuses "make a fleet model with 'pufkey model --format counters'" $reads
	done
}

@test "a quiet chip's reads are no duplicates, though half of their blocks are equal" {
	mkdir reads
	sim sram --bytes 256 >reads/1
	perl -0777 -pe 'for $i (0 .. 39) { vec($_, $i % 8 * 256 + 25 * int($i / 8), 1) ^= 1 }' \
		reads/1 >reads/2
	run pufkey assess --json reads
	holds '.chips[0].reads_used == 2'
}

@test "stripes leave a real chip healthy, and leave sram-compact room in 4 KiB" {
	need_data
	run -0 pufkey assess --json "$PUFKEY_DATA/fleet/microbit/14"
	holds '.chips[0].healthy_bytes == 32768'
	for board in 06 22; do
		pufkey enroll --profile sram-compact --length 4K -o $board "$PUFKEY_DATA/fleet/microbit/$board"
	done
}
