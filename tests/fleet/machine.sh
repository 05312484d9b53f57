# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # tests/fleet/run sets $work
# A PC with Secure Boot and a simulated bank of SRAM, and what the host sees of its disk.

BANK=0x8000000
boots=0

# Copies the console out. At each prompt it types the next word of $typed, and
# with none left it cuts the power unless $patient is set. So it does once the console
# shows $cut_at.
attend() {
	local c line='' keys

	read -ra keys <<<"${typed:-}"
	while IFS= read -r -N1 c; do
		printf %s "$c"
		line+=$c
		if [[ $line == 'Recovery key for '*': ' && ${keys[*]} ]]; then
			echo "${keys[0]}" >&"$keyboard"
			keys=("${keys[@]:1}") line=
		elif [[ $line == 'Recovery key for '*': ' && ! ${patient:-} ||
			$line == *'Rebooting automatically' || $line == *'No bootable option' ||
			$line == *"${cut_at:-the scenario is over}" ]]; then
			kill -KILL "$(<"$work/pid")"
			line=
		fi
		[[ $c != $'\n' ]] || line=
	done
}

# power_on NAME DISK CHIP SCENARIO: with a read that no other boot had. The memory is
# left in $work/memory. These may be set:
#   $write_log     a file in which QEMU records every write and flush
#   $bad_sector    a sector of DISK that cannot be read
#   $sector_bytes  of DISK
#   $second        a disk to have in place of an empty one
#   $age           the share of the chip's cells that have drifted
#   $cpu           by default one with a generator of random numbers
#   $watchdog      for one that only prints when it fires
power_on() {
	local keyboard disk=driver=file,filename=$2 sectors=${sector_bytes:-512}

	if [[ ${bad_sector:-} ]]; then
		disk=driver=raw,file.driver=blkdebug,file.image.driver=file,file.image.filename=$2
		disk+=$(printf ',file.inject-error.0.%s' event=read_aio iotype=read "sector=$bad_sector")
	fi
	if [[ ${write_log:-} ]]; then
		: >"$write_log"
		disk=driver=blklogwrites,log-super-update-interval=1,file.driver=file
		disk+=,file.filename=$2,log.driver=file,log.filename=$write_log
	fi
	pufkey-sim sram --chip "$3" --read $((++boots)) --bytes 32768 --age "${age:-0}" \
		>"$work/bank"
	cp /usr/share/OVMF/OVMF_VARS_4M.snakeoil.fd "$work/variables"
	rm -f "$work"/{keyboard,spare,memory}
	truncate -s 8M "$work/spare"
	mkfifo "$work/keyboard"
	exec {keyboard}<>"$work/keyboard"
	# No KVM: Secure Boot needs SMM, which KVM lacks on many hosts.
	(timeout "${GUEST_SECONDS:-900}" qemu-system-x86_64 -M q35,smm=on,memory-backend=memory \
		-object "memory-backend-file,id=memory,size=512M,share=on,mem-path=$work/memory" \
		-cpu "${cpu:-qemu64,+rdrand}" ${watchdog:+-device i6300esb -action watchdog=debug} \
		-nodefaults -nic none -display none -serial stdio -no-reboot -pidfile "$work/pid" \
		-drive if=pflash,format=raw,readonly=on,file=/usr/share/OVMF/OVMF_CODE_4M.snakeoil.fd \
		-drive "if=pflash,format=raw,file=$work/variables" \
		-blockdev "node-name=disk,$disk" \
		-device "virtio-blk-pci,drive=disk,bootindex=0,logical_block_size=$sectors,physical_block_size=$sectors" \
		-blockdev "node-name=spare,driver=file,filename=${second:-$work/spare}" \
		-device virtio-blk-pci,drive=spare \
		-blockdev "node-name=tools,driver=file,read-only=on,filename=$work/tools.img" \
		-device virtio-blk-pci,drive=tools -smbios "type=1,serial=$4" \
		-device "loader,file=$work/bank,addr=$BANK,force-raw=on" || :) \
		<&"$keyboard" 2>&1 | attend >"$work/$1.log"
	exec {keyboard}>&-
}

# boot NAME DISK CHIP SCENARIO: to the end, and passes the guest's results on.
boot() {
	power_on "$@"
	tr -d '\r' <"$work/$1.log" | sed -n "s/.*TAP: //p" | sed "s/ok - /&$1: /"
	step "$1: the guest ran to the end" said "$1" 'the scenario is over'
}

said() {
	grep -aq -- "$2" "$work/$1.log" || { tail -n 20 "$work/$1.log" && false; }
}

never_said() {
	! grep -a -- "$2" "$work/$1.log"
}

# window_is FILE: after the last boot, it has what FILE has at its place in the bank.
window_is() {
	cmp -n "${window#*+}" -i $((${window%+*})):$((${window%+*} - BANK)) "$work/memory" "$1"
}

# flash NAME [FROM]: prints the path of a new disk.
flash() {
	cp --sparse=always "${2:-$work/image}" "$work/$1.disk" && echo "$work/$1.disk"
}

# take_volume DISK, put_volume DISK: between its third partition and $work/volume.
take_volume() {
	dd if="$1" of="$work/volume" bs=1M iflag=skip_bytes,count_bytes status=none \
		skip="$(partition "$1" 3 start)" count="$(partition "$1" 3 size)"
}

put_volume() {
	write_at "$1" "$(partition "$1" 3 start)" <"$work/volume"
}

# write_at FILE OFFSET
write_at() {
	dd of="$1" bs=1M oflag=seek_bytes seek="$2" conv=notrunc status=none
}

# recovery_key LOG...: by the manual's command, from those boots' consoles.
recovery_key() {
	(cd "$work" && cat "${@/%/.log}") >"$desk/console.log" &&
		at_desk "$(commands_of 'The recovery key')" 2>/dev/null
}

# holds_seed DISK LOG...: decrypted on the host with the key in the receipt, every byte.
holds_seed() {
	take_volume "$1" && recovery_key "${@:2}" >"$work/key" && rm -f "$work/header" &&
		cryptsetup reencrypt -q --decrypt --force-offline-reencrypt \
			--disable-external-tokens --key-slot 1 --key-file "$work/key" \
			--header "$work/header" "$work/volume" &&
		cmp -n "$(stat -c %s "$desk/root.img")" "$work/volume" "$desk/root.img"
}
