#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0

load common

setup_file() {
	cd "$BATS_FILE_TMPDIR" || return
	sram_reads reads 5 --bytes 2048
	sim sram --bytes 2048 --read 9 --flip 0.1 >cold
	sim sram --bytes 2048 --chip 2 >other
	pufkey enroll -o helper reads
}

setup() {
	cp -r "$BATS_FILE_TMPDIR"/{reads,cold,other,helper} "$BATS_TEST_TMPDIR"
	cd "$BATS_TEST_TMPDIR" || return
}

@test "a noisy read gives the key, and another chip's gives none" {
	run -0 pufkey derive helper reads/1 logon:disk:64
	[[ $output =~ ^[0-9a-f]{128}$ ]]
	[[ $(pufkey derive helper cold logon:disk:64) == "$output" ]]
	[[ $(pufkey derive helper cold user:disk:64) != "$output" ]]
	run -1 --separate-stderr pufkey derive helper other logon:disk:64
	[[ -z $output ]]
}

@test "verify has a line for each read, and goes on past a bad one" {
	head -c 2048 /dev/zero >zeros
	head -c 64 cold >short
	run -1 pufkey verify helper other nowhere zeros short cold
	[[ ${#lines[@]} == 5 ]]
	says "other: no key (other-device)"
	says "zeros: no key (overwritten)"
	says "short: no key (short-window)"
	says "cold: ok"
}

@test "inspect describes the file, and its digest is the file's SHA-256" {
	run -0 pufkey inspect --json helper
	holds '.format_version == 1 and .profile == "sram" and .window_bytes <= 1024'
	holds '.puf_bits == .secret_bits + .helper_bits and (.chosen_root | not)'
	[[ $(field .file_bytes) == "$(stat -c %s helper)" ]]
	[[ "$(field .digest)  helper" == "$(sha256sum helper)" ]]
	run -1 pufkey inspect cold
	says "not a helper file"
}

@test "a damaged or cut helper file gives no key" {
	head -c 100 helper >short
	run -1 pufkey derive short cold user:a:32
	says "damaged or cut short"
	printf 'flip' | overwrite helper 100
	run -1 pufkey derive helper cold user:a:32
	says "damaged or cut short"
}

@test "one read enrolls, with a warning" {
	run -0 pufkey enroll -o single reads/1
	says "warning: one read"
	pufkey verify single reads cold
}

@test "more noise or strength buys a longer code, and less a quantized one" {
	run -0 --separate-stderr pufkey enroll --json --noise 0.25 --length 1K -o noisy reads
	holds '.failure_rate <= 1e-9 and .strength_bits >= 128'
	holds '.window_bytes == 1024 and .file_bytes < 996'
	run -0 --separate-stderr pufkey enroll --json --noise 25% --strength 256 -o strong reads
	holds '.failure_rate <= 1e-9 and .strength_bits >= 256'
	sim sram --bytes 2048 --read 9 --flip 0.22 >worst
	pufkey verify noisy worst
	pufkey verify strong worst

	sram_reads quiet 5 --bytes 1024 --noise 0.005
	run -0 --separate-stderr pufkey enroll --json --noise 0.05 -o thin quiet
	holds '.distortion > 0 and .helper_bits < .puf_bits - .secret_bits'
	holds '.failure_rate <= 1e-9'
	sim sram --bytes 1024 --read 9 | pufkey verify thin -
}

@test "reads noisier than the default raise it; than --noise, warn or refuse" {
	sram_reads noisy 5 --bytes 2048 --noise 0.18
	run -0 --separate-stderr pufkey enroll --json -o raised noisy
	holds '.design_noise > 0.18'
	run -0 pufkey enroll --noise 0.15 -o warned noisy
	says "above the 15.0% asked for"
	refuses "too noisy" --noise 0.02 noisy
}

@test "--offset and --length set the window, which verify then finds itself" {
	run -0 --separate-stderr pufkey enroll --json --offset 0x403 --length 768 -o part reads
	holds '.offset_bytes == 1027 and .window_bytes == 768'
	head -c 1027 /dev/zero | overwrite cold 0
	pufkey verify part cold
	refuses "has only 2048 bytes" --offset 2K reads
	refuses "has only 2048 bytes" --offset 1K --length 2K reads
	refuses "takes about" --length 128 reads
}

@test "each fixed profile enrolls a quiet chip, and reports its strength" {
	sram_reads quiet 5 --bytes 1024 --noise 0.008
	sim sram --bytes 1024 --noise 0.008 --read 9 >fresh
	for profile in paper-384-8 paper-384-11 paper-512-8 paper-512-11 compact; do
		run -0 --separate-stderr pufkey enroll --json --profile $profile -o $profile quiet
		holds '.secret_bits == 128 and .distortion > 0'
		holds '[.findings[].kind] == ["low-strength"]'
		pufkey verify $profile fresh
		run -1 pufkey verify $profile other
	done
	(($(stat -c %s compact) <= 80))
	refuses "cannot give --strength 256" --profile compact --strength 256 quiet
}

@test "fixed profiles choose the front end that the source allows" {
	run -0 --separate-stderr pufkey enroll --json --profile compact -o noisy reads
	holds '.front_end == "pairs" and any(.findings[]; .kind == "low-margin")'
	sram_reads biased 5 --bytes 1024 --noise 0.005 --ones 0.25
	run -0 --separate-stderr pufkey enroll --json --profile compact -o paired biased
	holds '.front_end == "pairs"'
	refuses "too predictable" --profile compact --front-end cells biased
	sram_reads tiny 1 --bytes 48
	run -0 --separate-stderr pufkey enroll --json --profile paper-384-11 -o cells tiny
	holds '.front_end == "cells"'
}

@test "a code that cannot carry the reads is not written" {
	sram_reads noisy 5 --bytes 1024 --noise 0.2
	refuses "does not give the key back" --profile paper-384-8 --front-end cells noisy
}

@test "a helper file is replaced only with --force" {
	cp helper before
	run -1 pufkey enroll --offset 1K -o helper reads
	says --force
	cmp helper before
	run -0 pufkey enroll --force --offset 1K -o helper reads
	[[ $output != *"same cells"* ]]
	run -1 cmp -s helper before
	run -0 pufkey enroll --force --offset 1K --noise 0.1 -o helper reads
	says "for the same cells"
	run -1 pufkey enroll --force --length 64 -o before reads
	pufkey verify before cold
}

@test "a root in escrow gives the same keys on another chip" {
	(umask 077 && sim sram --chip 77 --bytes 32 >root)
	od -An -v -tx1 root >root.hex
	chmod 644 root.hex
	run -0 pufkey enroll --secret-file root -o first reads
	[[ $output != *world-readable* ]]
	run -0 pufkey enroll --secret-file root.hex -o second other
	says world-readable
	key=$(pufkey derive first cold user:app:32)
	[[ $(pufkey derive second other user:app:32) == "$key" ]]
	run -1 pufkey verify first other
}

@test "a weak or misshapen secret is refused" {
	head -c 32 /dev/zero >zeros
	printf 'correct horse battery staple 123' >phrase
	printf '%02x' {1..32} >counter
	for file in zeros phrase counter; do
		refuses "is weak" --secret-file $file reads
	done
	head -c 31 cold >short
	refuses "neither 32 bytes" --secret-file short reads
}

@test "reenroll keeps every key, and moves to other cells" {
	key=$(pufkey derive helper cold logon:disk:64)
	old_bytes=$(pufkey inspect --json helper | jq .window_bytes)
	run -0 --separate-stderr pufkey reenroll --json --noise 0.2 -o new helper reads
	holds ".offset_bytes >= $old_bytes and .chosen_root"
	[[ $(pufkey derive new cold logon:disk:64) == "$key" ]]
	run -0 pufkey reenroll -o third new reads --length 1K
	says "old code is for a noise of 0.20"
	says "lies before the old one"
	run -1 pufkey reenroll -o newer new other
	says "no read gives the key"
}

@test "reenroll takes the old cells only when told to" {
	run -1 pufkey reenroll --length 768 -o new helper reads
	says --reuse-cells
	[[ ! -e new ]]
	run -0 pufkey reenroll --length 768 --reuse-cells -o new helper reads
	says "whoever has both"
	pufkey verify new cold
}

@test "reenroll does not hand the root to a chip that outvotes the old one" {
	sram_reads second 4 --bytes 2048 --chip 2
	run -1 pufkey reenroll -o new helper cold second
	says "cold does not give the key back"
}

@test "capture saves the window for its owner alone, or says what is missing" {
	run -1 pufkey capture --sysfs sysfs -o saved
	says "not loaded"
	mkdir sysfs
	echo "keys are installed" >sysfs/message
	run -1 pufkey capture --sysfs sysfs -o saved
	says "not in enrollment mode"
	cp cold sysfs/raw
	pufkey capture --sysfs sysfs -o saved
	cmp saved cold
	[[ $(stat -c %a saved) == 600 ]]
	run -1 pufkey capture --sysfs sysfs -o saved
	pufkey capture --sysfs sysfs -o - | cmp - cold
}

# LeakSanitizer does not run under a tracer, so these take the plain build.
traced_enroll() {
	cp helper target
	strace -o trace "$@" "$BUILD/pufkey" enroll --force --offset 1K -o target reads
}

need_tracing() {
	strace -o trace true || skip "strace cannot trace here"
}

@test "killed at any system call of its writing, enroll leaves a whole file" {
	need_tracing
	traced_enroll -e trace=all
	old=0 new=0
	# Each call from the temporary file's creation on, as NAME:when=NUMBER.
	awk -F'(' '{ n[$1]++ } /\.pufkey-/ { on = 1 }
		on && /^[a-z]/ { print $1 ":when=" n[$1] }' trace >calls
	while read -r call; do
		run -137 traced_enroll -e "inject=$call:signal=KILL"
		if cmp -s helper target; then
			old=$((old + 1))
		else
			"$BUILD/pufkey" verify target cold
			new=$((new + 1))
		fi
	done <calls
	((old >= 4 && new >= 1))
}

@test "on a full disk, enroll keeps the old file and leaves nothing behind" {
	need_tracing
	for call in write fsync renameat,renameat2; do
		run -1 traced_enroll -e "inject=$call:error=ENOSPC:when=1"
		says "No space left"
		cmp helper target
		run -1 compgen -G '.pufkey-*'
	done
}
