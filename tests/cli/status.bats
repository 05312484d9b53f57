#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# How the two commands word things. The guests run them against the module.

load common

# state STATE MESSAGE MARGIN KEYS
state() {
	mkdir -p sysfs
	echo "$1" >sysfs/state
	echo "$2" >sysfs/message
	echo "$3" >sysfs/margin
	echo "$4" >sysfs/keys
}

@test "status says that the module is not loaded" {
	run -1 pufkey status --sysfs absent
	says 'problem: the module is'
	run -1 pufkey status --json --sysfs absent
	says '"state": "not-loaded"'
	says '"usable": false'
}

@test "status passes on the module's cause" {
	state overwritten 'power-cycle the board' '' ''
	run -1 pufkey status --sysfs sysfs
	says 'problem: power-cycle the board'
}

@test "status warns of a low margin, and only of a low one" {
	state ready '' 20 ''
	run -0 pufkey status --json --sysfs sysfs
	says '"kind": "low-margin"'
	says '"margin_percent": 20'
	state ready '' 30 ''
	run -0 pufkey status --sysfs sysfs
	[[ $output != *reenroll* ]]
}

@test "status fails for a key that cannot be reached" {
	state ready '' 80 logon:no-such-key:64
	run -1 pufkey status --json --sysfs sysfs
	says '"kind": "key-unreachable"'
}

@test "fscrypt-add names a missing key, a missing directory and a wrong name" {
	run -1 pufkey fscrypt-add no-such-key .
	says 'keys=fscrypt-provisioning:no-such-key:64'
	run -1 pufkey fscrypt-add home absent
	says 'cannot open absent'
	run -2 pufkey fscrypt-add logon:disk:64 .
}
