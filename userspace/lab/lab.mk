# SPDX-License-Identifier: GPL-2.0

MPICC ?= mpicc

# A program takes the archive, and one of the two cluster files.
LAB_MAINS := $(addprefix userspace/lab/,main.c cluster_local.c cluster_mpi.c)
LAB_SOURCES := $(filter-out $(LAB_MAINS),$(wildcard userspace/lab/*.c userspace/lab/*/*.c))
LAB_LIB := $(BUILD)/libpufkey-lab.a
LAB_LIBS = -fopenmp $(call libraries,gsl)

$(call objects,userspace/lab/parallel.c): ALL_CFLAGS += -fopenmp
$(call objects,userspace/lab/cluster_mpi.c): CC = $(MPICC)

$(LAB_LIB): $(call objects,$(LAB_SOURCES))
	$(call quiet,AR) $(RM) $@; $(AR) rcs $@ $^

$(BUILD)/pufkey-lab $(BUILD)/pufkey-lab-mpi: LIBS += $(LAB_LIBS)
$(BUILD)/pufkey-lab: $(call objects,userspace/lab/main.c userspace/lab/cluster_local.c) \
		     $(LAB_LIB) $(LIB)
	$(link)

$(BUILD)/pufkey-lab-mpi: private CC = $(MPICC)
$(BUILD)/pufkey-lab-mpi: $(call objects,userspace/lab/main.c userspace/lab/cluster_mpi.c) \
			 $(LAB_LIB) $(LIB)
	$(link)

.PHONY: lab-mpi
lab-mpi: $(BUILD)/pufkey-lab-mpi
all: $(if $(filter 1,$(WITH_LAB)),$(BUILD)/pufkey-lab)
