# SPDX-License-Identifier: GPL-2.0

LAB_TESTS := $(patsubst tests/lab/%.c,$(BUILD)/lab/%,$(wildcard tests/lab/test_*.c))

$(LAB_TESTS): LIBS += $(LAB_LIBS) -lcmocka
$(LAB_TESTS): $(BUILD)/lab/%: $(BUILD)/obj/tests/lab/%.o \
	      $(call objects,userspace/lab/cluster_local.c) $(BUILD)/libpufkey-lab.a $(LIB)
	$(link)

$(BUILD)/lab/itpp_spectrum: tests/lab/itpp_spectrum.cpp
	$(call quiet,CXX) mkdir -p $(@D); $(CXX) -Wall -Wextra -o $@ $< -litpp

unit-tests: $(LAB_TESTS)
