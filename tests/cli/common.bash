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
