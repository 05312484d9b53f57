#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# The files in layouts/ hold simulated bytes: but for read-per-line, expected.bin.

load common

layouts=$BATS_TEST_DIRNAME/layouts

@test "each layout gives the expected bytes" {
	for name in pyocd-read32 npy-uint8 esp-log-hex arduino-ide-timestamps \
		arduino-println-decimal csv-bytes-row devmem2-loop addr-colon-word words-unpadded; do
		sim window "$layouts/$name" | cmp - "$layouts/expected.bin"
	done
}

@test "words from an unnamed tool are ambiguous, and --endian settles them" {
	pufkey enroll -o helper "$layouts/expected.bin"
	sed 1d "$layouts/pyocd-read32" >dump
	run -1 pufkey verify helper dump
	says 'ambiguous'
	says '--endian little'
	pufkey verify --endian little --window 0x20000000+1024 helper dump
	pufkey verify --endian little helper "$layouts/pyocd-read32"
	run -1 pufkey verify --endian big helper "$layouts/pyocd-read32"

	# The groups of xxd are bytes, and not words.
	xxd "$layouts/expected.bin" >dump
	pufkey verify --endian little helper dump
}

@test "a read on each line is judged by itself" {
	pufkey enroll -o helper "$layouts/expected.bin"
	run -1 pufkey verify helper "$layouts/read-per-line"
	says 'read-per-line[3]'
	for line in 1 2 3; do
		sim window "$layouts/read-per-line" "$line" |
			cmp - <(sed -n "${line}p" "$layouts/read-per-line" | xxd -r -p)
	done
	head -n 2 "$layouts/read-per-line" >two
	pufkey verify helper two
}

@test "enroll and assess take the lines of a file for reads" {
	sram_reads reads 5
	for read in reads/*; do
		xxd -p "$read" | paste -sd ''
	done >lines
	pufkey enroll -o helper lines
	pufkey verify helper reads
	run -0 pufkey assess lines
	says '5 reads'
}

@test "a pickle of any protocol is refused by name" {
	refuses 'Python pickle' "$layouts/pickle-bytes"
	python3 - "$layouts/expected.bin" <<-'EOF'
		import pickle, sys
		data = open(sys.argv[1], "rb").read()
		values = data, bytearray(data), list(data), data.hex(), {"reads": [data, 1.5]}
		for protocol in range(6):
		    for i, value in enumerate(values):
		        with open(f"{protocol}-{i}.pkl", "wb") as file:
		            pickle.dump(value, file, protocol)
	EOF
	for file in *.pkl; do
		refuses 'Python pickle' "$file"
	done
}

@test "other containers are refused by name" {
	for kind in 'HDF5:\x89HDF\r\n\x1a\n' 'MATLAB:MATLAB 5.0 MAT-file' 'Parquet:PAR1' \
		'.npz:PK\x03\x04' 'bzip2:BZh11AY&SY'; do
		printf %b "${kind#*:}" | cat - "$layouts/expected.bin" >file
		refuses "${kind%%:*}" file
	done
	gzip <"$layouts/expected.bin" >file
	refuses gzip file
	tar -cf file -C "$layouts" esp-log-hex
	refuses 'tar archive' file
}

@test "the length of a constant listing is asked for, and not guessed" {
	head -c 1024 /dev/zero >zeros
	for tool in od 'od -x' hexdump 'hexdump -b'; do
		$tool zeros >dump
		run -1 pufkey assess dump
		says "--format ${tool% *}"
		run -1 pufkey assess --format "${tool% *}" --base 0 --window 0x400+64 dump
		says 0x3ff
	done
}

@test "a gap is quoted as the listing writes its addresses" {
	od "$layouts/expected.bin" | sed 5d >dump
	refuses 'expected 0000100, found 0000120' dump
}

@test "memory that is full of 0x55 is not called text" {
	{
		head -c 4000 /dev/zero | tr '\0' U
		head -c 96 "$layouts/expected.bin"
	} >memory
	sim window memory | cmp - memory
}

@test "a column that numbers the rows is not taken for memory" {
	for row in '%d,%d' '%d %d' '%x,%x' '%02x %02x' '%04x %04x'; do
		for ((i = 0; i < 96; i++)); do
			# shellcheck disable=SC2059 # the format is what varies
			printf "$row\n" $i 0
		done >dump
		refuses 'column counts up' dump
	done
}
