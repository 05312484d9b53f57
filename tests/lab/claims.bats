#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# The rate that pufkey prints for a fixed code, against counting with pufkey.

load lab

# The rate is a mean over enrollments. At 3%, 600 reads would give 18 failures.
@test "a fixed code fails no more often than enrollment says, at the noise that it names" {
	fast design --noise 0.05 --failure-rate 0.03 --memory 6 --width 3 --iterations 50 \
		--extra-iterations 50 --trials 4000 -o code.json
	for chip in {1..30}; do
		"$BUILD/pufkey-sim" sram --chip "$chip" --noise 0 --bytes 512 >enrolled
		"$BUILD/pufkey" enroll --force --code code.json --front-end cells -o helper \
			enrolled >report
		grep -F "3.0e-02 at a noise of 5.00% (the design's target)" report
		for read in {1..20}; do
			"$BUILD/pufkey-sim" sram --chip "$chip" --read "$read" --noise 0 --flip 0.05 \
				--bytes 512 >"read$read"
		done
		"$BUILD/pufkey" verify helper read? read?? >>verdicts || :
	done
	failures=$(grep -c 'no key' verdicts)
	echo "$failures failures in $(wc -l <verdicts)"
	((failures <= 30))
	"$BUILD/pufkey-sim" sram --chip 30 --noise 0 --flip 0.25 --bytes 512 >noisy
	run -1 "$BUILD/pufkey" verify helper noisy
	[[ $output == *'no key'* ]]
}
