# SPDX-License-Identifier: GPL-2.0
# The tools and the tests. The module's objects are listed in Kbuild.

VERSION := 0.1.0

BUILD ?= build
KDIR ?= /lib/modules/$(shell uname -r)/build
PKG_CONFIG ?= pkg-config

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wvla -Wformat=2 -Wmissing-prototypes \
	    -Wstrict-prototypes $(if $(WERROR),-Werror)
ALL_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
	       -DPUFKEY_VERSION='"$(VERSION)"' -Iinclude -Iuserspace $(CPPFLAGS)
ALL_CFLAGS = -std=gnu11 -ffp-contract=off $(WARNINGS) $(CFLAGS)
LIBS = $(call libraries,libcrypto json-c) -lm

libraries = $(or $(shell $(PKG_CONFIG) --libs $(1)),$(error $(PKG_CONFIG) is missing \
	    or cannot find $(1); on Debian, run "tests/install-packages build", or \
	    see "Cross-building" in Documentation/bring-up.rst))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
quiet = $(if $(V),,@printf '  %-4s %s\n' $(1) $@;)
link = $(call quiet,LD) mkdir -p $(@D); \
       $(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

CORE_SOURCES := $(wildcard kmod/core/*.c)
# These need libfdt, so they stay out of the library that every program links.
BOARD_SOURCES := $(wildcard userspace/lib/board/*.c)
LIB_SOURCES := $(CORE_SOURCES) $(filter-out $(BOARD_SOURCES), \
	       $(wildcard userspace/lib/*.c userspace/lib/*/*.c))
LIB := $(BUILD)/libpufkey.a

.PHONY: all module modules_install clean
all:

# With -MT, the dependencies hold whether BUILD is relative or absolute.
$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(call quiet,CC) $(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP \
		-MT '$$(BUILD)/obj/$*.o' -c -o $@ $<

$(LIB): $(call objects,$(LIB_SOURCES))
	$(call quiet,AR) $(RM) $@; $(AR) rcs $@ $^

module:
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

modules_install: $(filter module,$(MAKECMDGOALS))
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules_install

clean:
	$(RM) -r $(BUILD) pufkey.ko pufkey.o pufkey.mod* Module.symvers \
		modules.order .*.cmd .module-common.o
	find kmod tests \( -name '*.o' -o -name '.*.cmd' -o -name '*.ko' \
		-o -name '*.mod' -o -name '*.mod.c' \) -delete

.SECONDARY:
.DELETE_ON_ERROR:

# The least that the core's own tests need, for builds with other compilers.
CORE_OBJECTS := $(call objects,$(CORE_SOURCES) $(wildcard userspace/lib/quantize/*.c) \
		$(addprefix userspace/lib/,error.c hash.c helper_write.c))
CORE_TEST_SUPPORT := $(call objects,$(wildcard tests/unit/core_*.c))

include $(sort $(wildcard userspace/*.mk userspace/*/*.mk tests/*.mk tests/*/*.mk))
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
