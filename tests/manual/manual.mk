# SPDX-License-Identifier: GPL-2.0

NEEDS_manual = $(addprefix $(BUILD)/,pufkey pufkey-sim)
