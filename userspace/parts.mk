# SPDX-License-Identifier: GPL-2.0
# What a build system calls, to put chosen parts into a device's root:
#
#   make PARTS='volume tool sysvinit' DESTDIR=... PREFIX=/usr parts install-parts
#
# Documentation/build-systems.rst describes the parts.

ALL_PARTS := volume tool library boot disk identity systemd sysvinit

with = $(if $(filter $(1),$(PARTS)),$(2))
without = $(if $(filter $(1),$(PARTS)),,$(2))
part-needs = $(if $(filter $(1),$(PARTS)),$(foreach other,$(filter-out $(PARTS),$(2)), \
	     $(error the part "$(1)" needs the part "$(other)"; choose that too)))

ifneq ($(filter parts install-parts,$(MAKECMDGOALS)),)
$(if $(strip $(PARTS)),,$(error set PARTS to some of: $(ALL_PARTS)))
$(foreach part,$(filter-out $(ALL_PARTS),$(PARTS)), \
	$(error there is no part "$(part)"; choose among: $(ALL_PARTS)))
$(call part-needs,disk,volume boot)
$(call part-needs,identity,boot systemd)
endif

.PHONY: parts install-parts
# The pufkey-disk of "disk" takes the place of the small one.
parts: $(call with,volume,$(BUILD)/blank.img $(call without,disk,volume))
parts: $(call with,tool,$(BUILD)/pufkey)
parts: $(call with,library,$(BUILD)/$(SONAME))
parts: $(call with,disk,disk)
parts: $(call with,identity,identity-services)

install-parts: $(call with,volume,$(call without,disk,install-volume) \
		 $(call with,systemd,install-volume-systemd) \
		 $(call with,sysvinit,install-volume-sysv))
install-parts: $(addprefix install-,$(filter tool library boot disk identity,$(PARTS)))

# The first line is what only Debian's initramfs and dracut use.
install-parts: LEFT_OUT = keyscript initramfs-% dracut-% pufkey-image \
			  $(call without,systemd,%.service %.socket cryptsetup-renew.conf) \
			  $(call without,tool,pufkey-margin.service)
