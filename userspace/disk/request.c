// SPDX-License-Identifier: GPL-2.0
/* The values of options that several commands take. */
#include <errno.h>
#include <openssl/crypto.h>
#include <stdlib.h>

#include "commands.h"
#include "deadline.h"
#include "locate.h"
#include "turn.h"

int parse_number(const char *option, const char *text, u64 least, u64 most, u64 *value,
		 struct pufkey_error *error)
{
	if (!text)
		return 0;
	errno = 0;
	*value = strtoull(text, NULL, 10);
	if (errno || !text[0] || text[strspn(text, "0123456789")] || *value < least || *value > most)
		return pufkey_fail(error, "--%s cannot be '%s': it takes a number from %llu to %llu",
				   option, text, (unsigned long long)least,
				   (unsigned long long)most);
	return 0;
}

int parse_digest(const char *option, const char *text, u8 digest[SHA256_DIGEST_LENGTH],
		 struct pufkey_error *error)
{
	size_t bytes;

	if (!OPENSSL_hexstr2buf_ex(digest, SHA256_DIGEST_LENGTH, &bytes, text, '\0') ||
	    bytes != SHA256_DIGEST_LENGTH)
		return pufkey_fail(error, "--%s takes the 64 hex digits from sha256sum", option);
	return 0;
}

int parse_disk_choice(const struct request *request, unsigned int usual_seconds,
		      struct disk_choice *choice, struct pufkey_error *error)
{
	u64 seconds = usual_seconds;
	const int ret = parse_number("disk-wait", request->given[OPT_DISK_WAIT], 0,
				     DEADLINE_MAX_SECONDS, &seconds, error);

	*choice = (struct disk_choice){ request->given[OPT_DISK], (unsigned int)seconds };
	return ret;
}

int request_turn(const struct request *request, struct pufkey_error *error)
{
	u64 seconds = TURN_DEFAULT_SECONDS;

	return parse_number("timeout", request->given[OPT_TIMEOUT], 1, DEADLINE_MAX_SECONDS,
			    &seconds, error) ?:
	       turn_take((unsigned int)seconds, error);
}
