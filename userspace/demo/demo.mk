# SPDX-License-Identifier: GPL-2.0

# READS names dumps of one chip, or their directory, in place of a simulation.
.PHONY: demo
demo:
	@userspace/qemu/cache check
	@userspace/setup/install-packages demo
	@$(MAKE) --no-print-directory $(JOBS) $(BUILD)/pufkey $(BUILD)/pufkey-sim
	@BUILD=$(abspath $(BUILD)) userspace/demo/run $(READS)
