# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# For kernels with /dev/mem and CONFIG_STRICT_DEVMEM.

test_the_claim_on_the_window_keeps_dev_mem_out() {
	devmem "$(address fresh)"
	load fresh
	fails devmem "$(address fresh)"
}
