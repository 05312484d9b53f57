# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A board takes a sound update, and then one that cannot open its data.

# The board has no network, so bundles arrive in the card's unused end.
INBOX_MIB=228

# send BUNDLE: while the board is off.
send() {
	power_off
	bundle_bytes=$(stat -c %s "$1")
	dd "if=$1" of=card.img bs=1M seek=$INBOX_MIB conv=notrunc status=none
}

download() {
	at_shell "dd if=/dev/mmcblk0 of=/tmp/update.raucb bs=1M skip=$INBOX_MIB \
count=$((bundle_bytes / 2 ** 20 + 1)) && truncate -s $bundle_bytes /tmp/update.raucb"
}

# runs RELEASE SLOT: that release's kernel and root.
runs() {
	at_shell "uname -r | grep -- '-$1$' && grep -x $1 /etc/release" &&
		at_shell "grep -w rauc.slot=$2 /proc/cmdline"
}

keeps_everything() {
	has_identity "${work:?}/identity" && has_secret
}

# A bundle ends with its signature, and then eight bytes that give its length.
refuses_forged_bundle() {
	at_shell "cd /tmp && cp update.raucb forged.raucb && printf forgery! |\
dd of=forged.raucb bs=1 seek=$((bundle_bytes - 16)) conv=notrunc" &&
		at_shell '! rauc install /tmp/forged.raucb' | grep -i 'signature verification failed'
}

salt_is_noticed() {
	local status=0

	pufkey-check-release "$work/release-2/settings" release-3/settings >check.txt 2>&1 ||
		status=$?
	grep -i salt check.txt && ((status == 1))
}

gives_up() {
	restarts
	cat "${console:?}"
	grep -aq "Using 'a' configuration" "$console" && grep -aq 'salt has not' "$console" &&
		grep -aq 'softdog: Initiating' "$console"
}

stays_up() {
	at_shell 'sleep 150' && ! grep -aE "$RESTART" "$console"
}

scenario_update() {
	local try

	ship_board
	copy_card "$work/shipped.img" card.img
	require "the guide builds release 2, and checks it" on_workstation next-release
	send "$work/release-2/update.raucb"
	boot "release 1" card.img 9 2
	expect "it runs from slot A" runs 1 A
	require "RAUC marks it as good" is_marked_good
	require "the bundle arrives" download
	expect "RAUC refuses a copy with a false signature" refuses_forged_bundle
	require "the guide's commands install it" on_board update

	BOOTARGS=pufkey.salt=oops require "release 3 is built with a salt" assemble 3 "$work/keys"
	expect "pufkey-check-release would have stopped it" salt_is_noticed
	send release-3/update.raucb

	# A reboot leaves the SRAM as it was.
	boot "after the update" card.img 9 2
	expect "the new kernel and root run from slot B" runs 2 B
	expect "the ID, the public key and the data are the same" keeps_everything
	require "RAUC marks it as good" is_marked_good
	require "release 3 arrives" download
	require "the guide's commands install it" on_board update

	# Time passes at once while the board is idle.
	local CLOCK=$CLOCK,sleep=off
	for try in 1 2 3; do
		power_on "try $try.log" card.img "$(sram 9 2)"
		expect "try $try of release 3 ends with the watchdog" gives_up
	done
	boot "after three tries" card.img 9 2
	expect "release 2 is back" runs 2 B
	expect "the ID, the public key and the data are the same" keeps_everything
	expect "the watchdog leaves a sound release alone" stays_up
}
