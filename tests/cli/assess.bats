#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0

load common

# bytes EXPRESSION COUNT: the values of an awk expression in i.
bytes() {
	LC_ALL=C awk "BEGIN { for (i = 0; i < $2; i++) printf \"%c\", ($1) % 256 }"
}

@test "a sound chip is usable, and its figures are those simulated" {
	sram_reads reads 15 --noise 0.05 --ones 0.4
	run -0 pufkey assess reads
	[[ ${lines[-1]} == "Verdict: usable." ]]
	run -0 pufkey assess --json reads
	holds '.usable and .between_chips == null'
	holds '.chips[0] | .healthy_bytes == 4096 and .strongest_lag_bits == 0'
	holds '.chips[0] | (.ones - 0.4 | fabs) < 0.01 and (.noise - 0.052 | fabs) < 0.005'
	holds '.chips[0].enrollment.strength_bits >= 128'
}

@test "constant, counting and text windows are refused with their cause" {
	head -c 4096 /dev/zero >zeros
	refuses "constant" zeros
	bytes 255 4096 >ones
	refuses "(0xff)" ones
	bytes i 4096 >counter
	refuses "repeats every 256 bytes" counter
	bytes 'i % 4 ? (i % 4 == 1) * int(i / 1024) : i / 4' 4096 >words
	refuses "is no PUF" words
	head -c 4096 "$BATS_TEST_DIRNAME/../../LICENSE" >text
	refuses "that is text" --format raw text
	sram_reads dead 3 --ones 0.01 --noise 0.1
	refuses "constant" dead
	run -1 pufkey assess zeros
	says "Verdict: not usable"
}

@test "program code is refused, in any profile" {
	objcopy -O binary -j .text "$BUILD/pufkey" code
	refuses "is no PUF" --format raw code
	for offset in 4K 16K 32K; do
		refuses "is no PUF" --format raw --offset $offset --length 1K code
	done
	refuses "is no PUF" --format raw --profile compact code
}

@test "a noisy pattern is refused at whatever length it repeats" {
	for period in 31 509 1500; do
		for read in 1 2 3 4 5 6 7 8 9; do
			sim sram --bytes $period --read $read
		done >dump
		refuses "repeats every $period bytes" dump
	done
}

@test "enrollment skips what a bootloader wrote, even if it looks random" {
	sram_reads reads 3
	for read in reads/*; do
		head -c 512 /dev/zero | overwrite "$read" 0
		sim sram --chip 50 --bytes 1024 | overwrite "$read" 512
		sim sram --chip "6${read#*/}" --bytes 128 | overwrite "$read" 1536
	done
	run -0 pufkey assess --json reads
	holds '[.chips[0].regions[].state] == ["constant", "noiseless", "erratic", "healthy"]'
	holds '.chips[0].enrollment.offset_bytes >= 1664'
	refuses "identical in every read" --offset 512 --length 1K reads
}

@test "duplicates are named and left out" {
	sram_reads reads 3
	cp reads/2 reads/warm
	printf x | overwrite reads/warm 4000
	run -0 pufkey enroll -o helper reads
	says "reads/warm is a duplicate of reads/2"
	says "3 reads used"
	refuses "all the reads are identical" reads/2 reads/warm
	run -0 pufkey enroll --copies -o same reads/2 reads/warm
	says "all the reads are identical"
}

@test "a minority of outliers is named and left out" {
	sram_reads reads 5
	sim sram --read 6 --flip 0.2 >reads/brownout
	head -c 4096 /dev/zero >reads/failed
	run -0 pufkey enroll -o helper reads
	says "reads/brownout is an outlier"
	says "reads/failed is an outlier"
	says "5 reads used"
}

@test "a read that is spoilt only within the window is left out too" {
	sram_reads reads 12 --bytes 8192
	head -c 768 /dev/zero | overwrite reads/7 0
	run -0 pufkey enroll -o helper reads
	says "reads/7 is an outlier"
}

@test "reads of two chips, mixed together, are refused" {
	sram_reads a 3
	sram_reads b 2 --chip 2
	refuses "2 different chips" a b
	refuses "2 different chips" a/1 b/1
	cp b/1 a/4
	cp b/2 a/5
	run -1 pufkey assess a
	says "2 different chips"
}

@test "several chips are compared, and directories of one chip are joined" {
	sram_reads a 3
	sram_reads b 3 --chip 2
	sram_reads c 3 --chip 3
	mkdir a-cold
	sim sram --read 9 >a-cold/1
	run -0 pufkey assess --json a b a-cold c
	holds '[.chips[].reads] == [4, 3, 3] and .findings == []'
	holds '.between_chips | (.distance - 0.5 | fabs) < 0.01 and (.common - 0.25 | fabs) < 0.01'
	run -1 pufkey assess --chips a a-cold
	says "are alike"
}

@test "data that all chips share is found from one read of each" {
	for chip in 1 2 3; do
		sim sram --chip $chip >chip$chip
		sim sram --chip 50 --bytes 1024 | overwrite chip$chip 0
	done
	run -1 pufkey assess --json --chips chip1 chip2 chip3
	holds '[.findings[].kind] == ["common-cells", "chips-alike"]'
	run -0 pufkey assess --chips --offset 1K chip1 chip2 chip3
}

@test "reads of different lengths are used as far as the shortest goes" {
	sram_reads reads 3
	truncate -s 2000 reads/2
	run -0 pufkey enroll -o helper reads
	says "first 2000 bytes of each, as in reads/2"
}

@test "the plot shows both curves, the faults and the window" {
	sram_reads reads 3
	for read in reads/*; do
		head -c 512 /dev/zero | overwrite "$read" 0
	done
	run -0 pufkey assess --plot chip.svg reads
	[[ $(grep -c '<polyline' chip.svg) == 2 ]]
	grep -q '<title>constant' chip.svg
	grep -q '<title>chosen window' chip.svg
	run -1 grep -i -w -e nan -e inf chip.svg
}
