#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# Receipts in logs as factories keep them.

load disk

KEY=00112233-44556677-8899aabb-ccddeeff-00112233-44556677-8899aabb-ccddeeff
VOLUME=6f1d1c1e-52b4-4a0c-9d5e-0123456789ab
DEVICE=0123456789abcdef0123456789abcdef

receipt() {
	printf -- '-----BEGIN PUFKEY RECEIPT-----\nVolume: %s\nDevice: %s\n\n' $VOLUME $DEVICE
	printf '%s %s %s' "$1" $VOLUME $DEVICE |
		openssl pkeyutl -encrypt -inkey maker.key -pkeyopt rsa_padding_mode:oaep \
			-pkeyopt rsa_oaep_md:sha256 | base64 -w64
	echo '-----END PUFKEY RECEIPT-----'
}

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	openssl genrsa -out maker.key 2048
	{
		receipt "${KEY//0/1}"
		echo 'pufkey: first boot: enrolling'
	} >earlier
	receipt $KEY >last
}

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	cp "$BATS_FILE_TMPDIR"/* .
}

gives_the_key() {
	[[ $("${PROGRAM:-pufkey-disk}" recovery-key --key maker.key -) == "$KEY" ]]
}

# stamped FORMAT: each line after a time that grows.
stamped() {
	awk -v format="$1" '{ printf format "%s\r\n", NR * 7, NR * 1234, $0 }'
}

# interrupted OFFSET MESSAGE: the log, with a line of the kernel's that far into the last receipt.
interrupted() {
	local text

	text=$(<last)
	printf '%s\n%s%s\n%s\n' "$(<earlier)" "${text:0:$1}" "$2" "${text:$1}"
}

@test "each line may have a logger's time stamp" {
	for format in '[2026-03-01 10:00:%02d.%d] ' '[%5d.%06d] ' '10:%02d:%d ' '[%d.%06d 0.000312] ' \
		'Mar  1 10:00:%02d rig3 ttyUSB0[%d]: ' '2026-03-01T10:00:%02d.%dZ\t' '%d,%d,' \
		'\033[32m[%d:%d]\033[0m' '%.0s%.0s    '; do
		cat earlier last | stamped "$format" | gives_the_key
	done
}

@test "a kernel message may break in anywhere, with or without its own time stamp" {
	# Every seventh place, and those around the ends of a whole line and of the last.
	for at in $(seq 0 7 "$(wc -c <last)") {117..119} {181..183} {465..468}; do
		interrupted "$at" '[   12.345678] random: crng init done' | PROGRAM=$BUILD/pufkey-disk gives_the_key
		interrupted "$at" $'usb 1-1: new device\nEXT4-fs (sda1): mounted' |
			stamped '[10:00:%02d.%d] ' | PROGRAM=$BUILD/pufkey-disk gives_the_key
	done
	interrupted 200 '[   12.345678] mmc0: new card' | stamped '[%5d.%06d] ' | gives_the_key
}

@test "a receipt that lost or changed a character is damaged, and no earlier one stands in" {
	for change in '6s/.//' '6s/./#/30' '6d' '7,99d' '5y/abcdefgh/hgfedcba/'; do
		sed "$change" last | cat earlier - | stamped '[%d.%d] ' >log
		run -1 pufkey-disk recovery-key --key maker.key log
		says damaged
	done
}
