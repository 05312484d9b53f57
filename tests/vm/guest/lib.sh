# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The words in which scenarios are written. tests/vm/fixtures says what the
# windows, helper files and expected values are.

SYS=/sys/kernel/pufkey
TRACING=/sys/kernel/tracing
# shellcheck disable=SC2034 # for the scenarios
CAP_SYS_ADMIN=21

skip() {
	echo "$*" >/tmp/skip
	exit 77
}

# set -e ignores a command that "!" negates.
fails() {
	! "$@"
}

# fails_with TEXT COMMAND...
fails_with() {
	local text="$1"

	shift
	fails "$@" 2>/tmp/stderr
	cat /tmp/stderr >&2
	grep -q "$text" /tmp/stderr
}

# eventually COMMAND...: for what the kernel does in the background.
eventually() {
	local tries=300

	until "$@"; do
		tries=$((tries - 1))
		[ $tries -gt 0 ] || return 1
		sleep 0.1
	done
}

forget_log() {
	dmesg -c >>/tmp/dmesg
}

logged() {
	dmesg | grep "pufkey.*$1"
}

# address WINDOW
address() {
	cat "/addresses/$1"
}

# window WINDOW: its parameters.
window() {
	echo "phys=$(address "$1") size=4096"
}

# insert [PARAMETER...]: busybox's insmod would try twice when refused.
insert() {
	guest-tool insmod /pufkey.ko "$*"
}

# load WINDOW [PARAMETER...]
load() {
	local where

	where=$(window "$1")
	shift
	insert "$where" "$@"
}

unload() {
	rmmod pufkey
}

need_window() {
	[ -e "/addresses/$1" ] || skip "no measured data at \$PUFKEY_DATA"
}

need_encrypted_keys() {
	grep -q 'Key type encrypted registered' /tmp/dmesg || skip "this kernel has no encrypted keys"
}

state_is() {
	local state

	read -r state <$SYS/state
	[ "$state" = "$1" ]
}

# find_key TYPE NAME: prints its serial number. Tests look where released programs do.
find_key() {
	keyctl search @u "$1" "pufkey:$2"
}

keyring() {
	cat $SYS/keyring
}

hex() {
	xxd -p | tr -d '\n'
}

# is_expected NAME TEXT: as "pufkey derive" or "sha256sum" gave it on the host.
is_expected() {
	[ -n "$2" ] && [ "$2" = "$(cat "/expected/$1")" ]
}

# app_key_is NAME
app_key_is() {
	is_expected "$1" "$(app_key)"
}

# no_key STATE TEXT: that state, no key, and one line in the log.
no_key() {
	state_is "$1"
	fails find_key user app
	fails cat $SYS/id
	[ -z "$(cat $SYS/keys)" ]
	grep -q "$2" $SYS/message
	[ "$(dmesg | grep -c 'pufkey: no key')" = 1 ]
	logged "no key ($1): .*$2"
}

# refused STATE TEXT WINDOW [PARAMETER...]
refused() {
	local state="$1" text="$2"

	shift 2
	forget_log
	load "$@" keys=logon:disk:64,user:app:32
	no_key "$state" "$text"
	unload
}

# rejected TEXT [PARAMETER...]: insmod itself fails, and says why.
rejected() {
	local text="$1"

	shift
	forget_log
	fails insert "$@"
	[ ! -e $SYS ]
	logged "$text"
}

# trigger enroll|lock|retry|wipe
trigger() {
	echo 1 | dd "of=$SYS/$1"
}

# hand_over FILE: in one write, which cat would repeat if it failed.
hand_over() {
	(cd /lib/firmware/pufkey && dd "if=$1" "of=$SYS/helper" bs=4096 count=1)
}

wipe_is() {
	[ "$(cat $SYS/wipe)" = "$1" ]
}

# was_wiped WINDOW
was_wiped() {
	load "$1" enroll=1
	head -c 4096 /dev/zero | cmp - $SYS/raw
	unload
}

as_nobody() {
	guest-tool as-user 65534 "$@"
}

# probe DEFINITION...: starts a new trace of those kprobes, which "traced" ends.
probe() {
	local definition

	[ -e $TRACING/trace ] || mount -t tracefs tracefs $TRACING
	: >$TRACING/trace
	for definition; do
		echo "$definition" >>$TRACING/kprobe_events
	done
	echo 1 >$TRACING/events/kprobes/enable
}

traced() {
	echo 0 >$TRACING/events/kprobes/enable
	grep -v '^#' $TRACING/trace >/tmp/traced || :
	: >$TRACING/kprobe_events
}

# app_key: in hex.
app_key() {
	keyctl pipe "$(find_key user app)" | hex
}

# ask QUESTION: sets $answer to the host's. It starts no process, whose kernel
# stack would be a recycled one.
ask() {
	echo "? $*" >&3
	read -r answer
}

# memory_holds SECRET...: those of the chip "residue", and no others.
memory_holds() {
	ask ram
	[ "$answer" = "$*" ]
}

# An object counts once it is five seconds old and two scans have missed it.
no_leaks() {
	sleep 5
	echo scan >/sys/kernel/debug/kmemleak &&
		echo scan >/sys/kernel/debug/kmemleak &&
		! grep -A12 unreferenced /sys/kernel/debug/kmemleak
}
