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
	fails keyctl pipe "$(keyctl search @u user pufkey:luks)"
	load fresh
	fails_with 'there is no key' /usr/lib/pufkey/luks-key
	unload

	load fresh keys=user:luks:32
	is_expected luks "$(keyctl pipe "$(keyctl search @u user pufkey:luks)" | hex)"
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
	keyctl link @u @s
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
