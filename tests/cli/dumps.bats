#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0

load common

window() {
	sim window "$@"
}

# same_key READ DIRECTORY [DIRECTORY]: each file there is READ, and gives its key.
same_key() {
	local form

	for form in "$2"/* ${3:+"$3"/*}; do
		window "$form" | cmp - "$1" || { echo "$form" && false; }
	done
	pufkey enroll -o helper "$1"
	pufkey verify helper "${@:2}"
	[[ $(pufkey derive helper "$form" user:app:32) == \
		"$(pufkey derive helper "$1" user:app:32)" ]]
}

@test "a measured read gives one key in every form, and after re-saving" {
	need_data
	objcopy -I ihex -O binary "$PUFKEY_DATA/sram/stm32f401/A/room/A_MEMPRINT1.hex" whole
	head -c 2048 whole >window
	"$BATS_TEST_DIRNAME/dump-forms" window forms
	rm forms/raw
	mkdir resaved
	for form in forms/*; do
		sed -e 's/\r*$/\r\r/' -e '1i Reset cause: POR\nADC\n' -e '$a =>' "$form" |
			iconv -t UTF-16 >"resaved/${form#*/}"
	done
	same_key window forms resaved
}

@test "so does a simulated read with repeated rows, which listings fold into *" {
	{
		sim sram --bytes 2048
		head -c 512 /dev/zero
	} >window
	"$BATS_TEST_DIRNAME/dump-forms" window forms
	grep -qx '\*' forms/od
	same_key window forms
}

@test "a length that ends inside a word or a row comes back exactly" {
	for bytes in 1009 1010 1023; do
		sim sram --bytes 1024 | head -c "$bytes" >window
		for tool in xxd 'xxd -e' 'xxd -g4' 'xxd -p' od 'od -Ax -tx4z' hexdump 'hexdump -C'; do
			$tool window >dump
			window dump | cmp - window
		done
	done
}

@test "--endian big reads words from a big-endian target" {
	sim sram >window
	pufkey enroll -o helper window
	od --endian=big -tx4 window >dump
	pufkey verify --endian big helper dump
	run -1 pufkey verify helper dump
}

@test "a lost line is refused with its file and line" {
	sim sram | xxd | sed 7d >dump.txt
	run -1 pufkey enroll -o helper dump.txt
	says 'dump.txt: line 7: a gap in the addresses'
	[[ ! -e helper ]]
}

@test "text that no reader knows is not taken for memory unasked" {
	sim sram | base64 >dump
	run -1 pufkey assess dump
	says '--format raw'
	run -2 pufkey assess --format base64 dump
}

@test "a directory gives its reads in natural order, without the clutter" {
	sram_reads reads 11
	echo 'Taken at 20 C.' >reads/README.md
	touch reads/.DS_Store reads/3~
	pufkey enroll -o helper reads
	run -0 pufkey verify helper reads/
	[[ $(grep -o 'reads/[0-9]*' <<<"$output" | xargs) == "$(echo reads/{1..11})" ]]

	mkdir -p empty/deeper
	run -1 pufkey verify helper empty
	says 'empty holds no reads'
}

@test "memory and counts do not mix" {
	sim sram >memory
	sim ro >counts.csv
	run -1 pufkey assess memory counts.csv
	says 'give reads of one PUF'
}

@test "a file over the limit is refused unread" {
	truncate -s 1G huge
	run -1 pufkey assess huge
	says 'over the limit'
}

@test "measured counts give the same window in MHz, transposed, with decimal commas" {
	need_data
	csv=$PUFKEY_DATA/ro/spartan3e/chip49.csv
	awk -F, '{ for (i = 1; i <= NF; i++) row[i] = row[i] sprintf(";%.6f", $i / 1e6) }
		 END { for (i = 1; i <= NF; i++) print "sample " i row[i] }' "$csv" |
		tr . , >mhz.csv
	cmp <(window "$csv" 20) <(window mhz.csv 20)
	(($(window mhz.csv 20 | wc -c) == 2048))
}

@test "a bad cell in the first or the last row of decimal bytes is named" {
	sim sram --bytes 1024 | od -An -v -tu1 -w16 | sed -E 's/^ +//; s/ +/,/g' >sound.csv
	for cell in NaN '#N/A' -1 3.5 1024; do
		sed "1s|^[0-9]*|$cell|" sound.csv >first.csv
		refuses "line 1: a damaged line of data: cell 1 holds '$cell'" first.csv
	done
	sed '$s/,[0-9]*/,NaN/' sound.csv >last.csv
	refuses "line 64: a damaged line of data: cell 2 holds 'NaN'" last.csv
	{ echo "row,$(seq -s, 1 15)" && cat sound.csv; } >titled.csv
	cmp <(sim window titled.csv) <(sim sram --bytes 1024)
}

@test "a table of small counts is read as counts, and its scatter is named" {
	for most in 90 250 700; do
		perl -le 'srand 1; for (1 .. 512) { $count = 5 + int(rand() ** 2 * $ARGV[0]);
			print join ",", map int($count * (0.95 + rand 0.1)), 1 .. 20 }' $most >small.csv
		[[ $(sim window small.csv 20 | wc -c) == 2048 ]]
		run -1 pufkey assess small.csv
		says "scatter too widely"
	done
}
