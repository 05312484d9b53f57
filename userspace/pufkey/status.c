// SPDX-License-Identifier: GPL-2.0
#include "status.h"

#include <errno.h>
#include <pufkey/key_spec.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"
#include "io/keyring.h"
#include "io/module_files.h"
#include "margins.h"
#include "status_absent.h"
#include "status_swap.h"
#include "text.h"

#define LOW_MARGIN_PERCENT	20
/* The margin comes in steps of 10, and one step may be rounding. */
#define SHRUNK_MARGIN_POINTS	20
#define MEND_SESSION \
	"run 'keyctl session' and in it 'keyctl link $(cat " MODULE_SYSFS "/keyring) @s'"

/* Programs that search @u or their session keyring take whatever has the name there. */
static void check_namesakes(struct pufkey_findings *findings, const struct pufkey_key_spec *spec,
			    long ours)
{
	const char *type = pufkey_key_type_name(spec->type);
	const long linked = pufkey_key_in_user_keyring(type, spec->name);
	const long found = pufkey_key_in_session(type, spec->name);

	if (linked >= 0 && linked != ours)
		pufkey_findings_add(findings, PUFKEY_REFUSAL, "key-replaced",
				    "somebody has put another key named pufkey:%s in root's user keyring, where programs may take it for the device's; find out who, and run: keyctl link %ld @u",
				    spec->name, ours);
	else if (found >= 0 && found != ours)
		pufkey_warn(findings, "key-shadowed",
			    "this process's session keyring leads to another key named pufkey:%s, which dm-crypt or an encrypted key would take for the device's; " MEND_SESSION,
			    spec->name);
	/* The other types are used by their serial numbers. */
	else if (found < 0 && spec->type == PUFKEY_KEY_LOGON)
		pufkey_warn(findings, "key-not-in-session",
			    "dm-crypt would not find pufkey:%s from this process, whose session keyring is private; " MEND_SESSION,
			    spec->name);
	if (linked < 0)
		pufkey_warn(findings, "key-unlinked",
			    "pufkey:%s is gone from root's user keyring, but not from the module's; to destroy it, run: keyctl invalidate %ld",
			    spec->name, ours);
}

static void check_key(struct pufkey_findings *findings, const char *line, size_t length)
{
	struct pufkey_key_spec spec;
	long ours;

	if (pufkey_key_spec_parse(&spec, line, length))
		return;
	ours = pufkey_key_find(pufkey_key_type_name(spec.type), spec.name);
	if (ours >= 0)
		check_namesakes(findings, &spec, ours);
	else if (getuid())
		pufkey_findings_add(findings, PUFKEY_REFUSAL, "key-unreachable",
				    "pufkey:%s is root's, and out of this user's reach; run as root",
				    spec.name);
	else if (errno == EKEYREJECTED)
		pufkey_findings_add(findings, PUFKEY_REFUSAL, "key-replaced",
				    "the only key named pufkey:%s is not the module's; find out who made it, and load the module again",
				    spec.name);
	else
		pufkey_findings_add(findings, PUFKEY_REFUSAL, "key-unreachable",
				    "cannot find pufkey:%s (%s): it was invalidated, or this is a container; load the module again, or run on the host",
				    spec.name, strerror(errno));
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

static void check_wipe(struct pufkey_findings *findings, const char *directory)
{
	const struct value wipe = value_read(directory, "wipe");

	if (value_is(&wipe, "pending"))
		pufkey_warn(findings, "wipe-pending",
			    "the PUF is not wiped, because this board may be new; capture a read if it is, and otherwise restore the file and run: echo 1 >" MODULE_SYSFS "/retry");
	else if (value_is(&wipe, "held"))
		pufkey_warn(findings, "wipe-pending",
			    "the PUF is wiped, and unloading the module would lose its read; restore the file and run: echo 1 >" MODULE_SYSFS "/retry");
	else if (value_is(&wipe, "failed"))
		pufkey_warn(findings, "wipe-failed",
			    "the PUF could not be wiped, so root can still read it; see dmesg");
}

static void compare_helper_file(struct status *status, const char *path, const u8 *file,
				size_t bytes)
{
	struct libpufkey_helper *helper;
	struct libpufkey_report *report;

	if (libpufkey_helper_open(&helper, path, file, bytes, &report))
		pufkey_warn(&status->findings, "helper-changed", "%s", first_finding(report));
	else if (!value_is(&status->digest, libpufkey_report_text(report, F(DIGEST))))
		pufkey_warn(&status->findings, "helper-changed",
			    "%s is not the helper file in use; if you replaced it, update any pin and rebuild the initramfs, or else restore it",
			    path);
	else
		status->counts = libpufkey_report_text(report, F(MODEL_ID));
	libpufkey_report_free(report);
	libpufkey_helper_free(helper);
}

/* The next initramfs will carry the file on disk, whichever is in use now. */
static void check_helper_file(struct status *status)
{
	struct pufkey_error error;
	char path[PATH_MAX];
	u8 *file = NULL;
	size_t bytes;

	if (access(module_helper_path(path), R_OK))
		return;
	if (pufkey_file_read(path, PUFKEY_MAX_FILE_BYTES, &file, &bytes, &error))
		pufkey_warn(&status->findings, "helper-changed", "%s", error.text);
	else
		compare_helper_file(status, path, file, bytes);
	pufkey_free(file);
}

/* Returns 0, or -1 with @error set. */
static int record_margin(struct pufkey_margins *margins, const char *path,
			 unsigned int percent, struct pufkey_error *error)
{
	const struct value boot = value_read("/proc/sys/kernel/random", "boot_id");

	if (!*boot.text)
		return pufkey_fail(error, "cannot tell this boot from the last; mount /proc");
	if (!pufkey_margins_add(margins, boot.text, percent))
		return 0;
	/* If this fails, writing the file will say why. */
	if (!strcmp(path, PUFKEY_MARGINS_PATH))
		mkdir(PUFKEY_MARGINS_DIR, 0700);
	return pufkey_margins_write(margins, path, error);
}

static const char *mend_margin(const struct status *status)
{
	if (status->renewal_due)
		return "the module offers a new helper file; store it with 'pufkey-disk renew'";
	if (status->confirmable)
		return "the module will offer a new helper file when it is due, at a boot that it confirms";
	return "while the keys still come back, run 'pufkey reenroll' with fresh reads or a higher --noise";
}

static void check_margin(struct status *status, const struct options *options)
{
	const unsigned int percent = (unsigned int)strtoul(status->margin.text, NULL, 10);
	const char *path = options->given[OPT_HISTORY] ?: PUFKEY_MARGINS_PATH;
	struct pufkey_margins margins;
	struct pufkey_error error;

	if (percent <= LOW_MARGIN_PERCENT)
		pufkey_warn(&status->findings, "low-margin",
			    "this boot's read left only %u%% of the noise margin; %s", percent,
			    mend_margin(status));
	status->noise_seen = percent < 100 || status->confirmed;
	if (pufkey_margins_read(&margins, path, status->digest.text, &error)) {
		pufkey_warn(&status->findings, "history-unusable", "%s", error.text);
		return;
	}
	if (options->given[OPT_RECORD] && record_margin(&margins, path, percent, &error))
		pufkey_warn(&status->findings, "history-unusable", "%s", error.text);
	/* The history starts with the first boot that shows noise. */
	status->noise_seen |= margins.count > 0;
	status->has_history = pufkey_margins_medians(&margins, &status->first_margin,
						     &status->latest_margin);
	if (status->has_history &&
	    status->latest_margin + SHRUNK_MARGIN_POINTS <= status->first_margin)
		pufkey_warn(&status->findings, "margin-shrinking",
			    "the noise margin has shrunk from %u%% in the first boots to %u%% in the latest, through ageing or another temperature or voltage; %s",
			    status->first_margin, status->latest_margin, mend_margin(status));
}

static void read_confirmation(struct status *status, const char *directory)
{
	const struct value confirmable = value_read(directory, "confirmable");
	const struct value confirmed = value_read(directory, "confirmed");

	status->knows_confirmation = *confirmed.text;
	status->confirmable = *confirmed.text && !value_is(&confirmable, "0");
	status->confirmed = value_is(&confirmed, "1");
	/* A helper file starts with its magic number. */
	status->renewal_due = *value_read(directory, "renewed").text;
}

static void require_confirmation(struct status *status)
{
	if (status->confirmed)
		return;
	pufkey_findings_add(&status->findings, PUFKEY_REFUSAL, "not-confirmed", "%s",
			    status->confirmable ?
			    "this boot does not confirm the enrollment; cut the power for a minute, boot, and ask again; if that fails too, something writes to the window before Linux starts, and the device must be enrolled again once that is mended" :
			    "only a device under a policy from 'pufkey policy --self-enroll' can confirm its enrollment; boot with one, or leave out --require-confirmed");
}

void status_examine(struct status *status, const struct options *options)
{
	const char *directory = options->given[OPT_SYSFS] ?: MODULE_SYSFS;
	const struct value message = value_read(directory, "message");
	const struct value pinned = value_read(directory, "pinned");
	const struct value salted = value_read(directory, "salted");

	status->state = value_read(directory, "state");
	status->id = value_read(directory, "id");
	status->digest = value_read(directory, "digest");
	status->margin = value_read(directory, "margin");
	status->keys = value_read(directory, "keys");
	status->pinned = value_is(&pinned, "1");
	status->salted = value_is(&salted, "1");
	read_confirmation(status, directory);
	status->protection = value_read(directory, "protection");
	if (value_is(&status->protection, "none"))
		*status->protection.text = '\0';
	/* An older module may still be loaded, which does not say whence its pin is. */
	else if (!*status->protection.text && status->pinned)
		status->protection = (struct value){ "digest unknown" };

	if (!*status->state.text) {
		status->state = (struct value){ "not-loaded" };
		status_explain_absence(&status->findings);
		return;
	}
	if (!value_is(&status->state, "ready")) {
		pufkey_findings_add(&status->findings, PUFKEY_REFUSAL,
				    status->state.text, "%s", message.text);
		check_wipe(&status->findings, directory);
		return;
	}
	if (options->given[OPT_REQUIRE_CONFIRMED])
		require_confirmation(status);
	check_keys(status);
	check_helper_file(status);
	check_wipe(&status->findings, directory);
	/* Only root may ask the device mapper, and only about this machine. */
	if (!geteuid() && !options->given[OPT_SYSFS])
		status_check_swap(&status->findings);
	if (*status->margin.text)
		check_margin(status, options);
	else if (options->given[OPT_RECORD])
		pufkey_warn(&status->findings, "history-unusable",
			    "cannot read the margin, so it was not recorded; run as root");
	if (status_can_see_noise(status) && !status->noise_seen)
		pufkey_warn(&status->findings, "strength-unconfirmed",
			    "no boot has shown noise yet, so the window may hold stored data, and a key enrolled from one read has an unconfirmed strength; cut the power for a minute, boot, and run 'pufkey status %s'",
			    status->confirmable ? "--require-confirmed" : "--record");
}
