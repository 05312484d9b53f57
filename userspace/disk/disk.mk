# SPDX-License-Identifier: GPL-2.0

# Token plugins came with cryptsetup 2.4.
WITH_DISK ?= $(shell $(PKG_CONFIG) --atleast-version=2.4 libcryptsetup 2>/dev/null && echo 1)
# libcryptsetup looks for plugins only beside itself.
TOKENDIR ?= $(if $(filter /usr,$(PREFIX)),/usr$(patsubst /usr%,%,$(shell \
	    $(PKG_CONFIG) --variable=libdir libcryptsetup 2>/dev/null)),$(LIBDIR))/cryptsetup
LOCAL_TOP = $(INITRAMFSDIR)/scripts/local-top
CRYPTSETUP_DROP_INS = $(SYSTEMDDIR)/systemd-cryptsetup@.service.d
DATADIR ?= $(PREFIX)/share/pufkey
INITDIR ?= $(SYSCONFDIR)/init.d
INITNAME ?= S15pufkey-volumes

PLUGIN := libcryptsetup-token-pufkey.so
PLUGIN_OBJECTS := $(call objects,$(addprefix userspace/disk/,plugin.c module.c token.c) \
		  userspace/io/keyring.c)
DISK_PROGRAMS := $(BUILD)/pufkey-disk $(BUILD)/$(PLUGIN)

# Only "boot" enrolls from a read, and so needs the dump readers and the assessment.
BOOT_SOURCES := $(addprefix userspace/disk/,cmd_boot.c first_boot.c enroller.c recovery.c root_slot.c)
DISK_SOURCES := $(filter-out $(BOOT_SOURCES) %/no_boot.c %/plugin.c,$(wildcard userspace/disk/*.c))
SMALL_DISK := $(BUILD)/small/pufkey-disk
SMALL_LIB_SOURCES := $(CORE_SOURCES) $(addprefix userspace/lib/base/,error.c hash.c memory.c) \
		     $(addprefix userspace/io/,arguments.c file.c help.c keyring.c program.c)

$(PLUGIN_OBJECTS): ALL_CFLAGS += -fPIC
$(DISK_PROGRAMS) $(SMALL_DISK): LIBS += $(call libraries,libcryptsetup) -lrt

$(BUILD)/pufkey-disk: $(call objects,$(DISK_SOURCES) $(BOOT_SOURCES)) $(LIB)
	$(link)

# It names what it takes of the library, so that no more can creep in.
$(SMALL_DISK): LIBS += -Wl,--gc-sections
$(SMALL_DISK): $(call objects,$(DISK_SOURCES) userspace/disk/no_boot.c $(SMALL_LIB_SOURCES))
	$(link)

$(BUILD)/blank.img:
	$(call quiet,GEN) mkdir -p $(@D); \
		{ echo 'pufkey blank volume 1'; head -c 4074 /dev/zero; } >$@

$(BUILD)/$(PLUGIN): $(PLUGIN_OBJECTS) $(call objects,userspace/lib/base/error.c) \
		    userspace/disk/plugin.map
	$(call quiet,LD) $(CC) $(ALL_CFLAGS) $(LDFLAGS) -shared -Wl,-z,defs,--gc-sections \
		-Wl,--version-script=$(filter %.map,$^) -o $@ $(filter %.o,$^) $(LIBS)

.PHONY: disk install-disk uninstall-disk volume install-volume install-volume-files \
	install-volume-systemd install-volume-sysv
disk: $(DISK_PROGRAMS) $(BUILD)/blank.img
volume: $(SMALL_DISK) $(BUILD)/blank.img
all: $(if $(filter 1,$(WITH_DISK)),disk)
install: $(if $(filter 1,$(WITH_DISK)),install-disk)
uninstall: uninstall-disk

install-volume: volume install-volume-files
	install -Dm 755 -t '$(DESTDIR)$(BINDIR)' $(SMALL_DISK)

install-volume-files: $(BUILD)/blank.img
	install -Dm 644 -t '$(DESTDIR)$(DATADIR)' $<
	$(call install-boot-file,755,volume,$(SCRIPTDIR)/volume)

install-volume-systemd:
	$(call install-boot-file,644,pufkey-volume@.service,$(SYSTEMDDIR)/pufkey-volume@.service)

install-volume-sysv:
	$(call install-boot-file,755,volumes.init,$(INITDIR)/$(INITNAME))

install-disk: disk install-volume-files install-volume-systemd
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
		'$(DESTDIR)$(SCRIPTDIR)/volume' '$(DESTDIR)$(SYSTEMDDIR)/pufkey-volume@.service' \
		'$(DESTDIR)$(DATADIR)/blank.img' '$(DESTDIR)$(INITDIR)/$(INITNAME)' \
		'$(DESTDIR)$(CRYPTSETUP_DROP_INS)/pufkey.conf'
	@rmdir '$(DESTDIR)$(CRYPTSETUP_DROP_INS)' '$(DESTDIR)$(DATADIR)' 2>/dev/null || :
