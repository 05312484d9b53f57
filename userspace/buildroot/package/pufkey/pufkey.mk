################################################################################
#
# pufkey
#
################################################################################

# SPDX-License-Identifier: GPL-2.0

# The source is the tree that this file lies in, so the two always match.
PUFKEY_VERSION = 0.2.0
PUFKEY_SITE = $(realpath $(BR2_EXTERNAL_PUFKEY_PATH)/../..)
PUFKEY_SITE_METHOD = local
PUFKEY_LICENSE = GPL-2.0
PUFKEY_LICENSE_FILES = LICENSE

# That tree may also hold objects for the workstation, and dumps, which are secret.
PUFKEY_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = \
	--exclude='*.o' --exclude='.*.cmd' \
	$(addprefix --include=/,Kbuild LICENSE Makefile include kmod userspace) \
	--exclude='/*'

PUFKEY_DEPENDENCIES = \
	$(if $(BR2_PACKAGE_PUFKEY_PROGRAMS),host-pkgconf json-c openssl) \
	$(if $(BR2_PACKAGE_PUFKEY_VOLUME),cryptsetup) \
	$(if $(BR2_PACKAGE_PUFKEY_TOOL),dtc) \
	$(if $(BR2_PACKAGE_PUFKEY_IDENTITY),p11-kit systemd)

PUFKEY_PARTS = \
	$(if $(BR2_PACKAGE_PUFKEY_VOLUME),volume) \
	$(if $(BR2_PACKAGE_PUFKEY_TOOL),tool) \
	$(if $(BR2_PACKAGE_PUFKEY_LIBRARY),library) \
	$(if $(BR2_PACKAGE_PUFKEY_BOOT),boot) \
	$(if $(BR2_PACKAGE_PUFKEY_DISK),disk) \
	$(if $(BR2_PACKAGE_PUFKEY_IDENTITY),identity) \
	$(if $(BR2_INIT_SYSTEMD),systemd,sysvinit)

PUFKEY_RUN_MAKE = $(TARGET_MAKE_ENV) $(MAKE) -C $(@D) $(TARGET_CONFIGURE_OPTS) \
	PREFIX=/usr TOKENDIR=/usr/lib/cryptsetup

define PUFKEY_BUILD_CMDS
	$(PUFKEY_RUN_MAKE) PARTS='$(strip $(PUFKEY_PARTS))' parts
endef

define PUFKEY_INSTALL_TARGET_CMDS
	$(PUFKEY_RUN_MAKE) PARTS='$(strip $(PUFKEY_PARTS))' DESTDIR=$(TARGET_DIR) install-parts
endef

ifeq ($(BR2_PACKAGE_PUFKEY_LIBRARY),y)
PUFKEY_INSTALL_STAGING = YES
define PUFKEY_INSTALL_STAGING_CMDS
	$(PUFKEY_RUN_MAKE) PARTS=library DESTDIR=$(STAGING_DIR) install-parts
endef
endif

ifeq ($(BR2_PACKAGE_PUFKEY_BOOT),y)
define PUFKEY_INSTALL_INIT_SYSTEMD
	$(INSTALL) -D -m 644 $(PUFKEY_PKGDIR)/70-pufkey.preset \
		$(TARGET_DIR)/usr/lib/systemd/system-preset/70-pufkey.preset
endef
endif

ifeq ($(BR2_PACKAGE_PUFKEY_VOLUME),y)
# For genimage-partitions.cfg.
PUFKEY_INSTALL_IMAGES = YES
define PUFKEY_INSTALL_IMAGES_CMDS
	$(INSTALL) -D -m 644 $(@D)/build/blank.img $(BINARIES_DIR)/pufkey-blank.img
endef

PUFKEY_LINUX_OPTIONS += \
	BLK_DEV_DM CRYPTO_XTS DM_CRYPT EFI_PARTITION FILE_LOCKING MD \
	MEMFD_CREATE POSIX_TIMERS
endif

# What the Kconfig file of a built-in pufkey would see to.
PUFKEY_LINUX_OPTIONS += \
	CRYPTO CRYPTO_AES CRYPTO_GCM CRYPTO_HMAC CRYPTO_SHA256 FW_LOADER KEYS SYSFS

define PUFKEY_LINUX_CONFIG_FIXUPS
	$(foreach option,$(PUFKEY_LINUX_OPTIONS),
		$(call KCONFIG_ENABLE_OPT,CONFIG_$(option)))
endef

ifeq ($(BR2_PACKAGE_PUFKEY_MODULE),y)
$(eval $(kernel-module))
endif
$(eval $(generic-package))
