#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# The LUKS2 token, with the real cryptsetup as the judge.

load disk

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	two_helpers
	volume luks
}

add() {
	pufkey-disk add --helper one.helper --derived derived "$@" luks
}

header() {
	cryptsetup luksDump --dump-json-metadata luks | jq -c "$1"
}

# set_token JQ-FILTER: changes token 0 behind the plugin's back.
set_token() {
	header ".tokens.\"0\" | $1" >changed
	cryptsetup token import --disable-external-tokens --token-replace --token-id 0 \
		--json-file changed luks
}

# with_plugin CRYPTSETUP-ARGUMENT...: with ours mounted where cryptsetup looks for it.
with_plugin() {
	local directory

	directory=$(cryptsetup --help | sed -n 's/.*token plugin path: \(.*\)\.$/\1/p')
	# shellcheck disable=SC2016 # the inner shell expands them
	unshare -rm sh -ec 'mount --bind "$BUILD" "$0"; exec cryptsetup --disable-locks "$@"' \
		"$directory" "$@"
}

need_plugin() {
	with_plugin --version || skip "no mount namespace, or no directory for plugins"
}

@test "add gives the volume a slot that the derived key opens, and the frozen form of token" {
	add --key-file old
	tr a-f A-F <derived | basenc -d --base16 |
		cryptsetup open --test-passphrase --disable-external-tokens -S 1 -d - luks
	cryptsetup open --test-passphrase --disable-external-tokens -S 0 -d old luks
	[[ $(header .tokens) == \
		'{"0":{"type":"pufkey","keyslots":["1"],"version":1,"helper":"'$(base64 -w0 one.helper)'"}}' ]]
	pufkey-disk extract -o - luks | cmp - one.helper
}

@test "add takes a typed passphrase, and adds nothing the second time" {
	add <<<'correct horse'
	add </dev/null
	cryptsetup token remove --token-id 0 luks
	add </dev/null
	[[ $(header '[.keyslots, .tokens] | map(keys)') == '[["0","1"],["0"]]' ]]
}

@test "with --spare, the key survives a flipped bit in either slot" {
	add --key-file old --spare
	add --spare </dev/null
	[[ $(header '[(.keyslots | keys), .tokens[].keyslots]') == '[["0","1","2"],["1","2"]]' ]]
	for slot in 1 2; do
		cp luks damaged
		echo damage | overwrite damaged "$(header ".keyslots.\"$slot\".area.offset | tonumber")"
		tr a-f A-F <derived | basenc -d --base16 >key
		run -2 cryptsetup open --test-passphrase --disable-external-tokens -S $slot -d key damaged
		cryptsetup open --test-passphrase --disable-external-tokens -d key damaged
	done
}

@test "a second device gets a slot and a token of its own" {
	add --key-file old
	pufkey derive other.helper "$FROZEN/memory.read" user:luks:32 | sed 's/$/ \r/' |
		pufkey-disk add --helper other.helper --derived - --key-file old luks
	[[ $(header '.tokens | map(.keyslots)') == '[["1"],["2"]]' ]]
}

# enroll_anew: the slot goes, and a helper file with another root takes its place.
enroll_anew() {
	cryptsetup luksKillSlot -q luks 1 </dev/null
	pufkey derive other.helper "$FROZEN/memory.read" user:luks:32 >other.key
	add --key-file old --helper other.helper --derived other.key
}

@test "after luksKillSlot, add leaves only the new token" {
	add --key-file old
	enroll_anew
	[[ $(header '.tokens | map(.keyslots)') == '[["1"]]' ]]
	pufkey-disk extract -o - luks | cmp - other.helper
}

@test "a token without a slot, as an older add left it, loses to one that has a slot" {
	pufkey derive other.helper "$FROZEN/memory.read" user:luks:32 >other.key
	add --key-file old --helper other.helper --derived other.key
	header '.tokens."0"' | cryptsetup token import --disable-external-tokens --token-id 1 luks
	set_token ".keyslots = [] | .helper = \"$(base64 -w0 one.helper)\""
	pufkey-disk extract -o - luks | cmp - other.helper
	truncate -s 128K part
	pufkey-disk store luks part
	cmp -n "$(wc -c <other.helper)" part other.helper
	volume second
	pufkey-disk add --helper luks --derived other.key --key-file old second
	pufkey-disk extract -o - second | cmp - other.helper
}

@test "the only token still gives its file after its slot is gone, with a warning" {
	add --key-file old
	cryptsetup luksKillSlot -q luks 1 </dev/null
	run -0 pufkey-disk extract -o saved luks
	says 'has lost its key slot'
	cmp saved one.helper
	unchanged luks add --helper other.helper <<<wrong
	add --key-file old --helper luks
	[[ $(header '.tokens | map(.keyslots)') == '[["1"]]' ]]
}

@test "add makes room in a header that stale tokens have filled" {
	jq -n '{ type: "pufkey", keyslots: [], version: 1, helper: $file }' \
		--arg file "$(base64 -w0 other.helper)" >stale
	while cryptsetup token import --disable-external-tokens --json-file stale luks; do :; done
	add --key-file old
	[[ $(header '.tokens | map(.keyslots)') == '[["1"]]' ]]
}

@test "extract warns when it has to choose between two devices' tokens" {
	add --key-file old
	pufkey derive other.helper "$FROZEN/memory.read" user:luks:32 >other.key
	add --key-file old --helper other.helper --derived other.key
	run -0 pufkey-disk extract -o saved luks
	says 'holds different helper files'
	cmp saved one.helper
}

@test "add changes nothing with a wrong passphrase, key, helper file or volume" {
	unchanged luks add <<<wrong
	says 'does not open'
	cat derived derived >twice
	unchanged luks add --key-file old --derived twice
	says 'is not 64 hex digits'
	unchanged luks add --key-file old --derived old
	says 'not 64 hex digits'
	unchanged luks add --key-file old --helper old
	says 'not a helper file'
	cryptsetup luksFormat -q --type luks1 --pbkdf-force-iterations 1000 luks old
	unchanged luks add --key-file old
	says LUKS1
}

@test "a damaged or newer token is named" {
	for change in 'del(.helper)' '.helper = 7' '.helper = "===="' '.helper = "not base64"' \
		'.helper = "    "' '.helper |= .[4:]' 'del(.version)' '.version = 2'; do
		add --key-file old
		set_token "$change"
		run -1 pufkey-disk extract -o saved luks
		[[ $output =~ damaged|'not a helper file'|'newer pufkey' && ! -e saved ]]
	done
	says 'newer pufkey'
}

@test "cryptsetup loads the plugin, which describes a token and refuses a bad one" {
	need_plugin
	add --key-file old
	run -0 with_plugin luksDump luks
	says "Digest:     $(sha256sum <one.helper | cut -c-64)"
	echo '{ "type": "pufkey", "keyslots": [], "version": 1, "helper": "?" }' >token
	unchanged luks with_plugin token import --json-file token luks
	says 'missing or damaged'
}

@test "the plugin keeps the key from a slot with another cipher" {
	need_plugin
	add --key-file old
	cryptsetup luksAddKey "${FAST[@]}" --keyslot-cipher aes-cbc-plain --keyslot-key-size 128 \
		--disable-external-tokens --key-file old luks derived
	set_token '.keyslots = ["2"]'
	run ! with_plugin open --test-passphrase --token-only luks
	says 'key slot 2 is not encrypted as'
}
