// SPDX-License-Identifier: GPL-2.0
/* TYPE:NAME:BYTES, as the module's keys= and the tool's derive both take it. */
#include <pufkey/key_spec.h>

static const char *const type_names[] = {
	[PUFKEY_KEY_LOGON] = "logon",
	[PUFKEY_KEY_USER] = "user",
	[PUFKEY_KEY_FSCRYPT] = "fscrypt-provisioning",
};

const char *pufkey_key_type_name(enum pufkey_key_type type)
{
	return type_names[type];
}

static const char *parse_type(struct pufkey_key_spec *spec, const char *text,
			      size_t length)
{
	for (size_t i = 0; i < ARRAY_SIZE(type_names); i++) {
		if (strlen(type_names[i]) == length &&
		    !memcmp(type_names[i], text, length)) {
			spec->type = (enum pufkey_key_type)i;
			return NULL;
		}
	}
	return "the type must be logon, user or fscrypt-provisioning";
}

const char *pufkey_key_spec_name(struct pufkey_key_spec *spec, const char *text,
				 size_t length)
{
	if (!length || length > PUFKEY_MAX_NAME_BYTES)
		return "the name must have 1 to 64 characters";
	for (size_t i = 0; i < length; i++)
		if ((u8)text[i] <= ' ' || (u8)text[i] > '~' || text[i] == ',' || text[i] == ':')
			return "the name must be printable ASCII, with no white space, comma or colon";
	memcpy(spec->name, text, length);
	spec->name[length] = '\0';
	return NULL;
}

static const char *parse_bytes(struct pufkey_key_spec *spec, const char *text,
			       size_t length)
{
	const bool fscrypt = spec->type == PUFKEY_KEY_FSCRYPT;
	const size_t most = fscrypt ? PUFKEY_MAX_FSCRYPT_KEY_BYTES :
				      PUFKEY_MAX_KEY_BYTES;
	size_t i = 0;

	while (i < length && text[i] >= '0' && text[i] <= '9' &&
	       spec->bytes <= most)
		spec->bytes = spec->bytes * 10 + (size_t)(text[i++] - '0');
	if (i == length && spec->bytes >= PUFKEY_MIN_KEY_BYTES &&
	    spec->bytes <= most)
		return NULL;
	return fscrypt ? "the length must be a number of bytes from 16 to 64" :
			 "the length must be a number of bytes from 16 to 512";
}

const char *pufkey_key_spec_parse(struct pufkey_key_spec *spec,
				  const char *text, size_t length)
{
	size_t colon[2], colons = 0;
	const char *fault;

	memset(spec, 0, sizeof(*spec));
	for (size_t i = 0; i < length; i++) {
		if (text[i] != ':')
			continue;
		if (colons == ARRAY_SIZE(colon))
			return "it must read TYPE:NAME:BYTES, with no colon in the name";
		colon[colons++] = i;
	}
	if (colons != ARRAY_SIZE(colon))
		return "it must read TYPE:NAME:BYTES, as in logon:disk:64";

	fault = parse_type(spec, text, colon[0]);
	if (!fault)
		fault = pufkey_key_spec_name(spec, text + colon[0] + 1,
					     colon[1] - colon[0] - 1);
	if (!fault)
		fault = parse_bytes(spec, text + colon[1] + 1,
				    length - colon[1] - 1);
	return fault;
}
