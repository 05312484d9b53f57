# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Another user's keys under the device's names. Needs the disks of volumes.sh.

# shellcheck source=/dev/null
. /scenarios/volumes.sh

CHOSEN=0123456789abcdef0123456789abcdeffedcba9876543210fedcba9876543210

# As after su or sudo: the session keyring is the other user's, who fills it.
# plant TYPE NAME PAYLOAD
plant() {
	[ -n "${session:-}" ] || session=$(keyctl new_session)
	keyctl setperm @s 0x3f3f3f3f
	key=$(printf %b "$3" | as_nobody keyctl padd "$1" "pufkey:$2" @s)
	as_nobody keyctl setperm "$key" 0x3f3f3f3f
}

test_the_manuals_way_to_read_a_key_never_gives_a_planted_one() {
	plant user luks chosen
	# The control: the form that the manual warns of is fooled.
	[ "$(keyctl session - keyctl pipe %user:pufkey:luks)" = chosen ]
	load fresh
	fails keyctl search "$(keyring)" user pufkey:luks
	fails_with 'there is no key' /usr/lib/pufkey/luks-key
	unload

	load fresh keys=user:luks:32
	is_expected luks "$(keyctl pipe "$(keyctl search "$(keyring)" user pufkey:luks)" | hex)"
	is_expected luks "$(/usr/lib/pufkey/luks-key | hex)"
}

test_dm_crypt_in_a_new_session_does_not_take_a_planted_key() {
	plant logon disk "$CHOSEN"
	start logon:disk:64
	pufkey status --json | grep '"key-shadowed"'
	# The control: in the inherited session, it does.
	use_volume :64:logon:pufkey:disk 320
	opens_with "$(printf %s "$CHOSEN" | hex)" 320

	session=$(keyctl new_session)
	keyctl link "$(keyring)" @s
	pufkey status --json >/tmp/status
	fails grep '"key-shadowed"' /tmp/status
	use_volume :64:logon:pufkey:disk 320
	opens_with "$(cat /expected/disk)" 320
}

test_fscrypt_add_does_not_take_a_planted_key() {
	plant fscrypt-provisioning planted '\x02\x00\x00\x00\x00\x00\x00\x00sixteen and sixteen more bytes..'
	start
	mkdir /mnt/planted
	fails_with 'cannot find the key' pufkey fscrypt-add --set-policy planted /mnt/planted
	umount /mnt
}

# replace TYPE NAME PAYLOAD: as a service can whose session links @u, once it has dropped root.
replace() {
	session=$(keyctl new_session)
	keyctl link @u @s
	key=$(printf %b "$3" | as_nobody keyctl padd "$1" "pufkey:$2" @s)
	as_nobody keyctl setperm "$key" 0x3f3f3f3f
	as_nobody keyctl link "$key" "$(keyctl id @u)"
}

test_status_fails_for_a_replaced_key_which_dm_crypt_does_not_take() {
	start logon:disk:64
	replace logon disk "$CHOSEN"
	fails pufkey status --json >/tmp/status
	grep '"key-replaced"' /tmp/status

	session=$(keyctl new_session)
	keyctl link "$(keyring)" @s
	use_volume :64:logon:pufkey:disk 384
	opens_with "$(cat /expected/disk)" 384
	# The remedy that it names.
	sed -n 's/.*and run: \(keyctl link [0-9]* @u\).*/\1/p' /tmp/status | sh -e
	pufkey status
}

test_status_warns_of_a_key_that_was_only_unlinked() {
	load fresh keys=user:app:32
	keyctl unlink "$(find_key user app)" @u
	pufkey status --json | grep '"key-unlinked"'
}

test_fscrypt_add_does_not_take_a_replaced_key() {
	start fscrypt-provisioning:replaced:32
	genuine=$(pufkey fscrypt-add replaced /mnt)
	replace fscrypt-provisioning replaced '\x02\x00\x00\x00\x00\x00\x00\x00sixteen and sixteen more bytes..'
	[ "$(pufkey fscrypt-add replaced /mnt)" = "$genuine" ]
	keyctl invalidate "$(keyctl search "$(keyring)" fscrypt-provisioning pufkey:replaced)"
	fails_with "not the module's" pufkey fscrypt-add replaced /mnt
	keyctl unlink "$key" @u
	umount /mnt
}
