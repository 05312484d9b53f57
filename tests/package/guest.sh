# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # tests/package/run sets $work
# The host's side of the Debian guest: its boots, each with a given chip.

# Types the recovery passphrase at each prompt, and copies the console out.
attend() {
	local c line=

	while IFS= read -r -N1 c; do
		printf %s "$c"
		line+=$c
		if [[ $line =~ (Recovery\ passphrase\ for|enter\ passphrase\ for|Please\ unlock).*:\ $ ]]; then
			sleep 3
			cat tests/package/guest/recovery >&"$keyboard"
			line=
		fi
		[[ $c != $'\n' ]] || line=
	done
}

# boot NAME SCENARIO INITRAMFS CHIP [KERNEL ARGUMENT...]: with a fresh read, and with
# the $disks that exist.
boot() {
	local log=$work/$1.log disk drives=() keyboard

	"$BUILD/pufkey-sim" sram --chip "$4" --read $((++boots)) >"$work/window"
	for disk in ${disks:-root early late token}; do
		[[ -e $work/$disk.disk ]] || continue
		drives+=(-drive "file=$work/$disk.disk,if=virtio,format=raw,cache=unsafe")
	done
	rm -f "$work/keyboard"
	mkfifo "$work/keyboard"
	exec {keyboard}<>"$work/keyboard"
	timeout 3600 qemu-system-x86_64 -smp 2 -m 1G \
		-nodefaults -nic none -display none -serial stdio -no-reboot \
		"${drives[@]}" \
		-kernel "$work/vmlinuz" -initrd "$work/$3.img" \
		-append "console=ttyS0 root=/dev/vda rw quiet panic=-1 mitigations=off memmap=4K\$0x8000000 scenario=$2 ${*:5}" \
		-device "loader,file=$work/window,addr=0x8000000,force-raw=on" \
		<&"$keyboard" 2>&1 | attend >"$log"
	exec {keyboard}>&-

	tr -d '\r' <"$log" | sed -n "s/.*TAP: //p" | sed "s/ok - /&$1: /"
	step "$1: the guest ran to the end" grep -q 'the scenario is over' "$log"
}

# prompts NAME LEAST MOST: how often that boot asked for a passphrase.
prompts() {
	local count

	count=$(grep -acE 'passphrase for|Please unlock disk' "$work/$1.log")
	((count >= $2 && count <= $3))
}

fetch_initramfs() {
	debugfs -R "dump /opt/test/$1.img $work/$1.img" "$work/root.disk" &&
		test -s "$work/$1.img"
}

# A disk as volumes.rst describes it.
make_blank_disk() {
	local disk=$work/sealed.disk mebibyte

	truncate -s 32M "$disk"
	printf '%s\n' start=1M,size=1M,name=pufkey-helper start=2M,name=data |
		sfdisk --quiet --label gpt "$disk" || return
	for mebibyte in 1 2; do
		dd "if=$BUILD/blank.img" "of=$disk" bs=1M seek=$mebibyte conv=notrunc || return
	done
}

# Without the other disks, whose tokens would keep the device from enrolling.
sealed_boots() {
	local disks='root sealed' digest scenario

	digest=$(sha256sum <tests/cli/frozen/self/fleet.policy | cut -c-64)
	step "a blank disk is made" make_blank_disk || return
	for scenario in sealed_old sealed_first sealed_later; do
		boot $scenario $scenario first 3 sealed luks=no pufkey.wipe=1 \
			pufkey.phys=0x8000000 pufkey.size=4096 pufkey.policy=fleet.policy \
			"pufkey.policy_digest=$digest" pufkey.keys=user:luks:32
	done
}

all_boots() {
	local boots=0 maker late=late_disk=vdd

	boot install install first 1 || return
	for maker in initramfs-tools dracut; do
		step "$maker made an image" fetch_initramfs $maker || return
		boot $maker unattended $maker 1
		check "$maker: nobody is asked for a passphrase" prompts $maker 0 0
		boot $maker-other other_chip $maker 2 $late
		# systemd remembers the first passphrase, and tries it on the second volume.
		check "$maker-other: the initramfs asks for the passphrase" \
			prompts $maker-other 1 2
	done
	sealed_boots
	boot enforcing untrusted_module first 1 module.sig_enforce=1 \
		systemd.mask=cryptsetup.target
	boot maintenance maintenance initramfs-tools 1 $late
	check "maintenance: nobody is asked for a passphrase" prompts maintenance 0 0
}
