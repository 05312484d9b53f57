#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# pufkey board, with the real dtc, fdtoverlay and fdtget as judges of its overlays.

load common

BANK=/bus@800000/sram@100000

# stored BYTES: data that looks random, and is the same at every boot.
stored() {
	sim sram --chip $((1000 + $1)) --bytes "$1"
}

# write_all DIRECTORY OFFSET BYTES: puts such data into each file there.
write_all() {
	local read

	for read in "$1"/*; do
		stored "$3" | overwrite "$read" $(($2))
	done
}

# tree [SOURCE [DTC-OPTION...]]: makes board.dtb from soc.dts, with SOURCE after it.
tree() {
	{ cat "$BATS_TEST_DIRNAME/soc.dts" && echo "${1-}"; } | dtc -q "${@:2}" -o board.dtb
}

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	sram_reads reads 5 --bytes 32768
	tree
}

# plan BASE [OPTION...]: succeeds on the reads, sets $phys, and makes merged.dtb.
plan() {
	run -0 --separate-stderr pufkey board --json --force --dtb board.dtb -o out.dtbo \
		--base "$@" reads
	phys=$(field .phys)
	fdtoverlay -i board.dtb -o merged.dtb out.dtbo
}

# declines CAUSE BASE [OPTION...]: names CAUSE, and writes nothing.
declines() {
	run -1 pufkey board --dtb board.dtb -o refused.dtbo --base "${@:2}" reads
	says "$1"
	[[ ! -e refused.dtbo ]]
}

# has NODE PROPERTY VALUE: of merged.dtb, in hex.
has() {
	[[ $(fdtget -tx merged.dtb "$1" "$2") == "$3" ]]
}

# refers PROPERTY NODE: the pufkey node's PROPERTY is the phandle of NODE.
refers() {
	has /pufkey "$1" "$(fdtget -tx merged.dtb "$2" phandle)"
}

# lists FIELD START BYTES...: those regions and no others, give or take two words.
lists() {
	local name=$1 count=0

	for ((; $# > 1; count++)); do
		holds ".${name}[$count] | (.address - $(($2)) | fabs) <= 8 and
			(.address + .bytes - $(($2 + $3)) | fabs) <= 8"
		shift 2
	done
	holds ".$name | length == $count"
}

@test "from U-Boot's logs of an i.MX6, the printed steps lead to the key" {
	sram_reads bank 5 --bytes 262144
	write_all bank 0x3ba20 2548
	write_all bank 0x3fdcc 28
	md_logs bank "Bob's logs" 0x900000
	run -0 --separate-stderr pufkey board --json --dtb board.dtb -o json.dtbo "Bob's logs"
	lists written 0x93ba20 2548 0x93fdcc 28
	holds ".phys == $((0x904000)) and .size == 4096 and .pool_bytes == $((0x3b000))"
	holds '.least_write_bytes == 20'
	strength=$(field .strength_bits)

	run -0 --separate-stderr pufkey board --dtb board.dtb -o 'my overlay' "Bob's logs"
	says "0x93fdcc-0x93fde7, 28 bytes"
	says "fdt resize 0x1000"
	[[ ${lines[0]} == *"fit to make keys from." && ${lines[-1]} == "5. "*"destroy the dumps"* ]]
	says "make module modules_install"
	# shellcheck disable=SC2016 # the words as they are printed
	says 'keyctl pipe "$(keyctl search "$(cat /sys/kernel/pufkey/keyring)" user pufkey:app)"'
	grep -E '^ +(pufkey enroll|fdtoverlay) ' <<<"$output" >steps
	run -0 sh -e steps
	says "strength     $strength bits"
	[[ $(fdtget pufkey-board.dtb /pufkey linux,keys) == user:app:32 ]]
	sim sram --bytes 262144 --read 9 | tail -c +$((0x4001)) | head -c 4096 >seen
	pufkey verify helper.bin seen
}

@test "one overlay fits a tree with or without symbols, and after its phandles change" {
	plan 0x900000 --keys logon:disk:64,user:a:16
	[[ $(fdtget -l out.dtbo / | xargs) == "fragment@0 fragment@1 __local_fixups__" ]]
	child=$BANK/pufkey-sram@$(printf %x $((phys - 0x900000)))
	for option in -q -@; do
		tree '/ { extra { phandle = <77>; }; };' $option
		fdtoverlay -i board.dtb -o merged.dtb out.dtbo
		refers sram "$child"
		(($(fdtget merged.dtb "$child" phandle) > 77))
		has "$child" reg "${child##*@} 1000"
		[[ $(fdtget -p merged.dtb "$child" | sort | xargs) == "phandle reg" ]]
		[[ $(fdtget merged.dtb /pufkey compatible) == linux,pufkey ]]
		[[ $(fdtget merged.dtb /pufkey linux,keys) == "logon:disk:64 user:a:16" ]]
	done
}

@test "a bank gets cell counts and ranges only if it lacks them" {
	tree '&bank { /delete-property/ ranges; /delete-property/ #address-cells;
		/delete-property/ #size-cells; };'
	plan 0x900000 --window 0x902000+2K
	has $BANK ranges "0 100000 40000"
	has $BANK '#address-cells' 1
	has $BANK '#size-cells' 1
	has $BANK/pufkey-sram@2000 reg "2000 800"

	tree '&bank { ranges; };'
	plan 0x900000 --window 0x902000+2K
	has $BANK ranges ""
	has $BANK/pufkey-sram@102000 reg "102000 800"

	tree '&bank { #address-cells = <2>; ranges = <7 0 0x101000 0x2000>; };'
	plan 0x900000 --window 0x902000+2K
	has $BANK/pufkey-sram@700001000 reg "7 1000 800"
	declines "do not reach 0x904000" 0x900000 --window 0x904000+2K
}

@test "memory that no enabled bank claims gets a reg in the root's cells" {
	plan 0x500044000
	has "/pufkey@$(printf %x "$phys")" reg "5 $(printf %x $((phys - 0x500000000))) 0 1000"
	holds '.bank == null and (.steps | contains("power-domains"))'
	tree '&bank { status = "disabled"; };'
	plan 0x900000
	has "/pufkey@$(printf %x "$phys")" reg "0 $(printf %x "$phys") 0 1000"
	says "$BANK, which is disabled"
	echo '/dts-v1/; / { #address-cells = <1>; #size-cells = <1>; };' | dtc -o board.dtb
	plan 0 --window 0+4096
	has /pufkey@0 reg "0 1000"
	declines "does not fit the #address-cells" 0x500044000
}

@test "the window keeps clear of every kind of reservation" {
	sed '/dts-v1/a /memreserve/ 0x907000 0x1000;' "$BATS_TEST_DIRNAME/soc.dts" - <<-END |
		&bank { firmware@0 { reg = <0 0x1004>; }; };
		&bus { mailbox@103000 { reg = <0 4>, <0x103000 0x2000>; }; };
		&bus { idle@102000 { reg = <0x102000 0x1000>; status = "disabled"; }; };
		/ { reserved-memory { #address-cells = <2>; #size-cells = <2>; ranges;
			secure@905000 { reg = <0 0x905000 0 0x2000>; }; }; };
	END
		dtc -q -o board.dtb
	plan 0x900000
	((phys == 0x902000))
	lists reserved 0x900000 0x1004 0x903000 0x2000 0x905000 0x2000 0x907000 0x1000
	holds '.reserved[3].node == "/memreserve/"'
	declines "reserved by /bus@800000/mailbox@103000" 0x900000 --window 0x902800+4096
	declines "no 8192 aligned bytes" 0x900000 --size 8K
	says "0x905000-0x906fff, 8192 bytes: /reserved-memory/secure@905000"
}

@test "a controller around a bank reserves none of it, but the bank's edge and children count" {
	tree '&bus { compatible = "vendor,controller"; };'
	plan 0x900000
	lists reserved
	tree
	declines "is the bank $BANK" 0x8fc000 --window 0x8ff800+4096
	tree '&bank { /delete-property/ ranges; part@104000 { reg = <0x104000 0x1000>; }; };'
	declines "part@104000 does not lie within its bank" 0x900000
}

@test "the window stays further below a write than above it" {
	write_all reads 0 0x1000
	write_all reads 0x5800 0x2800
	plan 0x44000
	((phys == 0x46000))
	holds 'all(.findings[]; .kind != "close-to-writes")'
	plan 0x44000 --window 0x47000+4096
	holds 'any(.findings[]; .kind == "close-to-writes")'
	declines "is written" 0x44000 --window 0x49000+4096
}

@test "the pool keeps its largest piece" {
	sram_reads reads 5 --bytes 262144
	write_all reads 0 0x18000
	plan 0x900000
	holds ".phys == $((0x93f000)) and .pool_bytes == $((0x3f000))"
	tree '&bank { part@30000 { reg = <0x30000 0x8000>; }; };'
	plan 0x900000
	holds ".phys >= $((0x938000)) and .pool_bytes == $((0x30000))"
}

@test "a bank with no room on a page's boundary gives a window off it" {
	write_all reads 0 0x1200
	write_all reads 0x2600 0x5a00
	plan 0x44000
	((phys >= 0x45200 && phys <= 0x45600 && phys % 64 == 0))
}

@test "short writes are found: constant, changing, blank, or in one boot only" {
	plan 0
	lists written
	least=$(field .least_write_bytes)
	((least <= 28))
	write_all reads 0x1004 "$least"
	for read in {1..5}; do
		sim sram --chip "5$read" --bytes 8 | overwrite "reads/$read" $((0x2008))
		head -c 8 /dev/zero | overwrite "reads/$read" $((0x3004))
		{ stored 12 && printf '%04d' "$read" && stored 16; } |
			overwrite "reads/$read" $((0x4000))
	done
	stored 16 | overwrite reads/3 $((0x5000))
	plan 0
	lists written 0x1004 "$least" 0x2008 8 0x3004 8 0x4000 32 0x5000 16
}

@test "in measured SRAM, hardly a word passes for written, and a short write is found" {
	need_data
	for set in stm32f401/A/room stm32f401/T/room stm32f407/room scum/L45; do
		files=("$PUFKEY_DATA/sram/$set"/*)
		for read in {1..5}; do
			sim window "${files[read]}" >"reads/$read"
		done
		plan 0x20000000
		holds '[.written[].bytes] | add <= 4'
		write_all reads 0x1dcc 28
		plan 0x20000000
		holds ".written[0] | .address <= $((0x20001dcc)) and .bytes <= 44 and
			.address + .bytes >= $((0x20001de8))"
	done
}

@test "captures show what is written after the prompt, and the window avoids it" {
	plan 0x44000
	holds 'has("written_later") | not'
	((phys == 0x47000))
	for read in reads/*; do
		sim sram --chip "5${read#*/}" --bytes 64 | overwrite "$read" $((0x7fc0))
	done
	for read in 1 2; do
		sim sram --bytes 32768 --read 1$read --noise 0.08 >capture$read
		sim sram --chip 6$read --bytes 64 | overwrite capture$read $((0x7fc0))
	done
	stored 1616 | overwrite capture1 0
	stored 16 | overwrite capture2 $((0x3fec))
	plan 0x44000 --captures capture1 --captures capture2
	lists written_later 0x44000 1616 0x47fec 16
	((phys != 0x44000 && phys != 0x47000))
	declines "written after the dumps" 0x44000 --captures capture2 --window 0x47000+4096
	says "and later    0x47fec-0x47ffb, 16 bytes"
}

@test "captures of a part, of another chip or of another place are told apart" {
	sim sram --bytes 32768 --read 9 | tail -c 8192 >part
	declines "matches the dumps from 0x4a000" 0x44000 --captures part
	declines "matches the dumps from 0x4a000" 0x44000 --captures part --captures-base 0
	plan 0x44000 --captures part --captures-base 0x4a000
	lists written_later
	((phys >= 0x4a000))
	plan 0x44000 --captures part --captures-base 0x4a000 --window 0x44000+4096
	says "do not all cover the window"

	# Firmware writes the same on both chips.
	sram_reads other 2 --bytes 32768 --chip 2
	write_all other 0 0x5000
	write_all reads 0 0x5000
	declines "other/1 is unrelated to the dumps: it is of another chip" 0x44000 --captures other
	declines "in common with the dumps" 0x44000 --captures other --captures-base 0x100000
}

@test "SRAM that a later stage overwrites is copied to reserved RAM" {
	mkdir captures
	stored 32768 | tee captures/1 >captures/2
	declines --copy-to 0x900000 --captures captures
	plan 0x900000 --captures captures --copy-to 0x8f000000 --size 8K
	lists written_later 0x900000 32768
	holds ".copy_to == $((0x8f000000)) and .bank == null"
	holds ".steps | contains(\"cp.l $(printf %#x "$phys") 0x8f000000 0x800\n\")"
	((phys >= 0x900000 && phys <= 0x906000))
	refers memory-region /reserved-memory/pufkey-copy@8f000000
	has /reserved-memory/pufkey-copy@8f000000 reg "0 8f000000 0 2000"
	has /reserved-memory/pufkey-copy@8f000000 no-map ""
	has /reserved-memory '#address-cells' 2
	has /reserved-memory '#size-cells' 2
	has /reserved-memory ranges ""
	[[ -z $(fdtget -l merged.dtb $BANK) ]]
}

@test "the copy must go to free RAM that Linux will reserve" {
	tree '/ { reserved-memory { #address-cells = <2>; #size-cells = <2>; ranges;
		tee@8e000000 { reg = <0 0x8e000000 0 0x100000>; }; }; };'
	plan 0x900000 --copy-to 0x8e100000
	refers memory-region /reserved-memory/pufkey-copy@8e100000
	declines "overlap /reserved-memory/tee@8e000000" 0x900000 --copy-to 0x8e0ff000
	declines "an address in 0x80000000-0x8fffffff" 0x900000 --copy-to 0x90000000
	declines "not be within RAM" 0x900000 --copy-to 0x8ffff000 --size 8K
	tree '/ { reserved-memory { #address-cells = <1>; #size-cells = <1>; ranges; }; };'
	declines "Linux ignores /reserved-memory" 0x900000 --copy-to 0x8f000000
	tree '/ { /delete-node/ memory@80000000; };'
	plan 0x900000 --copy-to 0x8f000000
	says bdinfo
	declines "overlap the dumps" 0x44000 --copy-to 0x45000
}

@test "dumps that cannot give a key are refused with the cause" {
	declines "are of DRAM" 0x80100000
	declines "no free window enrolls" 0x44000 --size 64
	says "too short"
	declines "does not enroll" 0x44000 --window 0x44000+64
	declines "dump the whole bank" 0x44000 --size 64K
	declines "is not within reads/1" 0x44000 --window 0x4c000+4096
	run -1 pufkey board --dtb board.dtb -o refused.dtbo reads
	says "with --base"
	sram_reads reads 2 --bytes 32768 --chip 2
	declines "different chips" 0x44000
	write_all reads 0 32768
	declines "a reset is not enough" 0x44000
	for read in reads/*; do
		head -c 32768 /dev/zero >"$read"
	done
	declines "it was cleared" 0x44000
	run -1 --separate-stderr pufkey board --json --dtb board.dtb -o refused.dtbo --base 0 reads
	holds '(.usable or has("phys") | not) and .findings[-1].kind == "constant"'
}

@test "dumps from different addresses need --window, and two dumps draw a warning" {
	md_log reads/1 0x900000 >first
	tail -c 16384 reads/2 >half
	md_log half 0x904000 >second
	run -1 pufkey board --dtb board.dtb -o out.dtbo first second
	says "second at 0x904000"
	run -0 pufkey board --dtb board.dtb -o out.dtbo --window 0x905000+4096 first second
	says "From 2 dumps of 0x904000-0x907fff"
	says "fewer than 3 dumps"
	run -1 pufkey board --dtb board.dtb -o other.dtbo --window 0x905000+4096 \
		--captures reads/3 first second
	says --captures-base
}

@test "a tree that is damaged, an overlay, or done already is refused" {
	plan 0x900000
	cp board.dtb stock.dtb
	cp merged.dtb board.dtb
	declines "has a linux,pufkey node already" 0x900000
	cp out.dtbo board.dtb
	declines "is an overlay" 0x900000
	head -c 300 stock.dtb >board.dtb
	declines "damaged device tree" 0x900000
	# The first property gets a length of -12, which leads back to itself.
	cp stock.dtb board.dtb
	printf '\377\377\377\364' | overwrite board.dtb 68
	declines "damaged device tree" 0x900000
	cp "$BATS_TEST_DIRNAME/soc.dts" board.dtb
	declines "not a compiled device tree" 0x900000
	: >board.dtb
	declines "not a compiled device tree" 0x900000
}

@test "wrong usage exits with 2, and no file is replaced unasked" {
	while IFS='|' read -r cause arguments; do
		# shellcheck disable=SC2086 # several options
		run -2 pufkey board --base 0 -o out.dtbo $arguments reads
		says "$cause"
	done <<-END
		with --dtb|
		give -o a file|--dtb board.dtb -o -
		different sizes|--dtb board.dtb --size 8K --window 0+4096
		multiple of 4|--dtb board.dtb --size 4098
		needs --captures|--dtb board.dtb --captures-base 0
		whole pages|--dtb board.dtb --copy-to 0x8f000800
		whole pages|--dtb board.dtb --copy-to 0x8f000000 --size 2K
		listed twice|--dtb board.dtb --keys user:a:16,user:a:32
		--keys 'user:a:16,'|--dtb board.dtb --keys user:a:16,
	END
	run -0 pufkey board --help
	[[ $output != *"standard output"* ]]
	echo mine >out.dtbo
	run -1 pufkey board --base 0 --dtb board.dtb -o out.dtbo reads
	says "give --force"
	[[ $(<out.dtbo) == mine && $output != *"Next steps"* ]]
}
