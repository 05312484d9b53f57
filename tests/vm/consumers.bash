# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Jobs for tests/vm/suite: pufkey as a source of trusted keys.

# The disks last from one boot to the next: files, volumes, and the flash's contents.
job_trusted() {
	local boot disk disks=()

	for disk in "$1".{files,volumes,flash}; do
		truncate -s 8M "$disk"
		disks+=(-drive "file=$disk,format=raw,if=virtio")
	done
	mkfs.ext4 -q -b 4096 -O ^has_journal "$1.files"
	for boot in create:fresh reopen:later foreign:other; do
		guest "$1" "${boot%:*}" trusted "phase=${boot%:*} $(boot_window "$1" "${boot#*:}") \
			trusted.source=pufkey pufkey.helper=none nandsim.id_bytes=0x20,0x33 \
			pufkey.keys=logon:ubifs:32,fscrypt-provisioning:data:64 nandsim.parts=256" \
			"${disks[@]}"
	done
}

install_in() {
	make -s -C "${vm:?}/../.." "KDIR=$PWD/$1" install-in-kernel
}

# patches_once TREE: which is left patched.
patches_once() {
	local own=(drivers/misc/{Kconfig,Makefile}
		security/keys/trusted-keys/{Kconfig,Makefile,trusted_core.c})
	local file

	cp -a "$1" "$1.stock" && install_in "$1" && cp -a "$1" "$1.once" && install_in "$1" &&
		diff -r "$1.once" "$1" || return
	for file in "${own[@]}"; do
		diff "$1.stock/$file" "$1/$file"
	done | grep '^[<>]' | tee "$1.changes"
	[[ $(cut -c1 "$1.changes" | tr -d '\n') == '>>>>>>>>' ]]
}

refuses_another_table() {
	sed -i 's/trusted_key_sources\[\]/other_sources[]/' "$1/security/keys/trusted-keys/trusted_core.c"
	cp -a "$1" "$1.before"
	! install_in "$1" 2>"$1.refusal" && grep 'nothing was changed' "$1.refusal" &&
		diff -r "$1.before" "$1"
}

# compiles KERNEL TREE: as modules, against Debian's headers of the same kernel.
compiles() {
	local headers compiler tree=$PWD/$2
	local options=(CONFIG_TRUSTED_KEYS=m CONFIG_TRUSTED_KEYS_PUFKEY=y CONFIG_DEBUG_INFO= W=1
		"KCFLAGS=-Werror -DCONFIG_TRUSTED_KEYS_PUFKEY -I$tree/include")

	headers=$("${qemu:?}/cache" headers "$1" amd64) &&
		compiler=$("$qemu/cache" compiler "$1" amd64) || return
	set -- env MAKEFLAGS= "PATH=$compiler/usr/bin:$PATH" make -s -C "$headers/build" \
		"CROSS_COMPILE=$compiler/cross-" "CC=$compiler/cross-gcc" "${options[@]}"
	"$@" "M=$tree/security/keys/trusted-keys" trusted.o &&
		"$@" "M=$tree/drivers/misc/pufkey" kmod/{root,trusted/seal}.o &&
		nm "$tree/security/keys/trusted-keys/trusted_core.o" | grep trusted_key_pufkey_ops
}

job_patch() {
	local source tree=linux-$1

	mkdir "$tree"
	source=$("$qemu/cache" source "$1") &&
		tar -C "$tree" --strip-components=1 -xf "$source/linux.tar.xz" --wildcards \
			--no-wildcards-match-slash '*/'{Makefile,drivers/misc/{Kconfig,Makefile,sram.c}} \
			'*/'{include/keys,security/keys/trusted-keys}
	check "$1: install-in-kernel adds eight lines to the kernel's files, once" patches_once "$tree"
	check "$1: the patched files compile" compiles "$1" "$tree"
	check "$1: a tree with another table of sources is left alone" \
		refuses_another_table "$tree.stock"
}
