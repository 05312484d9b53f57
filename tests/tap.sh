# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# TAP for suites that are plain scripts.

# check DESCRIPTION COMMAND...: shows the command's output only if it fails.
check() {
	local description=$1 output

	shift
	if output=$("$@" 2>&1); then
		echo "ok - $description"
	else
		echo "not ok - $description"
		tail -n 60 <<<"$output" | sed 's/^/# /'
	fi
}

# skip DESCRIPTION REASON
skip() {
	echo "ok - $1 # SKIP $2"
}
