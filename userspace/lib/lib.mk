# SPDX-License-Identifier: GPL-2.0

SYMBOLS := userspace/lib/libpufkey.map

all: $(BUILD)/libpufkey.so

$(call objects,$(LIB_SOURCES)): ALL_CFLAGS += -fPIC -fno-semantic-interposition \
	-ffunction-sections

$(BUILD)/$(SONAME): $(call objects,$(LIB_SOURCES)) $(SYMBOLS)
	$(call quiet,LD) $(CC) $(ALL_CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) \
		-Wl,--version-script=$(SYMBOLS),--gc-sections -o $@ $(filter %.o,$^) $(LIBS)

$(BUILD)/libpufkey.so: $(BUILD)/$(SONAME)
	@ln -sf $(SONAME) $@
