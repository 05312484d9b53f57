# SPDX-License-Identifier: GPL-2.0
# For the .bbappend of a kernel that takes configuration fragments.

FILESEXTRAPATHS:prepend := "${PUFKEY_LAYERDIR}/recipes-kernel/linux/files:"
SRC_URI += "file://pufkey.cfg"
