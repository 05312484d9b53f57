// SPDX-License-Identifier: GPL-2.0
/* The files in a release's directory. */
#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>

#include "io/file.h"
#include "release.h"

#define BLANKS		" \t\r\n"
#define MAX_TEXT_BYTES	((size_t)1 << 20)

/* What one list of parameters has. */
struct given {
	bool puf, policy;
};

struct loader {
	struct release *release;
	char *bootargs;
	bool has_tree, has_node;
	struct given by_modprobe, by_cmdline;
};

typedef int (*file_taker)(struct loader *loader, const char *path, struct pufkey_error *error);

/* Cuts the next word from *@rest, and drops its @quotes. NULL at the end. */
static char *next_word(char **rest, const char *quotes)
{
	char *word = *rest + strspn(*rest, BLANKS), *to = word, *from = word, open = 0;

	if (!*word)
		return NULL;
	for (; *from && (open || !strchr(BLANKS, *from)); from++) {
		if (*from == open)
			open = '\0';
		else if (!open && strchr(quotes, *from))
			open = *from;
		else
			*to++ = *from;
	}
	*rest = from + !!*from;
	*to = '\0';
	return word;
}

static int set_words(struct release *release, char *rest, const char *prefix, struct given *given,
		     struct pufkey_error *error)
{
	for (char *word; (word = next_word(&rest, "\""));) {
		char *value = word + strcspn(word, "=");

		if (*value)
			*value++ = '\0';
		for (char *dash; (dash = strchr(word, '-'));)
			*dash = '_';
		if (strncmp(word, prefix, strlen(prefix)) != 0)
			continue;
		word += strlen(prefix);
		given->puf |= !strcmp(word, "phys") || !strcmp(word, "size") || !strcmp(word, "source");
		given->policy |= !strcmp(word, "policy_digest");
		if (release_set(release, word, value, error))
			return -1;
	}
	return 0;
}

static int read_text(const char *path, char **text, struct pufkey_error *error)
{
	size_t bytes;
	u8 *data;

	if (pufkey_file_read(path, MAX_TEXT_BYTES, &data, &bytes, error))
		return -1;
	*text = (char *)data;
	if (strlen(*text) != bytes)
		return pufkey_fail(error, "%s is not plain text; give the file as it is installed", path);
	for (char *joint; (joint = strstr(*text, "\\\n"));)
		memmove(joint, joint + 2, strlen(joint + 2) + 1);
	return 0;
}

static bool names_puf(const struct release *release)
{
	return *release->setting[SETTING_SOURCE] ||
	       (*release->setting[SETTING_PHYS] && *release->setting[SETTING_SIZE]);
}

static int take_tree(struct loader *loader, const char *path, struct pufkey_error *error)
{
	if (loader->has_tree)
		return pufkey_fail(error, "%s has several device trees; check one board at a time",
				   loader->release->directory);
	loader->has_tree = true;
	if (release_load_tree(loader->release, path, &loader->bootargs, error))
		return -1;
	loader->has_node = names_puf(loader->release);
	return 0;
}

/* A bootloader's command line replaces the tree's. */
static int take_cmdline(struct loader *loader, const char *path, struct pufkey_error *error)
{
	pufkey_free(loader->bootargs);
	loader->bootargs = NULL;
	return read_text(path, &loader->bootargs, error);
}

static int take_modprobe(struct loader *loader, const char *path, struct pufkey_error *error)
{
	char *text = NULL, *lines, *line;
	int ret = read_text(path, &text, error);

	for (lines = text; !ret && (line = strsep(&lines, "\n"));)
		if (!strcmp(next_word(&line, "") ?: "", "options") &&
		    !strcmp(next_word(&line, "") ?: "", "pufkey"))
			ret = set_words(loader->release, line, "", &loader->by_modprobe, error);
	pufkey_free(text);
	return ret;
}

static int take_policy(struct loader *loader, const char *path, struct pufkey_error *error)
{
	size_t bytes;
	u8 *file;
	int ret;

	if (!*loader->release->setting[SETTING_POLICY_DIGEST])
		return pufkey_fail(error,
				   "the module would ignore %s; put it in the device tree, or pufkey.policy_digest= on the command line",
				   path);
	if (pufkey_file_read(path, PUFKEY_MAX_FILE_BYTES, &file, &bytes, error))
		return -1;
	ret = release_set_policy(loader->release, file, bytes, error);
	pufkey_free(file);
	return ret;
}

static int take_volume(struct loader *loader, const char *path, struct pufkey_error *error)
{
	struct release *release = loader->release;
	const char *file = strrchr(path, '/') + 1;
	char *text = NULL, *lines, *line;
	struct release_volume *volume;
	int ret;

	if (release->volume_count == RELEASE_MAX_VOLUMES)
		return pufkey_fail(error, "%s has too many volumes; check fewer", release->directory);
	volume = &release->volume[release->volume_count++];
	snprintf(volume->name, sizeof(volume->name), "%.*s", (int)(strlen(file) - strlen(".conf")),
		 file);
	ret = read_text(path, &text, error);
	/* The device's shell would take them for a part of each value. */
	if (!ret && strchr(text, '\r'))
		ret = pufkey_fail(error, "%s has carriage returns; save it with Unix line ends", path);
	for (lines = text; !ret && (line = strsep(&lines, "\n"));)
		for (char *word; (word = next_word(&line, "\"'")) && *word != '#';)
			if (!strncmp(word, "VOLUME=", strlen("VOLUME=")))
				snprintf(volume->partition, sizeof(volume->partition), "%s",
					 word + strlen("VOLUME="));
	pufkey_free(text);
	if (!ret && !*volume->partition)
		return pufkey_fail(error, "%s sets no VOLUME; see pufkey-disk(1)", path);
	return ret;
}

/* Each file of the release's @folder whose name fits @pattern. The folder need not exist. */
static int take_each(struct loader *loader, const char *folder, const char *pattern,
		     file_taker take, struct pufkey_error *error)
{
	char place[PATH_MAX], path[2 * PATH_MAX];
	const struct dirent *entry;
	int ret = 0;
	DIR *list;

	snprintf(place, sizeof(place), "%s%s", loader->release->directory, folder);
	list = opendir(place);
	if (!list && errno == ENOENT && *folder)
		return 0;
	if (!list)
		return pufkey_fail(error, "cannot list %s: %s; name a release's directory", place,
				   strerror(errno));
	while (!ret && (entry = readdir(list))) {
		snprintf(path, sizeof(path), "%s/%s", place, entry->d_name);
		if (!fnmatch(pattern, entry->d_name, FNM_PERIOD))
			ret = take(loader, path, error);
	}
	closedir(list);
	return ret;
}

/* The rules of load_window(), in kmod/config.c. */
static int check_puf(const struct loader *loader, struct pufkey_error *error)
{
	const char *directory = loader->release->directory;

	/* Or two directories that lack their files would pass. */
	if (!names_puf(loader->release))
		return pufkey_fail(error,
				   "nothing in %s names a PUF; put the release's device tree (*.dtb), cmdline or modprobe.conf there",
				   directory);
	if (loader->has_node && (loader->by_modprobe.puf || loader->by_cmdline.puf))
		return pufkey_fail(error,
				   "%s names the PUF both in its device tree and in a parameter, so the module would not load; remove one",
				   directory);
	if (loader->by_cmdline.policy && loader->by_modprobe.puf && !loader->by_cmdline.puf)
		return pufkey_fail(error,
				   "%s has its policy on the kernel command line, so the module would not take the PUF from modprobe.conf; name it on the command line too",
				   directory);
	return 0;
}

int release_load(struct release *release, const char *directory, struct pufkey_error *error)
{
	struct loader loader = { .release = release };
	int ret;

	release->directory = directory;
	/* In the order in which one list of keys replaces another. */
	ret = take_each(&loader, "", "*.dtb", take_tree, error) ?:
	      take_each(&loader, "", "modprobe.conf", take_modprobe, error) ?:
	      take_each(&loader, "", "cmdline", take_cmdline, error);
	if (!ret && loader.bootargs)
		ret = set_words(release, loader.bootargs, "pufkey.", &loader.by_cmdline, error);
	pufkey_free(loader.bootargs);
	return ret ?: take_each(&loader, "", "policy.bin", take_policy, error) ?:
		      take_each(&loader, "/volumes", "*.conf", take_volume, error) ?:
		      check_puf(&loader, error);
}
