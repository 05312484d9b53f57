# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A job for tests/vm/suite: pufkey-disk and the token plugin with the real module, and on
# simulated NAND flash. It is for x86-64, since it takes this machine's programs.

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

job_disks() {
	check "$1: the initramfs with pufkey-disk is packed" strictly make_disks_initramfs "$1"
	initramfs=$1-disks.cpio guest "$1" disks tokens,ubi ""
}
