# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# What a search of all the guest's memory finds. The key that is meant to be
# there is the control. The module stays locked, so this comes last in a boot.

test_memory_holds_no_secret_after_a_failed_reconstruction() {
	load residue helper=pufkey/residue-bad-tag.bin keys=user:app:32
	memory_holds read
}

test_memory_holds_the_key_but_neither_S_nor_the_root() {
	load residue helper=pufkey/residue.bin keys=user:app:32
	memory_holds read app-key
}

test_nor_does_it_after_the_module_has_enrolled_itself() {
	load residue helper=none keys=user:app:32 policy=pufkey/self-policy.bin \
		"policy_digest=$(cat /expected/self-policy.digest)"
	echo 1 >"$SYS/enroll"
	ask ram "$(hex <"$SYS/helper")"
	[ "${answer:?}" = "read app-key" ]
}

test_the_switch_wipes_the_root_and_cannot_be_undone() {
	load residue helper=pufkey/residue.bin keys=user:app:32 hold_root=1 wipe=1
	key=$(keyctl add pufkey vault "derive 32" @u)
	memory_holds root app-key
	echo 1 >"$SYS/lock"
	memory_holds app-key

	fails_with 'not available' keyctl add pufkey late "derive 32" @u
	fails keyctl add pufkey late "load $(keyctl pipe "$key")" @u
	fails sh -c "echo 0 >$SYS/lock"
	fails unload
	[ "$(cat "$SYS/lock")" = 1 ]
	find_key logon vault
	app_key_is residue
}
