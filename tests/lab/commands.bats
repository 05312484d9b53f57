#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# pufkey-lab's commands, files and messages.

load lab

SAMPLE=$BATS_TEST_DIRNAME/samples/v1.code.json

# misuse TEXT ARGUMENT...
misuse() {
	local text=$1

	shift
	run -2 pufkey-lab "$@"
	says "$text"
}

# refused FILTER TEXT: the sample, changed by jq, is refused for that reason.
refused() {
	jq "$1" "$SAMPLE" >bad.json
	run -1 pufkey-lab export --code bad.json
	says "bad.json is not a usable code file"
	says "$2"
}

@test "every command has help, and is in the man page with its options" {
	page=$BATS_TEST_DIRNAME/../../Documentation/man/pufkey-lab.1.rst
	mapfile -t commands < <(pufkey-lab --help | awk '/^  /{ print $1 }')
	((${#commands[@]} >= 10))
	for command in "${commands[@]}"; do
		grep -q "^\*\*$command\*\*" "$page"
		pufkey-lab "$command" --help | awk '/^  --/{ print $1 }' >options
		while read -r option; do
			grep -qF -- "**$option**" "$page"
		done <options
	done
}

@test "the examples in the help run" {
	for command in export simulate estimate uniformity spectrum bounds baselines complexity; do
		example=$(pufkey-lab "$command" --help | tail -n1)
		[[ $example == "  pufkey-lab $command --"* ]]
		$example
	done
}

@test "wrong usage exits with 2 and names the fault" {
	misuse "no command 'simulat'" simulat
	misuse "needs --noise" simulate --profile compact --trials 1
	misuse "not '1,49'" simulate --profile compact --trials 1 --noise 1,49
	misuse "not '-5'" simulate --profile compact --trials -5 --noise 0.01
	misuse "not '1.5'" simulate --profile compact --trials 1.5 --noise 0.01
	misuse "paper-384-11" simulate --profile paper --trials 1 --noise 0.01
	misuse "name one code" simulate --trials 1 --noise 0.01
	misuse "does not take --memory" simulate --memory 8
	misuse "512 or 1024" simulate --polar 600 --trials 1 --noise 0.01
	misuse "multiple of 8" design --noise 0.01 --secret-bits 130 -o code.json
	misuse "paper|measured" design --noise 0.01 --method pap -o code.json
	misuse "octal" spectrum --generators 133,181
	misuse "more than --secret-bits" bounds --puf-bits 100 --noise 0.1
}

@test "sram is exported with the noise that its bits take without their pairs" {
	pufkey-lab export --profile sram -o sram.json
	noise=$(jq .noise sram.json)
	jq -e '.noise > 0.05 and .noise < 0.11' sram.json
	run -0 pufkey-lab simulate --code sram.json --noise "$noise" --trials 20000 --json
	holds '.failures == 0'
	run -0 pufkey-lab simulate --profile sram --channel plain --noise 0.15 --trials 20000 --json
	holds '.failures > 0 and .channel == "plain, without pairs of cells"'
	eval "$(jq -r .command sram.json)" | cmp - sram.json
}

@test "a code file of version 1 still gives the same code, and enrolls" {
	pufkey-lab export --code "$SAMPLE" | cmp - "$SAMPLE"
	run -0 pufkey-lab spectrum --code "$SAMPLE" --json
	holds '[.free_distance, .quantizer_free_distance, .quantizer_multiplicity] == [17, 3, 0.0625]'
	sram_reads reads 3 --noise 0.002
	pufkey enroll --code "$SAMPLE" -o helper reads/1 reads/2
	pufkey verify helper reads/3
	run -0 pufkey inspect --json helper
	holds '.puf_bits == 384 and .secret_bits == 128 and .helper_bits == 192'
}

@test "code files are read as Windows saves them" {
	{ printf '\xef\xbb\xbf' && sed 's/$/\r/' "$SAMPLE"; } >bom.json
	{ printf '\xff\xfe' && iconv -t UTF-16LE "$SAMPLE"; } >utf16.json
	pufkey-lab export --code bom.json | cmp - "$SAMPLE"
	pufkey-lab export --code utf16.json | cmp - "$SAMPLE"
}

@test "a bad code file is refused with the reason" {
	refused '[.]' '"format" is not'
	refused '.format_version = 2' 'newer pufkey'
	refused 'del(.memory)' '"memory" is missing'
	refused '.memory = 16' 'from 6 to 15'
	refused '.noise = "1.49%"' 'must be a number'
	refused '.secret_bits = 129 | .extras = []' 'multiple of 8'
	refused '.generators[0] = 727' 'octal digits in quotes'
	refused '.generators[0] = "726"' 'lacks the first or the last'
	refused '.generators = ["727", "727", "727"]' 'catastrophic'
	refused '.extras[1] = .extras[0]' 'rank-deficient'
	refused '.extras[0].output = "10"' 'more than 3 bits'
	refused '.extras[1].schedule = "01"' '128 characters'
	refused '.extras[0] = null' 'octal digits in quotes'
	head -c 200 "$SAMPLE" >cut.json
	run -1 pufkey-lab export --code cut.json
	says "is not JSON"
}

@test "a design enrolls, and the command in its file makes it again" {
	small_design code.json --exact
	sram_reads reads 3 --noise 0.002
	pufkey enroll --code code.json -o helper reads/1 reads/2
	pufkey verify helper reads/3

	read -ra command < <(jq -r .command code.json)
	OMP_NUM_THREADS=3 "${command[@]}" -o again.json
	cmp code.json again.json
}

@test "design freezes at random if asked, and keeps an existing file" {
	small_design code.json --helper-bits 150 --freeze random
	jq -e '.extras[1].schedule | gsub("0"; "") | length == 22' code.json
	cp code.json before.json
	run -1 small_design code.json --helper-bits 100
	says "add --force"
	cmp code.json before.json
	small_design code.json --helper-bits 100 --force
	jq -e '.extras[0].count == 100' code.json
}

@test "design says when no code will do" {
	run -1 small_design code.json --noise 0.2 --width 3
	says "Raise --width"
	run -1 small_design missing/code.json
	says "cannot write"
	[[ ! -e code.json ]]
}

@test "spectrum rejects a catastrophic encoder" {
	run -1 pufkey-lab spectrum --generators 6,5
	says catastrophic
}

@test "spectra agree with IT++" {
	for code in 5,7 133,171 13,15,17 455,623,727 423,545,665,767 5755,6463,7521; do
		read -ra generators <<<"${code//,/ }"
		pufkey-lab spectrum --generators "$code" --terms 6 --json >ours.json
		jq -r '.spectrum[] | select(.paths > 0) | "\(.weight) \(.paths)"' ours.json |
			diff - <("$BUILD/lab/itpp_spectrum" paths \
				"$(jq '.spectrum[-1].weight' ours.json)" "${generators[@]}")
	done
	for code in 133,171 455,623,727; do
		read -ra generators <<<"${code//,/ }"
		pufkey-lab spectrum --generators "$code" --secret-bits 13 --exact --json |
			jq -r '.enumerator[] | "\(.weight) \(.words)"' |
			diff - <("$BUILD/lab/itpp_spectrum" words 13 "${generators[@]}")
	done
}

@test "the enumerator sums to 2^K, and begins as BEAST says" {
	run -0 fast spectrum --profile paper-384-8 --exact --json
	holds '.words == "340282366920938463463374607431768211456"'
	holds '.enumerator[1] == { weight: .free_distance, words: "\(128 * .multiplicity)" }'
	run -0 pufkey-lab spectrum --generators 13,17 --secret-bits 200 --exact --json
	holds '.words == "1606938044258990275541962092341162602522202993782792835301376"'
}

@test "simulate reports on every profile" {
	for profile in sram ro paper-384-8 paper-384-11 paper-512-8 paper-512-11 compact; do
		run -0 pufkey-lab simulate --profile $profile --noise 0.0149 --trials 4 --json
		holds '.trials == 4 and .failures == 0 and .secret_bits >= 128 and
			.helper_bits > 0 and .puf_bits >= .secret_bits + .helper_bits'
		run -0 pufkey-lab simulate --profile $profile --noise 0.5 --trials 2 --json \
			"$([[ $profile == ro ]] && echo --design-noise=0.02 || echo --seed=2)"
		holds '.failures == 2'
	done
}

@test "the calculations print their figures" {
	run -0 pufkey-lab bounds --puf-bits 384 --noise 0.0149 --distortion 0.1 --json
	holds '.crossover_converse > 0.099 and .crossover_converse < 0.1'
	holds '.region[0].storage_chosen == 0.531'
	run -0 pufkey-lab baselines --noise 0.0149 --json
	holds '[.baselines[].helper_bits] == [252, 252, 124, 70]'
	run -0 pufkey-lab complexity --profile paper-512-11 --json
	holds '[.log2_complexity[].least | round] == [21, 23]'
}

@test "a checkpoint serves only its own run" {
	options=(simulate --polar 512 --helper-bits 100 --noise 0.05 --checkpoint state)
	pufkey-lab "${options[@]}" --trials 20
	cp state before
	run -1 pufkey-lab "${options[@]}" --trials 30 --seed 2
	says "another code, channel, noise or seed"
	run -1 pufkey-lab "${options[@]}" --trials 10
	says "already holds 20 trials"
	cmp state before

	echo "my notes" >state
	run -1 pufkey-lab "${options[@]}" --trials 20
	says "not a checkpoint"
	[[ $(<state) == "my notes" ]]
}
