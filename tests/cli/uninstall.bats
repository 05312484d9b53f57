#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0

load common

make_here() {
	MAKEFLAGS='' make -s -C "$BATS_TEST_DIRNAME/../.." "BUILD=$BUILD" "$@"
}

@test "make uninstall removes all that make install wrote, but not changed options" {
	make_here install "DESTDIR=$PWD/stage dir" PREFIX=/usr
	[[ -e 'stage dir/usr/lib/libpufkey.so' && -e 'stage dir/usr/bin/pufkey-lab' ]]
	make_here uninstall "DESTDIR=$PWD/stage dir" PREFIX=/usr
	[[ -z $(find 'stage dir' ! -type d) ]]

	make_here install-boot "DESTDIR=$PWD" PREFIX=/usr
	echo 'options pufkey wipe=1' >>etc/modprobe.d/pufkey.conf
	make_here uninstall "DESTDIR=$PWD" PREFIX=/usr
	grep -q wipe=1 etc/modprobe.d/pufkey.conf
}

@test "without GSL, make and make install need neither it nor OpenMP" {
	printf '#!/bin/sh\ncase $* in *gsl*) exit 1 ;; esac\nexec pkg-config "$@"\n' >no-gsl
	chmod +x no-gsl
	run -0 make_here -B -n "PKG_CONFIG=$PWD/no-gsl" all install
	says libpufkey.so.0
	[[ $output != *openmp* && $output != *gsl* ]]
}
