# SPDX-License-Identifier: GPL-2.0

all: $(BUILD)/pufkey-sim
$(BUILD)/pufkey-sim: $(call objects,tests/sim/main.c tests/sim/sim.c) $(LIB)
	$(link)
