#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# Files that the first release wrote, from simulated reads. Devices hold files
# like them, so they must give these keys forever: add samples, but never
# change one.

load common

@test "every frozen helper file gives its keys" {
	cd "$BATS_TEST_DIRNAME/frozen"
	while read -r helper read spec key; do
		run -0 pufkey derive --model fleet.model "$helper" "$read" "$spec"
		[[ $output == "$key" ]]
	done <keys
	[[ $(cut -d' ' -f1 keys | sort -u) == "$(printf '%s\n' *.helper | sort)" ]]
}

@test "inspect still reports every frozen field, with the same value" {
	cd "$BATS_TEST_DIRNAME/frozen"
	while read -r helper frozen; do
		run -0 pufkey inspect --json "$helper"
		holds ". + $frozen == ."
	done < <(cat fields)
}
