# SPDX-License-Identifier: GPL-2.0

all: $(BUILD)/pufkey-sim
$(BUILD)/pufkey-sim: $(call objects,userspace/sim/main.c userspace/sim/sim.c) $(LIB)
	$(link)
