# SPDX-License-Identifier: GPL-2.0
# The source is the tree that this layer lies in, so the two always match.

LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://LICENSE;md5=b234ee4d69f5fce4486a80fdaf4a4263"

FILESEXTRAPATHS:prepend := "${@os.path.realpath('${THISDIR}/../../../..')}:"
SRC_URI = " \
    file://LICENSE;subdir=${BP} \
    file://Makefile;subdir=${BP} \
    file://include;subdir=${BP} \
    file://kmod;subdir=${BP} \
"
