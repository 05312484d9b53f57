# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# From a read to keys, and what happens to them afterwards.

test_a_fresh_read_gives_the_key_that_the_tool_derives() {
	load fresh helper=pufkey/helper.bin keys=logon:disk:64,user:app:32
	app_key_is app
	find_key logon disk
}

test_another_read_gives_the_same_key_from_the_default_helper_file() {
	load later keys=user:app:32
	app_key_is app
}

test_the_best_decoder_for_the_CPU_is_used() {
	load fresh
	grep "decoder: ${decoder:?}\$" "$SYS/message"
}

test_sysfs_shows_the_state_the_ID_the_digest_and_the_keys() {
	load fresh keys=logon:disk:64,user:app:32
	state_is ready
	id=$(as_nobody /bin/sh -c "cat $SYS/id")
	echo "$id" | grep -xE '[0-9a-f]{32}'
	is_expected helper.digest "$(cat "$SYS/digest")"
	[ "$(xargs <"$SYS/keys")" = "logon:disk:64 user:app:32" ]
	[ "$(cat "$SYS/pinned" "$SYS/lock" | xargs)" = "0 0" ]
	[ ! -e "$SYS/raw" ]
	unload
	load later
	[ "$(cat "$SYS/id")" = "$id" ]
	unload
	load other helper=pufkey/replacement.bin
	state_is ready
	[ "$(cat "$SYS/id")" != "$id" ]
}

test_the_margin_is_for_root_only_and_shrinks_with_noise() {
	load fresh
	fails_with denied as_nobody /bin/sh -c "cat $SYS/margin"
	margin=$(cat "$SYS/margin")
	unload
	load cold
	[ "$(cat "$SYS/margin")" -lt "$margin" ]
	[ $((margin % 10)) = 0 ]
}

test_unloading_revokes_the_keys_and_reloading_brings_them_back() {
	load fresh keys=user:app:32,logon:disk:64,fscrypt-provisioning:files:64
	key=$(find_key user app)
	ring=$(keyctl newring elsewhere @u)
	keyctl link "$key" "$ring"
	unload
	fails keyctl pipe "$key"
	fails find_key user app
	fails find_key logon disk
	fails find_key fscrypt-provisioning files
	keyctl unlink "$ring" @u
	load fresh keys=user:app:32
	app_key_is app
}

test_root_can_drop_a_key_after_use() {
	load fresh keys=user:app:32,logon:disk:64
	keyctl invalidate "$(find_key user app)"
	keyctl invalidate "$(find_key logon disk)"
	eventually fails grep pufkey: /proc/keys
	unload
}

test_driver_override_cannot_bind_a_second_device() {
	load fresh keys=user:app:32
	for device in /sys/bus/platform/devices/*; do
		[ -e "$device/driver" ] || break
	done
	echo pufkey >"$device/driver_override"
	echo "${device##*/}" >/sys/bus/platform/drivers_probe
	echo >"$device/driver_override"
	logged 'only one node is used'
	[ ! -e "$device/driver" ]
	state_is ready
	app_key_is app
}

test_the_window_is_claimed_while_the_module_is_loaded() {
	for window in fresh other; do
		load $window
		grep -E "$(printf %x "$(address $window)")-.* : pufkey" /proc/iomem
		unload
		fails grep pufkey /proc/iomem
	done
}

test_a_new_enrollment_keeps_the_keys() {
	load later helper=pufkey/reenrolled.bin keys=user:app:32
	app_key_is app
}

test_a_root_in_escrow_gives_a_replacement_board_the_same_keys() {
	load fresh helper=pufkey/escrow.bin keys=user:app:32
	app_key_is escrow
	unload
	load other helper=pufkey/replacement.bin keys=user:app:32
	app_key_is escrow
}
