# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Lockdown cannot be left, so this comes last in a boot.

test_lockdown_ends_raw_reads_that_were_on_offer() {
	load fresh enroll=1
	exec 4<"$SYS/raw" 6</dev/pufkey-raw
	echo integrity >/sys/kernel/security/lockdown
	fails_with 'not permitted' cat <&4
	fails_with 'not permitted' cat <&6
}
