# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# For every .bats file: "load common". Each test starts in an empty directory.

bats_require_minimum_version 1.5.0

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

sim() {
	"$BUILD/pufkey-sim" "$@"
}

# sram_reads DIRECTORY COUNT [OPTION...]: writes DIRECTORY/1 and so on.
sram_reads() {
	local directory=$1 count=$2 read

	shift 2
	mkdir -p "$directory"
	for ((read = 1; read <= count; read++)); do
		sim sram --read "$read" "$@" >"$directory/$read"
	done
}

need_data() {
	[[ -d $PUFKEY_DATA/sram ]] || skip "no measured data at \$PUFKEY_DATA"
}

# says TEXT: the last "run" printed TEXT.
says() {
	[[ ${output-}${stderr-} == *"$1"* ]]
}

# field FILTER: applies a jq filter to what the last "run" printed.
field() {
	jq -r "$1" <<<"${output-}"
}

# holds CONDITION: a jq condition on what the last "run" printed.
holds() {
	jq -e "$1" <<<"${output-}" >/dev/null
}

# refuses CAUSE ARGUMENT...: enrollment names CAUSE, and writes nothing.
refuses() {
	local cause=$1

	shift
	run -1 pufkey enroll -o refused.bin "$@"
	says "$cause"
	[[ ! -e refused.bin ]]
}

# overwrite FILE OFFSET: puts standard input there.
overwrite() {
	dd of="$1" oflag=seek_bytes seek="$2" conv=notrunc status=none
}

# md_log FILE ADDRESS: prints FILE as U-Boot's md.l shows it at ADDRESS.
md_log() {
	printf '=> md.l %x %x\r\n' "$2" $(($(stat -c %s "$1") / 4))
	paste -d '\n' <(od --endian=little -An -v -tx4 -w16 "$1") \
		<(LC_ALL=C tr -c ' -~' . <"$1" | fold -bw16) |
		awk -v high=$(($2 >> 24)) -v low=$(($2 & 0xffffff)) '{
			getline text
			printf "%02x%06x:%s  %s\r\n", high + int(low / 2^24), low % 2^24, $0, text
			low += 16
		}'
	printf '=> '
}

# md_logs READS LOGS ADDRESS: the same for each file of a directory.
md_logs() {
	local read

	mkdir -p "$2"
	for read in "$1"/*; do
		md_log "$read" "$3" >"$2/${read##*/}"
	done
}
