# SPDX-License-Identifier: GPL-2.0

NEEDS_disk = $(TOOLS) $(DISK_PROGRAMS)
SANITIZED_disk = $(addprefix $(BUILD)/,pufkey pufkey-disk pufkey-check-release)

NEEDS_disk += $(BUILD)/mock_kernel.so $(SMALL_DISK) $(BUILD)/blank.img

$(BUILD)/mock_kernel.so: tests/disk/mock_kernel.c
	$(call quiet,CC) mkdir -p $(@D); $(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -U_FORTIFY_SOURCE \
		$(LDFLAGS) -shared -fPIC -o $@ $< -ldl $(call libraries,libcryptsetup)
