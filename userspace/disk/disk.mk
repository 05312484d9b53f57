# SPDX-License-Identifier: GPL-2.0

# Token plugins came with cryptsetup 2.4.
WITH_DISK ?= $(shell $(PKG_CONFIG) --atleast-version=2.4 libcryptsetup 2>/dev/null && echo 1)
# libcryptsetup looks for plugins only beside itself.
TOKENDIR ?= $(if $(filter /usr,$(PREFIX)),/usr$(patsubst /usr%,%,$(shell \
	    $(PKG_CONFIG) --variable=libdir libcryptsetup 2>/dev/null)),$(LIBDIR))/cryptsetup
LOCAL_TOP = $(INITRAMFSDIR)/scripts/local-top
CRYPTSETUP_DROP_INS = $(SYSTEMDDIR)/systemd-cryptsetup@.service.d

PLUGIN := libcryptsetup-token-pufkey.so
PLUGIN_OBJECTS := $(call objects,$(addprefix userspace/disk/,plugin.c module.c token.c) \
		  userspace/io/keyring.c)
DISK_PROGRAMS := $(BUILD)/pufkey-disk $(BUILD)/$(PLUGIN)

$(PLUGIN_OBJECTS): ALL_CFLAGS += -fPIC
$(DISK_PROGRAMS): LIBS += $(call libraries,libcryptsetup)

$(BUILD)/pufkey-disk: $(call objects,$(filter-out %/plugin.c,$(wildcard userspace/disk/*.c))) $(LIB)
	$(link)

$(BUILD)/$(PLUGIN): $(PLUGIN_OBJECTS) $(call objects,userspace/lib/base/error.c) \
		    userspace/disk/plugin.map
	$(call quiet,LD) $(CC) $(ALL_CFLAGS) $(LDFLAGS) -shared -Wl,-z,defs,--gc-sections \
		-Wl,--version-script=$(filter %.map,$^) -o $@ $(filter %.o,$^) $(LIBS)

.PHONY: disk install-disk uninstall-disk
disk: $(DISK_PROGRAMS)
all: $(if $(filter 1,$(WITH_DISK)),disk)
install: $(if $(filter 1,$(WITH_DISK)),install-disk)
uninstall: uninstall-disk

install-disk: disk
	install -Dm 755 -t '$(DESTDIR)$(BINDIR)' $(BUILD)/pufkey-disk
	install -Dm 644 -t '$(DESTDIR)$(TOKENDIR)' $(BUILD)/$(PLUGIN)
	install -Dm 644 userspace/boot/completion.bash '$(DESTDIR)$(COMPLETIONDIR)/pufkey-disk'
	$(call install-boot-file,755,pufkey-image,$(BINDIR)/pufkey-image)
	$(foreach name,root tokens,\
		$(call install-boot-file,755,initramfs-$(name),$(LOCAL_TOP)/pufkey-$(name)))
	$(call install-boot-file,755,renew,$(SCRIPTDIR)/renew)
	$(call install-boot-file,644,pufkey-renew.service,$(SYSTEMDDIR)/pufkey-renew.service)
	$(call install-boot-file,644,cryptsetup-renew.conf,$(CRYPTSETUP_DROP_INS)/pufkey.conf)

uninstall-disk:
	$(RM) $(foreach name,disk image,'$(DESTDIR)$(BINDIR)/pufkey-$(name)') \
		$(foreach name,root tokens,'$(DESTDIR)$(LOCAL_TOP)/pufkey-$(name)') \
		'$(DESTDIR)$(TOKENDIR)/$(PLUGIN)' '$(DESTDIR)$(COMPLETIONDIR)/pufkey-disk' \
		'$(DESTDIR)$(SCRIPTDIR)/renew' '$(DESTDIR)$(SYSTEMDDIR)/pufkey-renew.service' \
		'$(DESTDIR)$(CRYPTSETUP_DROP_INS)/pufkey.conf'
	@rmdir '$(DESTDIR)$(CRYPTSETUP_DROP_INS)' 2>/dev/null || :
