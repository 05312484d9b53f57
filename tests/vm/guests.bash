# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The test guests: what is in them, and how their results are read. The current
# directory holds the fixtures.

vm=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=userspace/qemu/machine.bash
. "$vm/../../userspace/qemu/machine.bash"
# shellcheck source=tests/vm/disks.bash
. "$vm/disks.bash"
# shellcheck source=tests/vm/consumers.bash
. "$vm/consumers.bash"
# shellcheck source=tests/vm/sealed.bash
. "$vm/sealed.bash"

# address KERNEL WINDOW: each window has a page of the reserved memory.
address() {
	local window address

	address=$(window_base "$1")
	for window in windows/*; do
		[[ $window == "windows/$2" ]] && break
		((address += 4096))
	done
	printf '0x%x\n' "$address"
}

add_debug_modules() {
	local root=$1 modules=${BUILD:?}/vm/modules build

	build=$(kernel_dir debug)/build
	cp "$modules"/debug-arm64/{pufkey,kmod/example/pufkey_example}.ko \
		"$modules"/kunit-arm64/{pufkey_kunit,tests/vm/modules/pufkey_gate}.ko \
		"$build/../nvmem-rmem.ko" "$root"
	"$build/scripts/sign-file" sha256 "$build"/certs/signing_key.{pem,x509} \
		"$root/pufkey.ko"
}

add_debian_modules() {
	local root=$1 arch program

	arch=$(kernel_arch "$2")
	cp "$BUILD/vm/modules/${2%-*}-$arch/pufkey.ko" "$root"
	add_modules "$root" "$2" "$root/pufkey.ko" virtio_pci virtio_blk dm-crypt \
		ext4 crc32c_generic xts cts cbc ecb gcm ctr ghash-generic sha512_generic \
		algif_skcipher aes
	[[ $arch == amd64 ]] || return 0
	for program in "$BUILD/pufkey" dmsetup cryptsetup; do
		add_program "$root" "$program"
	done
}

add_consumers() {
	local program

	make -s -C "$vm/../.." "BUILD=$BUILD" disk >&2
	for program in "$BUILD"/pufkey{,-disk} dmsetup debugfs nanddump nandwrite ubiattach \
		ubidetach ubimkvol; do
		add_program "$1" "$program"
	done
}

is_built_in() {
	[[ $1 == monolith || $1 == consumers ]]
}

# make_initramfs KERNEL
make_initramfs() (
	set -e
	root=root-$1 arch=$(kernel_arch "$1")
	add_userland "$root" "$arch"
	make -s -C "$vm/../.." "BUILD=$BUILD" "$BUILD/vm/guest-tool-$arch"
	cp "$BUILD/vm/guest-tool-$arch" "$root/bin/guest-tool"
	cp -r "$vm"/guest/{init,lib.sh} "$vm"/{scenarios,samples,dts/refused} expected "$root"
	install -Dt "$root/usr/lib/pufkey" "$vm"/../../userspace/boot/{load,luks-key,partitions,renew}
	cp firmware/* "$root/lib/firmware/pufkey"
	mkdir "$root"/{addresses,reads}
	for window in windows/*; do
		address "$1" "${window#*/}" >"$root/addresses/${window#*/}"
		[[ $window == */residue ]] || cp "$window" "$root/reads"
	done
	if [[ $1 == debug ]]; then
		add_debug_modules "$root"
	elif [[ $1 == consumers ]]; then
		add_consumers "$root"
	elif [[ $1 != monolith ]]; then
		add_debian_modules "$root" "$1"
	fi
	pack "$root" >"$1.cpio"
)

# make_device_trees KERNEL: into a directory named for its architecture.
make_device_trees() (
	set -e
	arch=$(kernel_arch "$1")
	mkdir -p "$arch"
	emulate "$arch" -M dumpdtb=virt.dtb
	{
		base=$(window_base "$1")
		printf 's/@base@/%x/g; s/@extra@/%x/g\n' "$base" $((base + 0x100000))
		for name in bank0 bank1 counters fresh; do
			echo "s/@$name@/$(address "$1" $name | cut -c3-)/g"
		done
		for name in counters model; do
			echo "s/@$name.digest@/$(<expected/$name.digest)/"
		done
	} >values.sed
	dtc -q -I dtb virt.dtb | cat - "$vm/dts/plain.dts" >base.dts
	for source in "$vm"/dts/{,refused/}*.dts; do
		name=$(basename "$source" .dts)
		[[ $name != plain ]] || source=/dev/null
		sed -f values.sed base.dts "$source" >"$name.dts"
		dtc -q -o "$arch/$name.dtb" "$name.dts"
	done
)

# residue FILE [HELPER-IN-HEX]: the secrets of that chip which a guest's memory or
# disk holds.
residue() {
	if [[ ${2:-} ]]; then perl -e 'print pack "H*", shift' "$2"; else cat firmware/residue.bin; fi |
		"$BUILD/vm/pufkey-residue" - windows/residue "$1" || echo failed
}

# converse NAME: relays a guest's results, and answers its questions on fd 4.
converse() {
	local line finished=

	while IFS= read -r line; do
		line=${line%$'\r'}
		case $line in
		"? ram" | "? swap") residue "$1.${line#? }" >&4 ;;
		"? ram "*) residue "$1.ram" "${line##* }" >&4 ;;
		"? hibernate"*)
			echo "${line#? hibernate}" >"$1.asleep"
			echo >&4
			;;
		"# finished") finished=yes ;;
		*"reboot: Power down") ;;
		"ok - "* | "not ok - "*) echo "${line/ok - /ok - $1: }" ;;
		*) echo "# ${line#\# }" ;;
		esac
	done
	[[ $finished ]] || echo "not ok - $1: the guest did not finish"
}

# guest KERNEL NAME SCENARIOS COMMAND-LINE [QEMU-ARGUMENT...]
guest() {
	local kernel=$1 name=$1-$2 line="scenarios=$3 $4" window start=$SECONDS

	shift 4
	for window in windows/*; do
		set -- "$@" -device \
			"$(loader "$window" "$(address "$kernel" "${window#*/}")")"
	done
	[[ ! $line =~ residue|crash|wipe-by-lock ]] || set -- "$@" -M memory-backend=ram -object \
		"memory-backend-file,id=ram,size=$GUEST_MEMORY,mem-path=$name.ram,share=on"
	mkfifo "$name.in"
	{
		{
			boot "$kernel" "${initramfs:-$kernel.cpio}" "$line" "$@"
			while read -r window 2>/dev/null <"$name.asleep"; do
				rm "$name".{asleep,ram}
				boot "$kernel" "${initramfs:-$kernel.cpio}" "$line wipe_first=$window" "$@"
			done
		} <&4 2>&1 | converse "$name"
	} 4<>"$name.in"
	[[ $line != *crash* ]] || check "$name: a panic leaves the key in memory, but not the root" \
		test "$(residue "$name.ram" | xargs)" = "read app-key"
	rm -f "$name".{ram,swap}
	echo "# $name took $((SECONDS - start)) s"
}
