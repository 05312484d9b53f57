#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0

load common

@test "the simulator repeats a read for the same seeds, and only then" {
	sim sram --chip 3 --read 4 >first
	sim sram --chip 3 --read 4 | cmp - first
	sim sram --chip 3 --read 5 >second
	run -1 cmp -s first second
}
