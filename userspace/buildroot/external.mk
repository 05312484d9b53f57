# SPDX-License-Identifier: GPL-2.0
include $(BR2_EXTERNAL_PUFKEY_PATH)/package/pufkey/pufkey.mk
