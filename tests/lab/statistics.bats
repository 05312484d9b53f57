#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# What takes many trials. All are seeded, so none can fail by chance.

load lab

RUN=(simulate --profile paper-384-8 --noise 0.06 --json)

two_ranks() {
	OMP_NUM_THREADS=1 timeout 120 mpiexec.mpich -n 2 "$BUILD/pufkey-lab-mpi" "$@" </dev/null
}

@test "threads and ranks do not change a simulation, but the seed does" {
	OMP_NUM_THREADS=1 fast "${RUN[@]}" --trials 20001 >one
	jq -e '.failures > 10' one
	OMP_NUM_THREADS=3 fast "${RUN[@]}" --trials 20001 | cmp - one
	two_ranks "${RUN[@]}" --trials 20001 --checkpoint state | cmp - one
	fast "${RUN[@]}" --trials 20001 --seed 2 >other
	jq -se '.[0].failures != .[1].failures' one other
}

@test "two ranks design the same code as one" {
	options=(design --method measured --noise 0.02 --failure-rate 1e-3 --memory 6
		--helper-bits 140 --iterations 500 --extra-iterations 100 --trials 1000)
	fast "${options[@]}" -o one.json
	two_ranks "${options[@]}" -o two.json
	cmp one.json two.json
}

@test "an interrupted simulation resumes, with the same result" {
	OMP_NUM_THREADS=1 "$BUILD/pufkey-lab" "${RUN[@]}" --trials 1e12 --checkpoint state \
		2>message 3>&- &
	child=$!
	while [[ ! -e state ]] && kill -0 $child; do
		sleep 0.01
	done
	kill -TERM $child
	wait $child || code=$?
	((code == 1))
	grep -q "interrupted after" message

	trials=$(($(jq .trials state) + 1000))
	((trials > 1000))
	fast "${RUN[@]}" --trials $trials --checkpoint state >resumed
	fast "${RUN[@]}" --trials $trials | cmp - resumed
}

@test "plain-channel rates are within twice the paper's" {
	run -0 fast simulate --profile paper-384-8 --channel plain --noise 0.08 --trials 5e4 --json
	holds '.upper_bound_95 < 2 * 1.667e-3 and .failure_rate > 1.667e-3 / 2'
	run -0 fast simulate --profile paper-512-8 --channel plain --noise 0.12 --trials 5e4 --json
	holds '.upper_bound_95 < 2 * 2.557e-3 and .failure_rate > 2.557e-3 / 2'
	run -0 fast simulate --polar 512 --channel plain --noise 0.12 --trials 5e4 --json
	holds '.upper_bound_95 < 2 * 5.563e-4 and .failure_rate > 5.563e-4 / 3'
}

@test "polar codes quantize as in the paper" {
	run -0 fast simulate --polar 512 --helper-bits 224 --noise 0.0149 --trials 1000 --json
	holds '(.distortion - 0.0648 | fabs) < 0.002 and .failures == 0'
	run -0 fast simulate --polar 1024 --helper-bits 239 --noise 0.0149 --trials 1000 --json
	holds '(.distortion - 0.1721 | fabs) < 0.002 and .failures == 0'
}

@test "importance sampling agrees with counting" {
	fast "${RUN[@]}" --trials 1e5 >counted
	fast estimate --profile paper-384-8 --noise 0.06 --failure-rate 1e-2 --json >estimated
	jq -se '.[1].estimate / .[0].failure_rate | . > 0.7 and . < 1.4' counted estimated
}

@test "the list saves trials that the first guess loses" {
	run -0 fast "${RUN[@]}" --trials 2e4 --list 16
	holds '.failures_without_list > 10 and .failures * 4 < .failures_without_list'
}

@test "a design by failures meets its target, with fewer helper bits than the paper's way" {
	options=(design --noise 0.02 --failure-rate 1e-3 --memory 7 --iterations 500
		--extra-iterations 100 --json)
	fast "${options[@]}" --trials 2e4 -o paper.json >by-distortion
	fast "${options[@]}" --trials 4000 --method measured -o measured.json >by-failures
	jq -se '.[1].helper_bits < .[0].helper_bits' by-distortion by-failures
	for code in paper.json measured.json; do
		run -0 fast simulate --code $code --noise 0.02 --trials 3e4 --json
		holds '.upper_bound_95 < 1e-3'
	done
}

@test "the secret is uniform and independent of the helper bits, thanks to the dither" {
	run -0 fast uniformity --profile paper-384-8 --trials 1e5 --json
	holds '.passed and (.tests | all(.parities > 0))'
	run -1 fast uniformity --profile paper-384-8 --trials 1e5 --json --no-dither
	holds '[.tests[] | select(.name != "bits of W") | .p_value] | min < 1e-8'
}

@test "one command makes the tables and the figures" {
	run -0 --separate-stderr fast results --quick -o out --json
	holds '(.the_papers_way | length) == 6 and (.end_to_end | length) == 8'
	holds '.end_to_end[-1] | .code == "compact" and .file_bytes <= 80'
	for figure in error-rate-{384,512} distortion-{384,512} rate-region helper-bits; do
		[[ $(head -c 4 "out/$figure.png" | tail -c 3) == PNG ]]
	done

	run -1 env PATH=/nonexistent "$BUILD/pufkey-lab" results -o out
	says "gnuplot-nox"
}
