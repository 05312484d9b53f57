# SPDX-License-Identifier: GPL-2.0

TRIAL := $(call objects,tests/enroll/trial.c tests/sim/sim.c)
ENROLL_BENCHMARKS := $(addprefix $(BUILD)/bench/,enrollments bounds scaling)

BENCHMARKS += $(ENROLL_BENCHMARKS)
bench-programs: $(ENROLL_BENCHMARKS)
$(ENROLL_BENCHMARKS): $(BUILD)/bench/%: $(BUILD)/obj/tests/enroll/%.o $(TRIAL) $(LIB)
	$(link)

$(addprefix $(BUILD)/unit/test_,assess enroll oscillators): $(BUILD)/unit/%: \
		$(BUILD)/obj/tests/unit/%.o $(TRIAL) $(LIB)
	$(link)
