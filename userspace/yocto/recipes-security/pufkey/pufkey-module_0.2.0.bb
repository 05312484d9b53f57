# SPDX-License-Identifier: GPL-2.0
SUMMARY = "Device keys from a PUF: the kernel module"
DESCRIPTION = "Recovers a secret from the power-up state of the SoC's SRAM, or from \
its ring oscillators, and installs keys derived from it in the kernel keyring."

require pufkey-source.inc
SRC_URI += "file://Kbuild;subdir=${BP}"

inherit module

EXTRA_OEMAKE += "KDIR=${STAGING_KERNEL_DIR}"
MAKE_TARGETS = "module"

RPROVIDES:${PN} += "kernel-module-pufkey"
