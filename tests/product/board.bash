# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# An Orange Pi PC with the product's card, for the test and the benchmark.

# shellcheck source=tests/board/console.bash
. "${top:?}/tests/board/console.bash"

# The board's clock counts instructions, so that a busy host trips no watchdog.
CLOCK=shift=3
# QEMU 7.2 lacks the H3's watchdog, through which the board restarts. So these
# messages end a boot, and the test starts the next one.
RESTART='resetting \.\.\.|Restarting system|Kernel panic|softdog: Initiating system reboot'

# The card is read and written by the sector, which io_uring makes far cheaper.
AIO=io_uring
qemu-system-arm -M none -display none -monitor stdio <<<quit &>/dev/null \
	-drive "if=none,format=raw,readonly=on,aio=$AIO,file=$top/Makefile" || AIO=threads

# power_on LOG CARD READ [QEMU-ARGUMENT...]: if $writes names a file, each write to
# the card is recorded there.
power_on() {
	local drive=format=raw,file.filename=$2

	power_off
	if [[ ${writes:-} ]]; then
		: >"$writes"
		drive=driver=blklogwrites,file.filename=$2,log.filename=$writes,log.aio=$AIO
	fi
	console_open "$1" -M orangepi-pc -icount "$CLOCK" -serial stdio \
		-drive "if=sd,cache=unsafe,$drive,file.aio=$AIO" \
		-device "loader,addr=0x44000,force-raw=on,file=$3" "${@:4}"
}

# await_text PATTERN: until it is anywhere in the log.
await_text() {
	while kill -0 "$qemu" 2>/dev/null && ! grep -aqE "$1" "$console"; do
		sleep 0.5
	done
	grep -aqE "$1" "$console"
}

restarts() {
	await_text "$RESTART"
}

comes_up() {
	await_text "$RESTART|^\[0\]# "
	cat "$console"
	last_command_succeeded
}

# partition CARD NAME: prints its first sector and its length.
partition() {
	sfdisk -q --json "$1" 2>/dev/null | jq -er --arg name "$2" \
		'.partitiontable.partitions[] | select(.name == $name) | "\(.start) \(.size)"'
}

# read_partition CARD NAME
read_partition() {
	local start sectors

	read -r start sectors < <(partition "$@") &&
		dd "if=$1" bs=1M iflag=skip_bytes,count_bytes status=none \
			"skip=$((start * 512))" "count=$((sectors * 512))"
}

# write_partition CARD NAME [OFFSET]: from standard input.
write_partition() {
	local start

	read -r start _ < <(partition "$1" "$2") &&
		dd "of=$1" bs=1M oflag=seek_bytes conv=notrunc status=none \
			"seek=$((start * 512 + ${3:-0}))"
}
