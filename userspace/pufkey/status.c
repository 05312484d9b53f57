// SPDX-License-Identifier: GPL-2.0
#include "status.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "keyring.h"
#include "lib/enroll/device.h"
#include "lib/margins.h"
#include "report.h"

#define SYSFS			"/sys/kernel/pufkey"
#define FIRMWARE		"/lib/firmware/"
#define LOW_MARGIN_PERCENT	20
/* The margin comes in steps of 10, and one step may be rounding. */
#define SHRUNK_MARGIN_POINTS	20
#define MEND_MARGIN \
	"while the keys still come back, run 'pufkey reenroll' with fresh reads or a higher --noise"

static struct value value_from(FILE *file)
{
	struct value value = {};
	const size_t length =
		file ? fread(value.text, 1, sizeof(value.text) - 1, file) : 0;

	if (length && value.text[length - 1] == '\n')
		value.text[length - 1] = '\0';
	return value;
}

static struct value read_value(const char *directory, const char *name)
{
	char path[PATH_MAX];
	struct value value;
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s", directory, name);
	file = fopen(path, "re");
	value = value_from(file);
	if (file)
		fclose(file);
	return value;
}

static bool is(const struct value *value, const char *text)
{
	return !strcmp(value->text, text);
}

static bool signatures_enforced(void)
{
	const struct value enforce =
		read_value("/sys/module/module/parameters", "sig_enforce");
	const struct value lockdown = read_value("/sys/kernel/security", "lockdown");

	return is(&enforce, "Y") ||
	       (*lockdown.text && !strstr(lockdown.text, "[none]"));
}

static void explain_absence(struct pufkey_findings *findings)
{
	/* NOLINTNEXTLINE(cert-env33-c): a fixed command, from fixed places */
	FILE *modinfo = popen("PATH=/usr/sbin:/sbin:/usr/bin:/bin modinfo -F signer pufkey 2>/dev/null",
			      "re");
	const struct value signer = value_from(modinfo);

	if (!modinfo || pclose(modinfo))
		pufkey_findings_add(findings, PUFKEY_REFUSAL, "module-missing",
				    "the module is not loaded, and not installed for this kernel; install pufkey-dkms and the kernel's headers, and see 'dkms status'");
	else if (!signatures_enforced())
		pufkey_findings_add(findings, PUFKEY_REFUSAL, "module-not-loaded",
				    "the module is installed but not loaded; run 'modprobe pufkey', and if that fails see dmesg");
	else if (!*signer.text)
		pufkey_findings_add(findings, PUFKEY_REFUSAL, "module-unsigned",
				    "the module is unsigned, and this kernel loads only signed ones; sign it with scripts/sign-file and a key that the kernel trusts");
	else
		pufkey_findings_add(findings, PUFKEY_REFUSAL, "module-untrusted",
				    "the module is not loaded, and this kernel loads only modules signed by a key that it trusts; if 'modprobe pufkey' is rejected, enroll the key \"%s\" (for DKMS: mokutil --import /var/lib/dkms/mok.pub)",
				    signer.text);
}

static void check_key(struct pufkey_findings *findings, const char *line,
		      size_t length)
{
	struct pufkey_key_spec spec;

	if (pufkey_key_spec_parse(&spec, line, length) ||
	    key_request(spec.type, spec.name) >= 0)
		return;
	if (key_search(spec.type, spec.name) >= 0) {
		/* The other types are used by their serial numbers. */
		if (spec.type == PUFKEY_KEY_LOGON)
			pufkey_warn(findings, "key-not-in-session",
				    "dm-crypt would not find pufkey:%s from this process, whose session keyring is private; run 'keyctl link @u @s', or give the service KeyringMode=shared",
				    spec.name);
	} else if (getuid()) {
		pufkey_findings_add(findings, PUFKEY_REFUSAL, "key-unreachable",
				    "pufkey:%s is root's, and out of this user's reach; run as root",
				    spec.name);
	} else {
		pufkey_findings_add(findings, PUFKEY_REFUSAL, "key-unreachable",
				    "cannot find pufkey:%s (%s): it was unlinked or revoked, or this is a container; load the module again, or run on the host",
				    spec.name, strerror(errno));
	}
}

static void check_keys(struct status *status)
{
	const char *line = status->keys.text;

	if (!*line)
		pufkey_note(&status->findings, "no-keys",
			    "the module was asked for no keys; name them with keys= in /etc/modprobe.d/pufkey.conf");
	while (*line) {
		const size_t length = strcspn(line, "\n");

		check_key(&status->findings, line, length);
		line += length + !!line[length];
	}
}

/* The next initramfs will carry the file on disk, whichever is in use now. */
static void check_helper_file(struct status *status)
{
	const struct value name = read_value("/sys/module/pufkey/parameters", "helper");
	char path[sizeof(FIRMWARE) + sizeof(name)], text[2 * PUFKEY_DIGEST_BYTES + 1];
	struct pufkey_device device = {};
	struct pufkey_error error;

	snprintf(path, sizeof(path), FIRMWARE "%s",
		 *name.text && !is(&name, "(null)") ? name.text : "pufkey/helper.bin");
	if (access(path, R_OK))
		return;
	if (pufkey_device_load_helper(&device, path, &error))
		pufkey_warn(&status->findings, "helper-changed", "%s", error.text);
	else if (!is(&status->digest, hex(text, device.helper.digest,
					  PUFKEY_DIGEST_BYTES)))
		pufkey_warn(&status->findings, "helper-changed",
			    "%s is not the helper file in use; if you replaced it, update any pin and rebuild the initramfs, or else restore it",
			    path);
	pufkey_device_free(&device);
}

/* Returns 0, or -1 with @error set. */
static int record_margin(struct pufkey_margins *margins, const char *path,
			 unsigned int percent, struct pufkey_error *error)
{
	const struct value boot = read_value("/proc/sys/kernel/random", "boot_id");

	if (!*boot.text)
		return pufkey_fail(error, "cannot tell this boot from the last; mount /proc");
	if (!pufkey_margins_add(margins, boot.text, percent))
		return 0;
	/* If this fails, writing the file will say why. */
	if (!strcmp(path, PUFKEY_MARGINS_PATH))
		mkdir(PUFKEY_MARGINS_DIR, 0700);
	return pufkey_margins_write(margins, path, error);
}

static void check_margin(struct status *status, const struct options *options)
{
	const unsigned int percent = (unsigned int)strtoul(status->margin.text, NULL, 10);
	const char *path = options->given[OPT_HISTORY] ?: PUFKEY_MARGINS_PATH;
	struct pufkey_margins margins;
	struct pufkey_error error;

	if (percent <= LOW_MARGIN_PERCENT)
		pufkey_warn(&status->findings, "low-margin",
			    "this boot's read left only %u%% of the noise margin; " MEND_MARGIN,
			    percent);
	if (pufkey_margins_read(&margins, path, status->digest.text, &error)) {
		pufkey_warn(&status->findings, "history-unusable", "%s", error.text);
		return;
	}
	if (options->given[OPT_RECORD] && record_margin(&margins, path, percent, &error))
		pufkey_warn(&status->findings, "history-unusable", "%s", error.text);
	status->has_history = pufkey_margins_medians(&margins, &status->first_margin,
						     &status->latest_margin);
	if (status->has_history &&
	    status->latest_margin + SHRUNK_MARGIN_POINTS <= status->first_margin)
		pufkey_warn(&status->findings, "margin-shrinking",
			    "the noise margin has shrunk from %u%% in the first boots to %u%% in the latest, through ageing or another temperature or voltage; " MEND_MARGIN,
			    status->first_margin, status->latest_margin);
}

void status_examine(struct status *status, const struct options *options)
{
	const char *directory = options->given[OPT_SYSFS] ?: SYSFS;
	const struct value message = read_value(directory, "message");
	const struct value pinned = read_value(directory, "pinned");

	status->state = read_value(directory, "state");
	status->id = read_value(directory, "id");
	status->digest = read_value(directory, "digest");
	status->margin = read_value(directory, "margin");
	status->keys = read_value(directory, "keys");
	status->pinned = is(&pinned, "1");

	if (!*status->state.text) {
		status->state = (struct value){ "not-loaded" };
		explain_absence(&status->findings);
		return;
	}
	if (!is(&status->state, "ready")) {
		pufkey_findings_add(&status->findings, PUFKEY_REFUSAL,
				    status->state.text, "%s", message.text);
		return;
	}
	check_keys(status);
	check_helper_file(status);
	if (*status->margin.text)
		check_margin(status, options);
	else if (options->given[OPT_RECORD])
		pufkey_warn(&status->findings, "history-unusable",
			    "cannot read the margin, so it was not recorded; run as root");
}
