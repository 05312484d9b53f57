#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# pufkey-image, with stand-ins for the kernel and initramfs-tools.

load disk

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	openssl genrsa -out maker.key 2048
	openssl pkey -in maker.key -pubout -out maker.pub
	cp "$FROZEN/format2/fleet.policy" policy.bin
	mke2fs -q -t ext4 -O ^has_journal -b 4096 seed 1M

	mkdir boot bin
	echo kernel >boot/vmlinuz-1
	printf 'CONFIG_%s=y\n' SECURITY_LOCKDOWN_LSM SECURITYFS KEXEC PROC_SYSCTL BLK_DEV_INITRD \
		DEVTMPFS PROC_FS SYSFS FILE_LOCKING MEMFD_CREATE KEYS FW_LOADER CRYPTO_HMAC \
		CRYPTO_SHA256 EFI_PARTITION DM_CRYPT CRYPTO_AES CRYPTO_XTS EXT4_FS OF >boot/config-1
	echo 'CONFIG_LSM="landlock,lockdown,yama"' >>boot/config-1
	echo 'echo signer' >bin/modinfo
	# shellcheck disable=SC2016 # the stand-ins expand them
	{
		echo 'cd "$PUFKEY_IMAGE_FILES" && tar -cf - etc usr >"$OLDPWD/$2"' >bin/mkinitramfs
		echo 'tar -tf "$1"' >bin/lsinitramfs
	}
	chmod +x bin/*
}

setup() {
	unshare -rm true || skip "this machine allows no user namespaces"
	cd "$BATS_TEST_TMPDIR" || return
	cp -a "$BATS_FILE_TMPDIR"/* .
}

image() {
	PATH=$PWD/bin:$PATH unshare -rm sh -c 'mount -n --bind boot /boot && exec "$@"' sh \
		"${IMAGE_SCRIPT:-$BATS_TEST_DIRNAME/../../userspace/boot/pufkey-image}" \
		--policy policy.bin --maker maker.pub --boot-size 1M -o image "$@"
}

# with_config SED-SCRIPT [OPTION...]
with_config() {
	sed "$1" "$BATS_FILE_TMPDIR/boot/config-1" >boot/config-1
	rm -rf image
	image "${@:2}" seed
}

# partitions SECTOR-BYTES: as libblkid sees them. Like the kernel, it gets no backup table.
partitions() {
	truncate -s +1M image/disk.img
	partx -g -S "$1" -o NAME,START,SECTORS image/disk.img | xargs
}

@test "pufkey-image names a bad input, and writes nothing" {
	run -1 image --policy maker.pub seed
	says policy
	run -1 image --maker maker.key seed
	says 'just an RSA public key'
	volume luks
	run -1 image luks
	says 'not a plain file system image'
	run -1 image --root-size 1M /dev/null
	says 'not a file system image'
	mke2fs -q large 2M
	run -1 image --root-size 1M large
	says "less than the seed's 2M"
	run -2 image --root-size plenty seed
	run -2 image --window 0x938000 seed
	run -2 image --keys user:app:32 seed
	says user:luks:32
	run -2 image
	run ! compgen -G 'image*'
	mkdir image
	run -1 image seed
	says 'image exists'
}

@test "the window must hold the part that the policy uses" {
	run -0 pufkey inspect --json policy.bin
	bytes=$(field '.offset_bytes + .window_bytes')
	run -1 image --window 0x938000+$((bytes - 4)) seed
	says "needs a window of $bytes bytes"
	run -2 image --window 0x938002+4096 seed
	image --window "0x938000+$(printf %#x "$bytes")" seed
}

@test "a policy for oscillators needs its own model, and one for memory none" {
	for chip in {1..48}; do
		sim ro --chip "$chip" --samples 3 >"$chip.csv"
	done
	"$BUILD/pufkey" model -o model {1..48}.csv
	"$BUILD/pufkey" policy --model model -o counts {1..3}.csv
	run -1 image --policy counts seed
	says 'give its fleet model'
	run -1 image --policy counts --model "$FROZEN/fleet.model" seed
	says 'names another fleet model'
	run -1 image --model model seed
	says 'leave out --model'
	image --policy counts --model model seed
}

@test "a kernel that would ignore lockdown= is refused" {
	run -1 with_config /LOCKDOWN/d
	says 'lacks CONFIG_SECURITY_LOCKDOWN_LSM'
	run -1 with_config s/lockdown,//
	says 'would not enable its lockdown LSM'
	run -1 with_config '' --append 'quiet lsm=yama,apparmor'
	says 'add lockdown to lsm='
	run -1 with_config 's/.*_OF=y/&\nCONFIG_CMDLINE_FORCE=y/'
	says 'ignores the command line'
	run ! compgen -G 'image*'
	with_config 's/lockdown,//; s/.*_OF=y/&\nCONFIG_SECURITY_LOCKDOWN_LSM_EARLY=y/'
	with_config s/lockdown,// --append lsm=lockdown
}

@test "so is one that could not boot the image, or has no configuration" {
	for option in DM_CRYPT CRYPTO_XTS EFI_PARTITION EXT4_FS PROC_SYSCTL; do
		run -1 with_config "s/CONFIG_$option=y/# CONFIG_$option is not set/"
		says "lacks CONFIG_$option"
	done
	run -1 with_config /_OF=/d
	says 'name the PUF with --window'
	run -1 with_config d
	says --kernel-config
	with_config d --kernel-config "$BATS_FILE_TMPDIR/boot/config-1"
}

@test "the partition table survives a bootloader from 1 KiB on" {
	image seed
	yes | head -c $((16 * 1024 * 1024 - 17 * 1024)) | overwrite image/disk.img 1024
	[[ $(partitions 512) == 'boot 32768 2048 pufkey-seed 34816 2048 pufkey-root 36864 10240' ]]
	cmp -n 1M -i 17M:0 image/disk.img seed
	cmp -n 512 -i 18M:0 image/disk.img <(echo 'pufkey blank volume 1' && cat /dev/zero)
}

@test "the partition table can be made for sectors of 4096 bytes" {
	image --sector-size 4096 seed
	yes | head -c 1M | overwrite image/disk.img 8192
	[[ $(partitions 4096) == 'boot 32768 2048 pufkey-seed 34816 2048 pufkey-root 36864 10240' ]]
	mke2fs -q -b 1024 small 1M
	run -1 image --sector-size 4096 -o other small
	says 'less than a sector'
}

@test "a new image limits the wait for the recovery key" {
	image seed
	[[ $(tar -xOf image/initrd.img etc/pufkey/options) == --recovery-timeout=120 ]]
	run ! tar -tf image/initrd.img etc/pufkey/poweroff
	image -o other --recovery-timeout 5 --on-timeout poweroff --disk /dev/a --disk /dev/b seed
	[[ $(tar -xOf other/initrd.img etc/pufkey/{options,poweroff} | xargs) == \
		'--recovery-timeout=5 --disk=/dev/a,/dev/b' ]]
	run -2 image -o third --on-timeout halt seed
	run -1 image -o third --recovery-timeout 99999 seed
	says 'from 0 to 86400'
}

@test "only a policy of version 1 has the module offer a read" {
	image seed
	grep ' pufkey.provision ' image/cmdline
	image -o other --policy "$FROZEN/self/fleet.policy" seed
	run ! grep provision other/cmdline
	grep " pufkey.policy_digest=$(sha256sum <"$FROZEN/self/fleet.policy" | cut -c-64)" other/cmdline
}
