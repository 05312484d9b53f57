# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for pufkey, pufkey-disk and pufkey-lab. The words come from their
# --help, so that they are always those of the installed version.

_pufkey() {
	local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} words

	if ((COMP_CWORD == 1)); then
		words="--help --version $("$program" --help 2>&1 |
			sed -n 's/^  *\([a-z][a-z-]*\)   *.*/\1/p')"
	elif [[ $previous == --profile ]]; then
		words='sram ro sram-compact ro-compact
			paper-384-8 paper-384-11 paper-512-8 paper-512-11 compact'
	elif [[ $previous == --format ]]; then
		words='raw ihex srec xxd hexdump od uboot openocd gdb c hex words
			bits decimal lines csv csv-rows csv-columns counters'
	elif [[ $previous == --endian ]]; then
		words='little big'
	elif [[ $previous == --algorithm ]]; then
		words='p256 ed25519'
	elif [[ $previous == --sector-size ]]; then
		words='512 4096'
	elif [[ $previous == --strength ]]; then
		words='128 256'
	elif [[ $previous =~ ^--(base|captures-base|copy-to|csr|keys|max-bytes|salt|size|(old-)?window)$ ||
		$previous =~ ^--(disk-wait|(image|seed)-(bytes|digest)|mkfs|(recovery-)?timeout|window-bytes)$ ]]; then
		# These take no file, so offer none.
		compopt +o default 2>/dev/null
		return 0
	elif [[ $word == -* ]]; then
		words="--help $("$program" "$command" --help 2>&1 |
			sed -n 's/^  \(--[a-z][a-z-]*\).*/\1/p')"
	else
		return 0
	fi
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _pufkey pufkey pufkey-disk pufkey-lab
