# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Three boards go through the factory, and two of them swap their cards.

enrolled_but_unconfirmed() {
	grep -a "this is device $(head -n 1 "$1")" "${console:?}" &&
		at_shell 'pufkey status && ! pufkey status --require-confirmed'
}

identities_differ() {
	(($(head -qn 1 ./*.identity | sort -u | wc -l) == 3)) &&
		(($(sed -sn 3p ./*.identity | sort -u | wc -l) == 3))
}

is_locked_down() {
	at_shell 'dmesg | grep "Kernel is locked down"' &&
		at_shell '[ ! -e /dev/mem ] && ! head -c 4 /sys/kernel/pufkey/raw' &&
		at_shell 'grep -x 1 /sys/kernel/pufkey/lock'
}

is_locked_out() {
	at_shell 'grep -x rejected /sys/kernel/pufkey/state && [ ! -e /dev/mapper/data ]'
}

follows_readme() {
	at_shell '/usr/lib/pufkey/volume stop && [ ! -e /dev/mapper/data ]' &&
		on_board boot README.md && has_secret
}

fetches_key() {
	at_shell "$(guide key README.md) | wc -c" | grep -x 32
}

# same_partitions CARD CARD
same_partitions() {
	local name

	for name in pufkey-helper data; do
		cmp <(read_partition "$1" $name) <(read_partition "$2" $name) || return
	done
}

scenario_factory() {
	local board

	for board in 9 10 11; do
		copy_card "${work:?}/release-1/card.img" $board.img
		boot "board $board, power-up 1" $board.img $board 1
		require "it has an ID and a public key" save_identity $board.identity
		expect "it has enrolled, and is not confirmed yet" \
			enrolled_but_unconfirmed $board.identity
		expect "it writes to /data" save_secret

		boot "board $board, power-up 2" $board.img $board 2
		# As the guide says, since that test may fail by chance.
		on_board factory &>/dev/null || boot "board $board, power-up 3" $board.img $board 3
		expect "it passes the guide's factory test" on_board factory
		expect "it has the same identity" has_identity $board.identity
		expect "it has its data" has_secret
	done
	expect "the README's commands open and mount /data" follows_readme
	expect "the README's command fetches a key" fetches_key
	expect "the kernel is locked down" is_locked_down
	expect "the boards' IDs and public keys all differ" identities_differ

	for board in 9 10; do
		copy_card $((19 - board)).img swapped.img
		boot "board $board with the card of $((19 - board))" swapped.img $board 3
		expect "it has no keys and no /data" is_locked_out
		power_off
		expect "it has left the helper file and the data alone" \
			same_partitions swapped.img $((19 - board)).img
	done
}
