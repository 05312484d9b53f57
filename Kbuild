# SPDX-License-Identifier: GPL-2.0
# Outside a kernel's tree this builds a module. PUFKEY_EXAMPLE=1 adds the example
# source. PUFKEY_TESTS=1 builds the tests' own modules instead, of which the
# KUnit one has its own copy of the core.

ifdef KBUILD_EXTMOD
CONFIG_PUFKEY := m
endif

# Before Linux 6.10, a directory of the kernel's is named from the top of its tree.
here := $(patsubst %/Kbuild,%,$(firstword $(wildcard $(src)/Kbuild $(srctree)/$(src)/Kbuild)))
objects-in = $(sort $(patsubst $(here)/%.c,%.o,$(wildcard $(here)/$(1)/*.c)))

subdir-ccflags-y := -I$(here)/include
ifneq ($(filter -std=gnu89,$(KBUILD_CFLAGS)),)
subdir-ccflags-y += -std=gnu11
endif

ifdef PUFKEY_TESTS
obj-m := pufkey_kunit.o tests/vm/modules/pufkey_gate.o
pufkey_kunit-y := $(call objects-in,tests/kunit) $(call objects-in,kmod/core) \
		  kmod/hash.o kmod/key_request.o kmod/seal.o
else
obj-$(CONFIG_PUFKEY) := pufkey.o $(if $(PUFKEY_EXAMPLE),kmod/example/pufkey_example.o)
pufkey-y := $(call objects-in,kmod) $(call objects-in,kmod/core)
pufkey-$(CONFIG_TRUSTED_KEYS_PUFKEY) += kmod/trusted/seal.o
endif

# The x86 backends need no flags: their functions carry target attributes.
ifdef CONFIG_ARM64
CFLAGS_REMOVE_kmod/core/backend_neon.o := -mgeneral-regs-only
CFLAGS_kmod/core/backend_neon.o := -ffreestanding \
	-isystem $(shell $(CC) -print-file-name=include)
endif
ifdef CONFIG_ARM
CFLAGS_kmod/core/backend_neon.o := -march=armv7-a -mfloat-abi=softfp -mfpu=neon \
	-ffreestanding -isystem $(shell $(CC) -print-file-name=include)
endif
