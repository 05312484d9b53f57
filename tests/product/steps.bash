# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The steps of Documentation/product.rst, which every scenario shares.

# shellcheck source=tests/product/board.bash
. "${top:?}/tests/product/board.bash"

FLEET=${PUFKEY_DATA:-}/fleet/microbit
SECRET='nobody else may read this'

# guide NAME [PAGE]
guide() {
	"$top/tests/manual/commands" "${2:-Documentation/product.rst}" "$1"
}

# on_workstation NAME
on_workstation() {
	local commands

	commands=$(guide "$1") && cd "${work:?}" &&
		pufkey=$top bash -exc "${commands//\$pufkey\/build/$BUILD}"
}

# emulated NAME TEXT: the commands end in QEMU, which must print that text.
emulated() {
	console=$work/$1.log
	mkfifo "$work/$1.keyboard"
	exec {keyboard}<>"$work/$1.keyboard"
	on_workstation "$1" <&"$keyboard" &>"$console" &
	qemu=$!
	await_text "$2|$RESTART"
	printf '\001x' >&"$keyboard"
	wait $qemu
	cat "$console"
	grep -qa "$2" "$console"
}

# on_board NAME [PAGE]
on_board() {
	local commands line

	commands=$(guide "$@") || return
	while read -r line; do
		if [[ $line == reboot ]]; then
			echo reboot >&"$keyboard" && await_text 'Restarting system'
		else
			at_shell "$line"
		fi || return
	done <<<"$commands"
}

# sram BOARD READ: the bank's power-up state. Boards 1 to 5 are dumped for the
# policy, and 9 to 11 are shipped.
sram() {
	echo "$work/reads/$1.$2"
}

gather_reads() {
	local board read recorded=("$FLEET"/*/)

	mkdir "$work/reads"
	for board in {1..5} {9..11}; do
		for read in {1..5}; do
			if [[ -d $FLEET ]]; then
				cat "${recorded[board - 1]}$read"
			else
				pufkey-sim sram --chip "$board" --read "$read" --bytes 32768
			fi >"$(sram "$board" "$read")" || return
		done
	done
}

# In the form of U-Boot's md.l, which tests/board has from the real one.
write_dumps() {
	local board read

	for board in {1..5}; do
		mkdir -p "$work/dumps/$board"
		for read in {1..5}; do
			od -An -v -tx4 "$(sram "$board" "$read")" | awk -v bank=$((0x44000)) '
				{ printf "%08x:%s  ................\n", bank + 16 * (NR - 1), $0 }' \
				>"$work/dumps/$board/$read.log" || return
		done
	done
}

# assemble RELEASE KEYS: one that the guide does not make.
assemble() {
	"$top/userspace/product/assemble" "$1" "$work/design" "$2" "$work/application" "release-$1"
}

copy_card() {
	cp --sparse=always "$@"
}

# boot NAME CARD BOARD READ [QEMU-ARGUMENT...]
boot() {
	power_on "$1.log" "$2" "$(sram "$3" "$4")" "${@:5}"
	require "$1: the application starts" comes_up
}

# The watchdogs are fed only after that.
is_marked_good() {
	at_shell 'timeout 100 sh -c "until pidof watchdog; do sleep 1; done"' &&
		at_shell 'cat /run/updates.log' | grep 'marked slot .* as good'
}

identity() {
	at_shell 'cat /sys/kernel/pufkey/id && pufkey identity tls'
}

# save_identity FILE
save_identity() {
	identity >"$1" && grep -xE '[0-9a-f]{32}' "$1" && grep 'BEGIN PUBLIC KEY' "$1"
}

# has_identity FILE
has_identity() {
	identity | diff "$1" -
}

data_is_mounted() {
	at_shell "grep '^/dev/mapper/data /data ext4 rw' /proc/mounts"
}

save_secret() {
	data_is_mounted && at_shell "echo $SECRET >/data/secret && sync"
}

has_secret() {
	at_shell 'cat /data/secret' | grep -x "$SECRET"
}

data_is_empty() {
	data_is_mounted && [[ $(at_shell 'ls -A /data') == lost+found ]]
}

# Leaves board 9's card and identity in $work, with a secret in /data, and a
# record of what its first boot wrote.
ship_board() {
	[[ ! -e $work/shipped.img ]] || return 0
	copy_card "$work/release-1/card.img" first.img
	writes=$work/first-boot.writes boot "first boot" first.img 9 1 \
		-trace sdcard_write_block -trace serial_write -D "$work/first-boot.trace"
	require "it has an ID and a public key" save_identity "$work/identity"
	cp "$work/first-boot.writes" "$work/first-boot.record"
	require "it writes to /data" save_secret
	require "RAUC marks the slot as good" is_marked_good
	power_off
	mv first.img "$work/shipped.img"
}
