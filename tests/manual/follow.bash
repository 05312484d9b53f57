# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

TOP=$BATS_TEST_DIRNAME/../..

# follow PAGE NAME [PATTERN]: types that block into this shell, or its lines that match.
follow() {
	local commands

	commands=$("$TOP/tests/manual/commands" "$1" "$2" | grep -e "${3:-}")
	eval "$commands"
}
