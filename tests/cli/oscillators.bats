#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0

load common

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	mkdir fleet
	for chip in {101..148}; do
		sim ro --chip "$chip" --samples 2 >"fleet/$chip.csv"
	done
	pufkey model -o model fleet
}

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	ln -s "$BATS_FILE_TMPDIR"/{fleet,model} .
	sim ro --samples 5 >chip.csv
}

@test "the ro profile reaches its strength, from CSV or raw counters alike" {
	run -0 --separate-stderr pufkey enroll --json --model model -o helper chip.csv
	holds '.profile == "ro" and .strength_bits >= 128 and .failure_rate <= 1e-9'
	holds '(.measured_noise - 0.013 | fabs) < 0.008'
	sim ro --read 9 --noise 0.025 --raw >counters
	key=$(pufkey derive --model model helper chip.csv user:app:32)
	[[ $(pufkey derive --model model helper counters user:app:32) == "$key" ]]
	sim ro --chip 2 >other.csv
	run -1 pufkey verify --model model helper other.csv
	pufkey enroll --model model -o single counters
	pufkey verify --model model single chip.csv
}

@test "counts need the model, and the same one later" {
	refuses "need a fleet model" chip.csv
	pufkey enroll --model model -o helper chip.csv
	run -1 pufkey verify helper chip.csv
	says --model
	pufkey model -o another fleet/1[0-3]*
	run -1 pufkey verify --model another helper chip.csv
	says wrong-model
	refuses "not a model" --model helper chip.csv
}

@test "a paper profile warns when the chip is noisier than it was designed for" {
	sim ro --samples 5 --noise 0.005 >quiet.csv
	run -0 pufkey enroll --profile paper-384-11 --model model -o quiet quiet.csv
	[[ $output != *noisier* ]]
	sim ro --samples 5 --noise 0.025 >noisy.csv
	run -0 pufkey enroll --profile paper-384-11 --model model -o noisy noisy.csv
	says "noisier than paper-384-11 was designed for"
	refuses "takes 512 bits" --profile paper-512-11 --model model quiet.csv
}

@test "the ro profile refuses what it cannot make safe" {
	sim ro --samples 5 --noise 0.12 >noisy.csv
	refuses "too few to correct" --model model noisy.csv
	pufkey model -o small fleet/10*
	refuses "from more chips" --model small chip.csv
	refuses "cannot give a strength of 256" --strength 256 --model model chip.csv
}

@test "faulty counts are refused with their cause" {
	sed '7s/.*/250000000,250000001,250000002,250000003,250000004/' chip.csv >stuck.csv
	refuses "oscillator 7" --model model stuck.csv
	seq 200000000 1000 200511000 >ramp.csv
	refuses "ramp" --model model ramp.csv
	sed 's/.*/200000000/' chip.csv >flat.csv
	refuses "constant" --model model flat.csv
	head -n 256 chip.csv >short.csv
	refuses "256 counters" --model model short.csv
	sim sram >memory
	refuses "scatter too widely" --model model memory
	awk 'BEGIN { srand(1) } { printf "%d\n", $1 * (1 + rand() / 20) }' FS=, chip.csv >alien.csv
	refuses "does not fit the fleet model" --model model alien.csv
	sim ro --chip 2 --samples 3 >other.csv
	refuses "2 different chips" --model model chip.csv other.csv
}

@test "a model needs enough chips, each given once" {
	run -1 pufkey model -o few fleet/10[1-3].csv
	says "not 3"
	mkdir halves
	for chip in fleet/10*; do
		head -n 256 "$chip" >"halves/${chip#*/}"
	done
	run -1 pufkey model -o short halves
	says "has 256 counters, too few for a key; use 512"
	sim ro --chip 101 --read 7 --samples 2 >again.csv
	run -1 pufkey model -o twice fleet/*.csv again.csv
	says "101.csv and again.csv are the same chip"
	run -1 pufkey model -o model fleet
	says --force
}

@test "assess compares chips of counts, with or without a model" {
	run -0 pufkey assess --json --model model chip.csv fleet/10[1-5].csv
	holds '(.chips | length) == 6 and .between_chips.distance > 0.47'
	run -0 pufkey assess --json fleet/10[1-5].csv
	holds '[.findings[].kind] == ["no-model", "common-cells"]'
}

@test "reenroll moves counts to a new model and keeps the keys" {
	pufkey enroll --profile paper-384-11 --model model -o old chip.csv
	pufkey model -o newer fleet/*.csv <(sim ro --chip 200 --samples 2)
	run -1 pufkey reenroll --old-model model --model newer -o new old chip.csv
	says "away; give --reuse-cells"
	pufkey reenroll --reuse-cells --old-model model --model newer -o new old chip.csv
	key=$(pufkey derive --model model old chip.csv user:app:32)
	[[ $(pufkey derive --model newer new chip.csv user:app:32) == "$key" ]]
}
