# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

load ../cli/common

# The plain build; pufkey-lab itself is the one with sanitizers.
fast() {
	"$BUILD/pufkey-lab" "$@"
}

# holds CONDITION: a jq condition on the last "run".
holds() {
	jq -e "$1" <<<"${output-}"
}

# small_design FILE [OPTION...]: takes a fraction of a second.
small_design() {
	pufkey-lab design --noise 0.01 --failure-rate 1e-3 --memory 6 --iterations 50 \
		--extra-iterations 50 --trials 2000 -o "$@"
}
