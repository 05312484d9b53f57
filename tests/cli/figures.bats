#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# What the tool claims, and warns of. tests/unit/test_figures.c counts the rates.

load common

@test "from one read the strength is unconfirmed and the margin unknown" {
	sram_reads reads 3 --bytes 1024
	run -0 pufkey enroll -o one reads/1
	says 'unconfirmed: one read'
	run -0 --separate-stderr pufkey enroll --json -o two reads/1
	holds '.strength_confirmed == false and .margin_percent == null'
	run -0 --separate-stderr pufkey enroll --json -o three reads
	holds '.strength_confirmed and .margin_percent >= 50 and .margin_percent < 100'
}

@test "status calls the strength unconfirmed until some boot has shown noise" {
	mkdir sysfs
	echo ready >sysfs/state
	for boot in 100:false 100:false 90:true 100:true; do
		echo "${boot%:*}" >sysfs/margin
		run -0 pufkey status --json --record --sysfs sysfs --history history
		holds ".strength_confirmed == ${boot#*:}"
		holds "any(.findings[]; .kind == \"strength-unconfirmed\") != ${boot#*:}"
	done
}

@test "replacing an earlier output of reenroll for the same cells draws the warning" {
	sram_reads reads 3
	pufkey enroll -o old reads
	run -0 pufkey reenroll -o new old reads
	[[ $output != *'same cells'* ]]
	run -0 pufkey reenroll --force --noise 0.2 -o new old reads
	says 'the file being replaced is for the same cells'
	run -0 pufkey reenroll --force -o old old reads
	[[ $output != *'same cells'* ]]
}

@test "so does replacing a helper file when the first read is an outlier" {
	sram_reads reads 5
	pufkey enroll --noise 0.06 -o helper reads
	sim sram --read 9 --flip 0.3 >reads/0
	run -1 pufkey verify helper reads/0
	run -0 pufkey enroll --force -o helper reads
	says 'the file being replaced is for the same cells'
}

@test "a read of the wrong kind for the helper file is named so" {
	frozen=$BATS_TEST_DIRNAME/frozen
	for read in counts.csv counts.read; do
		run -1 pufkey verify "$frozen/pairs.helper" "$frozen/$read"
		says '(wrong-kind): the read holds ring-oscillator counts'
	done
	run -1 pufkey derive "$frozen/pairs.helper" "$frozen/counts.csv" user:a:32
	says 'holds ring-oscillator counts'
	sim sram >memory
	run -1 pufkey verify --model "$frozen/fleet.model" "$frozen/counts.helper" memory
	says '(wrong-kind): the read holds memory'
	sim sram --chip 77 >other
	run -1 pufkey verify "$frozen/pairs.helper" other
	says '(other-device)'
}

@test "-o - writes the file to standard output, and the report to standard error" {
	sram_reads reads 3
	pufkey enroll -o - reads >helper 2>report
	pufkey verify helper reads
	grep "$(sha256sum <helper | cut -c-64)" report
	pufkey reenroll --json -o - helper reads 2>report | pufkey verify - reads
	grep '"enrolled": true' report
	[[ ! -e - ]]
	run -1 bash -c 'pufkey enroll -o - reads >/dev/full'
	says 'cannot write the output'
}

# slowed FILE OSCILLATOR FACTOR
slowed() {
	awk -v at="$2" -v factor="$3" 'NR == at { $0 = sprintf("%.3f", $0 * factor) } 1' "$1"
}

@test "an oscillator that is fast by design is removed by the model, and a stuck one refused" {
	fleet=fleet
	mkdir $fleet
	for chip in {1..24}; do
		sim ro --chip "$chip" >plain.csv
		slowed plain.csv 100 1.11 >"$fleet/$chip.csv"
	done
	run -0 pufkey assess --chips "$fleet"/{1,2,3}.csv
	says 'faster than the others'
	pufkey model -o model "$fleet"/{1..23}.csv
	run -0 --separate-stderr pufkey enroll --json --model model -o helper "$fleet/24.csv"
	holds '.strength_bits >= 128'
	pufkey verify --model model helper "$fleet/24.csv"
	run -1 pufkey verify --model model helper "$fleet/1.csv"

	for factor in 0.6:40 0.85:15 1.2:20; do
		slowed "$fleet/24.csv" 40 "${factor%:*}" >stuck.csv
		refuses 'oscillator 40 in stuck.csv runs' --model model stuck.csv
		percent=${output#*runs } percent=${percent%%%*}
		((percent >= ${factor#*:} - 3 && percent <= ${factor#*:} + 3))
		run -1 pufkey model -o refused "$fleet"/{1..23}.csv stuck.csv
		says 'oscillator 40 in stuck.csv'
	done
	slowed "$fleet/24.csv" 40 0 >stuck.csv
	run -1 pufkey enroll --model model -o refused stuck.csv
	says 40
	slowed "$fleet/24.csv" 40 0.6 >stuck.csv
	run -1 pufkey assess stuck.csv
	says 'oscillator 40'
}
