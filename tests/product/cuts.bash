# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The power fails during a first boot, during a reset, and in the boot after that.

WRITES=${top:?}/tests/product/writes

# cut_points RECORD MORE: counts of writes. Each run of sectors in the helper
# partition or the volume's header is cut after its first, its middle and its last
# one. MORE points are spread over the writes of the file system.
cut_points() {
	local helper data

	read -r helper _ < <(partition "${work:?}/shipped.img" pufkey-helper)
	read -r data _ < <(partition "$work/shipped.img" data)
	"$WRITES" list "$1" | awk -v more="$2" -v helper="$helper" -v files=$((data + 8192)) '
		function end_run(last) {
			if (first >= helper && first < files)
				print start "\n" int((start + last) / 2) "\n" last
		}
		$1 != previous + 1 { end_run(NR - 1); start = NR; first = $1 }
		$1 >= files { other[++others] = NR }
		{ previous = $1 }
		END {
			end_run(NR)
			for (i = 1; i <= more; i++) print other[int(i * others / more)]
		}' | sort -nu
}

# cut_and_boot NAME CARD RECORD COUNT: the board then powers up with another read.
cut_and_boot() {
	power_off
	copy_card "$2" card.img
	"$WRITES" replay "$3" card.img "$4" || exit
	cuts=$((cuts + 1))
	boot "$1, cut after $4 writes" card.img 9 $((2 + cuts % 4))
}

works_as_new() {
	data_is_empty && save_secret && has_secret
}

is_same_and_new() {
	has_identity "$work/identity" && works_as_new
}

cut_first_boot() {
	local record=$work/first-boot.record shown count

	shown=$("$WRITES" before "$work/first-boot.trace" "$(head -c 8 "$work/identity")") || exit
	echo "# The first boot showed its ID after $shown of $("$WRITES" list "$record" | wc -l) writes."
	for count in $({ cut_points "$record" 2 && echo "$shown"; } | sort -nu); do
		cut_and_boot "first boot" "$work/release-1/card.img" "$record" "$count"
		if ((count >= shown)); then
			expect "it has the identity that it showed, and /data works" is_same_and_new
		else
			expect "/data works" works_as_new
		fi
	done
}

cut_reset() {
	local count

	for count in $(cut_points "$work/reset.record" 1); do
		cut_and_boot reset "$work/shipped.img" "$work/reset.record" "$count"
		if has_secret >/dev/null; then
			expect "it has its identity, and all its old data" has_identity "$work/identity"
		else
			expect "it has its identity, and /data is new" is_same_and_new
			expect "the old key slots are gone" holds_no_old_key card.img
		fi
	done
	for count in $(cut_points "$work/remake.record" 0 | sed -n 1~2p); do
		cut_and_boot "boot after the reset" "$work/reset.img" "$work/remake.record" "$count"
		expect "it has its identity, and /data is new" is_same_and_new
	done
}

scenario_cuts() {
	local cuts=0

	[[ -e $work/remake.record ]] || scenario_reset
	cut_first_boot
	cut_reset
	expect "the power was cut $cuts times, which is 20 or more" test $cuts -ge 20
}
