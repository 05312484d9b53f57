# SPDX-License-Identifier: GPL-2.0

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
SCRIPTDIR ?= $(PREFIX)/lib/pufkey
SYSCONFDIR ?= $(if $(filter /usr,$(PREFIX)),,$(PREFIX))/etc
SYSTEMDDIR ?= $(PREFIX)/lib/systemd/system
COMPLETIONDIR ?= $(PREFIX)/share/bash-completion/completions
INITRAMFSDIR ?= $(PREFIX)/share/initramfs-tools
DRACUTDIR ?= $(PREFIX)/lib/dracut/modules.d
DKMSDIR ?= /usr/src/pufkey-$(VERSION)
RST2MAN ?= $(shell command -v rst2man rst2man.py)

SCRIPTS := load luks-key keyscript partitions
UNITS := pufkey.service pufkey-margin.service pufkey-luks.socket pufkey-luks@.service
MAN_PAGES := $(patsubst Documentation/%.rst,$(BUILD)/%,$(wildcard Documentation/man/*.rst))

$(BUILD)/man/%: Documentation/man/%.rst
	@mkdir -p $(@D)
	$(call quiet,MAN) $(or $(RST2MAN),rst2man) --halt=warning $< $@

# install-boot-file MODE,NAME,PATH: unless a pattern in LEFT_OUT matches NAME.
LEFT_OUT :=
install-boot-file = $(if $(filter $(LEFT_OUT),$(2)),,$(copy-boot-file))

# The sources name the paths of Debian's package.
define copy-boot-file
install -Dm $(1) userspace/boot/$(2) '$(DESTDIR)$(3)'
@sed -i -e 's|/usr/lib/pufkey/|$(SCRIPTDIR)/|g' \
	-e 's|=/usr/bin/pufkey |=$(BINDIR)/pufkey |' \
	-e 's|"/lib/systemd/system/|"$(SYSTEMDDIR)/|' \
	-e 's| /etc/modprobe.d/| $(SYSCONFDIR)/modprobe.d/|' '$(DESTDIR)$(3)'

endef

.PHONY: man install install-tool install-lab install-man install-boot install-dkms \
	install-in-kernel install-library uninstall
man: $(MAN_PAGES)

install: install-tool install-library install-man install-boot
install: $(if $(filter 1,$(WITH_LAB)),install-lab)

install-library: $(BUILD)/$(SONAME)
	install -Dm 644 -t '$(DESTDIR)$(LIBDIR)' $<
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libpufkey.so'
	install -Dm 644 -t '$(DESTDIR)$(INCLUDEDIR)' include/libpufkey.h
	install -Dm 644 userspace/lib/libpufkey.pc.in '$(DESTDIR)$(LIBDIR)/pkgconfig/libpufkey.pc'
	@sed -i -e 's|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|; s|@VERSION@|$(VERSION)|' \
		'$(DESTDIR)$(LIBDIR)/pkgconfig/libpufkey.pc'

install-tool: $(BUILD)/pufkey
install-lab: $(BUILD)/pufkey-lab
install-tool install-lab:
	install -Dm 755 -t '$(DESTDIR)$(BINDIR)' $<
	install -Dm 644 userspace/boot/completion.bash \
		'$(DESTDIR)$(COMPLETIONDIR)/$(<F)'

ifneq ($(RST2MAN),)
install-man: man
	for page in $(MAN_PAGES); do \
		install -Dm 644 -t '$(DESTDIR)$(MANDIR)'/man$${page##*.} $$page || exit; \
	done
else
install-man:
	@echo 'Leaving out the man pages: they need rst2man, from python3-docutils.' >&2
endif

install-boot:
	$(foreach name,$(SCRIPTS),\
		$(call install-boot-file,755,$(name),$(SCRIPTDIR)/$(name)))
	$(foreach name,$(UNITS),\
		$(call install-boot-file,644,$(name),$(SYSTEMDDIR)/$(name)))
	$(call install-boot-file,755,initramfs-hook,$(INITRAMFSDIR)/hooks/pufkey)
	$(call install-boot-file,755,initramfs-premount,$(INITRAMFSDIR)/scripts/init-premount/pufkey)
	$(call install-boot-file,755,dracut-module-setup.sh,$(DRACUTDIR)/90pufkey/module-setup.sh)
	test -e '$(DESTDIR)$(SYSCONFDIR)/modprobe.d/pufkey.conf' || \
		install -Dm 644 userspace/boot/modprobe.conf \
			'$(DESTDIR)$(SYSCONFDIR)/modprobe.d/pufkey.conf'

INSTALLED = $(foreach name,pufkey pufkey-lab,$(BINDIR)/$(name) $(COMPLETIONDIR)/$(name)) \
	$(addprefix $(LIBDIR)/,$(SONAME) libpufkey.so pkgconfig/libpufkey.pc) \
	$(INCLUDEDIR)/libpufkey.h $(addprefix $(SYSTEMDDIR)/,$(UNITS)) \
	$(foreach page,$(notdir $(MAN_PAGES)),$(MANDIR)/man$(subst .,,$(suffix $(page)))/$(page)) \
	$(addprefix $(SCRIPTDIR)/,$(SCRIPTS)) $(DRACUTDIR)/90pufkey/module-setup.sh \
	$(addprefix $(INITRAMFSDIR)/,hooks/pufkey scripts/init-premount/pufkey)

# It leaves the helper file, changed options, and whatever DKMS has been given.
uninstall:
	$(RM) $(foreach file,$(INSTALLED),'$(DESTDIR)$(file)')
	! cmp -s userspace/boot/modprobe.conf '$(DESTDIR)$(SYSCONFDIR)/modprobe.d/pufkey.conf' || \
		$(RM) '$(DESTDIR)$(SYSCONFDIR)/modprobe.d/pufkey.conf'
	@rmdir '$(DESTDIR)$(SCRIPTDIR)' '$(DESTDIR)$(DRACUTDIR)/90pufkey' 2>/dev/null || :

# install-sources DIRECTORY,FILES: the module's sources and FILES, where they differ.
# Kbuild compiles whatever it finds, so those that only an older release had must go.
list-sources = find include kmod -name '*.[ch]' ! -name '*.mod.c'
install-sources = for file in Kbuild $(2) $$($(list-sources)); do \
	install -CDm 644 $$file '$(1)'/$$file || exit; done; \
	for file in $$(cd '$(1)' && $(list-sources)); do \
	test -e $$file || $(RM) '$(1)'/$$file || exit; done

install-dkms:
	$(call install-sources,$(DESTDIR)$(DKMSDIR),dkms.conf)

install-in-kernel:
	@userspace/setup/patch-kernel check '$(KDIR)'
	$(call install-sources,$(KDIR)/drivers/misc/pufkey,Kconfig)
	userspace/setup/patch-kernel apply '$(KDIR)'
