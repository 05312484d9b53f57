# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The boot script with wipe=1, first in an initramfs that lacks the helper file.

# boot_until_the_real_root WINDOW [PARAMETER...]
boot_until_the_real_root() {
	mkdir -p /etc/modprobe.d
	rm -f /lib/firmware/late.bin
	echo "options pufkey $(window "$1") wipe=1 helper=late.bin keys=user:app:32 ${2:-}" \
		>/etc/modprobe.d/pufkey.conf
	touch /etc/initrd-release
	fails_with not-enrolled /usr/lib/pufkey/load
	rm /etc/initrd-release
}

gets_its_key_from_the_real_root() {
	boot_until_the_real_root "$@"
	pufkey status --json >/tmp/status || true
	grep '"wipe-pending"' /tmp/status
	cp /lib/firmware/pufkey/helper.bin /lib/firmware/late.bin
	/usr/lib/pufkey/load
	app_key_is app
	unload
	was_wiped "$1"
}

test_the_second_run_of_the_boot_script_gives_the_key() {
	gets_its_key_from_the_real_root wiped-6
}

test_it_does_so_under_a_pin_too() {
	gets_its_key_from_the_real_root wiped-7 "digest=$(cat /expected/helper.digest)"
}

test_the_boot_script_wipes_when_the_helper_file_was_deleted() {
	boot_until_the_real_root wiped-8
	fails_with not-enrolled /usr/lib/pufkey/load
	unload
	was_wiped wiped-8
}

test_status_names_a_refused_window_and_does_not_advise_DKMS() {
	fails insert "phys=$(($(address fresh) - 0x200000))" size=4096
	fails pufkey status >/tmp/status
	grep 'refused to load: the window .* is ordinary RAM' /tmp/status
	fails grep -i dkms /tmp/status
	load fresh
	unload
	fails pufkey status >/tmp/status
	fails grep 'refused to load' /tmp/status
}
