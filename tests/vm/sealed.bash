# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A job for tests/vm/suite: the small pufkey-disk and its init script, with the real module
# and dm-crypt. It is for x86-64, since it takes this machine's programs.

# make_sealed_initramfs KERNEL: the usual one, with more, and a disk as it is shipped.
make_sealed_initramfs() (
	set -e
	root=root-$1-sealed
	cp -a "root-$1" "$root"
	make -s -C "${vm:?}/../.." "BUILD=$BUILD" "DESTDIR=$PWD/$root" PREFIX=/usr BINDIR=/bin \
		install-volume install-volume-sysv >&2
	add_libraries "$root" "$root/bin/pufkey-disk"
	add_program "$root" mkfs.ext4
	pack "$root" >"$1-sealed.cpio"

	truncate -s 27M "$1.card"
	printf 'start=%dMiB, size=%dMiB, name=%s\n' 1 1 pufkey-helper 2 16 data 18 8 logs |
		sfdisk -q --label gpt "$1.card"
	for start in 1 2 18; do
		dd if="$BUILD/blank.img" of="$1.card" bs=1M seek=$start conv=notrunc status=none
	done
)

job_sealed() {
	check "$1: the initramfs with the small pufkey-disk is packed" \
		strictly make_sealed_initramfs "$1"
	initramfs=$1-sealed.cpio guest "$1" sealed sealed "" \
		-drive "file=$1.card,format=raw,if=virtio,discard=unmap"
}
