# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# A module that was built as for a kernel without procfs. The kernel command line
# names the window "fresh" and pins helper.bin.

test_without_procfs_a_pin_is_obeyed_or_the_module_does_not_load() {
	if [ -e /sys/firmware/devicetree/base/chosen/bootargs ]; then
		refused pin-mismatch 'helper file' fresh helper=pufkey/escrow.bin
	else
		rejected 'cannot see the kernel command line' "$(window fresh)" helper=pufkey/escrow.bin
	fi
}
