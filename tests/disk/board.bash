# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A board made of files, for pufkey-disk. The program runs in namespaces of its
# own, where ./sys and ./dev stand for /sys and /dev, and ./key is the module's key.
# So it cannot reach this machine's disks, watchdogs or module. mock_kernel.c does
# the rest.

MODULE=sys/kernel/pufkey
SEED_BYTES=65536

# A module that has its keys already, and no disk.
make_board() {
	unshare -rm true || skip "this machine allows no user namespaces"
	mkdir -p $MODULE sys/class/{block,watchdog} dev/{mapper,pts} run sysctl
	touch $MODULE/{helper,enroll,lock,wipe,message} dev/{null,random,urandom} mapped
	echo ready >$MODULE/state
	echo user:luks:32 >$MODULE/keys
	echo 0123456789abcdef0123456789abcdef >$MODULE/id
	cp "$FROZEN/format2/memory.read" $MODULE/raw
	cp "$FROZEN/format2/fleet.policy" policy.bin
	printf 'the 32 bytes of the device'\''s key' >key
	seq 99999 | head -c $SEED_BYTES >seed
	# shellcheck disable=SC2016 # the mock supplies them
	echo 'echo "$1 $2" >>mapped' >on-map
}

# add_partition DISK NUMBER LABEL FILE
add_partition() {
	cp "$4" "dev/$1$2"
	mkdir -p "sys/devices/$1/$1$2"
	printf 'MAJOR=8\nDEVNAME=%s\nPARTNAME=%s\n' "$1$2" "$3" >"sys/devices/$1/$1$2/uevent"
	ln -s "../../devices/$1/$1$2" sys/class/block
}

# add_disk NAME [VOLUME]: with the seed in its second partition, and by default a blank third.
add_disk() {
	echo 'pufkey blank volume 1' >blank
	truncate -s 5M blank
	touch "dev/$1"
	add_partition "$1" 2 pufkey-seed seed
	add_partition "$1" 3 pufkey-root "${2:-blank}"
	ln -s "../../devices/$1" sys/class/block
}

enter_board() {
	local node

	for node in null random urandom pts; do
		mount --rbind /dev/$node dev/$node
	done
	for node in dev sys run; do
		mount -n --rbind $node /$node
	done
	mount -n --bind sysctl /proc/sys/kernel
	[[ ! -d /lib/firmware ]] || mount -n -t tmpfs firmware /lib/firmware
	keyctl link @u @s
	[[ ! -e key ]] || keyctl setperm "$(keyctl padd user pufkey:luks @u <key)" 0x001b0000
	LD_PRELOAD=$BUILD/mock_kernel.so ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 exec "$@"
}

# on_board COMMAND...: one that hangs ends with status 124.
on_board() {
	timeout 120 unshare -rm keyctl session - \
		bash -ec "$(declare -f enter_board); enter_board \"\$@\"" bash "$@"
}

# boot VOLUME [OPTION...]
boot() {
	on_board pufkey-disk boot --policy policy.bin --maker maker.pub --seed seed \
		--seed-bytes $SEED_BYTES --seed-digest "$(sha256sum <seed | cut -c-64)" "${@:2}" "$1" root
}

# As the initramfs calls it.
boot_by_label() {
	boot PARTLABEL=pufkey-root --seed PARTLABEL=pufkey-seed "$@"
}

flip_bit() {
	printf %b "\\0$(printf %o $(($(od -An -tu1 -j"$2" -N1 "$1") ^ 1)))" | overwrite "$1" "$2"
}

root_is() {
	grep -qx "root $1" mapped
}
