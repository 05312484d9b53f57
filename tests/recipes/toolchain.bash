# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A compiler for glibc or musl that finds only the libraries which a recipe names.
#
# Debian builds those libraries for glibc alone. So a program for musl is compiled
# and linked, which finds each header and function that musl lacks, but cannot run.

# By the name that both build systems use: pkg-config's name, the library, its headers.
declare -A PROVIDES=(
	[cryptsetup]='libcryptsetup cryptsetup libcryptsetup.h'
	[dtc]='libfdt fdt fdt.h libfdt.h libfdt_env.h'
	[gsl]='gsl gsl gsl'
	[json-c]='json-c json-c json-c'
	[openssl]='libcrypto crypto openssl'
	[p11-kit]='p11-kit-1 p11-kit p11-kit-1'
	[systemd]='libsystemd systemd systemd'
)
MULTIARCH=$(gcc -print-multiarch)

# add_headers SYSROOT NAME...
add_headers() {
	local sysroot=$1 name from

	shift
	for name; do
		for from in /usr/include/{,"$MULTIARCH"/}"$name"; do
			[[ ! -e $from ]] || cp -rsL "$from" "$sysroot/include" || return
		done
	done
}

# use_toolchain glibc|musl SYSROOT DEPENDENCY...: fills SYSROOT and sets the environment.
use_toolchain() {
	local libc=$1 sysroot=$2 name module library headers

	shift 2
	mkdir -p "$sysroot"/{include,lib} || return
	for name in $(printf '%s\n' "$@" | grep -v '^host-' | sort -u); do
		read -r module library headers <<<"${PROVIDES[$name]}"
		# shellcheck disable=SC2086 # several names
		add_headers "$sysroot" $headers || return
		ln -s "/usr/lib/$MULTIARCH/lib$library.so" "$sysroot/lib" || return
		printf '%s\n' "Name: $module" 'Description:' 'Version: 3' "Libs: -l$library" \
			"Cflags: -I$sysroot/include/$module" >"$sysroot/lib/$module.pc"
	done

	export PKG_CONFIG_LIBDIR=$sysroot/lib WERROR=1 CC=gcc CFLAGS=-O0 CPPFLAGS='' LDFLAGS=''
	[[ $libc == musl ]] || return 0
	ln -s /usr/include/{linux,asm-generic,mtd,"$MULTIARCH/asm"} "$sysroot/include"
	CC=musl-gcc CPPFLAGS="-isystem $sysroot/include"
	LDFLAGS="-L$sysroot/lib -Wl,--allow-shlib-undefined"
}
