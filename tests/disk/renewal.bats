#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# Renewed helper files in partitions and tokens. The files 0 to 7 have one root.

load disk

SAMPLES=$BATS_TEST_DIRNAME/frozen

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	sram_reads reads 1
	"$BUILD/pufkey" enroll -o 0 reads/1
	"$BUILD/pufkey" derive 0 reads/1 user:luks:32 >key
	for file in {1..7}; do
		sim sram --read $((file + 1)) >later
		"$BUILD/pufkey" reenroll -o "$file" 0 later
	done
	cp "$FROZEN/pairs.helper" stranger
	"$BUILD/pufkey" derive stranger "$FROZEN/memory.read" user:luks:32 >stranger.key
	volume empty
	cp empty luks
	"$BUILD/pufkey-disk" add --helper 0 --derived key --key-file old luks
	truncate -s 128K part
	"$BUILD/pufkey-disk" store 0 part
}

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	cp "$BATS_FILE_TMPDIR"/{[0-7],*key,stranger,old,empty,luks,part} .
}

# renew IN-USE RENEWED [OPTION...] PLACE...
renew() {
	pufkey-disk renew --helper "$1" --renewed "$2" "${@:3}"
}

# age LAST PLACE...: each file up to LAST is renewed from the one before.
age() {
	local file

	for ((file = 1; file <= $1; file++)); do
		renew $((file - 1)) $file "${@:2}"
	done
}

token() {
	cryptsetup token export --token-id "${2:-0}" "$1"
}

# keeps PLACE FILE...: exactly those, oldest first, as "add" copies them to a new volume.
keeps() {
	local file

	cp empty copy
	pufkey-disk add --helper "$1" --derived key --key-file old copy
	diff <(token copy | jq -r '.helper, .renewed.helpers[]?') \
		<(for file in "${@:2}"; do base64 -w0 "$file" && echo; done)
}

# writes_nothing COMMAND...: it succeeds, and writes to neither place, not even the same bytes.
writes_nothing() {
	touch -d @1 part luks
	"$@"
	[[ $(stat -c %Y part luks) == $'1\n1' ]]
}

# sector_from FILE SECTOR: into "torn".
sector_from() {
	dd if="$1" of=torn skip="$2" seek="$2" count=1 conv=notrunc status=none
}

# tear BEFORE AFTER JUDGE: the sectors that differ arrive in either order, and the
# power fails after each, or while it is being written.
tear() {
	local order sector

	for order in cat tac; do
		cp "$1" partly
		for sector in $(cmp -l "$1" "$2" | awk '{ print int(($1 - 1) / 512) }' | uniq | $order); do
			cp partly torn
			sector_from /dev/urandom "$sector"
			"$3"
			cp partly torn
			sector_from "$2" "$sector"
			cp torn partly
			"$3"
			tears=$((tears + 2))
		done
	done
}

# cut_power PLACE JUDGE ARGUMENT...: tears what pufkey-disk writes between any two flushes.
cut_power() {
	local flush status=1

	tears=0
	cp "$1" start
	cp "$1" flushed
	for ((flush = 1; status; flush++)); do
		((flush < 10))
		cp start "$1"
		status=0
		strace -o /dev/null -e "inject=fsync:signal=KILL:when=$flush" \
			"$BUILD/pufkey-disk" "${@:3}" || status=$?
		# Nothing may be left unflushed at the end.
		((status)) || cmp flushed "$1"
		tear flushed "$1" "$2"
		cp "$1" flushed
	done
	((tears))
}

# The first file is there, and the newest is the old or the new one.
survives() {
	"$BUILD/pufkey-disk" extract -o - torn 2>/dev/null | cmp - 0
	"$BUILD/pufkey-disk" extract --latest --force -o latest torn
	cmp -s latest 4 || cmp latest 5
}

survives_and_goes_on() {
	survives
	"$BUILD/pufkey-disk" renew --helper 4 --renewed 6 torn
	"$BUILD/pufkey-disk" extract --latest -o - torn | cmp - 6
}

@test "a partition and a token keep the first file and the latest four" {
	age 2 part luks
	keeps part 0 1 2
	keeps luks 0 1 2
	for file in {3..7}; do
		renew $((file - 1)) "$file" part luks
	done
	for place in part luks; do
		keeps $place 0 4 5 6 7
		pufkey-disk extract -o - $place | cmp - 0
		pufkey-disk extract --latest -o - $place | cmp - 7
	done
}

@test "a reader that knows no renewals finds the first file where it was" {
	token luks >before
	age 5 part luks
	for at in 0 65536; do
		cmp -n "$(wc -c <./0)" 0 part 0 $at
	done
	"$BUILD/pufkey" derive part "$BATS_FILE_TMPDIR/reads/1" user:luks:32 | cmp - key
	[[ $(token luks | jq -c 'del(.renewed)') == "$(jq -c . before)" ]]
}

@test "nothing is written without a renewal, or for one that is stored" {
	[[ ! -e /sys/kernel/pufkey ]] || skip "this machine has the module"
	age 1 part luks
	writes_nothing pufkey-disk renew part luks
	writes_nothing pufkey-disk renew --helper 0 --renewed 1 part luks
}

@test "the file in use and newer ones stay, so a module that keeps to one file wears nothing" {
	for file in {1..4}; do
		renew 0 "$file" part luks
	done
	writes_nothing pufkey-disk renew --helper 0 --renewed 5 part luks
	writes_nothing pufkey-disk renew --helper 1 --renewed 5 part luks
	renew 2 5 part luks
	keeps part 0 2 3 4 5
	keeps luks 0 2 3 4 5
}

@test "a renewal never goes beside the files of another root" {
	pufkey-disk store --force stranger part
	cp empty luks
	pufkey-disk add --helper stranger --derived stranger.key --key-file old luks
	writes_nothing pufkey-disk renew --helper 0 --renewed 1 --derived key part luks
	run -0 renew 0 1 part
	says 'left as it is'

	pufkey-disk add --helper 0 --derived key --key-file old luks
	token luks 0 >before
	renew 0 1 luks
	token luks 0 | cmp - before
	[[ $(token luks 1 | jq -r '.renewed.helpers[]') == $(base64 -w0 1) ]]

	# As a power cut leaves it, half-way through "store --force".
	overwrite part 0 <./0
	writes_nothing pufkey-disk renew --helper 0 --renewed 1 part
}

@test "a volume that missed the file in use is known by its key slot" {
	writes_nothing pufkey-disk renew --helper 1 --renewed 2 luks
	renew 1 2 --derived key luks
	keeps luks 0 2
}

@test "a place that fails does not keep the renewal from the others" {
	run -1 renew 0 1 absent 0 part
	says 'cannot open absent'
	says '0 is too small'
	keeps part 0 1
	unchanged part renew 1 key part
	says 'not a helper file'
	run -2 pufkey-disk renew
}

@test "a power cut during a renewal costs a partition only the file that was to go" {
	age 4 part
	cut_power part survives_and_goes_on renew --helper 4 --renewed 5 part
	cp start torn
	head -c 4096 /dev/urandom | overwrite torn 32768
	keeps torn 0 2 3 4
	[[ $(cmp -l start part | awk '{ print int(($1 - 1) / 4096) }' | uniq) == 8 ]]
}

@test "a power cut during a renewal leaves a volume the old token or the new" {
	age 4 luks
	cut_power luks survives_and_goes_on renew --helper 4 --renewed 5 luks
}

@test "store mends a copy, or copies a place, with the renewals; another file ends them" {
	age 4 part luks
	cp part whole
	echo damage | overwrite part 100
	cut_power part survives store part part
	cmp part whole
	truncate -s 128K second
	pufkey-disk store luks second
	cmp second whole
	pufkey-disk store --force stranger part
	keeps part stranger
	# Renewals that a cut-off "store" left behind are not the new file's.
	overwrite whole 0 <stranger
	overwrite whole 65536 <stranger
	keeps whole stranger
}

@test "a damaged renewal is passed over, and renewals outlive both copies of the first file" {
	age 3 part
	echo damage | overwrite part $((49152 + 100))
	keeps part 0 1 2
	echo damage | overwrite part 100
	echo damage | overwrite part 65636
	run -0 pufkey-disk extract --latest -o latest part
	says 'only the renewals'
	cmp latest 2
	pufkey-disk store --force 0 part
	keeps part 0 1 2
}

@test "add keeps a token's renewals, unless the first file changes" {
	age 2 luks
	pufkey-disk add --helper 0 --derived key luks
	pufkey-disk add --helper 2 --derived key luks
	keeps luks 0 1 2
	pufkey-disk add --helper 7 --derived key luks
	keeps luks 7
}

@test "a full header keeps fewer renewals, but always the one in use" {
	age 2 luks
	room=$((12288 - $(cryptsetup luksDump --dump-json-metadata luks | jq -c . | wc -c)))
	printf '{"type":"x","keyslots":[],"x":"%0*d"}' $((room - 100)) 0 |
		cryptsetup token import luks
	unchanged luks renew 1 3 luks
	says 'header is full'
	renew 2 3 luks
	keeps luks 0 2 3
}

@test "renewals in a later format are named, and never overwritten" {
	age 1 part luks
	token luks | jq '.renewed.version = 2' |
		cryptsetup token import --disable-external-tokens --token-replace --token-id 0 luks
	printf '\2' | overwrite part $((32768 + 8))
	cp part flipped
	tail -c +32769 part | head -c 4064 | openssl sha256 -binary >check
	overwrite part $((32768 + 4064)) <check
	for place in part luks; do
		unchanged $place renew 0 2 $place
		says 'newer pufkey'
		keeps $place 0
	done
	renew 0 2 flipped
	keeps flipped 0 2
}

@test "the frozen partition and token are read, and written, as they always were" {
	files=("$FROZEN"/{pairs,pairs-chosen,pairs-quantized}.helper)
	pufkey-disk store --force "${files[0]}" part
	pufkey-disk add --helper "${files[0]}" --derived key luks
	renew "${files[0]}" "${files[1]}" part luks
	renew "${files[1]}" "${files[2]}" part luks
	gunzip <"$SAMPLES/renewed-partition.gz" | cmp - part
	token luks | cmp - "$SAMPLES/renewed-token.json"
	keeps part "${files[@]}"
	keeps luks "${files[@]}"
}
