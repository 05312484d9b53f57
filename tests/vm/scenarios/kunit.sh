# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Passes on each KUnit case as a result of its own.

test_the_KUnit_suites_pass() {
	insmod /pufkey_kunit.ko
	cat /sys/kernel/debug/kunit/pufkey*/results >/tmp/ktap
	rmmod pufkey_kunit
	sed -n 's/^    \(\(not \)\?ok\) [0-9]* /\1 - KUnit: /p' /tmp/ktap >&3
	[ "$(grep -c '^ok [0-9]* pufkey' /tmp/ktap)" = 3 ]
}
