# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# With fips=1 on the kernel command line, and before salt.sh.

test_the_kernel_is_in_FIPS_mode() {
	[ -d /proc/sys/crypto ] || skip "this kernel was built without CONFIG_CRYPTO_FIPS"
	[ "$(cat /proc/sys/crypto/fips_enabled)" = 1 ]
}
