# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Runs the core under tracer.c, as Kbuild compiles it for Debian's ARM kernels.
# A PATH is a CPU, which decides the backend.

KERNEL=6.1
# shellcheck disable=SC2034 # for those who include this
PATHS=(armhf-neon armhf-portable arm64-neon)
declare -A CPU=([armhf-neon]=cortex-a7 [armhf-portable]="cortex-a7,neon=off"
	[arm64-neon]=cortex-a53)
declare -A KERNEL_ARCH=([armhf]=arm [arm64]=arm64)
samples=${BUILD:?}/ct-arm

# Edits to the backends' template, which leave the keys right. The second is a
# vector load, which fetches the wanted part again.
declare -A LEAK=(
	[branch]='/byte = vec_first/a if (byte & 1) asm volatile("nop"); else asm volatile(" nop");'
	[address]='s/vec_load(p + \(i \* VEC_BYTES\)) & mask/vec_load(p + \1) \& mask \& \
		vec_load(metrics + part * PUFKEY_LEAVES + at * VEC_BYTES + \1)/'
)

# In a shell of its own: as a condition, a function would lose its set -e.
strictly() {
	bash -ec '. tests/ct-arm/arm.bash; "$@"' bash "$@"
}

# compile_core ARCH NAME: into $BUILD/ARCH/NAME/core.o.
compile_core() {
	local dir=$BUILD/$1/$2 template=kmod/core/backend_template.h objects targets

	mkdir -p "$dir"
	objects=(kmod/core/*.c)
	objects=("${objects[@]/%.c/.o}")
	targets=("${objects[@]}")
	cp -ru Kbuild include "$dir"
	cp -u --parents kmod/*.h kmod/core/*.[ch] "$dir"
	if [[ $2 != module ]]; then
		cp "$dir"/../module/kmod/core/*.o "$dir/kmod/core"
		rm "$dir"/kmod/core/backend_{neon,portable}.o
		sed "${LEAK[$2]}" $template >"$dir/$template"
		! cmp -s $template "$dir/$template" || return
		targets=(kmod/core/backend_{neon,portable}.o)
	fi
	MAKEFLAGS='' PATH=$compiler/usr/bin:$PATH make -s "-j$(nproc)" -C "$headers/build" \
		"M=$dir" "ARCH=${KERNEL_ARCH[$1]}" "CROSS_COMPILE=$compiler/cross-" \
		"CC=$compiler/cross-gcc" CONFIG_DEBUG_INFO= "${targets[@]}"
	"$compiler/cross-ld" -r -o "$dir/core.o" "${objects[@]/#/$dir/}"
	# The one change: user mode cannot read SP_EL0 for the canary, so it reads TPIDR_EL0.
	[[ $1 != arm64 ]] || perl -0777 -pi -e \
		's/([\0-\x1f])\x41\x38\xd5/($1 | "\x40") . "\xd0\x3b\xd5"/ge' "$dir/core.o"
}

# build ARCH PROGRAM...: each is a file of $BUILD/ARCH. One in a directory gets the
# core from Kbuild, with the leak of that name unless it is "module", which comes first.
build() {
	local arch=$1 headers compiler name

	shift
	headers=$(userspace/qemu/cache headers $KERNEL "$arch")
	compiler=$(userspace/qemu/cache compiler $KERNEL "$arch")
	for name in $(dirname "$@" | grep -vxF . | uniq); do
		compile_core "$arch" "$name"
	done
	tests/cross/make "$arch" "${@/#/$BUILD/$arch/}"
}

# trace PATH PROGRAM ARGUMENT...
trace() {
	local arch=${1%-*}

	tests/cross/run "$arch" -cpu "${CPU[$1]}" -plugin "$BUILD/tracer.so" \
		"$BUILD/$arch/$2" "${@:3}"
}

sram() {
	"$BUILD/pufkey-sim" sram --bytes 4096 "$@"
}

ro() {
	"$BUILD/pufkey-sim" ro "$@"
}

# These two fill $samples/PROFILE with a model, helper files for devices a and b,
# and reads: two of a, one of b, one of a stranger and one of zeros. A file's code
# and cells are public, and may steer the timing, so both files need the same. A
# policy sees to that in format 2. Under a mask, b has to be the inverse of a.
enroll_memory() {
	design=(--profile "$1")
	[[ $1 != sram-compact ]] || design=(--policy "$PWD/tests/cli/frozen/format2/fleet.policy")
	mkdir -p "$samples/$1"
	cd "$samples/$1" || return
	for read in 1 2 3 4 5 6; do
		sram --read $read --noise "$2" >a$read
		perl -0777 -pe '$_ = ~$_' a$read >b$read
	done
	"$BUILD/pufkey" enroll "${design[@]}" -o a.helper a[1-5]
	"$BUILD/pufkey" enroll "${design[@]}" -o b.helper b[1-5]
	sram --chip 3 >stranger
	head -c 4096 /dev/zero >zeros
	: >model
}

enroll_counts() {
	design=(--profile "$1")
	mkdir -p "$samples/$1"
	cd "$samples/$1" || return
	for chip in {1..42}; do
		ro --chip "$chip" --samples 5 >"$chip.csv"
	done
	"$BUILD/pufkey" model -o model {3..42}.csv
	if [[ $1 == ro-compact ]]; then
		"$BUILD/pufkey" policy --model model -o policy {3..7}.csv
		design=(--policy policy)
	fi
	"$BUILD/pufkey" enroll "${design[@]}" --model model -o a.helper 1.csv
	"$BUILD/pufkey" enroll "${design[@]}" --model model -o b.helper 2.csv
	ro --raw --chip 1 --read 1 >a1
	ro --raw --chip 1 --read 6 >a6
	ro --raw --chip 2 --read 6 >b6
	ro --raw --chip 3 >stranger
	head -c 2048 /dev/zero >zeros
}

# shellcheck disable=SC2034 # for those who include this
PROFILES=(sram paper-384-8 compact sram-compact ro-compact)

prepare() {
	rm -rf "$samples"
	make -s "BUILD=$BUILD" "$BUILD"/{tracer.so,pufkey,pufkey-sim} || return
	strictly enroll_memory sram 0.04 &&
		strictly enroll_memory paper-384-8 0.01 &&
		strictly enroll_memory sram-compact 0.04 &&
		strictly enroll_counts compact &&
		strictly enroll_counts ro-compact
}
