# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# LUKS2 tokens with the real module. Chip 1 has two roots: those of helper.bin and escrow.bin.

FILES=/lib/firmware/pufkey

# volume NAME: in /tmp, which becomes the current directory.
volume() {
	mkdir -p /run/cryptsetup
	cd /tmp || return
	printf old >old
	rm -f "$1"
	truncate -s 5M "$1"
	cryptsetup luksFormat -q --type luks2 --pbkdf pbkdf2 --pbkdf-force-iterations 1000 \
		--offset 8192 "$1" old
}

# add HELPER READ VOLUME: as a factory would.
add() {
	pufkey derive "$FILES/$1" "/reads/$2" user:luks:32 |
		pufkey-disk add --helper "$FILES/$1" --derived - --key-file old "$3"
}

opens() {
	cryptsetup open --test-passphrase --token-only "$1"
}

test_a_volume_of_another_board_gets_a_message_when_the_module_is_ready() {
	volume ours
	volume theirs
	add helper.bin fresh ours
	add replacement.bin other theirs
	load later helper=none keys=user:luks:32
	opens ours 2>said
	fails grep pufkey: said
	fails_with 'made for another device' opens theirs
	pufkey-disk load theirs 2>&1 | grep "may be another device's"
}

test_a_token_without_a_slot_does_not_give_the_module_an_old_root() {
	volume luks
	add escrow.bin fresh luks
	cryptsetup luksKillSlot -q luks 1 </dev/null
	cryptsetup token export --token-id 0 luks >stale
	add helper.bin fresh luks
	cryptsetup token export --token-id 0 luks | cryptsetup token import --token-id 1 luks
	cryptsetup token import --token-replace --token-id 0 --json-file stale luks
	load later helper=none keys=user:luks:32
	opens luks
	unload
	load later helper=none keys=user:luks:32
	pufkey-disk load luks
	is_expected helper.digest "$(cat "$SYS/digest")"
}

test_of_two_boards_tokens_extract_and_add_take_this_one() {
	volume shared
	volume second
	add replacement.bin other shared
	add helper.bin fresh shared
	load later helper=none keys=user:luks:32
	pufkey-disk add --helper shared --key-file old second
	for place in shared second; do
		pufkey-disk extract -o - $place | cmp - $FILES/helper.bin
	done
}

test_a_bad_renewal_costs_nothing_and_a_good_one_is_tried_first() {
	volume luks
	add helper.bin fresh luks
	pufkey-disk renew --helper $FILES/helper.bin --renewed $FILES/reenrolled.bin luks
	pufkey-disk renew --helper $FILES/reenrolled.bin --renewed $FILES/replacement.bin luks
	load later helper=none keys=user:luks:32
	opens luks
	[ "$(sha256sum <$FILES/reenrolled.bin | cut -c-64)" = "$(cat "$SYS/digest")" ]
}
