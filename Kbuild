# SPDX-License-Identifier: GPL-2.0
# PUFKEY_EXAMPLE=1 adds the example source. PUFKEY_KUNIT=1 builds the KUnit
# module instead, which has its own copy of the core.

subdir-ccflags-y := -I$(src)/include

objects-in = $(sort $(patsubst $(src)/%.c,%.o,$(wildcard $(src)/$(1)/*.c)))

ifdef PUFKEY_KUNIT
obj-m := pufkey_kunit.o
pufkey_kunit-y := $(call objects-in,tests/kunit) $(call objects-in,kmod/core) \
		  kmod/hash.o kmod/request.o kmod/seal.o
else
obj-m := pufkey.o $(if $(PUFKEY_EXAMPLE),kmod/example/pufkey_example.o)
pufkey-y := $(call objects-in,kmod) $(call objects-in,kmod/core)
endif

# The x86 paths need no flags: their functions carry target attributes.
ifdef CONFIG_ARM64
CFLAGS_REMOVE_kmod/core/path_neon.o := -mgeneral-regs-only
CFLAGS_kmod/core/path_neon.o := -ffreestanding \
	-isystem $(shell $(CC) -print-file-name=include)
endif
