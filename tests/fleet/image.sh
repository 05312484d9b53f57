# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # tests/fleet/run sets $work
# The maker's side: from dumps to a signed image, in a Debian root with the packages.

# Debian's firmware for tests trusts this published key, and so its kernel does.
SNAKEOIL=/usr/share/ovmf/PkKek-1-snakeoil
WATCHDOG_SECONDS=15
SECRET_TEXT='This sentence is in the seed, and must not be readable in a volume.'

# A Debian root whose DKMS signs with that key.
make_signing_root() {
	make_root &&
		openssl pkey -in $SNAKEOIL.key -passin pass:snakeoil -out "$work/root/boot.key" &&
		openssl x509 -in $SNAKEOIL.pem -outform DER -out "$work/root/boot.der" &&
		printf 'mok_signing_key=/boot.key\nmok_certificate=/boot.der\n' \
			>>"$work/root/etc/dkms/framework.conf"
}

install_packages() {
	make_signing_root && cp "$work"/pufkey{,-dkms}_*.deb "$work/root/tmp" &&
		in_root sh -c 'dpkg -i /tmp/*.deb'
}

# gather DIRECTORY PATTERNS: those installed files, with their libraries.
gather() {
	mkdir -p "$1"/usr/{bin,sbin,lib,lib64} && ln -s usr/{bin,sbin,lib,lib64} "$1" &&
		in_root sh -c "{ ls $2; ldd $2 | grep -o '/[^ :]*'; } | sort -u | tar -chT -" |
		tar -x --keep-directory-symlink -C "$1"
}

# file_system DIRECTORY IMAGE
file_system() {
	mke2fs -q -t ext4 -b 4096 -O ^has_journal -N 256 -m 0 -d "$1" "$2" \
		$(($(du -sm "$1" | cut -f1) + 1))M
}

# Emulated AES is slow, so the root has just a shell and some data.
make_seed() {
	local tree=$work/seed

	gather "$tree" /bin/busybox && mkdir "$tree"/{dev,proc,sys,run,tmp} &&
		cp tests/fleet/init "$tree/sbin/init" &&
		{ echo "$SECRET_TEXT" && head -c 256K /dev/urandom; } >"$tree/data" &&
		(cd "$tree" && sha256sum data >data.sum) && file_system "$tree" "$desk/root.img"
}

# The other programs that the guest tries are on a disk that all devices share.
make_tools() {
	local tree=$work/tools

	gather "$tree" "/bin/busybox /bin/keyctl /bin/kmod /sbin/cryptsetup /usr/bin/pufkey \
		/usr/bin/pufkey-disk /lib/systemd/systemd-cryptsetup \
		/usr/lib/*/cryptsetup/libcryptsetup-token-pufkey.so \
		/lib/modules/*/updates/dkms/pufkey.ko" &&
		ln -s /bin/kmod "$tree/sbin/modprobe" &&
		depmod -b "$tree" "$(ls "$tree/lib/modules")" &&
		install -D "$desk/policy.bin" "$tree/lib/firmware/pufkey/policy.bin" &&
		file_system "$tree/usr" "$work/tools.img"
}

# Five boards, none of which is booted later, with five dumps of the bank from each.
make_dumps() {
	local board read

	for board in 1 2 3 4 5; do
		mkdir -p "$desk/dumps/$board"
		for read in 1 2 3 4 5; do
			pufkey-sim sram --chip $((100 + board)) --read $read --bytes 32768 \
				>"$work/bank" &&
				objcopy -I binary -O srec --change-addresses "$BANK" "$work/bank" \
					"$desk/dumps/$board/$read" || return
		done
	done
	dtc -q -o "$desk/board.dtb" tests/fleet/board.dts
}

# commands_of HEADING: the literal blocks in that section of the manual.
commands_of() {
	awk -v heading="$1" '
		/^===/ { inside = previous == heading }
		inside && /^    / { print substr($0, 5) }
		{ previous = $0 }' Documentation/fleet.rst
}

at_desk() {
	[[ -n $1 ]] && in_root bash -exc "cd /desk; $1"
}

recipe_is_short() {
	(($(commands_of 'From dumps to an image' | grep -c '^pufkey') +
		$(commands_of 'The recovery key' | grep -c '^pufkey') == 5))
}

# partition DISK NUMBER start|size: in bytes.
partition() {
	echo $((512 * $(partx -g -S "${sector_bytes:-512}" -n "$2" -o "${3/size/sectors}" "$1")))
}

# sign_image NAME: one EFI program holds the kernel, the initramfs and the command
# line. The words added to that are for a slow emulator.
sign_image() (
	set -e
	cd "$desk/$1"
	echo "$(<cmdline) quiet no_timer_check mitigations=off cryptomgr.notests" \
		initcall_blacklist=ftrace_check_for_weak_functions >"$work/cmdline"
	stub=/usr/lib/systemd/boot/efi/linuxx64.efi.stub
	base=$((0x$(objdump -p $stub | awk '$1 == "ImageBase" { print $2 }')))
	objcopy --add-section .cmdline="$work/cmdline" \
		--change-section-vma .cmdline=$((base + 0x100000)) \
		--add-section .linux=vmlinuz --change-section-vma .linux=$((base + 0x200000)) \
		--add-section .initrd=initrd.img --change-section-vma .initrd=$((base + 0x1200000)) \
		$stub "$work/unsigned.efi"
	sbsign --key "$work/root/boot.key" --cert $SNAKEOIL.pem --output "$work/BOOTX64.EFI" \
		"$work/unsigned.efi"
	cp --sparse=always disk.img "$work/$1"
	rm -f "$work/esp"
	truncate -s "$(partition disk.img 1 size)" "$work/esp"
	mformat -M "${sector_bytes:-512}" -i "$work/esp"
	mmd -i "$work/esp" ::EFI ::EFI/BOOT
	mcopy -i "$work/esp" "$work/BOOTX64.EFI" ::EFI/BOOT
	dd if="$work/esp" of="$work/$1" bs=1M oflag=seek_bytes conv=notrunc,sparse \
		seek="$(partition disk.img 1 start)"
)

# With what the manual's commands leave out, and a policy of version 1.
make_other_image() {
	echo "i6300esb heartbeat=$WATCHDOG_SECONDS" >>"$work/root/etc/initramfs-tools/modules" &&
		at_desk "pufkey policy --window $window -o other.policy dumps/*
			pufkey-image --policy other.policy --maker maker.pub -o other root.img \
				--window $window --append 'console=ttyS0 memmap=32K\$$BANK' \
				--sector-size 4096 --disk /dev/vda --watchdog /dev/watchdog0 \
				--recovery-timeout $((2 * WATCHDOG_SECONDS)) --on-timeout poweroff" &&
		sign_image other
}

make_image() {
	desk=$work/root/desk
	window=$(grep -om1 '0x[0-9a-f]*+4096' Documentation/fleet.rst)

	step "the packages build" build_packages -b &&
		step "they install, and DKMS signs the module" install_packages &&
		mkdir "$desk" &&
		step "there are dumps" make_dumps &&
		step "there is a root file system" make_seed &&
		step "the manual's commands make an image" \
			at_desk "$(commands_of 'From dumps to an image')" &&
		check "they are five, with the one for the recovery key" recipe_is_short &&
		step "there is a disk of tools" make_tools &&
		step "the image is signed" sign_image image
}
