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

@test "status says whether the helper file is protected, and how" {
	state ready '' 50 ''
	echo 0123 >sysfs/id
	echo none >sysfs/protection
	run -0 pufkey status --sysfs sysfs
	says 'not protected'
	report
	holds '.protected == false and .protection == [] and .salted == false'
	printf 'policy device-tree\ndigest parameter\n' >sysfs/protection
	echo 1 >sysfs/salted
	run -0 pufkey status --sysfs sysfs
	says 'protected by a policy in the device tree'
	says 'protected by a digest in a parameter, which a reload can leave out'
	report
	holds '.protected and .salted and .protection == [{kind: "policy", origin: "device-tree"},
		{kind: "digest", origin: "parameter"}]'
	rm sysfs/protection
	echo 1 >sysfs/pinned
	report
	holds '.protection == [{kind: "digest", origin: "unknown"}]'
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

# boots MARGIN...: each is recorded, and then dated back to an earlier boot.
boots() {
	local margin

	for margin; do
		state ready '' "$margin" ''
		pufkey status --sysfs sysfs --history history --record >/dev/null
		[[ ! -e history ]] || sed -i 's/"boot_id": "[^"]*"/"boot_id": "earlier"/' history
	done
}

report() {
	run -0 pufkey status --json --sysfs sysfs --history "${@:-history}"
}

finds() {
	holds "any(.findings[]; .kind == \"$1\")"
}

@test "status warns of a shrinking margin, but not of a cold morning or two" {
	boots 70 70 60 70
	report
	holds '.first_margin_percent == null and .latest_margin_percent == null'
	boots 80 60 60 60 60 60 60 60 30 40
	report
	holds '.first_margin_percent == 70 and .latest_margin_percent == 60'
	holds '[.findings[].kind] == ["no-keys"]'
	boots 50
	report
	finds margin-shrinking
	run -0 pufkey status --sysfs sysfs --history history
	says 'history: 70% at first, 50% lately'
	says 'pufkey reenroll'
	[[ $(jq -c .margins_percent history) == '[70,70,60,70,80,60,60,30,40,50]' ]]
	[[ $(stat -c %a history) == 600 ]]
}

@test "the history takes a boot once, only when asked, and not the enrolled read" {
	boots 100 100 100
	state ready '' 60 ''
	report
	[[ ! -e history ]]
	report history --record
	report history --record
	[[ $(jq -c .margins_percent history) == '[60]' ]]
}

@test "the frozen history opens, and another helper file starts a new one" {
	cp "$BATS_TEST_DIRNAME/frozen/margins.json" history
	state ready '' 50 ''
	jq -r .digest history >sysfs/digest
	report
	holds '.first_margin_percent == 70 and .latest_margin_percent == 40'
	echo 1234 >sysfs/digest
	report history --record
	holds '.first_margin_percent == null'
	[[ $(jq -c .margins_percent history) == '[50]' ]]
}

@test "a history that cannot be used is named, kept, and no reason to fail" {
	state ready '' 50 ''
	for change in '.format_version = 2' '.margins_percent += [50]' \
		'.margins_percent[0] = -10' '.margins_percent[0] = "70"' \
		'del(.digest)' '.boot_id *= 2' '[.]'; do
		jq "$change" "$BATS_TEST_DIRNAME/frozen/margins.json" | tee before >history
		report history --record
		finds history-unusable
		says 'history is not a usable margin history'
		cmp before history
	done
	report absent/history --record
	says 'cannot write absent/history'
	rm sysfs/margin
	report new --record
	says 'not recorded; run as root'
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

@test "status shows confirmation, and can make it the exit code" {
	state ready '' 100 ''
	run -1 pufkey status --sysfs sysfs --require-confirmed
	says 'pufkey policy --self-enroll'
	report
	holds '.confirmed == null and .renewal_due == false'
	echo 0 >sysfs/confirmed
	run -0 pufkey status --sysfs sysfs
	says 'boot:    not confirmed'
	run -1 pufkey status --json --sysfs sysfs --require-confirmed
	finds not-confirmed
	holds '.confirmed == false'
	echo 1 >sysfs/confirmed
	run -0 pufkey status --json --sysfs sysfs --require-confirmed
	holds '.confirmed and .strength_confirmed'
	echo 0 | tee sysfs/confirmable >sysfs/confirmed
	run -0 pufkey status --sysfs sysfs
	[[ $output != *boot:* ]]
}

@test "status points to a renewed file, where a device makes its own" {
	state ready '' 20 ''
	echo 1 >sysfs/confirmed
	cp "$BATS_TEST_DIRNAME/frozen/self/renewed.helper" sysfs/renewed
	report
	holds '.renewal_due'
	says 'pufkey-disk renew'
	[[ $output != *reenroll* ]]
}
