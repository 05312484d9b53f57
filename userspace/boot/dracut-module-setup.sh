#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2154 # dracut sets the variables
# Puts the module, its files, the LUKS socket and the token plugin into a dracut image.

check() {
	require_binaries keyctl
}

# dracut takes its crypt module unasked only for the root's own devices.
depends() {
	if grep -qs '^[^#]*/run/pufkey/luks.*\<force\>' "$dracutsysrootdir/etc/crypttab"; then
		echo crypt
	fi
}

installkernel() {
	hostonly='' instmods -c pufkey ||
		dwarn "pufkey: no module for kernel $kernel, so it will boot without its keys; see \"dkms status\""
	# The module asks the crypto API for these by name, unseen by depmod.
	hostonly='' instmods hmac sha256{,_generic} gcm ctr aes{,_generic} ghash{,_generic}
}

install() {
	local unit

	inst_multiple keyctl sleep /usr/lib/pufkey/{load,luks-key,partitions}
	inst_multiple -o '/lib/firmware/pufkey/*' /etc/modprobe.d/pufkey.conf pufkey-disk
	inst_libdir_file cryptsetup/libcryptsetup-token-pufkey.so
	mkdir -p "$initdir/etc/cmdline.d"
	echo rd.driver.pre=pufkey >"$initdir/etc/cmdline.d/90pufkey.conf"

	dracut_module_included systemd || return 0
	for unit in pufkey.service pufkey-luks.socket pufkey-luks@.service; do
		inst_simple "/lib/systemd/system/$unit" "$systemdsystemunitdir/$unit"
	done
	$SYSTEMCTL -q --root "$initdir" add-wants sysinit.target pufkey-luks.socket
}
