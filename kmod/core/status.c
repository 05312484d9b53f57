// SPDX-License-Identifier: GPL-2.0
#include <pufkey/status.h>

static const struct {
	const char *name;
	const char *text;
} statuses[] = {
	[PUFKEY_OK] = { "ok", "the key was recovered" },
	[PUFKEY_NOT_HELPER] = {
		"not-helper",
		"this is not a helper file, or its start is damaged; use the file that 'pufkey enroll' wrote"
	},
	[PUFKEY_DAMAGED] = {
		"damaged-helper",
		"the helper file is damaged or cut short; restore it from a backup"
	},
	[PUFKEY_TOO_NEW] = {
		"newer-helper",
		"the helper file uses a newer format; upgrade pufkey"
	},
	[PUFKEY_INVALID] = {
		"invalid-helper",
		"the helper file is intact but breaks the format's limits, so 'pufkey enroll' did not write it; restore it from a backup"
	},
	[PUFKEY_NO_MODEL] = {
		"no-model",
		"the helper file needs a fleet model; supply the one used at enrollment"
	},
	[PUFKEY_BAD_MODEL] = {
		"damaged-model",
		"the fleet model is damaged, of a newer format or not a model; restore the file that 'pufkey model' wrote"
	},
	[PUFKEY_WRONG_MODEL] = {
		"wrong-model",
		"the helper file was made with another fleet model; supply the one used at enrollment"
	},
	[PUFKEY_SHORT_READ] = {
		"short-window",
		"the window ends before the part that was enrolled; use the address and size used at enrollment"
	},
	[PUFKEY_OVERWRITTEN] = {
		"overwritten",
		"the window is constant or patterned, so it was overwritten; power-cycle the board, and check that nothing writes there during boot"
	},
	[PUFKEY_FOREIGN] = {
		"other-device",
		"the read is unrelated to the helper file: that is another device's, or the window was overwritten with other data (these cannot be told apart); check the helper file and the address, then power-cycle"
	},
	[PUFKEY_NOISY] = {
		"too-noisy",
		"the read is too noisy, or partly overwritten, or the helper file was altered on purpose (these cannot be told apart); power-cycle nearer the enrollment temperature, then re-enroll for more noise"
	},
	[PUFKEY_MISMATCH] = {
		"mismatch",
		"the read is too noisy, or overwritten, or the helper file is another device's (these cannot be told apart); check the helper file, then retry nearer the enrollment temperature"
	},
	[PUFKEY_CRYPTO_FAILED] = {
		"crypto-failed",
		"SHA-256 or its HMAC failed; check that both are available and memory is free"
	},
	[PUFKEY_BAD_POLICY] = {
		"damaged-policy",
		"the policy is damaged, of a newer format or not a policy; restore the file that 'pufkey policy' wrote"
	},
	[PUFKEY_NO_SELF_ENROLL] = {
		"no-self-enroll",
		"the policy does not let a device enroll itself; make one for self-enrollment with 'pufkey policy'"
	},
};

const char *pufkey_status_name(enum pufkey_status status)
{
	return statuses[status].name;
}

const char *pufkey_status_text(enum pufkey_status status)
{
	return statuses[status].text;
}
