#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# What first boot refuses before it needs the module, and the maker's side.

load disk
load board

KEY=00112233-44556677-8899aabb-ccddeeff-00112233-44556677-8899aabb-ccddeeff
VOLUME=6f1d1c1e-52b4-4a0c-9d5e-0123456789ab
DEVICE=0123456789abcdef0123456789abcdef

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	for name in maker stranger; do
		openssl genrsa -out $name.key 2048
		openssl pkey -in $name.key -pubout -out $name.pub
	done
}

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	cp "$BATS_FILE_TMPDIR"/*.* .
	cp "$FROZEN/format2/fleet.policy" policy.bin
}

# edit_header VOLUME JQ-FILTER: LUKS2's checksum, at byte 448, takes no key.
edit_header() {
	cryptsetup luksDump --dump-json-metadata "$1" | jq -cj "$2" >json
	truncate -s 12K json
	overwrite "$1" 4096 <json
	head -c 64 /dev/zero | overwrite "$1" 448
	head -c 16K "$1" | openssl sha256 -binary >checksum
	overwrite "$1" 448 <checksum
}

# receipt KEY: as the manual specifies it, made by openssl, with a console's line ends.
receipt() {
	{
		printf -- '-----BEGIN PUFKEY RECEIPT-----\nVolume: unproven\nDevice: unproven\n\n'
		printf '%s %s %s' "$1" $VOLUME $DEVICE |
			openssl pkeyutl -encrypt -pubin -inkey maker.pub \
				-pkeyopt rsa_padding_mode:oaep -pkeyopt rsa_oaep_md:sha256 | base64 -w64
		echo '-----END PUFKEY RECEIPT-----'
	} | sed 's/$/\r/'
}

@test "only the mark makes a volume blank: not zeros, a file system or a wiped header" {
	make_board
	truncate -s 5M zeros
	mke2fs -q plain 5M
	volume wiped
	head -c 32K /dev/zero | overwrite wiped 0
	echo 'pufkey blank volume 2' >newer
	truncate -s 5M newer
	for device in zeros plain wiped newer; do
		unchanged $device boot $device
		says 'neither marked as blank nor a LUKS2 volume'
	done
}

@test "a volume with a null cipher, another layout or plain parts is refused" {
	make_board
	for change in '.encryption = "cipher_null-ecb"' '.encryption += " 00 0 /dev/sda 0 0"' \
		'.iv_tweak = "1"' '.size = "4096"'; do
		volume luks
		edit_header luks ".segments.\"0\" |= ($change)"
		unchanged luks boot luks
		says 'is not laid out as'
	done
	volume luks
	cryptsetup reencrypt -q --init-only "${FAST[@]}" --force-offline-reencrypt -d old luks
	unchanged luks boot luks
	says 'is not laid out as'
}

@test "the maker's key must be public, RSA and long enough" {
	make_board
	boot unused --check
	openssl genrsa 1024 | openssl pkey -pubout -out short.pub
	openssl genpkey -algorithm ed25519 | openssl pkey -pubout -out curve.pub
	cat maker.pub maker.key >both.pem
	for key in maker.key both.pem short.pub curve.pub policy.bin; do
		run -1 boot unused --check --maker $key
		says 'just an RSA public key'
	done
}

@test "recovery-key opens the last receipt in a log, and trusts only what is encrypted" {
	{
		printf '\033[2J\0 a first boot that was cut off\r\n'
		receipt "${KEY//0/1}"
		receipt "${KEY//0/2}" | head -c 200
		printf 'pufkey: first boot\r\n'
		receipt $KEY
		echo 'login:'
	} >log
	pufkey-disk recovery-key --key maker.key log 2>said | cmp - <(printf %s $KEY)
	grep -q "volume $VOLUME, device $DEVICE" said
	[[ $(iconv -t UTF-16 log | pufkey-disk recovery-key --key maker.key -) == "$KEY" ]]
	[[ $(tr -d '\n' <log | pufkey-disk recovery-key --key maker.key -) == "$KEY" ]]
}

@test "recovery-key names another maker's key, and a missing or damaged receipt" {
	receipt $KEY >log
	run -1 pufkey-disk recovery-key --key stranger.key log
	says 'is for another key'
	run -1 pufkey-disk recovery-key --key maker.pub log
	says 'RSA private key'
	head -n 6 log >short
	run -1 pufkey-disk recovery-key --key maker.key short
	says 'a damaged receipt'
	run -1 pufkey-disk recovery-key --key maker.key policy.bin
	says 'no receipt'
	volume luks
	run -1 pufkey-disk recovery-key --key maker.key luks
	says 'no receipt'
}
