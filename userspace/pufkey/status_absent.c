// SPDX-License-Identifier: GPL-2.0
/* Why the module is not there. */
#include "status_absent.h"

#include <stdlib.h>
#include <sys/klog.h>

#include "status_value.h"

#define SYSLOG_ACTION_READ_ALL		3
#define SYSLOG_ACTION_SIZE_BUFFER	10

#define LOG_PREFIX	"pufkey: "
#define REFUSAL_PREFIX	LOG_PREFIX "not loaded: "

/* A load that succeeds logs a line too, so only the module's last one counts. */
static bool report_refusal(struct pufkey_findings *findings)
{
	/* The text is longer than the buffer, by a time stamp for each line. */
	const int room = 2 * klogctl(SYSLOG_ACTION_SIZE_BUFFER, NULL, 0);
	const char *last = "";
	bool refused;
	char *log;

	if (room <= 0)
		return false;
	log = pufkey_alloc((size_t)room + 1, 1);
	klogctl(SYSLOG_ACTION_READ_ALL, log, room);
	for (const char *at = log; (at = strstr(at, LOG_PREFIX)); at += strcspn(at, "\n"))
		last = at;
	refused = !strncmp(last, REFUSAL_PREFIX, strlen(REFUSAL_PREFIX));
	if (refused) {
		last += strlen(REFUSAL_PREFIX);
		pufkey_findings_add(findings, PUFKEY_REFUSAL, "module-refused",
				    "the module refused to load: %.*s",
				    (int)strcspn(last, "\n"), last);
	}
	pufkey_free(log);
	return refused;
}

static bool signatures_enforced(void)
{
	const struct value enforce =
		value_read("/sys/module/module/parameters", "sig_enforce");
	const struct value lockdown = value_read("/sys/kernel/security", "lockdown");

	return value_is(&enforce, "Y") ||
	       (*lockdown.text && !strstr(lockdown.text, "[none]"));
}

static void examine_installation(struct pufkey_findings *findings)
{
	/* NOLINTNEXTLINE(cert-env33-c): a fixed command, from fixed places */
	FILE *modinfo = popen("PATH=/usr/sbin:/sbin:/usr/bin:/bin modinfo -F signer pufkey 2>/dev/null",
			      "re");
	const struct value signer = value_from(modinfo);

	if (!modinfo || pclose(modinfo))
		pufkey_findings_add(findings, PUFKEY_REFUSAL, "module-missing",
				    "the module is not loaded, and not installed for this kernel; install pufkey-dkms and the kernel's headers, and see 'dkms status'; if insmod was refused, see dmesg");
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

void status_explain_absence(struct pufkey_findings *findings)
{
	if (!report_refusal(findings))
		examine_installation(findings);
}
