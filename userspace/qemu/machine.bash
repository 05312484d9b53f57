# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Building and booting guests, for the tests and the demo. $work is a scratch
# directory. A KERNEL is one of Debian's as userspace/qemu/cache names them, on x86-64 or
# with a suffix as in 6.12-riscv64, or one of our own: debug and monolith for arm64, or
# consumers.

qemu=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
PATH=$PATH:/usr/sbin:/sbin
GUEST_MEMORY=384M
declare -A QEMU=([amd64]="x86_64 -cpu max,la57=off"
	[arm64]="aarch64 -M virt -cpu cortex-a53 -smp 2"
	[armhf]="arm -M virt,highmem=off -cpu cortex-a15" [riscv64]="riscv64 -M virt")

kernel_arch() {
	case $1 in
	debug | monolith) echo arm64 ;;
	*-*) echo "${1#*-}" ;;
	*) echo amd64 ;;
	esac
}

# kernel_dir KERNEL: asking apt takes a while, so a link in $work remembers.
kernel_dir() {
	local link=${work:?}/kernel-$1 entry=(image "${1%-*}" "$(kernel_arch "$1")") dir

	[[ $1 != debug && $1 != monolith ]] || entry=("$1")
	if [[ ! -e $link ]]; then
		dir=$("$qemu/cache" "${entry[@]}") || return
		ln -s "$dir" "$link"
	fi
	echo "$link"
}

# Where a guest's reserved memory starts.
window_base() {
	case $(kernel_arch "$1") in
	amd64) echo $((0x8000000)) ;;
	arm64 | armhf) echo $((0x50000000)) ;;
	riscv64) echo $((0x90000000)) ;;
	esac
}

# add_userland ROOT ARCH: a shell and keyctl.
add_userland() {
	local root=$1 from applet

	from=$("$qemu/cache" userland "$2")
	mkdir -p "$root"/{bin,sbin,dev,proc,sys,tmp,run,mnt,lib/firmware/pufkey}
	cp "$from"/bin/{busybox,keyctl} "$root/bin"
	for applet in bin/sh sbin/modprobe; do
		ln -s /bin/busybox "$root/$applet"
	done
	if [[ $2 == amd64 ]]; then
		add_libraries "$root" "$from/bin/keyctl" "$from"/lib/*/libkeyutils.so.1
	else
		find "$from/usr/lib" -name libc.so.6 -o \
			-name 'ld-linux*' -o -name libkeyutils.so.1 |
			while read -r library; do cp -f "$library" "$root/lib"; done
	fi
}

# add_libraries ROOT PROGRAM [LIBRARY...]: those of this machine, and others.
add_libraries() {
	local root=$1 program=$2

	shift 2
	(($#)) && cp "$@" "$root/lib"
	ldd "$program" | grep -o '/[^ ]*' | xargs cp --parents -t "$root"
}

# add_program ROOT PROGRAM: one of this machine's.
add_program() {
	local path

	path=$(command -v "$2")
	cp "$path" "$1/bin"
	add_libraries "$1" "$path"
}

# add_modules ROOT KERNEL PUFKEY.KO NAME...: for modprobe to find.
add_modules() {
	local root=$1 from release file

	from=$(kernel_dir "$2")
	release=$(ls "$from/lib/modules")
	mkdir -p "$root/lib/modules/$release"
	cp "$3" "$from/lib/modules/$release"/modules.{builtin*,order} \
		"$root/lib/modules/$release"
	modprobe -C /dev/null -d "$from" -S "$release" -aqD "${@:4}" |
		awk '$1 == "insmod" { print $2 }' | sort -u |
		while read -r file; do
			xz -dcf "$file" >"$root/lib/modules/$release/$(basename "$file" .xz)"
		done
	depmod -b "$root" "$release"
}

# pack ROOT: an initramfs, which may be appended to another.
pack() {
	(cd "$1" && find . | cpio --quiet -o -H newc -R 0:0)
}

# loader FILE ADDRESS: the QEMU device that puts a read in a guest's memory.
loader() {
	echo "loader,file=${1//,/,,},addr=$2,force-raw=on"
}

# emulate ARCH QEMU-ARGUMENT...
emulate() {
	# shellcheck disable=SC2086 # the table holds several words
	timeout --foreground "${GUEST_SECONDS:-900}" qemu-system-${QEMU[$1]} \
		-m "$GUEST_MEMORY" -nic none -nodefaults -display none "${@:2}"
}

# boot KERNEL INITRAMFS COMMAND-LINE [QEMU-ARGUMENT...]
# The console is on standard input and output. The first MiB from window_base
# on is reserved: by memmap=, or by the device tree that the caller passes.
boot() {
	local arch line

	arch=$(kernel_arch "$1")
	case $arch in
	amd64) line="console=ttyS0 nokaslr no_timer_check memmap=1M\$$(window_base "$1")" ;;
	# Both save emulation time. A later maxcpus= overrides this one.
	arm64) line="console=ttyAMA0 maxcpus=1 rodata=off" ;;
	armhf) line=console=ttyAMA0 ;;
	riscv64) line=console=ttyS0 ;;
	esac
	emulate "$arch" -serial stdio -no-reboot -kernel "$(kernel_dir "$1")/vmlinuz" \
		-initrd "$2" -append "$line loglevel=1 panic=-1 $3" "${@:4}"
}
