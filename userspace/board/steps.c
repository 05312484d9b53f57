// SPDX-License-Identifier: GPL-2.0
#include "steps.h"

#include <stdio.h>

#include <pufkey/derive.h>

#define COMMAND "     "
#define BUILDING \
	"   To build elsewhere, see \"Cross-building\" in bring-up.rst. On the board itself:\n" \
	COMMAND "make module modules_install install-tool\n"

static const char plain[] =
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789%+,-./:=@_";

/* Prints @text so that a shell takes it as it is, within a word. */
static void quote(FILE *to, const char *text, size_t length)
{
	const bool safe = strspn(text, plain) >= length;

	fputs(safe ? "" : "'", to);
	for (size_t i = 0; i < length; i++) {
		if (text[i] == '\'')
			fputs("'\\''", to);
		else
			fputc(text[i], to);
	}
	fputs(safe ? "" : "'", to);
}

static void put_path(FILE *to, const char *path)
{
	fputs(path[0] == '-' && path[1] ? " ./" : " ", to);
	quote(to, path, strlen(path));
}

static void put_option(FILE *to, const char *option, const char *value)
{
	if (value)
		fprintf(to, " %s %s", option, value);
}

static const char *file_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

static void put_enroll(FILE *to, const struct pufkey_board *board,
		       const struct pufkey_board_names *names)
{
	fprintf(to, "1. Enroll the board that was dumped:\n"
		COMMAND "pufkey enroll --window 0x%" PRIx64 "+%" PRIu64,
		board->binding.window.start, board->binding.window.bytes);
	if (names->policy) {
		fputs(" --policy", to);
		put_path(to, names->policy);
	}
	put_option(to, "--base", names->base);
	put_option(to, "--format", names->format);
	put_option(to, "--endian", names->endian);
	fputs(" -o helper.bin", to);
	for (size_t i = 0; i < names->dumps; i++)
		put_path(to, names->dump[i]);
	fputs("\n2. Install the module, the tool and the helper file on the board.\n" BUILDING
	      COMMAND "install -D -m 644 helper.bin /lib/firmware/pufkey/helper.bin\n", to);
}

static void put_self_enroll(FILE *to)
{
	fputs("1. For a product, build the overlay into its image, as in product.rst, and skip\n"
	      "   steps 2 to 4. They try it on your bench. Each board enrolls by itself.\n"
	      "2. Install the module and the tool on the board.\n" BUILDING, to);
}

/* Few boards set fdtoverlay_addr_r, and the initramfs's place is free until it is loaded. */
static void put_apply(FILE *to, const struct pufkey_board *board,
		      const struct pufkey_board_names *names)
{
	const char *dtb = file_name(names->dtb), *overlay = file_name(names->overlay);
	const struct pufkey_binding *binding = &board->binding;

	fputs("3. Boot with the overlay. Either merge it, and boot the new tree:\n"
	      COMMAND "fdtoverlay -i", to);
	put_path(to, names->dtb);
	fputs(" -o pufkey-", to);
	quote(to, dtb, strlen(dtb));
	put_path(to, names->overlay);
	fputs("\n   or have U-Boot's boot script apply it, after it loads the tree and before the initramfs:\n"
	      COMMAND "load ${devtype} ${devnum}:${distro_bootpart} ${ramdisk_addr_r} ", to);
	quote(to, overlay, strlen(overlay));
	fprintf(to, "\n" COMMAND "fdt addr ${fdt_addr_r}\n"
		COMMAND "fdt resize 0x%zx\n"
		COMMAND "fdt apply ${ramdisk_addr_r}\n",
		ALIGN(board->overlay.bytes, PUFKEY_PAGE_BYTES));
	if (binding->copy.bytes)
		fprintf(to, "   Either way, U-Boot must copy the window at every boot, and load nothing over it:\n"
			COMMAND "cp.l 0x%" PRIx64 " 0x%" PRIx64 " 0x%" PRIx64 "\n",
			binding->window.start, binding->copy.start,
			binding->window.bytes / PUFKEY_WORD_BYTES);
	else if (!binding->bank)
		fputs("   If this memory has clocks or power-domains, add them to the pufkey node.\n",
		      to);
}

static void put_key_read(FILE *to, const char *keyring, const char *name)
{
	fprintf(to, "keyctl pipe \"$(keyctl search %s user pufkey:", keyring);
	quote(to, name, strlen(name));
	fputs(")\" | od -An -tx1\n", to);
}

/* Only keys of the type user can be read. */
static void put_check(FILE *to, const char *keys, bool self_enroll)
{
	fputs("4. Cut the power, boot, and check on the board:\n"
	      COMMAND "modprobe pufkey\n", to);
	if (self_enroll)
		fputs(COMMAND "echo 1 >/sys/kernel/pufkey/enroll  # a trial, which stores nothing\n", to);
	fputs(COMMAND "pufkey status\n", to);
	while (*keys) {
		const size_t length = strcspn(keys, ",");
		struct pufkey_key_spec spec;

		if (!pufkey_key_spec_parse(&spec, keys, length) && spec.type == PUFKEY_KEY_USER) {
			fputs(COMMAND, to);
			put_key_read(to, "\"$(cat /sys/kernel/pufkey/keyring)\"", spec.name);
			/* Such a module cannot enroll by itself. */
			if (!self_enroll) {
				fputs("   With a module older than 0.2, which has no keyring file: ", to);
				put_key_read(to, "@u", spec.name);
			}
			return;
		}
		keys += length + !!keys[length];
	}
}

char *pufkey_board_steps(const struct pufkey_board *board, const struct pufkey_board_names *names)
{
	char *text = NULL, *steps;
	size_t bytes;
	FILE *to = open_memstream(&text, &bytes);

	if (to) {
		if (names->self_enroll)
			put_self_enroll(to);
		else
			put_enroll(to, board, names);
		put_apply(to, board, names);
		put_check(to, board->binding.keys, names->self_enroll);
		fputs("5. Once the board has its keys, destroy the dumps: they give the keys too.\n", to);
	}
	if (!to || fclose(to))
		pufkey_no_memory();
	steps = pufkey_copy(text, bytes);
	free(text);
	return steps;
}
