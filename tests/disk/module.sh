# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Plays the module under a policy, for mock_kernel.c: ./written went to the file $1.
# ./chip/DIGEST has the device ID for each helper file that fits the chip, and the ID
# serves as the key too. An enrollment takes the next file in ./unused.
sys=/sys/kernel/pufkey

try_file() {
	digest=$(sha256sum <"$1" | cut -c-64)
	if [ -e bad-read ] || [ ! -e "chip/$digest" ]; then
		echo rejected >$sys/state
		return 1
	fi
	cp "$1" $sys/helper
	cp "chip/$digest" $sys/id
	cp $sys/id key
	keyctl setperm "$(keyctl padd user pufkey:luks @u <key)" 0x001b0000
	echo "$digest" >$sys/digest
	echo ready >$sys/state
}

case $1 in
helper) try_file written ;;
enroll)
	set -- unused/*
	mv "$1" written
	echo "$1" >>enrollments
	digest=$(sha256sum <written | cut -c-64)
	printf %.32s "$digest" >"chip/$digest"
	try_file written
	;;
lock) rm -f key ;;
esac
