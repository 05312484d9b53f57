#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0

load common

frozen=$BATS_TEST_DIRNAME/frozen

# on_terminal COMMAND: prints what a terminal would get.
on_terminal() {
	script -qec "$1" /dev/null
}

@test "verify --json has every read, with the figures of the text" {
	sram_reads reads 2 --bytes 1024
	sim sram --bytes 1024 --chip 2 >other
	pufkey enroll -o helper reads
	run -0 pufkey verify helper reads/1
	margin=${output##* }

	run -0 pufkey verify --json helper reads
	holds '.verified and .findings == [] and [.reads[].name] == ["reads/1", "reads/2"]'
	holds ".reads[0] | .state == \"ok\" and .distance < 0.1 and .margin_percent == ${margin%\%}"

	run -1 --separate-stderr pufkey verify --json helper other nowhere reads/1
	holds '.verified == false and [.reads[].state] == ["other-device", "unreadable", "ok"]'
	holds '[.reads[] | keys] | unique == [["distance", "margin_percent", "message", "name", "state"]]'
	holds '.reads[0].margin_percent == null and (.reads[1].message | contains("nowhere"))'

	run -1 --separate-stderr pufkey verify --json other reads
	holds '.verified == false and .reads == [] and .findings[0].level == "error"'
}

@test "inspect describes a model, by the name that helper files have for it" {
	run -0 pufkey inspect --json "$frozen/counts.helper"
	id=$(field .model_id)
	digest=$(sha256sum <"$frozen/fleet.model")
	run -0 pufkey inspect --json "$frozen/fleet.model"
	holds ".model_id == \"$id\" and .digest == \"${digest%% *}\" and .oscillators == 512"
	holds ".file_bytes == $(stat -c %s "$frozen/fleet.model")"
	run -0 pufkey inspect "$frozen/fleet.model"
	says "an undamaged fleet model"
	head -c -1 "$frozen/fleet.model" >cut.model
	run -1 pufkey inspect cut.model
	says model
}

@test "reports lead with the verdict, in plain words" {
	sram_reads reads 3 --bytes 1024
	run -0 pufkey assess reads
	[[ ${lines[0]} == "These reads are fit to make keys from"* && $output != *Renyi* ]]
	run -0 --separate-stderr pufkey enroll -o helper reads/1
	[[ ${lines[0]} == "The chip is enrolled, "*", but read the warnings." ]]
	head -c 1024 /dev/zero >zeros
	run -1 pufkey assess zeros
	[[ ${lines[0]} == "These reads are not fit"* ]]
}

@test "progress shows on a terminal, and nowhere else" {
	sram_reads one 2 --bytes 1024
	sram_reads two 2 --bytes 1024 --chip 2
	run -0 on_terminal 'pufkey assess one two'
	says $'Assessing the chips: 1 of 2 done\r\033[KThese reads'
	run -0 pufkey assess one two
	[[ $output != *Assessing* ]]
}

@test "under a policy of version 2, board's steps leave enrolling to the module" {
	sram_reads reads 3
	dtc -q -o board.dtb "$BATS_TEST_DIRNAME/soc.dts"
	run -0 pufkey board --dtb board.dtb --base 0x900000 --window 0x900000+4096 \
		--policy "$frozen/self/fleet.policy" -o out.dtbo reads
	says "echo 1 >/sys/kernel/pufkey/enroll"
	[[ $output != *"pufkey enroll"* ]]
}
