# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# One boot of an ageing chip, through the boot scripts and a helper partition. The kernel
# command line has its read and a policy of version 2. The $phase is "enroll", "renew",
# "cut" (the disk loses power in the middle of the record) or "last".

PARTITION=/dev/vda1
NOTES=/dev/vda2

start() {
	modprobe -a virtio_pci virtio_blk
	cp /lib/firmware/pufkey/self-policy.bin /lib/firmware/pufkey/policy.bin
	mkdir -p /etc/modprobe.d
	echo 'options pufkey helper=none keys=user:app:32' >/etc/modprobe.d/pufkey.conf
	modprobe pufkey
}

# The boot's key and its files are noted on a partition of their own.
note() {
	dd of=$NOTES bs=4096 "seek=$1" conv=fsync
}

is_noted() {
	[ "$(dd if=$NOTES bs=4096 "skip=$1" count=1 | tr -d '\0')" = "$2" ]
}

digest() {
	sha256sum | cut -c-64
}

enroll() {
	trigger enroll
	pufkey-disk store "$SYS/helper" $PARTITION
	app_key | note 0
	digest <"$SYS/helper" | tee /tmp/first | note 1
	note 2 </tmp/first
}

test_the_ageing_chip_keeps_its_key() {
	start
	if [ "${phase:?}" = enroll ]; then
		enroll
		return
	elif [ "$phase" = last ]; then
		pufkey-disk extract -o /tmp/first $PARTITION
		is_noted 1 "$(digest </tmp/first)"
		fails hand_over /tmp/first
	fi
	/usr/lib/pufkey/load
	is_noted 0 "$(app_key)"
	is_noted 2 "$(cat "$SYS/digest")"
	case $phase in
	renew)
		digest <"$SYS/renewed" | note 2
		/usr/lib/pufkey/renew
		;;
	cut)
		before=$(digest <$PARTITION)
		fails /usr/lib/pufkey/renew
		[ "$(dd if=$PARTITION bs=4096 iflag=direct | digest)" != "$before" ]
		;;
	last) fails cat "$SYS/renewed" ;;
	esac
}
