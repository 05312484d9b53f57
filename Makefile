# SPDX-License-Identifier: GPL-2.0
# The tools and the tests. The module's objects are listed in Kbuild.

VERSION := 0.2.0
# Raise this only if a program that was linked to a release would break.
SONAME := libpufkey.so.0

BUILD ?= build
KDIR ?= /lib/modules/$(shell uname -r)/build
PKG_CONFIG ?= pkg-config
# A board has no use for the lab, and so needs neither GSL nor OpenMP.
WITH_LAB ?= $(shell $(PKG_CONFIG) --exists gsl 2>/dev/null && echo 1)

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wvla -Wformat=2 -Wmissing-prototypes \
	    -Wstrict-prototypes $(if $(WERROR),-Werror)
ALL_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
	       -DPUFKEY_VERSION='"$(VERSION)"' -Iinclude -Iuserspace $(CPPFLAGS)
ALL_CFLAGS = -std=gnu11 -ffp-contract=off $(WARNINGS) $(CFLAGS)
LIBS = $(call libraries,libcrypto json-c) -lm

libraries = $(or $(shell $(PKG_CONFIG) --libs $(1)),$(error $(PKG_CONFIG) is missing \
	    or cannot find $(1); on Debian, run "userspace/setup/install-packages board", or \
	    see "Cross-building" in Documentation/bring-up.rst))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
quiet = $(if $(V),,@printf '  %-4s %s\n' $(1) $@;)
link = $(call quiet,LD) mkdir -p $(@D); \
       $(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

CORE_SOURCES := $(wildcard kmod/core/*.c)
LIB_SOURCES := $(CORE_SOURCES) $(wildcard userspace/lib/*/*.c)
# For this tree's own programs: the library with nothing hidden, and their file I/O.
LIB := $(BUILD)/libpufkey.a

.PHONY: all module modules_install clean
all:

# With -MT, the dependencies hold whether BUILD is relative or absolute.
$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(call quiet,CC) $(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP \
		-MT '$$(BUILD)/obj/$*.o' -c -o $@ $<

$(LIB): $(call objects,$(LIB_SOURCES) $(wildcard userspace/io/*.c))
	$(call quiet,AR) $(RM) $@; $(AR) rcs $@ $^

module:
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

modules_install: $(filter module,$(MAKECMDGOALS))
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules_install

clean:
	$(RM) -r $(BUILD) pufkey.ko pufkey.o pufkey.mod* Module.symvers \
		modules.order .*.cmd .module-common.o
	find kmod $(wildcard tests) \( -name '*.o' -o -name '.*.cmd' -o -name '*.ko' \
		-o -name '*.mod' -o -name '*.mod.c' \) -delete

.SECONDARY:
.DELETE_ON_ERROR:

# The least that the core's own tests need, for builds with other compilers.
CORE_OBJECTS := $(call objects,$(CORE_SOURCES) $(wildcard userspace/lib/quantize/*.c) \
		$(addprefix userspace/lib/,base/hash.c base/memory.c base/stats.c \
		codes/helper_write.c))
CORE_TEST_SUPPORT := $(call objects,$(wildcard tests/support/core_*.c))
TRIAL := $(call objects,tests/support/trial.c userspace/sim/sim.c)

# userspace/buildroot is for Buildroot to read.
include $(sort $(filter-out userspace/buildroot/%, \
	$(wildcard userspace/*.mk userspace/*/*.mk tests/*.mk tests/*/*.mk)))
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
