#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# A raw partition with two copies of the helper file.

load disk

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	two_helpers
	truncate -s 1M part
}

gives() {
	pufkey-disk extract -o - part | cmp - "$1"
}

# written: the offsets of store's writes, and its syncs, in order.
written() {
	ASAN_OPTIONS=detect_leaks=0 strace -o trace -e trace=pwrite64,fsync \
		pufkey-disk store --force other.helper part >/dev/null
	sed -n 's/^pwrite64.*, \([0-9]*\)) *=.*/\1/p; s/^fsync.*/sync/p' trace | xargs
}

@test "the layout is two padded copies, 64 KiB apart, and nothing else" {
	tr '\0' '\377' </dev/zero | head -c 1M >part
	cp one.helper padded
	truncate -s 64K padded
	cat padded padded <(tail -c +131073 part) >expected
	pufkey-disk store one.helper part
	cmp part expected
	gives one.helper
}

@test "the tool reads the partition as it does the file" {
	pufkey-disk store one.helper part
	[[ $(pufkey inspect --json part | jq -r .digest) == $(sha256sum <one.helper | cut -c-64) ]]
	pufkey derive part "$FROZEN/memory.read" user:luks:32 | cmp - derived
}

@test "either copy will do, and store mends the other" {
	pufkey-disk store one.helper part
	cp part whole
	for at in 0 6 100 65536 65636; do
		echo damage | overwrite part $at
		gives one.helper
		pufkey-disk store part part
		cmp part whole
	done
	echo damage | overwrite part 100
	run -0 pufkey-disk extract -o saved part
	says 'only the second copy'
	echo damage | overwrite part 65636
	run -1 pufkey-disk extract -o lost part
	says damaged
	[[ ! -e lost ]]
}

@test "the only good copy is overwritten last, and after a sync" {
	pufkey-disk store one.helper part
	echo damage | overwrite part 100
	[[ $(written) == '0 sync 65536 sync' ]]
	echo damage | overwrite part 65636
	[[ $(written) == '65536 sync 0 sync' ]]
	gives other.helper
}

@test "store replaces neither a helper file nor other data unasked" {
	pufkey-disk store one.helper part
	unchanged part pufkey-disk store other.helper part
	says 'holds another helper file'
	mke2fs -qF part
	unchanged part pufkey-disk store one.helper part
	says 'is not blank'
	pufkey-disk store --force one.helper part
	gives one.helper
}

@test "store names a partition that is too small, and a file that is no helper file" {
	unchanged part pufkey-disk store derived part
	says 'not a helper file'
	truncate -s 127K part
	unchanged part pufkey-disk store one.helper part
	says 'too small'
	run -1 pufkey-disk store one.helper /dev/null
	says 'neither a block device nor a file'
}

@test "wrong usage exits with 2" {
	run -2 pufkey-disk
	run -2 pufkey-disk format
	run -2 pufkey-disk store part
	says "PARTITION is missing"
	run -2 pufkey-disk extract part
	says "it needs --output FILE"
	run -2 pufkey-disk load --force part
	says "does not take --force"
	run -0 pufkey-disk add --help
	says "give the key a second slot"
	says --key-file
}
