# SPDX-License-Identifier: GPL-2.0

SIM := $(call objects,tests/sim/sim.c)

all: $(BUILD)/pufkey-sim
$(BUILD)/pufkey-sim: $(call objects,tests/sim/main.c) $(SIM) $(LIB)
	$(link)
