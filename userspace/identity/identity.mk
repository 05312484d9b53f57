# SPDX-License-Identifier: GPL-2.0

# "pufkey identity" needs only libcrypto. The two services are optional.
WITH_IDENTITY ?= $(shell $(PKG_CONFIG) --exists p11-kit-1 libsystemd 2>/dev/null && echo 1)

identity-objects = $(call objects,$(patsubst %,userspace/identity/%.c,$(1)))
IDENTITY_SERVICES := $(BUILD)/identity/token $(BUILD)/identity/credential
IDENTITY_UNITS := $(notdir $(wildcard userspace/identity/pufkey-*))
P11_CPPFLAGS = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags p11-kit-1))

$(BUILD)/pufkey: $(call identity-objects,keys seed)

$(call identity-objects,server token objects): ALL_CPPFLAGS += $(P11_CPPFLAGS)
$(BUILD)/identity/token: LIBS = $(call libraries,libcrypto p11-kit-1)
$(BUILD)/identity/token: $(call identity-objects,server token objects chain signer keys) $(LIB)
	$(link)

$(BUILD)/identity/credential: LIBS = $(call libraries,libcrypto libsystemd)
$(BUILD)/identity/credential: $(call identity-objects,credential keys seed) $(LIB)
	$(link)

.PHONY: identity-services install-identity uninstall-identity
identity-services: $(IDENTITY_SERVICES)
all: $(if $(filter 1,$(WITH_IDENTITY)),identity-services)
install: $(if $(filter 1,$(WITH_IDENTITY)),install-identity)
uninstall: uninstall-identity

install-identity: $(IDENTITY_SERVICES)
	install -Dm 755 -t '$(DESTDIR)$(SCRIPTDIR)' $^
	install -Dm 644 -t '$(DESTDIR)$(SYSTEMDDIR)' $(IDENTITY_UNITS:%=userspace/identity/%)
	@sed -i -e 's|/usr/lib/pufkey/|$(SCRIPTDIR)/|; s| /etc/pufkey/| $(SYSCONFDIR)/pufkey/|' \
		$(IDENTITY_UNITS:%='$(DESTDIR)$(SYSTEMDDIR)/%')

uninstall-identity:
	$(RM) $(IDENTITY_UNITS:%='$(DESTDIR)$(SYSTEMDDIR)/%') \
		$(IDENTITY_SERVICES:$(BUILD)/identity/%='$(DESTDIR)$(SCRIPTDIR)/%')
