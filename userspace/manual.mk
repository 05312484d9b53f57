# SPDX-License-Identifier: GPL-2.0
# The manual as HTML. Its diagrams are kept beside their sources, so that a code
# host can show them. Each ends with its source's digest, which the lint suite checks.

.PHONY: html diagrams
html:
	@userspace/setup/install-packages manual
	sphinx-build -q -E -W --keep-going -D version=$(VERSION) -D release=$(VERSION) \
		-d $(BUILD)/doctrees Documentation $(BUILD)/html
	@echo 'The manual starts at $(BUILD)/html/index.html.'

diagrams:
	@userspace/setup/install-packages diagrams
	for source in Documentation/diagrams/*.dot; do \
		svg=$$(dot -Tsvg $$source) || exit; \
		printf '%s\n<!-- %s -->\n' "$$svg" "$$(sha256sum $$source)" >$${source%.dot}.svg; \
	done
