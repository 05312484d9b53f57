# SPDX-License-Identifier: GPL-2.0

BENCHMARKS += tests/bench/dumps
