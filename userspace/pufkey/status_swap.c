// SPDX-License-Identifier: GPL-2.0
#include "status_swap.h"

#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <linux/dm-ioctl.h>
#include <mntent.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "status_value.h"

/*
 * Asks the device mapper, because only cryptsetup marks its devices in sysfs.
 * This is the status and not the table, so the answer holds no key.
 */
static bool is_dm_crypt(dev_t device)
{
	const int fd = open("/dev/mapper/control", O_RDWR | O_CLOEXEC);
	struct {
		struct dm_ioctl head;
		struct dm_target_spec target;
		char status[256];
	} request = { .head = {
		.version = { DM_VERSION_MAJOR },
		.data_size = sizeof(request),
		.data_start = sizeof(request.head),
		.dev = device,
		.flags = DM_NOFLUSH_FLAG,
	} };
	bool crypt;

	if (fd < 0)
		return false;
	crypt = !ioctl(fd, DM_TABLE_STATUS, &request) && request.head.target_count == 1 &&
		!strcmp(request.target.target_type, "crypt");
	close(fd);
	return crypt;
}

/* Is @device in RAM, dm-crypt's, or stacked on nothing but such devices? */
/* NOLINTNEXTLINE(misc-no-recursion): the kernel allows no circle of devices */
static bool is_protected(dev_t device)
{
	char directory[64], pattern[96];
	struct value value;
	glob_t below;
	bool all;

	snprintf(directory, sizeof(directory), "/sys/dev/block/%u:%u", major(device),
		 minor(device));
	value = value_read(directory, "comp_algorithm");	/* only zram has it */
	if (*value.text || is_dm_crypt(device))
		return true;

	snprintf(pattern, sizeof(pattern), "%s/slaves/*", directory);
	all = !glob(pattern, 0, NULL, &below);
	for (size_t i = 0; all && i < below.gl_pathc; i++) {
		unsigned long high;
		char *colon;

		value = value_read(below.gl_pathv[i], "dev");
		high = strtoul(value.text, &colon, 10);
		all = *colon == ':' && is_protected(makedev(high, strtoul(colon + 1, NULL, 10)));
	}
	globfree(&below);
	return all;
}

/* Btrfs gives its files a device number that no block device has. */
static dev_t device_under(const struct stat *file)
{
	FILE *mounts = major(file->st_dev) ? NULL : setmntent("/proc/self/mounts", "re");
	dev_t device = file->st_dev;
	const struct mntent *mount;
	struct stat st;

	if (!mounts)
		return device;
	while ((mount = getmntent(mounts)))
		if (!strcmp(mount->mnt_type, "btrfs") && !stat(mount->mnt_dir, &st) &&
		    st.st_dev == file->st_dev && !stat(mount->mnt_fsname, &st))
			device = st.st_rdev;
	endmntent(mounts);
	return device;
}

void status_check_swap(struct pufkey_findings *findings)
{
	/* The names stand in the first column, escaped as in a table of mounts. */
	FILE *swaps = setmntent("/proc/swaps", "re");
	const struct mntent *swap;
	struct stat st;

	if (!swaps)
		return;
	getmntent(swaps);	/* the heading */
	while ((swap = getmntent(swaps))) {
		char name[PATH_MAX];

		snprintf(name, sizeof(name), "%s", swap->mnt_fsname);
		if (stat(name, &st) ||
		    !is_protected(S_ISBLK(st.st_mode) ? st.st_rdev : device_under(&st)))
			pufkey_warn(findings, "plain-swap",
				    "the swap area %s is not on dm-crypt, so hibernation would write the keys there in the clear, as may paging out a program that has read one; encrypt it, or run swapoff",
				    name);
	}
	endmntent(swaps);
}
