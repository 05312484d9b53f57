# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The consumers, on disks that outlive the boot. The window is $window, and the
# $phase is "create", "reopen" (another read, a new enrollment) or "foreign"
# (another chip, with keys of its own).

TEXT="kept from one boot to the next"

# start KEYS
start() {
	modprobe -a virtio_pci virtio_blk dm-crypt ext4
	grep -q ' /mnt ' /proc/mounts || mount -t ext4 /dev/vda /mnt
	load "${window:?}" "helper=pufkey/${helper:?}.bin" hold_root=1 "keys=$1"
	state_is ready
}

phase_is() {
	[ "${phase:?}" = "$1" ]
}

holds_text() {
	[ "$(head -c ${#TEXT} "$1" | tr -d '\0')" = "$TEXT" ]
}

# use_data FILE: writes it, finds it again, or does not, as the phase demands.
use_data() {
	case $phase in
	create) echo "$TEXT" | dd "of=$1" conv=fsync ;;
	reopen) holds_text "$1" ;;
	foreign) fails holds_text "$1" ;;
	esac
}

# map KEY SECTOR
map() {
	dmsetup create volume --table "0 64 crypt aes-xts-plain64 $1 0 /dev/vdb $2"
}

# use_volume KEY SECTOR
use_volume() {
	map "$@"
	use_data /dev/mapper/volume
	dmsetup remove volume
}

# opens_with HEX SECTOR
opens_with() {
	map "$@"
	holds_text /dev/mapper/volume
	dmsetup remove volume
}

test_dm_crypt_with_a_logon_key() {
	start logon:disk:64
	use_volume :64:logon:pufkey:disk 0
	fails grep -q "$TEXT" /dev/vdb
	opens_with "$(cat /expected/disk)" 0
}

test_dm_crypt_with_the_same_key_derived_on_demand() {
	start
	keyctl add pufkey disk "derive 64" @u
	use_volume :64:logon:pufkey:disk 64
	opens_with "$(cat /expected/disk)" 64
}

test_dm_crypt_with_a_sealed_key() {
	start
	if phase_is create; then
		keyctl pipe "$(keyctl add pufkey vault "new 64" @u)" >/mnt/sealed
	elif phase_is reopen; then
		keyctl add pufkey vault "load $(cat /mnt/sealed)" @u
	else
		fails_with 'Bad message' keyctl add pufkey vault "load $(cat /mnt/sealed)" @u
		fails map :64:logon:pufkey:vault 128
		return
	fi
	use_volume :64:logon:pufkey:vault 128
}

test_dm_crypt_with_an_encrypted_key() {
	need_encrypted_keys
	start user:master:32
	if phase_is create; then
		keyctl pipe "$(keyctl add encrypted wrapped "new user:pufkey:master 64" @u)" \
			>/mnt/wrapped
	elif phase_is reopen; then
		keyctl add encrypted wrapped "load $(cat /mnt/wrapped)" @u
	else
		fails keyctl add encrypted wrapped "load $(cat /mnt/wrapped)" @u
		return
	fi
	use_volume :64:encrypted:wrapped 192
}

test_LUKS2_with_a_keyring_token_and_a_recovery_passphrase() {
	start user:luks:32
	printf recovery >/tmp/passphrase
	set -- --pbkdf pbkdf2 --pbkdf-force-iterations 1000
	if phase_is create; then
		cryptsetup luksFormat -q "$@" --luks2-keyslots-size 1m /dev/vdc /tmp/passphrase
		keyctl pipe "$(keyctl search @u user pufkey:luks)" |
			cryptsetup luksAddKey "$@" --key-file /tmp/passphrase /dev/vdc -
		cryptsetup token add --key-description pufkey:luks /dev/vdc
	fi
	if phase_is foreign; then
		fails cryptsetup open --token-only /dev/vdc luks
		cryptsetup open --key-file /tmp/passphrase /dev/vdc luks
		holds_text /dev/mapper/luks
	else
		cryptsetup open --token-only /dev/vdc luks
		use_data /dev/mapper/luks
	fi
	cryptsetup close luks
}

test_fscrypt_from_a_private_session_keyring() {
	start fscrypt-provisioning:files:64
	mkdir -p /mnt/private
	[ ! -e /mnt/private/file ]
	set -- keyctl session - pufkey fscrypt-add
	phase_is create && set -- "$@" --set-policy
	phase_is foreign && set -- fails_with 'encrypted with another' "$@"
	"$@" files /mnt/private
	use_data /mnt/private/file
	umount /mnt
	fails grep -q "$TEXT" /dev/vda
}
