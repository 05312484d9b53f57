# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The emulated boards, with Debian's U-Boot, kernel and device trees.
# shellcheck disable=SC2016 # U-Boot expands its own variables.

# shellcheck source=userspace/qemu/machine.bash
. "$(dirname "${BASH_SOURCE[0]}")/../../userspace/qemu/machine.bash"
# shellcheck source=tests/board/console.bash
. "$qemu/../../tests/board/console.bash"

KERNEL=6.1-armhf
SET_BOOTARGS='setenv bootargs console=${console} quiet panic=-1'
BOOTZ='bootz ${kernel_addr_r} ${ramdisk_addr_r}:${filesize} ${fdt_addr_r}'

# use_board NAME: $bank and $bank_bytes are the SRAM in which to find a window.
use_board() {
	board=$1
	case $board in
	sabrelite) bank=0x900000 bank_bytes=0x40000 stock_dtb=imx6q-sabrelite.dtb ;;
	orangepi-pc) bank=0x44000 bank_bytes=0x8000 stock_dtb=sun8i-h3-orangepi-pc.dtb ;;
	esac
}

# sram CHIP READ: prints the name of a file with the bank's power-up state.
sram() {
	pufkey-sim sram --chip "$1" --read "$2" --bytes $((bank_bytes)) >"chip$1.read$2"
	echo "chip$1.read$2"
}

copy_stock_dtb() {
	cp "$(kernel_dir $KERNEL)/dtbs/$stock_dtb" .
}

# The initramfs and the bootloaders, which all boards share.
gather_software() {
	local module bootloaders

	kernel_dir $KERNEL && module=$("$qemu/build-module" "${KERNEL%-*}" armhf) &&
		bootloaders=$("$qemu/cache" bootloaders) &&
		ln -s "$bootloaders/usr/lib/u-boot" "${work:?}/u-boot" &&
		add_userland "$work/root" armhf &&
		add_modules "$work/root" $KERNEL "$module/pufkey.ko" &&
		cp "$qemu/../../tests/board/init" "$work/root" &&
		pack "$work/root" >"$work/root.cpio"
}

# Fills boot/ for the device tree DTB. The root file system gains all of rootfs/.
gather_boot_files() {
	rm -rf boot
	mkdir -p boot rootfs
	cp "$(kernel_dir $KERNEL)/vmlinuz" "$1" boot
	[[ ! -e pufkey.dtbo ]] || cp pufkey.dtbo boot
	{ cat "$work/root.cpio" && pack rootfs; } >boot/initrd.img
}

# QEMU has no i.MX6 boot ROM, so this does what the image's header asks of one.
# Nor does this U-Boot find QEMU's card, so the files are put at the addresses
# to which it would load them.
sabrelite_hardware() {
	local image=$work/u-boot/mx6qsabrelite/u-boot-dtb.imx entry header

	read -r _ entry _ _ _ header < <(od -An -tu4 -w24 -N24 "$image")
	hardware=(-M sabrelite -m 1G -serial null -serial stdio
		-device "$(loader "$image" "$header")"
		-device "loader,addr=$entry,cpu-num=0")
	((!$#)) || hardware+=(-device "$(loader boot/vmlinuz 0x12000000)"
		-device "$(loader boot/initrd.img 0x13000000)"
		-device "$(loader "boot/$1" 0x18000000)")
}

sabrelite_boot() {
	stop_autoboot && at_uboot "$SET_BOOTARGS" &&
		at_uboot "setenv filesize $(printf %x "$(stat -c %s boot/initrd.img)")" &&
		enter "$BOOTZ" "$SHELL_PROMPT|$UBOOT_PROMPT"
}

# write_at FILE OFFSET: from standard input.
write_at() {
	dd "of=$1" "seek=$2" oflag=seek_bytes conv=notrunc status=none
}

# boot_script DTB [COMMANDS]: those come once the device tree is loaded.
boot_script() {
	local load='load ${devtype} ${devnum}:${distro_bootpart}'

	printf '%s\n' "$load \${kernel_addr_r} vmlinuz" "$load \${fdt_addr_r} $1" "${@:2}" \
		"$load \${ramdisk_addr_r} initrd.img" "$SET_BOOTARGS" "$BOOTZ"
}

# Debian has no U-Boot for the Orange Pi PC. That for the Plus has the same SoC.
orangepi-pc_hardware() {
	hardware=(-M orangepi-pc -serial stdio -drive "file=card.img,format=raw,if=sd")
	rm -f card.img
	truncate -s 32M card.img
	write_at card.img 8K <"$work/u-boot/orangepi_plus/u-boot-sunxi-with-spl.bin"
	(($#)) || return 0

	boot_script "$@" >boot.cmd
	mkimage -A arm -T script -C none -d boot.cmd boot/boot.scr >/dev/null
	# The table has one bootable Linux partition, of 31 MiB from 1 MiB on.
	printf '\x80\0\0\0\x83\0\0\0\0\x08\0\0\0\xf8\0\0' | write_at card.img 446
	printf '\x55\xaa' | write_at card.img 510
	mke2fs -q -t ext2 -d boot -E offset=$((1 << 20)) card.img 31M
}

# U-Boot finds the script on the card by itself.
orangepi-pc_boot() {
	await "$SHELL_PROMPT|$UBOOT_PROMPT"
}

# power_on LOG SRAM [DTB [COMMANDS]]: the bank starts with the contents of the
# file SRAM. Without a DTB the board has nothing but U-Boot. COMMANDS are for a
# board that has a boot script.
power_on() {
	local log=$1 sram=$2 hardware

	shift 2
	((!$#)) || gather_boot_files "$1"
	"${board}_hardware" "$@"
	# U-Boot spins through seconds of delays, which a fast clock makes cheap.
	(($#)) || hardware+=(-icount "shift=7,sleep=off")
	console_open "$log" "${hardware[@]}" -device "$(loader "$sram" "$bank")"
}

boot_linux() {
	"${board}_boot" >/dev/null && tail -n 40 "$console" && last_command_succeeded
}
