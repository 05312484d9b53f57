#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# Making a policy, and enrolling under it.

load common

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	for chip in 1 2 3; do
		sram_reads "board$chip" 3 --chip "$chip" --bytes 65536
	done
	"$BUILD/pufkey" policy --json --length 4K --plot fleet.svg -o policy board[1-3] >report
}

# Under a sanitizer an enrollment takes seconds.
setup() {
	cd "$BATS_TEST_TMPDIR" || return
	cp -r "$BATS_FILE_TMPDIR"/{board?,policy,report,fleet.svg} .
	[[ $BATS_TEST_DESCRIPTION == "a new board"* ]] || PATH=$BUILD:$PATH
}

# no_policy CAUSE ARGUMENT...
no_policy() {
	run -1 pufkey policy -o refused "${@:2}"
	says "$1"
	[[ ! -e refused ]]
}

@test "the report gives the evidence, as counted from the reads" {
	run -0 cat report
	holds '.chips == 3 and .reads_used == 9 and .least_strength_bits >= 128'
	holds ".digest == \"$(sha256sum <policy | cut -c-64)\" and .design_noise == 0.15"
	holds 'any(.findings[]; .kind == "few-boards") and .pair_distance_bits == 8'
	holds '.evidence_bytes == 3 * 65536 and .reads_tried == 9 and .reads_refused == 0'
	holds '.offset_bytes + .window_bytes <= 4096 and .strength_with_more_bits > .least_strength_bits'
	read -r compared agreeing < <(perl -e '
		for $board (1 .. 3) {
			@r = map { open my $f, "<:raw", "board$board/$_"; local $/; <$f> } 1 .. 3;
			@b = ($r[0] & $r[1] | $r[0] & $r[2] | $r[1] & $r[2]) =~ /./gs;
			$first[$board] = join "", @b[map 2 * $_, 0 .. 32767];
			$differ[$board] = $first[$board] ^ join "", @b[map 2 * $_ + 1, 0 .. 32767];
		}
		for ([1, 2], [1, 3], [2, 3]) {
			$mask = $differ[$_->[0]] & $differ[$_->[1]];
			$both += unpack "%32b*", $mask;
			$same += unpack "%32b*", $mask & ~($first[$_->[0]] ^ $first[$_->[1]]);
		}
		print "$both $same\n"')
	holds ".compared_bits == $compared and (.agreement - $agreeing / $compared | fabs) < 1e-3"
	holds "((([2 * $agreeing / $compared - 1, 0] | max) + 3 / ($compared | sqrt) | sqrt) / 2 + 0.5 -
		.common_guess_limit | fabs) < 1e-3"
	run -0 pufkey inspect policy
	says "3 boards"
}

@test "a new board enrolls from one read, and its file is just what the policy says" {
	sim sram --chip 9 >one
	run -0 --separate-stderr pufkey enroll --json --policy policy -o helper one
	holds ".file_bytes == $(jq .helper_file_bytes report) and .failure_rate <= 1e-8"
	holds '.findings == [] and .strength_bits >= 128'
	sram_reads later 3 --chip 9 --noise 0.1
	pufkey verify --policy policy helper later
	pufkey reenroll --policy policy -o new helper later/2
	[[ $(pufkey derive --policy policy new later/1 user:a:32) == $(pufkey derive helper one user:a:32) ]]
}

@test "the plot has a row for each board" {
	run -0 cat report
	holds '[.boards[].name] == ["board1", "board2", "board3"]'
	holds 'all(.boards[]; .noise > 0.03 and .noise < 0.055 and .rarer_share > 0.4 and .margin_percent >= 40)'
	[[ $(grep -c '<rect y=' fleet.svg) == 9 ]]
	run -2 pufkey policy --plot board1/1 -o new board?
	says "ends in .svg"
}

@test "a board with stripes enrolls from one read, though the policy saw none" {
	for ones in 0.5 0.3 0.17 0.83; do
		sram_reads "new$ones" 3 --chip 248 --ones "$ones" --stripes 64 --noise 0.06
		run -0 --separate-stderr pufkey enroll --json --policy policy -o "helper$ones" "new$ones/1"
		holds '.strength_bits == 128 and .failure_rate < 1e-4'
		pufkey verify --policy policy "helper$ones" "new$ones"
	done
}

@test "short dumps give the strength that they prove, and say what would prove more" {
	for chip in 1 2 3; do
		sram_reads "short$chip" 3 --chip "$chip"
	done
	run -0 --separate-stderr pufkey policy --json -o weak short?
	holds '.strength_bits < 128 and .strength_bits == .least_strength_bits'
	holds '.strength_with_more_bits >= 128 and any(.findings[]; .kind == "low-strength")'
	strength=$(field .strength_bits)
	run -0 --separate-stderr pufkey enroll --json --policy weak -o helper short1/1
	holds ".strength_bits == $strength"
	no_policy "the dumps are too short" --strength 256 short?
}

@test "the advice for small, biased boards works" {
	for chip in 1 2; do
		sram_reads "small$chip" 3 --chip "$chip" --ones 0.18 --bytes 2048
	done
	no_policy "dump 64 KiB of each of five boards" small?
	[[ $output != *--profile* && $output =~ --window\ of\ ([0-9]+) ]]
	window=${BASH_REMATCH[1]}
	for chip in {1..5}; do
		sram_reads "large$chip" 2 --chip "$chip" --ones 0.18 --bytes 65536
	done
	run -0 --separate-stderr pufkey policy --json --length "$window" -o new large?
	holds '.strength_bits == 128'
}

@test "one who knows the pattern that a design shares does not beat the strength" {
	run -0 "$BATS_TEST_DIRNAME/shared-designs" 0.45
	says "the attacker is left"
}

@test "real boards pass a policy, even one with a pattern by column" {
	need_data
	run -0 "$BATS_TEST_DIRNAME/real-fleet" 0 "$PUFKEY_DATA"/fleet/xmc/*
	says "0 of 25 first boots refused"
	refuses "some pairs of cells give others away" --policy policy "$PUFKEY_DATA/fleet/xmc/0074/1"
	no_policy "is no PUF" "$PUFKEY_DATA"/bad/*
}

@test "a policy that its own boards fail is not written" {
	sram_reads noisy 3 --chip 4 --bytes 65536 --noise 0.16
	no_policy "gives no key" --length 4K --noise 0.03 board? noisy
}

@test "a policy for self-enrollment holds 25% noise, or the most that the window does" {
	for chip in 4 5; do
		sram_reads "board$chip" 2 --chip "$chip" --bytes 65536
	done
	run -0 --separate-stderr pufkey policy --json --self-enroll --length 4K -o self board?
	holds '.policy_version == 2 and .self_enroll and .design_noise == 0.25 and .strength_bits == 128'
	pufkey enroll --policy self -o helper board1/1
	sram_reads later 2 --chip 1 --flip 0.2
	pufkey verify --policy self helper later
	run -0 --separate-stderr pufkey policy --json --self-enroll --length 2K -o small board?
	holds '.design_noise > 0.15 and .design_noise < 0.25 and .window_bytes <= 2048'
	holds 'all(.findings[]; .kind != "small-window")'
	sram_reads board5 2 --chip 5 --bytes 65536 --ones 0.22 --stripes 64
	run -0 --separate-stderr pufkey policy --json --self-enroll --length 2K -o striped board?
	holds '.design_noise < 0.15 and any(.findings[]; .kind == "small-window")'
	run -2 pufkey policy --self-enroll --max-bytes 200 -o refused board?
}

@test "a limit on the file's length sets the noise" {
	run -0 --separate-stderr pufkey policy --json --length 4K --max-bytes 160 -o small board?
	holds '.helper_file_bytes == 160 and .design_noise > 0.08 and .design_noise < 0.15'
	no_policy "raise --max-bytes" --length 4K --max-bytes 52 board?
}

@test "a file outside the policy exits with 1 in every command" {
	pufkey enroll -o masked board1
	pufkey enroll --profile sram-compact --noise 0.1 -o weaker board1
	pufkey enroll --profile sram-compact --offset 2K -o elsewhere board1
	for helper in masked weaker elsewhere; do
		run -1 pufkey verify --policy policy $helper board1
		says "outside the policy"
		run -1 pufkey derive --policy policy $helper board1/1 user:a:32
		says "outside the policy"
		run -1 pufkey reenroll --policy policy -o new $helper board1
		says "outside the policy"
	done
}

@test "under a policy, a window that is short, overwritten or of counts is refused" {
	head -c 1024 board1/1 >short
	refuses "the policy's cells end at" --policy policy short
	cp board1/1 spoilt
	head -c 512 /dev/zero | overwrite spoilt 256
	# Only a second read can tell this from power-up state.
	cp -r board1 packed
	for read in packed/*; do
		sim sram --chip 77 --bytes 256 | overwrite "$read" 256
	done
	refuses "identical in every read" --policy policy packed
	cp board1/1 known
	seq 1000 1030 | overwrite known 256
	refuses "text" --policy policy known
	refuses "one byte" --policy policy spoilt
	sim ro --samples 2 >counts.csv
	refuses "the policy is for memory" --policy policy counts.csv
	run -2 pufkey enroll --policy policy --noise 0.2 -o helper board1
	says "--policy fixes the cells and the code"
	printf x | overwrite policy 20
	refuses "the policy is damaged" --policy policy board1
}

@test "a slip in naming the boards or the window is told as such" {
	no_policy "taken for 3 boards with one read each" board1/*
	mkdir dumps
	mv board? dumps
	no_policy "as in dumps/*/" dumps
	run -1 --separate-stderr pufkey policy --json --window 0x1000+4096 -o refused dumps/*/
	holds '.written == false and .findings[0].level == "error"'
}

@test "boards that agree are refused" {
	no_policy "one board cannot tell" board1
	sram_reads again 3 --chip 1 --noise 0.1
	no_policy "are alike" board1 board2 again
	# Each cell leans the same way on every board, which no one board shows.
	for chip in {1..5}; do
		sram_reads "leaning$chip" 3 --chip 50 --noise 0.02
		sim sram --chip 50 --noise 0 >common
		sim sram --chip 50 --noise 0 --flip 0.38 --read "$chip" >own
		for read in "leaning$chip"/*; do
			perl -0777 -i -pe 'BEGIN { ($c, $o) = map { open my $f, "<:raw", $_; <$f> } qw(common own) }
				$_ ^= $c ^ $o' "$read"
		done
	done
	no_policy "the boards agree in" leaning?
}

@test "the cells avoid what all boards hold, and what one has written" {
	for read in board?/*; do
		sim sram --chip 77 --bytes 8 | overwrite "$read" 200
	done
	for read in board3/*; do
		head -c 64 /dev/zero | overwrite "$read" 1024
	done
	run -0 --separate-stderr pufkey policy --json -o moved board?
	holds '.offset_bytes >= 1088'
}

@test "a policy for oscillators names its model" {
	for chip in {1..48}; do
		sim ro --chip "$chip" --samples 3 >"$chip.csv"
	done
	pufkey model -o model {1..48}.csv
	pufkey model -o other {1..47}.csv
	run -0 --separate-stderr pufkey policy --json --model model -o counts {1..3}.csv
	holds ".profile == \"ro-compact\" and .model_digest == \"$(sha256sum <model | cut -c-64)\""
	sim ro --chip 99 --raw >one
	pufkey enroll --policy counts --model model -o helper one
	sim ro --chip 99 --read 2 --samples 3 >later.csv
	pufkey verify --policy counts --model model helper later.csv
	refuses "names another fleet model" --policy counts --model other one
	run -1 pufkey verify --policy counts --model other helper later.csv
	says "outside the policy"
}

@test "board puts the policy in the overlay" {
	dtc -q -o soc.dtb "$BATS_TEST_DIRNAME/soc.dts"
	board=(pufkey board --dtb soc.dtb --base 0x900000 --policy policy -o overlay)
	run -1 "${board[@]}" --window 0x900000+1024 board1
	says "the policy's cells end at"
	run -1 "${board[@]}" --size 1024 board1
	says "give the --window that the policy was made with"
	run -0 "${board[@]}" --window 0x900000+4096 board1
	says "--policy policy"
	fdtoverlay -i soc.dtb -o merged.dtb overlay
	[[ $(fdtget -t bu merged.dtb /pufkey linux,policy) == "$(od -An -v -tu1 policy | xargs)" ]]
}
