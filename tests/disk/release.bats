#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0
# pufkey-check-release

load disk

POLICY=$FROZEN/self/fleet.policy

# tree DIRECTORY [SED-SCRIPT]: a board whose window is 0x10000+4096, in a bank.
tree() {
	mkdir -p "$1"
	sed "${2:-}" <<-EOF | dtc -q -o "$1/board.dtb"
		/dts-v1/;
		/ {
			#address-cells = <1>; #size-cells = <1>;
			chosen { bootargs = "console=ttyS0"; };
			sram@8000 {
				compatible = "mmio-sram";
				reg = <0x8000 0x10000>;
				#address-cells = <1>; #size-cells = <1>;
				ranges = <0 0x8000 0x10000>;
				puf: window { reg = <0x8000 0x1000>; };
			};
			pufkey {
				compatible = "linux,pufkey";
				sram = <&puf>;
				linux,keys = "user:luks:32", "logon:disk:64";
				linux,salt = "first-salt";
				linux,policy = /incbin/("$POLICY");
			};
		};
	EOF
}

# changed STATUS TEXT SED-SCRIPT
changed() {
	tree new "$3"
	run "-$1" pufkey-check-release old new
	says "$2"
}

digest() {
	sha256sum <"$1" | cut -c-64
}

@test "each setting of a device tree that must stay is checked" {
	tree old
	changed 0 'the keys (2)' ''
	changed 1 'moves from 0x10000 to 0x11000' 's/<0x8000 0x1000>/<0x9000 0x1000>/'
	changed 1 'moves from 0x10000 to 0xf000' 's/<0 0x8000/<0x1000 0x8000/'
	changed 1 'shrinks to 3324 bytes' 's/0x1000>/3324>/'
	changed 0 keeps 's/0x1000>/3328>/'
	changed 1 'salt changes' 's/first-salt/other-salt/'
	run ! says -salt
	changed 1 'salt changes' '/linux,salt/d'
	changed 1 'logon:disk:64 is gone' 's/disk:64/disk:32/'
	changed 1 'user:luks:32 is gone' 's/console=ttyS0/pufkey.keys=logon:disk:64/'
	changed 0 keeps 's/"user:luks:32"/"user:more:16", &/'
	changed 1 'policy is gone' '/linux,policy/d'
	changed 1 'would reject the helper file' 's|self/fleet|format2/fleet|'
	changed 1 'is pinned' "s/linux,salt/linux,helper-digest = \"$(digest "$POLICY")\"; &/"
	changed 1 'moves from 0x10000 to /sram@8000/window' 's/sram = /linux,puf-source = /'
	changed 0 'note: invert is new' 's/linux,salt/linux,invert; linux,hold-root; &/'
	run -1 pufkey-check-release new old
	says 'invert is gone'
	says 'hold_root is gone'
}

@test "the same settings pass, wherever they are given and however they are spelt" {
	tree old
	mkdir new
	printf 'quiet pufkey.phys=65536 pufkey.size=0x2000 "pufkey.policy-digest=%s"\r\n' \
		"$(digest "$POLICY" | tr a-f A-F)" >new/cmdline
	printf '%s\n' '#options pufkey salt=none' 'options other salt=none' \
		"options pufkey salt=\"first-salt\" \\" ' keys=logon:disk:64,user:luks:32' >new/modprobe.conf
	run -0 pufkey-check-release old new
	cp "$POLICY" new/policy.bin
	run -0 pufkey-check-release old new
	cp "$FROZEN/format2/fleet.policy" new/policy.bin
	run -2 pufkey-check-release old new
	says 'two values for policy_digest'
}

@test "a policy that is known only by its digest must not change" {
	mkdir old new
	echo "pufkey.phys=0x1000 pufkey.size=4096 pufkey.policy_digest=$(digest "$POLICY")" >old/cmdline
	echo "pufkey.phys=0x1000 pufkey.size=4096 pufkey.policy_digest=$(digest old/cmdline)" >new/cmdline
	run -1 pufkey-check-release old new
	says "policy's digest changes"
}

@test "a volume must keep its name" {
	tree old
	mkdir old/volumes
	echo VOLUME=PARTLABEL=data >old/volumes/data.conf
	cp -r old new
	printf '%s\n' '# VOLUME=none' "VOLUME='PARTLABEL=data' MKFS=true" >new/volumes/data.conf
	run -0 pufkey-check-release old new
	run ! says note:
	echo VOLUME=/dev/sda2 >new/volumes/data.conf
	run -0 pufkey-check-release old new
	says 'moves from PARTLABEL=data to /dev/sda2'
	mv new/volumes/{data,home}.conf
	run -1 pufkey-check-release old new
	says 'volume data is gone'
	printf 'VOLUME=PARTLABEL=data\r\n' >new/volumes/data.conf
	run -2 pufkey-check-release old new
	says 'carriage returns'
}

@test "a release that cannot be judged does not pass" {
	tree old
	mkdir empty
	run -2 pufkey-check-release empty empty
	says 'names a PUF'
	run -2 pufkey-check-release old absent
	run -2 pufkey-check-release old
	changed 2 'names a PUF' 's/sram = /status = "disabled"; &/'
	changed 2 'leads to no PUF' '/sram = /d'
	changed 2 'two values for salt' 's/console=ttyS0/pufkey.salt=other/'
	changed 2 'value of size' 's/console=ttyS0/pufkey.size=4K/'
	changed 2 'bad key' 's/disk:64/disk/'
	truncate -s 100 new/board.dtb
	run -2 pufkey-check-release old new
	cp old/board.dtb old/other.dtb
	run -2 pufkey-check-release old old
}

@test "a release that the module would refuse does not pass" {
	tree old
	changed 2 'listed twice' 's/"user:luks:32"/&, "user:luks:64"/'
	changed 2 'both in its device tree' 's/console=ttyS0/pufkey.phys=0x10000 pufkey.size=4096/'
	cell='s/sram = <&puf>/nvmem-cells = <\&puf>; nvmem-cell-names = "puf"/'
	tree old "$cell"
	changed 0 keeps "$cell"
	changed 1 'shrinks to 256 bytes' "$cell; s/0x1000>/0x100>/"

	rm {old,new}/board.dtb
	echo "pufkey.policy_digest=$(digest "$POLICY")" | tee old/cmdline >new/cmdline
	echo pufkey.phys=0x10000 pufkey.size=4096 >>old/cmdline
	echo options pufkey phys=0x10000 size=4096 >new/modprobe.conf
	run -2 pufkey-check-release old new
	says 'name it on the command line too'
	rm new/modprobe.conf
	echo pufkey.phys=0x10000 pufkey.size=0 >>new/cmdline
	run -2 pufkey-check-release old new
	says 'refuse the value of size'
}
