// SPDX-License-Identifier: GPL-2.0
/* Whether this device has its keys, and if not, what would mend that. */
#include <errno.h>
#include <json-c/json.h>
#include <limits.h>
#include <stdlib.h>

#include "commands.h"
#include "job.h"
#include "keyring.h"
#include "report.h"

#define SYSFS			"/sys/kernel/pufkey"
#define FIRMWARE		"/lib/firmware/"
#define LOW_MARGIN_PERCENT	20

static const struct syntax syntax = {
	.synopsis = "[--json]",
	.about = "Tell whether the module has made this device's keys and this process can reach\n"
		 "them, or else what is wrong and how to mend it. Exits with 0 if they can be\n"
		 "used, even when there are warnings.\n",
	.examples = "  pufkey status\n"
		    "  pufkey status --json | jq .margin_percent\n",
	.options = OPT(JSON) | OPT(SYSFS),
};

/* A value in sysfs; empty if it cannot be read. */
struct value {
	char text[4096];
};

struct status {
	const char *directory;
	struct value state, id, digest, margin, pinned, keys;
	struct pufkey_findings findings;
};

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

static void examine(struct status *status)
{
	const struct value message = read_value(status->directory, "message");

	status->state = read_value(status->directory, "state");
	status->id = read_value(status->directory, "id");
	status->digest = read_value(status->directory, "digest");
	status->margin = read_value(status->directory, "margin");
	status->pinned = read_value(status->directory, "pinned");
	status->keys = read_value(status->directory, "keys");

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
	if (*status->margin.text &&
	    strtol(status->margin.text, NULL, 10) <= LOW_MARGIN_PERCENT)
		pufkey_warn(&status->findings, "low-margin",
			    "this boot's read left only %s%% of the noise margin; while the keys still come back, run 'pufkey reenroll' with fresh reads or a higher --noise",
			    status->margin.text);
}

static const char *const levels[] = {
	[PUFKEY_NOTE] = "note",
	[PUFKEY_WARNING] = "warning",
	[PUFKEY_REFUSAL] = "problem",
};

static void print_text(const struct status *status)
{
	printf("state:   %s\n", status->state.text);
	if (*status->id.text)
		printf("device:  %s\nhelper:  %s (%spinned)\n", status->id.text,
		       status->digest.text, is(&status->pinned, "1") ? "" : "not ");
	if (*status->margin.text)
		printf("margin:  %s%%\n", status->margin.text);
	for (const char *at = status->keys.text; *at; at += !!*at) {
		const int length = (int)strcspn(at, "\n");

		printf("key:     %.*s\n", length, at);
		at += length;
	}
	for (size_t i = 0; i < status->findings.count; i++)
		printf("%s: %s\n", levels[status->findings.finding[i].level],
		       status->findings.finding[i].text);
}

/* An empty @text is null. */
static void add_text(struct json_object *object, const char *key, const char *text)
{
	json_object_object_add(object, key, *text ? json_object_new_string(text) : NULL);
}

static struct json_object *status_json(struct status *status, bool usable)
{
	struct json_object *object = json_object_new_object();
	struct json_object *keys = json_object_new_array();
	struct json_object *findings = json_object_new_array();
	const char *margin = status->margin.text;
	char *rest = status->keys.text;

	json_object_object_add(object, "usable", json_object_new_boolean(usable));
	add_text(object, "state", status->state.text);
	add_text(object, "id", status->id.text);
	add_text(object, "digest", status->digest.text);
	json_object_object_add(object, "pinned",
			       json_object_new_boolean(is(&status->pinned, "1")));
	json_object_object_add(object, "margin_percent", !*margin ? NULL :
			       json_object_new_int64(strtol(margin, NULL, 10)));
	while (rest && *rest)
		json_object_array_add(keys, json_object_new_string(strsep(&rest, "\n")));
	json_object_object_add(object, "keys", keys);
	for (size_t i = 0; i < status->findings.count; i++) {
		const struct pufkey_finding *finding = &status->findings.finding[i];
		struct json_object *entry = json_object_new_object();

		add_text(entry, "level", levels[finding->level]);
		add_text(entry, "kind", finding->kind);
		add_text(entry, "text", finding->text);
		json_object_array_add(findings, entry);
	}
	json_object_object_add(object, "findings", findings);
	return object;
}

static int report_status(struct job *job)
{
	struct status status = { .directory = job->options.given[OPT_SYSFS] ?: SYSFS };
	bool usable = true;

	examine(&status);
	for (size_t i = 0; i < status.findings.count; i++)
		usable &= status.findings.finding[i].level != PUFKEY_REFUSAL;
	if (job->options.given[OPT_JSON])
		print_json(status_json(&status, usable));
	else
		print_text(&status);
	pufkey_findings_free(&status.findings);
	return usable ? PUFKEY_EXIT_OK : PUFKEY_EXIT_NO;
}

int cmd_status(int argc, char **argv)
{
	return job_run(&syntax, report_status, argc, argv);
}
