#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# The pages' make commands, in a copy of the source in which nothing is built yet.

load ../cli/common
load follow

setup_file() {
	mkdir "$BATS_FILE_TMPDIR/pufkey"
	tar -C "$TOP" --exclude=./build --exclude=./.git -c . | tar -C "$BATS_FILE_TMPDIR/pufkey" -x
}

setup() {
	unset BUILD TESTED MAKEFLAGS MAKELEVEL MFLAGS WITH_LINT SUITES
	cd "$BATS_FILE_TMPDIR/pufkey" || return
}

# Ctrl-A and X end QEMU.
teardown() {
	[[ ! ${board:-} ]] || printf '\001x' >&"$keyboard"
}

# await TEXT: until the board has printed that, for at most half an hour.
await() {
	for _ in {1..1800}; do
		! grep -qaF "$1" console || return 0
		kill -0 "$board" || break
		sleep 1
	done
	tail -n 40 console
	return 1
}

@test "the README names only targets that are run here, and the one that CI runs" {
	[[ $(awk '/^    make / { print $2 }' README.md | xargs) == 'demo product check test html' ]]
	grep '^make .*test ' .ci/run
}

@test "the pages' commands build the tool" {
	follow README.md build
	build/pufkey --version
	run -0 follow Documentation/try-a-board.rst build
	[[ $output != *' CC '* ]]
}

@test "make demo" {
	run -0 follow README.md try demo
	says 'The chip got its data back, and the other chip got nothing.'
}

@test "make html" {
	follow README.md develop html
	grep -q 'Try a board in an hour' build/html/index.html
}

# bats test_tags=slow
@test "make check" {
	# That directory has a "bats" which only bats itself may call.
	PATH=${PATH//"$BATS_LIBEXEC":/} run -0 follow README.md develop check
	[[ ${lines[-1]} =~ ^[1-9][0-9]*\ passed,\ 0\ failed ]]
}

# bats test_tags=slow
@test "make product" {
	mkfifo keyboard
	exec {keyboard}<>keyboard
	follow README.md try product <&"$keyboard" &>console 3>&- &
	board=$!
	await 'cuts the power'
	printf '%s\r' 'pufkey status && df /data; echo status=$?.' >&"$keyboard"
	await status=0.
	grep -a '^/dev/mapper/data .* /data' console
}
