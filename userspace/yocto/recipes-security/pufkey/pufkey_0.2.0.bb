# SPDX-License-Identifier: GPL-2.0
SUMMARY = "Device keys from a PUF: encrypted volumes, tools and services"
DESCRIPTION = "Opens encrypted volumes with the keys of the pufkey kernel module, \
enrolls devices, and gives them identities."

require pufkey-source.inc
SRC_URI += "file://userspace;subdir=${BP}"

DEPENDS = "json-c openssl"

inherit bash-completion deploy pkgconfig systemd update-rc.d

# Each is one of the Makefile's PARTS; see Documentation/build-systems.rst.
PACKAGECONFIG ??= "volume tool"
PACKAGECONFIG[volume] = ",,cryptsetup"
PACKAGECONFIG[tool] = ",,dtc"
PACKAGECONFIG[library] = ",,"
PACKAGECONFIG[boot] = ",,,keyutils"
PACKAGECONFIG[disk] = ",,cryptsetup"
PACKAGECONFIG[identity] = ",,p11-kit systemd"

EXTRA_OEMAKE = " \
    V=1 \
    PARTS='${PACKAGECONFIG} ${@bb.utils.filter('DISTRO_FEATURES', 'systemd sysvinit', d)}' \
    PREFIX=${prefix} \
    BINDIR=${bindir} \
    LIBDIR=${libdir} \
    INCLUDEDIR=${includedir} \
    DATADIR=${datadir}/pufkey \
    SYSCONFDIR=${sysconfdir} \
    SCRIPTDIR=${nonarch_libdir}/pufkey \
    TOKENDIR=${libdir}/cryptsetup \
    SYSTEMDDIR=${systemd_system_unitdir} \
    INITNAME=${INITSCRIPT_NAME} \
"

do_compile() {
	oe_runmake parts
}

do_install() {
	oe_runmake DESTDIR=${D} install-parts
}

# For pufkey-partitions.bbclass.
do_deploy() {
	oe_runmake build/blank.img
	install -m 644 build/blank.img ${DEPLOYDIR}/pufkey-blank.img
}
addtask deploy after do_install before do_build

PACKAGE_BEFORE_PN += "libpufkey ${PN}-tool"
FILES:libpufkey = "${libdir}/libpufkey${SOLIBS}"
FILES:${PN}-tool = "${bindir}/pufkey ${systemd_system_unitdir}/pufkey-margin.service"
FILES:${PN} += "${nonarch_libdir}/pufkey ${libdir}/cryptsetup ${systemd_system_unitdir}"
CONFFILES:${PN} = "${sysconfdir}/modprobe.d/pufkey.conf"
ALLOW_EMPTY:${PN} = "1"

# pufkey.service fails until the device is enrolled; those who need it pull it in.
SYSTEMD_PACKAGES = "${PN} ${PN}-tool"
SYSTEMD_SERVICE:${PN} = " \
    ${@bb.utils.contains('PACKAGECONFIG', 'boot', 'pufkey-luks.socket', '', d)} \
    ${@bb.utils.contains('PACKAGECONFIG', 'disk', 'pufkey-renew.service', '', d)} \
    ${@bb.utils.contains('PACKAGECONFIG', 'identity', 'pufkey-credential.socket', '', d)} \
"
SYSTEMD_SERVICE:${PN}-tool = " \
    ${@bb.utils.contains('PACKAGECONFIG', 'boot tool', 'pufkey-margin.service', '', d)} \
"

# Volumes open after urandom has seeded the kernel, and close after sendsigs.
INITSCRIPT_NAME = "pufkey-volumes"
INITSCRIPT_PARAMS = "start 39 S . start 35 0 6 ."
INHIBIT_UPDATERCD_BBCLASS = "${@bb.utils.contains('PACKAGECONFIG', 'volume', '', '1', d)}"

# An upgrade of the package must not unmount the data.
updatercd_prerm() {
	:
}
