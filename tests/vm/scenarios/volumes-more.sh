# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# More of dm-crypt and fscrypt, within one boot.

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
	for ring in "$(keyring)" @u; do
		keyctl session - sh -c "keyctl link $ring @s && \"\$@\"" sh "$@"
		holds_text /dev/mapper/volume
		dmsetup remove volume
	done
}

test_fscrypt_add_leaves_the_directory_alone_if_the_key_is_too_short() {
	start fscrypt-provisioning:short:31,fscrypt-provisioning:long:32
	mkdir /mnt/short
	fails_with 'too short' pufkey fscrypt-add --set-policy short /mnt/short
	[ -z "$(ls -A /mnt/short)" ]
	pufkey fscrypt-add --set-policy long /mnt/short
	pufkey fscrypt-add --set-policy long /mnt/short
	use_data /mnt/short/file
}

test_an_open_volume_outlives_the_module() {
	start logon:disk:64
	map :64:logon:pufkey:disk 0
	unload
	holds_text /dev/mapper/volume
	dmsetup remove volume
	umount /mnt
}
