# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Who can reach the keys.

test_keys_belong_to_root_and_grant_nothing_to_anyone_else() {
	load fresh keys=logon:disk:64,user:app:32,fscrypt-provisioning:files:64
	[ "$(keyctl rdescribe "$(find_key user app)")" = 'user;0;0;001b0000;pufkey:app' ]
	for key in "$(find_key logon disk)" "$(find_key fscrypt-provisioning files)"; do
		keyctl rdescribe "$key" | grep ';0;0;00190000;'
		fails keyctl pipe "$key"
		fails keyctl setperm "$key" 0x3f3f3f3f
	done
	fails keyctl update "$(find_key user app)" forged
}

test_a_process_that_drops_root_cannot_read_through_its_session_keyring() {
	load fresh keys=user:app:32
	ordinary=$(keyctl add user ordinary text @u)
	keyctl session - sh -ec "
		keyctl link @u @s
		guest-tool as-user 65534 keyctl pipe $ordinary
		! guest-tool as-user 65534 keyctl pipe $(find_key user app)"
	keyctl unlink "$ordinary" @u
}

test_such_a_process_can_replace_a_key_in_the_user_keyring_but_not_in_the_modules() {
	load fresh keys=user:luks:32
	ring=$(keyring) key=$(find_key user luks)
	[ "$(keyctl rdescribe "$ring")" = 'keyring;0;0;001b0000;.pufkey_keys' ]
	keyctl new_session
	keyctl link @u @s
	keyctl link "$ring" @s
	planted=$(as_nobody keyctl add user pufkey:luks planted @s)
	as_nobody keyctl setperm "$planted" 0x3f3f3f3f
	as_nobody keyctl link "$planted" "$(keyctl id @u)"
	[ "$(find_key user luks)" = "$planted" ]
	for command in "add user pufkey:luks planted $ring" "link $planted $ring" "clear $ring" \
		"unlink $key $ring" "invalidate $ring" "revoke $ring" "setperm $ring 0x3f3f3f3f" \
		"timeout $ring 1" "invalidate $key"; do
		# shellcheck disable=SC2086
		fails_with denied as_nobody keyctl $command
	done
	fails_with denied keyctl add user pufkey:luks planted "$ring"
	[ "$(keyctl search "$ring" user pufkey:luks)" = "$key" ]
	is_expected luks "$(/usr/lib/pufkey/luks-key | hex)"
	keyctl unlink "$planted" @u
}

test_the_modules_keyring_has_keys_made_on_demand_and_ends_with_the_module() {
	load fresh helper=none hold_root=1
	ring=$(keyring)
	hand_over helper.bin
	keyctl add pufkey vault "new 32" @u
	[ "$(keyctl search "$ring" logon pufkey:vault)" = "$(find_key logon vault)" ]
	unload
	fails keyctl describe "$ring"
}

test_root_reads_a_user_key_from_a_private_session_keyring() {
	load fresh keys=user:app:32
	# shellcheck disable=SC2016
	is_expected app "$(keyctl session - sh -c \
		'keyctl pipe "$(keyctl search @u user pufkey:app)"' | hex)"
}

test_a_key_planted_under_the_name_does_not_receive_the_secret() {
	planted=$(keyctl add user pufkey:app planted @u)
	keyctl setperm "$planted" 0x3f3f3f3f
	ring=$(keyctl newring elsewhere @u)
	keyctl link "$planted" "$ring"
	load fresh keys=user:app:32
	app_key_is app
	[ "$(keyctl pipe "$planted")" = planted ]
	keyctl invalidate "$planted"
	keyctl unlink "$ring" @u
}

test_a_user_key_is_the_master_of_encrypted_keys() {
	need_encrypted_keys
	load fresh keys=user:master:32
	key=$(keyctl add encrypted wrapped "new user:pufkey:master 32" @u)
	blob=$(keyctl pipe "$key")
	keyctl unlink "$key" @u
	unload
	load other helper=pufkey/replacement.bin keys=user:master:32
	fails keyctl add encrypted wrapped "load $blob" @u
	unload
	load later keys=user:master:32
	keyctl unlink "$(keyctl add encrypted wrapped "load $blob" @u)" @u
}
