# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# userspace/qemu/cache's recipes for the kernels that Debian does not ship. They
# run in an empty directory, with $source and $compiler naming other entries.

# KASAN in the scheduler, lockdep and the page-fault path would make the guests
# several times slower. It stays in the allocators' hooks, the string functions,
# keys, crypto, sysfs, the driver core and every module.
WITHOUT_KASAN=(arch/arm64/{kernel,mm} kernel kernel/{locking,rcu,sched,time,irq,printk,module}
	mm fs fs/{proc,ramfs} lib drivers/{tty,tty/serial,irqchip,clocksource})

# options NAME: the configuration of that kernel, on top of tinyconfig.
options() {
	[[ $1 == consumers ]] || grep -E '^(# )?CONFIG_' "${here:?}/base.config"
	grep -E '^(# )?CONFIG_' "$here/$1.config"
}

# unpack_source DIRECTORY
unpack_source() {
	mkdir "$1"
	tar -C "$1" --strip-components=1 -xf "${source:?}/linux.tar.xz" \
		--exclude='*/drivers/gpu/drm/amd/include' --exclude='*/boot/dts/*/*.dts*'
}

# build_kernel NAME MAKE-ARGUMENT...: its objects are in build/.
build_kernel() {
	local make=(make -s "-j$(nproc)" ARCH=arm64 "CROSS_COMPILE=${compiler:?}/cross-" "${@:2}")
	local image=Image

	[[ $1 != consumers ]] || make+=(ARCH=x86) image=bzImage
	echo "Building the $1 kernel. This takes some minutes, once."
	unset MAKEFLAGS MAKELEVEL MFLAGS
	"${make[@]}" tinyconfig >/dev/null
	options "$1" >>build/.config
	"${make[@]}" olddefconfig 2>/dev/null
	if options "$1" | grep '^CONFIG_' | grep -vxFf build/.config; then
		die "this kernel does not take the options above"
	fi
	"${make[@]}" $image
	! grep -qx CONFIG_MODULES=y build/.config || "${make[@]}" modules
}

build_debug() {
	local dir

	unpack_source build
	for dir in "${WITHOUT_KASAN[@]}"; do
		echo 'KASAN_SANITIZE := n' >>"build/$dir/Makefile"
	done
	printf 'KASAN_SANITIZE_%s.o := y\n' string vsprintf cmdline hexdump \
		kobject scatterlist list_debug >>build/lib/Makefile
	# UBSan is for the modules under test, which are built without this.
	build_kernel debug -C build UBSAN_SANITIZE=n
	cp build/arch/arm64/boot/Image vmlinuz
	cp build/drivers/nvmem/nvmem-rmem.ko .
	rm -r build/{Documentation,drivers,fs,net,sound,tools}
}

# The tree stays whole, so that tests/vm/build-in has only pufkey to compile.
build_monolith() {
	unpack_source linux
	build_kernel monolith -C linux "O=$PWD/build"
}

build_consumers() {
	unpack_source linux
	build_kernel consumers -C linux "O=$PWD/build"
}
