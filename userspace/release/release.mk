# SPDX-License-Identifier: GPL-2.0

CHECK_RELEASE := $(BUILD)/pufkey-check-release

all: $(CHECK_RELEASE)
$(CHECK_RELEASE): LIBS += -lfdt
$(CHECK_RELEASE): $(call objects,$(wildcard userspace/release/*.c) \
		  $(addprefix userspace/board/,tree.c regions.c)) $(LIB)
	$(link)

.PHONY: install-check-release uninstall-check-release
install: install-check-release
uninstall: uninstall-check-release

install-check-release: $(CHECK_RELEASE)
	install -Dm 755 -t '$(DESTDIR)$(BINDIR)' $<

uninstall-check-release:
	$(RM) '$(DESTDIR)$(BINDIR)/pufkey-check-release'
