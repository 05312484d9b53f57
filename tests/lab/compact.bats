#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# The compact profile, through the product.

load lab

@test "compact keeps a 128-bit secret in 60 helper bits and 75 bytes" {
	for chip in $(seq 1 40); do
		sim ro --chip "$chip" --samples 3 >"chip$chip.csv"
	done
	"$BUILD/pufkey" model -o model chip*.csv
	sim ro --chip 99 --samples 5 >device.csv
	pufkey enroll --profile compact --model model -o helper device.csv
	run -0 pufkey inspect --json helper
	holds '.secret_bits == 128 and .helper_bits == 60 and .file_bytes == 75'
	sim ro --chip 99 --read 6 --samples 2 >later.csv
	pufkey verify --model model helper later.csv
	run -1 pufkey verify --model model helper chip1.csv
}

@test "compact works on measured ring oscillators" {
	need_data
	chips=$PUFKEY_DATA/ro/spartan3e
	"$BUILD/pufkey" model -o model "$chips"/chip{1..48}.csv
	for chip in {49..96}; do
		cut -d, -f1-5 "$chips/chip$chip.csv" >first.csv
		cut -d, -f6- "$chips/chip$chip.csv" >later.csv
		"$BUILD/pufkey" enroll --force --profile compact --model model -o helper first.csv
		"$BUILD/pufkey" verify --model model helper later.csv
		run -1 "$BUILD/pufkey" derive --model model helper \
			"$chips/chip$((chip % 48 + 49)).csv" user:app:32
	done
}
