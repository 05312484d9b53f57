# SPDX-License-Identifier: GPL-2.0
# For an image whose .wks file says: include ${PUFKEY_PARTITIONS}

PUFKEY_DATA_SIZE ?= "256M"

# A path, because the releases of wic search different directories of a layer.
PUFKEY_PARTITIONS = "${PUFKEY_LAYERDIR}/files/wic/pufkey-partitions.wks.inc"
PUFKEY_PARTITIONS[vardepsexclude] = "PUFKEY_LAYERDIR"

WICVARS:append = " PUFKEY_DATA_SIZE PUFKEY_PARTITIONS"
do_image_wic[depends] += "pufkey:do_deploy"
do_image_wic[file-checksums] += "${PUFKEY_PARTITIONS}:True"
