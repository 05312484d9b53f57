# SPDX-License-Identifier: GPL-2.0
# Stands in for Buildroot, which Debian does not have, as far as our package needs.
#
#   make -f buildroot.make OUTPUT=DIRECTORY BR2_...=y... extract | build | print-NAME

BR2_EXTERNAL_PUFKEY_PATH := $(CURDIR)/userspace/buildroot
PUFKEY_PKGDIR := $(BR2_EXTERNAL_PUFKEY_PATH)/package/pufkey
TARGET_DIR := $(OUTPUT)/target
STAGING_DIR := $(OUTPUT)/staging
BINARIES_DIR := $(OUTPUT)/images
INSTALL := install
TARGET_CONFIGURE_OPTS := CC="$(CC)" CPPFLAGS="$(CPPFLAGS)" CFLAGS="$(CFLAGS)" LDFLAGS="$(LDFLAGS)"
KCONFIG_ENABLE_OPT = $(1)=y
kernel-module := BUILDS_MODULE := yes

include $(BR2_EXTERNAL_PUFKEY_PATH)/external.mk

extract:
	mkdir -p $(OUTPUT)/pufkey
	rsync -a $(PUFKEY_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS) $(PUFKEY_SITE)/ $(OUTPUT)/pufkey

# The package's commands take their directory from the name of the target.
build: $(OUTPUT)/pufkey/installed
$(OUTPUT)/pufkey/installed:
	+$(PUFKEY_BUILD_CMDS)
	+$(if $(PUFKEY_INSTALL_STAGING),$(PUFKEY_INSTALL_STAGING_CMDS))
	+$(PUFKEY_INSTALL_TARGET_CMDS)
	$(if $(BR2_INIT_SYSTEMD),$(PUFKEY_INSTALL_INIT_SYSTEMD))
	$(if $(PUFKEY_INSTALL_IMAGES),$(PUFKEY_INSTALL_IMAGES_CMDS))

print-%:
	@echo $(strip $($*))
