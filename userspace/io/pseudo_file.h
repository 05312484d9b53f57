/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PUFKEY_IO_PSEUDO_FILE_H
#define PUFKEY_IO_PSEUDO_FILE_H

#include <fcntl.h>
#include <unistd.h>

/* The text of a short file in /sys or /proc, or "" if there is none. Returns @text. */
static inline char *pseudo_file_read(const char *path, char *text, size_t room)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC);
	const ssize_t got = fd < 0 ? 0 : read(fd, text, room - 1);

	text[got < 0 ? 0 : got] = '\0';
	if (fd >= 0)
		close(fd);
	return text;
}

#endif
