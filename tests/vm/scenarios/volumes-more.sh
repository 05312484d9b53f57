# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# More of dm-crypt, within one boot.

# shellcheck source=/dev/null
. /scenarios/volumes.sh

test_the_frozen_blob_still_holds_its_secret() {
	load fresh helper=pufkey/escrow.bin hold_root=1
	keyctl add pufkey frozen "load $(cat /samples/blob-v1.hex)" @u
	use_volume :32:logon:pufkey:frozen 256
	opens_with "$(cat /samples/blob-v1.secret)" 256
}

test_dm_crypt_in_a_private_session_keyring_needs_one_link() {
	start logon:disk:64
	set -- dmsetup create volume --table \
		'0 64 crypt aes-xts-plain64 :64:logon:pufkey:disk 0 /dev/vdb 0'
	fails keyctl session - "$@"
	keyctl session - sh -c 'keyctl link @u @s && "$@"' sh "$@"
	holds_text /dev/mapper/volume
	dmsetup remove volume
}

test_an_open_volume_outlives_the_module() {
	start logon:disk:64
	map :64:logon:pufkey:disk 0
	unload
	holds_text /dev/mapper/volume
	dmsetup remove volume
	umount /mnt
}
