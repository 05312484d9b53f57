# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# Describes the Debian architecture in $arch.

case ${arch:?} in
armhf) triplet=arm-linux-gnueabihf qemu=qemu-arm ;;
arm64) triplet=aarch64-linux-gnu qemu=qemu-aarch64 ;;
s390x) triplet=s390x-linux-gnu qemu=qemu-s390x ;;
*)
	echo "unknown architecture $arch: use armhf, arm64 or s390x" >&2
	exit 2
	;;
esac
sysroot=${BUILD:?}/$arch/sysroot
libraries=$sysroot/usr/lib/$triplet
