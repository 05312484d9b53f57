# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A factory reset, as seen by someone who has the card and even the board's key.

# The key comes from the helper file and a read, as it would for the board.
derive_key() {
	at_shell 'base64 /sys/kernel/pufkey/helper' | base64 -d >helper.bin &&
		pufkey derive --base 0x44000 --window 0x48000+8192 helper.bin "$(sram 9 1)" \
			user:luks:32 | xxd -r -p >"${work:?}/luks.key"
}

# volume_key CARD
volume_key() {
	read_partition "$1" data >volume.img &&
		cryptsetup luksDump -q --dump-volume-key --key-file "$work/luks.key" volume.img |
		sed -n '/^MK dump/,$p' | grep .
}

# Prints the first 32 bytes of each sector of the shipped volume's key slots. The
# volume's key cannot be had from a slot that has lost even one.
slot_sectors() {
	local offset size

	read_partition "$work/shipped.img" data >volume.img
	cryptsetup luksDump --dump-json-metadata volume.img |
		jq -r '.keyslots[] | "\(.area.offset) \(.key_size * .af.stripes)"' |
		while read -r offset size; do
			xxd -p -c 512 -s "$offset" -l "$size" volume.img | cut -c-64
		done
}

# old_sectors CARD: prints how many of those are anywhere on it.
old_sectors() {
	perl -e 'open my $list, "<", shift or die; my %old = map { pack("H64", $_) => 1 } <$list>;
		$/ = \512; print scalar(grep { $_ } map { $old{substr $_, 0, 32} } <>), "\n"' \
		"$work/slot-sectors" "$1"
}

old_card_gives_all() {
	volume_key "$work/shipped.img" >old.key && slot_sectors >"$work/slot-sectors" &&
		(($(old_sectors "$work/shipped.img") >= 500))
}

# holds_no_old_key CARD
holds_no_old_key() {
	[[ $(old_sectors "$1") == 0 ]]
}

gives_nothing() {
	! volume_key card.img && holds_no_old_key card.img && ! grep -aq "$SECRET" card.img
}

has_new_volume_key() {
	volume_key card.img >new.key && ! cmp old.key new.key
}

# Leaves a record of the writes of the reset, and of the boot after it.
scenario_reset() {
	ship_board
	copy_card "$work/shipped.img" card.img
	writes=$work/reset.record boot "before the reset" card.img 9 2
	require "the board's key is derived on the workstation" derive_key
	require "with that, the card gives the volume's key" old_card_gives_all
	require "the guide's commands reset the board" on_board reset
	power_off
	expect "the card has no volume, no sector of its key slots, and no plain text" gives_nothing

	copy_card card.img "$work/reset.img"
	writes=$work/remake.record boot "after the reset" card.img 9 2
	expect "the ID and the public key are the same" has_identity "$work/identity"
	expect "/data is empty" data_is_empty
	power_off
	expect "the new volume has another key" has_new_volume_key
}
