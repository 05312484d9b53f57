# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Debian's packages of any suite, for userspace/qemu/cache. The package lists are our own,
# so the system gains neither a suite nor an architecture.

KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg

declare -A ARCHITECTURES=([bullseye]=amd64 [bookworm]="amd64,arm64,armhf,mipsel,s390x"
	[trixie]="amd64,arm64,riscv64" [trixie-backports]="amd64,arm64")

die() {
	echo "$0: $*" >&2
	exit 1
}

# The mirror that this machine's apt uses. Before apt's first update, only the
# name of the suite tells Debian's archive from others.
# shellcheck disable=SC2016 # apt expands the fields
mirror() {
	local targets=(apt-get indextargets --format '$(REPO_URI)') codename

	codename=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
	{
		"${targets[@]}" 'Label: Debian'
		if grep -qx ID=debian /etc/os-release; then
			"${targets[@]}" --no-release-info "Release: $codename" 'Component: main'
			"${targets[@]}" --no-release-info 'Release: stable' 'Component: main'
		fi
	} 2>/dev/null | sed -n 1p
}

check_host() {
	local lacks=()

	[[ $(uname -sm) == "Linux x86_64" ]] || lacks+=("Linux on x86-64")
	if ! command -v apt-get >/dev/null; then
		lacks+=(apt-get)
	elif [[ -z $(mirror) ]]; then
		lacks+=("Debian's archive among apt's sources")
	fi
	[[ -e $KEYRING ]] || lacks+=("the package debian-archive-keyring")
	((${#lacks[@]})) || return 0
	{
		echo "The demo and the tests boot Debian's kernels, and this machine lacks:"
		printf '  %s\n' "${lacks[@]}"
		echo "Run them in Debian 12 or 13; a container or a chroot will do."
		echo '"make" and "make module" need none of this.'
	} >&2
	exit 1
}

# Daily, since a mirror drops the packages that old lists name.
update_lists() (
	local state=$1 suite=$2 source

	flock 9
	[[ -z $(find "$state" -maxdepth 1 -name fresh -mmin -1440) ]] || return 0
	check_host
	: >"$state/status"
	for source in "${suite%-backports}" "$suite"; do
		echo "deb [signed-by=$KEYRING] $(mirror) $source main"
	done | uniq >"$state/sources.list"
	if apt-get "${apt_options[@]}" --error-on=any update >&2; then
		touch "$state/fresh"
	else
		echo "Could not update the package lists of $suite; trying anyway." >&2
	fi
) 9>"$1/lock"

# use_suite SUITE: the one in which the functions below look.
use_suite() {
	local state=${cache:?}/apt/$1

	suite=$1
	apt_options=(-qq -o "Dir::State::Lists=$state/lists"
		-o "Dir::State::status=$state/status" -o "Dir::Cache=$state"
		-o Dir::Cache::pkgcache=pkgcache.bin -o Dir::Cache::srcpkgcache=
		-o "Dir::Etc::SourceList=$state/sources.list"
		-o Dir::Etc::SourceParts=/dev/null -o Dir::Etc::Preferences=/dev/null
		-o Dir::Etc::PreferencesParts=/dev/null -o APT::Sandbox::User=root
		-o "APT::Architectures=${ARCHITECTURES[$1]}" -o "APT::Default-Release=$1"
		-o Acquire::Languages=none -o Acquire::Retries=3
		-o Acquire::IndexTargets::deb::Contents-deb::DefaultEnabled=false)
	mkdir -p "$state/lists/partial"
	update_lists "$state" "$1"
}

# field PACKAGE NAME
field() {
	apt-cache "${apt_options[@]}" show --no-all-versions "$1" |
		sed -n "s/^$2: //p" | grep . || die "Debian $suite has no package $1"
}

# dependencies PACKAGE PATTERN: those whose names start with it.
dependencies() {
	field "$1" Depends | tr , '\n' | awk '{ sub(/:.*/, "", $1); print $1 }' |
		grep -E "^($2)"
}

# needed_by PACKAGE: itself, and the libraries and compiler parts that it runs on.
# The sanitizers' libraries are large, and of no use to a kernel.
needed_by() {
	echo "$1"
	apt-get "${apt_options[@]}" --simulate --no-install-recommends install "$1" |
		awk '$1 == "Inst" && $2 ~ /^(lib|zlib|gcc|cpp|binutils)/ &&
			$2 !~ /san[0-9]/ { print $2 }'
}

# unpack PACKAGE...: into the current directory, with /usr merged.
unpack() {
	local deb dir

	echo "Fetching ${*:1:3}${4:+ and more} from $suite into $PWD"
	for dir in bin lib sbin; do
		mkdir -p usr/$dir
		ln -sfn usr/$dir $dir
	done
	apt-get "${apt_options[@]}" download "$@"
	for deb in ./*.deb; do
		dpkg-deb --fsys-tarfile "$deb" | tar -x --keep-directory-symlink --no-same-owner
		rm "$deb"
	done
}

# Has each x86-64 program here start through the loader and the libraries here,
# whatever the host's are. Some find their other parts by their own name, which
# all but the oldest loader can pass on.
# shellcheck disable=SC2016 # for the wrappers to expand
relocate() {
	local libraries=$PWD/usr/lib/x86_64-linux-gnu name='' program real
	local loader=$libraries/ld-linux-x86-64.so.2

	! grep -q -- --argv0 "$loader" || name='--argv0 "$0"'
	find "$PWD/usr" -type f -perm -u+x ! -name '*.so*' -print0 |
		xargs -0 grep -lF /lib64/ld-linux-x86-64.so.2 | sort | while read -r program; do
		real=${program%/*}/elf-${program##*/}
		mv "$program" "$real"
		printf '#!/bin/sh\nexec "%s" --library-path "%s" %s "%s" "$@"\n' \
			"$loader" "$libraries" "$name" "$real" >"$program"
		chmod +x "$program"
	done
}
