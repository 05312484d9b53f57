# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# A kernel with pufkey built in, as its source of trusted keys. The tests build on each
# other, with the commands of the manual. volumes.sh explains the $phase.

# shellcheck source=/dev/null
. /scenarios/volumes.sh

FLASH=/dev/vdc
HELPER=/dev/ubi0_0

trusted_key() {
	keyctl search @u trusted kmk
}

test_until_the_root_arrives_requests_fail_cleanly() {
	state_is not-enrolled
	fails_with 'key not available' keyctl add trusted kmk "new 32" @u
	fails_with 'key not available' \
		keyctl add trusted kmk "load $(cat /samples/blob-v1-trusted.hex)" @u
	logged 'no trusted key: the module has no keys'
}

test_the_helper_file_lives_in_UBI() {
	phase_is create || dd if=$FLASH bs=1M count=4 | /bin/nandwrite -q -k -s 0 /dev/mtd0 -
	/bin/ubiattach -m 0
	if phase_is create; then
		/bin/ubimkvol /dev/ubi0 -N pufkey-helper -s 256KiB
		/bin/ubimkvol /dev/ubi0 -N data -m
		pufkey-disk store /lib/firmware/pufkey/helper.bin $HELPER
	fi
	if phase_is foreign; then
		fails pufkey-disk load $HELPER
		hand_over replacement.bin
	else
		pufkey-disk load $HELPER
	fi
	state_is ready
}

test_authenticated_and_encrypted_UBIFS_mounts_only_on_its_own_chip() {
	keyctl new_session
	keyctl link "$(keyring)" @s
	set -- mount -t ubifs -o auth_key=pufkey:ubifs,auth_hash_name=sha256 ubi0:data /mnt
	if phase_is foreign; then
		fails "$@"
		dmesg | grep 'UBIFS error.*provided key does not fit'
		fails mount -t ubifs ubi0:data /mnt
		return
	fi
	"$@"
	mkdir -p /mnt/private
	[ ! -e /mnt/private/file ]
	pufkey fscrypt-add --set-policy data /mnt/private
	use_data /mnt/private/file
	echo plain text >/mnt/open
	umount /mnt
	/bin/ubidetach -m 0
	/bin/nanddump -q /dev/mtd0 | dd of=$FLASH conv=fsync
	grep -q 'plain text' $FLASH
	fails grep -q "$TEXT" $FLASH
}

test_a_trusted_key_loads_only_on_its_own_chip() {
	mount -t ext4 /dev/vda /mnt
	if phase_is create; then
		keyctl pipe "$(keyctl add trusted kmk "new 32" @u)" >/mnt/kmk.blob
	elif phase_is reopen; then
		keyctl add trusted kmk "load $(cat /mnt/kmk.blob)" @u
	else
		fails_with 'Bad message' keyctl add trusted kmk "load $(cat /mnt/kmk.blob)" @u
		keyctl add trusted kmk "new 32" @u
		return
	fi
	[ "$(keyctl print "$(trusted_key)")" = "$(cat /mnt/kmk.blob)" ]
}

test_it_opens_a_volume_directly_and_through_an_encrypted_key() {
	use_volume :32:trusted:kmk 0
	if phase_is create; then
		for name in disk evm-key; do
			keyctl pipe "$(keyctl add encrypted $name "new trusted:kmk 64" @u)" \
				>/mnt/$name.blob
		done
	elif phase_is reopen; then
		for name in disk evm-key; do
			keyctl add encrypted $name "load $(cat /mnt/$name.blob)" @u
		done
	else
		fails keyctl add encrypted disk "load $(cat /mnt/disk.blob)" @u
		keyctl add encrypted evm-key "new trusted:kmk 64" @u
		return
	fi
	use_volume :64:encrypted:disk 64
	[ "$(keyctl print "$(keyctl search @u encrypted disk)")" = "$(cat /mnt/disk.blob)" ]
	fails grep -q "$TEXT" /dev/vdb
}

# The other chip has the root of the samples, which were sealed outside the kernel.
test_the_frozen_blob_holds_its_secret_which_root_cannot_read() {
	blob=$(cat /samples/blob-v1-trusted.hex) secret=$(cat /samples/blob-v1.secret)
	if ! phase_is foreign; then
		fails_with 'Bad message' keyctl add trusted frozen "load $blob" @u
		return
	fi
	key=$(keyctl add trusted frozen "load $blob" @u)
	map :32:trusted:frozen 128
	echo "$TEXT" | dd of=/dev/mapper/volume conv=fsync
	{ keyctl print "$key" && keyctl pipe "$key" | hex && dmsetup table --showkeys; } >/tmp/seen
	dmsetup remove volume
	opens_with "$secret" 128
	fails grep "$secret" /tmp/seen
	# The pufkey type's blob of the same root is under another key.
	fails_with 'Bad message' keyctl add trusted other "load $(cat /samples/blob-v1.hex)" @u
}

test_an_altered_blob_and_an_option_are_refused() {
	blob=$(keyctl pipe "$(trusted_key)")
	for at in 1 3 5 9 33 ${#blob}; do
		altered=$(echo "$blob" | sed -E "s/^(.{$((at - 1))})[^f]/\1f/; t; s/./e/$at")
		fails_with 'Bad message' keyctl add trusted altered "load $altered" @u
	done
	for altered in "${blob%??}" "${blob}00" 01 "$blob$blob$blob"; do
		fails_with 'Bad message' keyctl add trusted altered "load $altered" @u
	done
	fails_with Invalid keyctl add trusted other "new 32 pcrinfo=00" @u
	fails_with Invalid keyctl add trusted other "new 129" @u
	keyctl add trusted longest "load $(keyctl pipe "$(keyctl add trusted long "new 128" @u)")" @u
}

test_EVM_rejects_attributes_that_were_changed_off_line() {
	umount /mnt
	if phase_is reopen; then
		debugfs -w -R 'ea_set /labelled security.capability forged' /dev/vda
		debugfs -w -R 'set_inode_field /setuid mode 0104755' /dev/vda
	fi
	echo 1 >/sys/kernel/security/evm
	echo 'appraise func=FILE_CHECK fsmagic=0xef53' >/sys/kernel/security/ima/policy
	mount -t ext4 /dev/vda /mnt
	for name in intact labelled setuid; do
		if phase_is create; then
			use_data /mnt/$name
			holds_text /mnt/$name
		elif phase_is reopen && [ $name = intact ]; then
			holds_text /mnt/$name
		else
			fails_with 'Permission denied' cat /mnt/$name
		fi
	done
	umount /mnt
}

test_after_the_switch_requests_fail_and_loaded_keys_work() {
	blob=$(keyctl pipe "$(trusted_key)")
	trigger lock
	fails_with 'key not available' keyctl add trusted late "new 32" @u
	fails_with 'key not available' keyctl add trusted late "load $blob" @u
	logged 'no trusted key: the root is locked away'
	keyctl add encrypted late "new trusted:kmk 32" @u
	map :32:trusted:kmk 0
	phase_is foreign || holds_text /dev/mapper/volume
	dmsetup remove volume
}
