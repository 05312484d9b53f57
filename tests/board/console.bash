# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The serial console of an emulated board, used as a person at a terminal would.
# One board runs at a time. All that it prints goes to the file $console, so
# that these functions also work in the subshell of a check.

# A board that is still on after this long has hung.
BOARD_SECONDS=${GUEST_SECONDS:-900}
UBOOT_PROMPT=$'\n=> +$'
SHELL_PROMPT=$'\n\\[[0-9]+\\]# $'

# console_open LOG QEMU-ARGUMENT...
console_open() {
	console=$1
	shift
	mkfifo keyboard
	exec {keyboard}<>keyboard
	rm keyboard
	: >"$console"
	timeout "$BOARD_SECONDS" qemu-system-arm "$@" -nic none -display none \
		-monitor none -no-reboot <&"$keyboard" >>"$console" 2>qemu.log &
	qemu=$!
}

power_off() {
	[[ ${qemu:-} ]] || return 0
	kill "$qemu" 2>/dev/null
	wait "$qemu"
	exec {keyboard}>&-
	qemu=
}

# await PATTERN [BYTES]: until the end of the log matches, once it has grown
# beyond BYTES. Looking only at the end keeps a dump of a megabyte cheap.
await() {
	local LC_ALL=C seen=${2:-0} bytes

	while bytes=$(stat -c %s "$console"); do
		if ((bytes > seen)); then
			[[ ! $(tail -c 200 "$console" | tr -d '\0') =~ $1 ]] || return 0
			seen=$bytes
		elif ! kill -0 "$qemu" 2>/dev/null; then
			break
		fi
		sleep 0.2
	done
	tail -n 30 "$console" qemu.log >&2
	echo "the board stopped before it printed: $1" >&2
	return 1
}

# enter LINE PROMPT: types the line, and prints what comes before the prompt.
enter() {
	local start

	start=$(stat -c %s "$console")
	printf '%s\r' "$1" >&"$keyboard"
	await "$2" "$start" || return
	tail -c "+$((start + 1))" "$console" | tr -d '\r\0' | sed '1d;$d'
}

# If the key comes too late, U-Boot finds nothing to boot and prompts anyway.
stop_autoboot() {
	await "Hit any key to stop autoboot|$UBOOT_PROMPT" &&
		printf ' ' >&"$keyboard" && await "$UBOOT_PROMPT"
}

# at_uboot COMMAND: fails if the command does.
at_uboot() {
	enter "$1" "$UBOOT_PROMPT" && [[ $(enter 'echo $?' "$UBOOT_PROMPT") == 0 ]]
}

# In Linux the prompt holds the exit status.
last_command_succeeded() {
	[[ $(tail -n 1 "$console") == '[0]# ' ]]
}

# at_shell COMMAND: fails if the command does.
at_shell() {
	enter "$1" "$SHELL_PROMPT" && last_command_succeeded
}
