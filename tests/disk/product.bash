# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2034 # for the tests
# A product on the board of board.bash: a new chip, and a card as it is shipped.

HOME_PARTITION=dev/sda1
DATA=dev/sda2

power_cycle() {
	rm -rf key bad-read active
	mkdir active
	truncate -s 0 mapped "$MODULE"/{helper,digest,id}
	echo not-enrolled >"$MODULE"/state
}

# blank FILE SIZE
blank() {
	cp "$BUILD/blank.img" "$1"
	truncate -s "$2" "$1"
}

make_product() {
	make_board
	cp "$BATS_TEST_DIRNAME/module.sh" module
	mkdir chip unused
	cp "$FROZEN/self/first.helper" unused/1
	cp "$FROZEN/pairs.helper" unused/2
	cp "$FROZEN/pairs-chosen.helper" unused/3
	: >enrollments
	echo 1 >"$MODULE"/confirmable
	blank small 128K
	blank large 5M
	touch dev/sda
	add_partition sda 1 pufkey-helper small
	add_partition sda 2 data large
	add_partition sda 3 logs large
	ln -s ../../devices/sda sys/class/block
	power_cycle
}

# open_volume NAME [OPTION...]: from the partition of that name.
open_volume() {
	on_board pufkey-disk open --mkfs true "${@:2}" "PARTLABEL=$1" "$1"
}

reset_volumes() {
	on_board pufkey-disk reset "$@"
}

# A device that has made its data volume, and is turned on again. Sets $id.
used_product() {
	open_volume data "$@" >console.log
	id=$(<"$MODULE"/id)
	power_cycle
}

# The device stores a renewal, and its chip then ages until only that gives the keys.
wear_out() {
	cp "$FROZEN/self/renewed.helper" "$MODULE"/renewed
	open_volume data
	rm "$MODULE"/renewed
	mv chip/* "chip/$(sha256sum <"$FROZEN/self/renewed.helper" | cut -c-64)"
	power_cycle
}

# add_second_disk LABEL...: sdb, with a blank partition of each name.
add_second_disk() {
	local label file number=0

	touch dev/sdb
	ln -s ../../devices/sdb sys/class/block
	for label; do
		file=large
		[[ $label != pufkey-helper ]] || file=small
		add_partition sdb $((++number)) "$label" $file
	done
}

same_identity() {
	[[ $(<"$MODULE"/id) == "$id" && $(wc -l <enrollments) == 1 ]]
}

is_blank() {
	cmp -n 512 "$1" "$BUILD/blank.img"
}

# refused STATUS COMMAND...: it maps nothing, enrolls nothing and writes nothing.
refused() {
	local before

	before=$(cat dev/sd* enrollments mapped | cksum)
	run "-$1" "${@:2}"
	[[ $(cat dev/sd* enrollments mapped | cksum) == "$before" ]]
}

# at_each_cut CHECK COMMAND...: runs CHECK after a power cut at each write of COMMAND,
# with what that had printed in ./said. Sets $cuts to the number of writes.
at_each_cut() {
	local torn status

	mkdir start
	cp -a dev chip unused enrollments start
	for ((cuts = 0; ; cuts++)); do
		for torn in ${TEARS:-head tail}; do
			rm -r dev chip unused
			cp -a start/* .
			power_cycle
			status=0
			CUT=$((cuts + 1)) TORN=$torn "${@:2}" >said || status=$?
			((status)) || return 0
			echo "cut at write $((cuts + 1)), keeping its $torn"
			((status == 137))
			power_cycle
			"$1"
		done
	done
}
