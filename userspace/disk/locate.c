// SPDX-License-Identifier: GPL-2.0
/*
 * Labels come from the kernel's own list of partitions. udev's links show only
 * one of two namesakes, and none for a partition whose first sector is unreadable.
 */
#include "locate.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "deadline.h"
#include "io/pseudo_file.h"
#include "module.h"
#include "status.h"

#define CLASS			"/sys/class/block"
#define BY_LABEL		"PARTLABEL="
#define LOOKS_PER_SECOND	10

static const char *label_in(const char *name)
{
	return strncmp(name, BY_LABEL, strlen(BY_LABEL)) ? NULL : name + strlen(BY_LABEL);
}

/* Puts the partition's node in @path, which stays empty if @directory of sysfs has none. */
static int look_in(const char *directory, const char *label, char path[PATH_MAX],
		   struct pufkey_error *error)
{
	char pattern[PATH_MAX + 64], wanted[128], text[1024];
	glob_t found;
	int ret = 0;

	snprintf(pattern, sizeof(pattern), "%s/*/uevent", directory);
	snprintf(wanted, sizeof(wanted), "\nPARTNAME=%s\n", label);
	if (glob(pattern, 0, NULL, &found))
		return 0;
	for (size_t i = 0; !ret && i < found.gl_pathc; i++) {
		char *node = strstr(pseudo_file_read(found.gl_pathv[i], text, sizeof(text)),
				    "\nDEVNAME=");

		if (!node || !strstr(text, wanted))
			continue;
		node += strlen("\nDEVNAME=");
		node[strcspn(node, "\n")] = '\0';
		if (path[0])
			ret = pufkey_fail(error,
					  "both %s and /dev/%s are named %s, and neither was touched; remove one, or choose with --disk",
					  path, node, label);
		else
			snprintf(path, PATH_MAX, "/dev/%s", node);
	}
	globfree(&found);
	return ret;
}

/* @up is "" if @device is a whole disk, and "/.." if it is one of its partitions. */
static int look_on(const char *device, const char *up, const char *label, char path[PATH_MAX],
		   struct pufkey_error *error)
{
	char node[PATH_MAX], directory[PATH_MAX + 32];
	char *name = node + strlen("/dev/");

	if (!realpath(device, node) || strncmp(node, "/dev/", strlen("/dev/")) != 0)
		return 0;
	/* As sysfs spells a node in a directory. */
	for (char *slash; (slash = strchr(name, '/'));)
		*slash = '!';
	snprintf(directory, sizeof(directory), CLASS "/%s%s", name, up);
	return look_in(directory, label, path, error);
}

/* Returns 1 if no disk that appears later could change the answer. */
static int look(const char *disks, const char *label, char path[PATH_MAX],
		struct pufkey_error *error)
{
	char disk[PATH_MAX];

	path[0] = '\0';
	if (!disks)
		return look_in(CLASS, label, path, error);
	for (const char *at = disks; *at; at += strspn(at, ",")) {
		const size_t length = strcspn(at, ",");

		snprintf(disk, sizeof(disk), "%.*s", (int)length, at);
		if (look_on(disk, "", label, path, error))
			return -1;
		if (path[0])
			return at == disks;
		at += length;
	}
	return 0;
}

static int wait_for(const char *label, const struct disk_choice *choice, char path[PATH_MAX],
		    struct pufkey_error *error)
{
	bool seen = false;
	int ret;

	deadline_set(module_wait_seconds());
	while (!(ret = look(choice->disks, label, path, error))) {
		if (path[0] && !seen) {
			seen = true;
			deadline_set(choice->wait_seconds);
		}
		if (deadline_passed())
			break;
		usleep(1000000 / LOOKS_PER_SECOND);
	}
	deadline_clear();
	if (!ret && !path[0])
		return fail_with(EXIT_TIMED_OUT, error,
				 "there is no partition named %s on %s; check that the disk's driver is loaded, and that the image was made for its sector size",
				 label, choice->disks ?: "any disk");
	return ret < 0 ? -1 : 0;
}

/* A path that leads nowhere is kept, for block_open() to complain of. */
static void resolve(const char *name, char path[PATH_MAX])
{
	if (!realpath(name, path))
		snprintf(path, PATH_MAX, "%s", name);
}

static int wait_for_node(const char *name, struct pufkey_error *error)
{
	if (!access(name, F_OK))
		return 0;
	deadline_set(module_wait_seconds());
	while (access(name, F_OK) && !deadline_passed())
		usleep(1000000 / LOOKS_PER_SECOND);
	deadline_clear();
	if (access(name, F_OK))
		return fail_with(EXIT_TIMED_OUT, error,
				 "%s has not appeared; check the name, and that the disk's driver is loaded",
				 name);
	return 0;
}

int locate_path(char path[PATH_MAX], const char *name, const struct disk_choice *choice,
		struct pufkey_error *error)
{
	int ret;

	if (label_in(name))
		return wait_for(label_in(name), choice, path, error);
	/* No other path appears by itself. */
	ret = strncmp(name, "/dev/", strlen("/dev/")) ? 0 : wait_for_node(name, error);
	resolve(name, path);
	return ret;
}

int locate_path_beside(char path[PATH_MAX], const char *name, const struct located *volume,
		       struct pufkey_error *error)
{
	path[0] = '\0';
	if (!label_in(name))
		resolve(name, path);
	else if (look_on(volume->path, "/..", label_in(name), path, error))
		return -1;
	if (!path[0])
		return pufkey_fail(error, "the disk of %s has no %s; check its partition table",
				   volume->path, name);
	return 0;
}

int locate_path_near(char path[PATH_MAX], const char *name, const struct located *volume,
		     struct pufkey_error *error)
{
	static const struct disk_choice any;

	if (label_in(name) && !locate_path_beside(path, name, volume, error))
		return 0;
	return locate_path(path, name, &any, error);
}

int locate_volume(struct located *volume, const char *name, const struct disk_choice *choice,
		  struct pufkey_error *error)
{
	*volume = (struct located){};
	return locate_path(volume->path, name, choice, error) ?:
	       block_open(&volume->block, volume->path, false, error);
}

int locate_beside(struct located *device, const char *name, const struct located *volume,
		  struct pufkey_error *error)
{
	*device = (struct located){};
	return locate_path_beside(device->path, name, volume, error) ?:
	       block_open(&device->block, device->path, false, error);
}
