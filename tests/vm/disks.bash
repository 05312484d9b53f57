# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Jobs for tests/vm/suite: pufkey-disk and the token plugin with the real module, and on
# simulated NAND flash. They are for x86-64, since they take this machine's programs.

# make_disks_initramfs KERNEL: the usual one, with more.
make_disks_initramfs() (
	set -e
	root=root-$1-disks
	plugins=$(cryptsetup --help | sed -n 's/.*token plugin path: \(.*\)\.$/\1/p')
	make -s -C "${vm:?}/../.." "BUILD=$BUILD" disk >&2
	cp -a "root-$1" "$root"
	add_modules "$root" "$1" "$root/pufkey.ko" nandsim ubi
	for program in "$BUILD/pufkey-disk" ubimkvol ubiupdatevol; do
		add_program "$root" "$program"
	done
	install -Dt "$root$plugins" "$BUILD/libcryptsetup-token-pufkey.so"
	pack "$root" >"$1-disks.cpio"
)

# Two jobs may ask at once.
prepare_disks() (
	flock 9
	[[ -e $1-disks.cpio ]] ||
		check "$1: the initramfs with pufkey-disk is packed" strictly make_disks_initramfs "$1"
) 9>"$1-disks.lock"

job_disks() {
	prepare_disks "$1"
	initramfs=$1-disks.cpio guest "$1" disks tokens,ubi ""
}

# A disk that writes the first sector of a renewal's record, wherever that lies in the
# partition, and no more of it.
tearing_disk() {
	local drive=driver=raw,file.driver=blkdebug,file.image.filename=$1,file.max-transfer=512
	local i=0 kib

	for kib in 32 48 96 112; do
		drive+=,file.inject-error.$i.event=write_aio
		drive+=,file.inject-error.$i.sector=$(((1024 + kib) * 2 + 1))
		i=$((i + 1))
	done
	echo "$drive,werror=report"
}

job_renewals() {
	local boot drive

	prepare_disks "$1"
	truncate -s 4M "$1.ageing"
	sfdisk -q "$1.ageing" <<<$'label: gpt\nstart=1M, size=1M, name=pufkey-helper\nsize=64K'
	for boot in enroll:0 renew:1 cut:2 renew:2 renew:3 last:3; do
		drive=file=$1.ageing,format=raw
		[[ $boot != cut* ]] || drive=$(tearing_disk "$1.ageing")
		initramfs=$1-disks.cpio guest "$1" "${boot/:/-at-age-}" renewals "phase=${boot%:*} \
			$(boot_window "$1" "age-${boot#*:}") \
			pufkey.policy_digest=$(<expected/self-policy.digest)" -drive "$drive,if=virtio"
	done
}
