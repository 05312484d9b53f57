# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# For the debug kernel, on two CPUs.

# Counts in /tmp/served the rounds in which the module was there throughout.
use_keys() {
	while [ ! -e /tmp/stop ]; do
		key=$(keyctl add pufkey "$1" "new 32" @u) &&
			keyctl add pufkey shared "load $(keyctl pipe "$key")" @u &&
			keyctl revoke "$key" && echo >>/tmp/served
		cat /proc/keys "$SYS/state" "$SYS/id" "$SYS/keys" || true
	done >/dev/null 2>&1
}

test_the_key_type_is_used_concurrently_and_unloaded_meanwhile() {
	[ "$(nproc)" = 2 ]
	for user in one two three; do
		use_keys $user &
	done
	for _ in $(seq 10); do
		: >/tmp/served
		load quiet helper=pufkey/small.bin hold_root=1
		eventually test -s /tmp/served
		unload
	done
	touch /tmp/stop
	wait
	eventually fails grep pufkey /proc/keys
}
