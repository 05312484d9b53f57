#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# The README's commands for a device, on a board made of files.
# shellcheck disable=SC2154 # product.bash sets $DATA

load disk
load board
load product

COMMANDS=$BATS_TEST_DIRNAME/../manual/commands

# The mock has no block device to mount, so this notes what would have been mounted.
follow_readme() {
	on_board bash -ec "mount() { echo \"\$@\" >mounted; }; $("$COMMANDS" README.md boot)"
}

@test "the README's commands make the data volume at the first boot, and open it at the next" {
	cd "$BATS_TEST_TMPDIR"
	make_product
	run -0 follow_readme
	id=$(<"$MODULE"/id)
	says "this is device $id"
	[[ $(blkid -p -o value -s TYPE dev/mapper/pufkey-first-boot) == ext4 ]]
	power_cycle
	follow_readme
	same_identity
	[[ $(<mapped) == "data /$DATA" && $(<mounted) == '/dev/mapper/data /data' ]]
}

@test "the README's factory test is the one that \"make test-product\" runs with the real module" {
	"$COMMANDS" Documentation/product.rst factory | grep -xF "$("$COMMANDS" README.md factory)"
}

# shellcheck disable=SC2016 # the board expands these
@test "the README fetches the module's key, and not root's key of the same name" {
	cd "$BATS_TEST_TMPDIR"
	make_product
	run -0 on_board bash -ec 'keyctl newring pufkey @s >/sys/kernel/pufkey/keyring
		keyctl add user pufkey:app genuine "$(</sys/kernel/pufkey/keyring)"
		keyctl add user pufkey:app other @u
		eval "$1"' bash "$("$COMMANDS" README.md key)"
	[[ ${lines[-1]} == genuine ]]
}
