# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The life of one card, in order. vda1 is the helper partition, vda2 data and vda3 logs.

SERVICE=/etc/init.d/S15pufkey-volumes

# power_up WINDOW [PARAMETER...]
power_up() {
	local window="$1"

	shift
	$SERVICE stop
	[ ! -e "$SYS" ] || unload
	load "$window" policy=pufkey/self-policy.bin \
		"policy_digest=$(cat /expected/self-policy.digest)" helper=none keys=user:luks:32 "$@"
}

# exits_with STATUS COMMAND...
exits_with() {
	local wanted="$1" status=0

	shift
	"$@" || status=$?
	[ $status = "$wanted" ]
}

same_device() {
	cmp "$SYS/id" /tmp/id
}

test_two_volumes_that_start_at_once_share_one_enrollment() {
	modprobe -a virtio_pci virtio_blk dm-crypt ext4 crc32c_generic xts ecb
	mkdir -p /etc/pufkey/volumes /data
	printf '%s\n' VOLUME=PARTLABEL=data "MKFS='mkfs.ext4 -q -b 4096 -O ^has_journal'" MOUNT=/data \
		DISCARD=yes SECTOR_SIZE=4096 >/etc/pufkey/volumes/data.conf
	printf '%s\n' VOLUME=/dev/vda3 IMAGE=/bin/keyctl >/etc/pufkey/volumes/logs.conf
	power_up fresh
	/usr/lib/pufkey/volume start logs >/tmp/said &
	/usr/lib/pufkey/volume start data >/tmp/said2
	wait $!
	[ "$(cat /tmp/said /tmp/said2 | grep -c enrolling)" = 1 ]
	cat "$SYS/id" >/tmp/id
	echo 'a secret sentence' >/data/file
	head -c "$(wc -c </bin/keyctl)" /dev/mapper/logs | cmp - /bin/keyctl
	dmsetup table data | grep ' allow_discards sector_size:4096'
	dmsetup table logs | grep '^0 8192 crypt .* 8192$'
	[ "$(dmsetup ls | wc -l)" = 2 ]
}

test_another_power_up_opens_them_and_confirms_the_enrollment() {
	power_up later
	fails grep -q 'a secret sentence' /dev/vda2
	$SERVICE start | grep 'confirms the enrollment'
	same_device
	$SERVICE start
	grep 'a secret sentence' /data/file
	fails_with 'unmount it first' pufkey-disk close data
	fails_with 'is in use' pufkey-disk reset PARTLABEL=data
}

test_the_status_tells_a_failed_read_from_a_foreign_volume() {
	for window in zeros other; do
		power_up $window
		exits_with 4 $SERVICE start
	done
	power_up later salt=changed
	exits_with 5 $SERVICE start
}

test_a_reset_loses_the_data_and_keeps_the_identity() {
	power_up later
	$SERVICE start
	/usr/lib/pufkey/volume reset
	[ "$(head -c 4194304 /dev/vda2 | tr -d '\0')" = 'pufkey blank volume 1' ]
	power_up fresh
	$SERVICE start
	same_device
	[ "$(ls /data)" = lost+found ]
}

test_a_new_identity_comes_at_once_if_the_module_has_no_keys_yet() {
	power_up later
	/usr/lib/pufkey/volume reset --new-identity
	$SERVICE start
	fails same_device
}

# The last, as it locks the module.
test_otherwise_the_old_keys_are_gone_until_the_reboot() {
	power_up fresh
	$SERVICE start
	/usr/lib/pufkey/volume reset --new-identity
	fails find_key user luks
	exits_with 1 $SERVICE start
	[ "$(tr -d '\0' </dev/vda1)" = 'pufkey blank volume 1' ]
}
