#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0

load common

@test "every command has help with an example, and a section in the man page" {
	run -0 pufkey --help
	commands=$(sed -n '/^Commands/,/^$/s/^  \([a-z-]*\) .*/\1/p' <<<"$output")
	page=$BATS_TEST_DIRNAME/../../Documentation/man/pufkey.1.rst
	[[ $commands == *enroll* ]]
	for command in $commands; do
		run -0 pufkey "$command" --help
		says "Examples:"
		grep -q "^\*\*pufkey $command\*\*" "$page"
		while read -r option; do
			grep -q -e "$option" "$page"
		done < <(grep -o -e '^  --[a-z-]*' <<<"$output")
	done
}

@test "wrong usage exits with 2 and says what is wrong" {
	sram_reads reads 1 --bytes 1024
	while IFS='|' read -r cause arguments; do
		# shellcheck disable=SC2086
		run -2 pufkey $arguments
		says "$cause"
	done <<-END
		Usage|
		not a command|enrol
		with -o|enroll reads
		usage: pufkey enroll|enroll -o h
		unknown option --bogus|enroll --bogus -o h reads
		needs a value|enroll reads -o
		paper-384-11|enroll --profile nope -o h reads
		below 0.5|enroll --noise 15 -o h reads
		below 0.5|enroll --noise nan -o h reads
		128 or 256|enroll --strength 192 -o h reads
		number of bytes|enroll --offset -1 -o h reads
		number of bytes|enroll --length 99999999999999999999 -o h reads
		ihex|enroll --format nope -o h reads
		not both|enroll --profile compact --code c -o h reads
		for memory|enroll --profile sram --model m -o h reads
		usage: pufkey verify|verify h
		user:app|derive h reads user:app
		READ is missing|verify h
		'b' is one argument too many|inspect a b
		does not take --noise|verify --noise 0.1 h reads
		--force takes no value|enroll --force=yes -o h reads
		could be --front-end or --format|enroll --f raw -o h reads
		unknown option -x|enroll -x
		.svg|assess --plot reads/1 reads
	END
	[[ ! -e h ]]
}

@test "the other programs name the same mistakes in the same words" {
	while IFS='|' read -r cause arguments; do
		# shellcheck disable=SC2086
		run -2 "$BUILD/"$arguments
		says "$cause"
		says "--help'"
	done <<-END
		unknown option --bogus|pufkey-lab bounds --bogus
		it needs --noise P|pufkey-lab simulate --trials 1
		'x' is one argument too many|pufkey-lab export x
		no command 'dram'|pufkey-sim dram
		FILE is missing|pufkey-sim window
		'3' is one argument too many|pufkey-sim window 1 2 3
		--bytes cannot be '0'|pufkey-sim sram --bytes 0
		--noise needs a value|pufkey-sim sram --noise
	END
}

@test "a long help text has groups of options, and a short one has none" {
	run -0 pufkey help enroll
	says $'Reading the dumps:\n  --base ADDR'
	run -0 pufkey inspect -h
	says $'Options:\n  --json'
}

@test "a missing file exits with 1 and is named" {
	run -1 pufkey enroll -o helper nowhere
	says nowhere
	run -1 pufkey inspect nowhere
	says nowhere
}

@test "output that cannot be written is a failure" {
	run -1 bash -c 'pufkey --help >/dev/full'
	says "cannot write the output"
}
