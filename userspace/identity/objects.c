// SPDX-License-Identifier: GPL-2.0
#include "objects.h"

#include <openssl/core_names.h>
#include <pufkey/env.h>
#include <stdio.h>

/* Sets of objects. */
#define PRIVATE		(1U << OBJECT_PRIVATE_KEY)
#define PUBLIC		(1U << OBJECT_PUBLIC_KEY)
#define CERTIFICATE	(1U << OBJECT_CERTIFICATE)
#define ISSUERS		(((1U << MAX_ISSUERS) - 1) << OBJECT_FIRST_ISSUER)
#define KEYS		(PRIVATE | PUBLIC)
#define CERTIFICATES	(CERTIFICATE | ISSUERS)
#define IDENTITY	(KEYS | CERTIFICATE)
#define ALL		(IDENTITY | ISSUERS)

struct attribute {
	CK_ATTRIBUTE_TYPE type;
	unsigned int objects;
	const void *value;
	size_t bytes;
};

static const CK_BBOOL yes = CK_TRUE, no = CK_FALSE;
static const CK_ULONG private_key = CKO_PRIVATE_KEY, public_key = CKO_PUBLIC_KEY;
static const CK_ULONG any_certificate = CKO_CERTIFICATE, x509 = CKC_X_509;

static const struct attribute fixed[] = {
	{ CKA_CLASS, PRIVATE, &private_key, sizeof(private_key) },
	{ CKA_CLASS, PUBLIC, &public_key, sizeof(public_key) },
	{ CKA_CLASS, CERTIFICATES, &any_certificate, sizeof(any_certificate) },
	{ CKA_ID, IDENTITY, "\1", 1 },
	/* Clients pair a certificate with a key by the ID, and no key here is an issuer's. */
	{ CKA_ID, ISSUERS, "", 0 },
	{ CKA_TOKEN, ALL, &yes, sizeof(yes) },
	/* No login is needed: the socket's permissions decide who may sign. */
	{ CKA_PRIVATE, ALL, &no, sizeof(no) },
	{ CKA_MODIFIABLE, ALL, &no, sizeof(no) },
	{ CKA_COPYABLE, ALL, &no, sizeof(no) },
	{ CKA_DESTROYABLE, ALL, &no, sizeof(no) },
	{ CKA_DERIVE, KEYS, &no, sizeof(no) },
	/* Root and the factory can compute the key, so the token vouches for no past. */
	{ CKA_LOCAL, KEYS, &no, sizeof(no) },
	{ CKA_ALWAYS_SENSITIVE, PRIVATE, &no, sizeof(no) },
	{ CKA_NEVER_EXTRACTABLE, PRIVATE, &no, sizeof(no) },
	{ CKA_SENSITIVE, PRIVATE, &yes, sizeof(yes) },
	{ CKA_EXTRACTABLE, PRIVATE, &no, sizeof(no) },
	{ CKA_ALWAYS_AUTHENTICATE, PRIVATE, &no, sizeof(no) },
	{ CKA_SIGN, PRIVATE, &yes, sizeof(yes) },
	{ CKA_SIGN_RECOVER, PRIVATE, &no, sizeof(no) },
	{ CKA_DECRYPT, PRIVATE, &no, sizeof(no) },
	{ CKA_UNWRAP, PRIVATE, &no, sizeof(no) },
	{ CKA_VERIFY, PUBLIC, &yes, sizeof(yes) },
	{ CKA_VERIFY_RECOVER, PUBLIC, &no, sizeof(no) },
	{ CKA_ENCRYPT, PUBLIC, &no, sizeof(no) },
	{ CKA_WRAP, PUBLIC, &no, sizeof(no) },
	{ CKA_TRUSTED, PUBLIC | CERTIFICATE, &no, sizeof(no) },
	/* GnuTLS builds the chain that it sends only from issuers with this mark. */
	{ CKA_TRUSTED, ISSUERS, &yes, sizeof(yes) },
	{ CKA_CERTIFICATE_TYPE, CERTIFICATES, &x509, sizeof(x509) },
};

/* Those that depend on the identity. Their values last as long as the process. */
static struct attribute own[9 + 6 * MAX_ISSUERS];
static size_t owned;
static unsigned int present;

static bool add(CK_ATTRIBUTE_TYPE type, unsigned int objects, const void *value, int bytes)
{
	if (bytes <= 0 || owned == ARRAY_SIZE(own))
		return false;
	own[owned++] = (struct attribute){ type, objects, value, (size_t)bytes };
	return true;
}

/* The value is what libcrypto's @encode makes of @item. */
#define add_der(type, objects, encode, item) ({		\
	u8 *der = NULL;					\
	const int der_bytes = encode(item, &der);	\
							\
	add(type, objects, der, der_bytes);		\
})

static bool add_keys(const EVP_PKEY *key)
{
	static const CK_KEY_TYPE types[] = { CKK_EC_EDWARDS, CKK_EC };
	const bool ecdsa = EVP_PKEY_is_a(key, "EC");
	ASN1_OCTET_STRING *point = ASN1_OCTET_STRING_new();
	u8 raw[65];
	size_t bytes;
	bool ok;

	ok = point &&
	     EVP_PKEY_get_octet_string_param(key, OSSL_PKEY_PARAM_PUB_KEY, raw, sizeof(raw),
					     &bytes) &&
	     ASN1_OCTET_STRING_set(point, raw, (int)bytes) &&
	     add(CKA_KEY_TYPE, KEYS, &types[ecdsa], sizeof(types[0])) &&
	     add_der(CKA_EC_POINT, KEYS, i2d_ASN1_OCTET_STRING, point) &&
	     add_der(CKA_EC_PARAMS, KEYS, i2d_ASN1_OBJECT,
		     OBJ_nid2obj(ecdsa ? NID_X9_62_prime256v1 : NID_ED25519)) &&
	     add_der(CKA_PUBLIC_KEY_INFO, IDENTITY, i2d_PUBKEY, key);
	ASN1_OCTET_STRING_free(point);
	return ok;
}

/* Clients find an issuer by its subject. The keys share the subject of their certificate. */
static bool add_certificate(unsigned int object, unsigned int namesakes, const X509 *certificate)
{
	present |= object;
	return add_der(CKA_VALUE, object, i2d_X509, certificate) &&
	       add_der(CKA_SUBJECT, object | namesakes, i2d_X509_NAME,
		       X509_get_subject_name(certificate)) &&
	       add_der(CKA_ISSUER, object, i2d_X509_NAME, X509_get_issuer_name(certificate)) &&
	       add_der(CKA_SERIAL_NUMBER, object, i2d_ASN1_INTEGER,
		       X509_get0_serialNumber(certificate));
}

/* @number counts from 1. */
static bool add_issuer(size_t number, const X509 *certificate)
{
	static char labels[MAX_ISSUERS][32];
	const unsigned int object = CERTIFICATE << number;
	char *label = labels[number - 1];

	return add(CKA_LABEL, object, label, snprintf(label, sizeof(labels[0]), "issuer %zu", number)) &&
	       add_der(CKA_PUBLIC_KEY_INFO, object, i2d_X509_PUBKEY,
		       X509_get_X509_PUBKEY(certificate)) &&
	       add_certificate(object, 0, certificate);
}

bool objects_init(const char *label, const EVP_PKEY *key, const struct chain *chain)
{
	bool ok;

	present = KEYS;
	ok = add(CKA_LABEL, IDENTITY, label, (int)strlen(label)) && add_keys(key) &&
	     (!chain->count || add_certificate(CERTIFICATE, KEYS, chain->certificate[0]));
	for (size_t i = 1; ok && i < chain->count; i++)
		ok = add_issuer(i, chain->certificate[i]);
	return ok;
}

static bool exists(CK_OBJECT_HANDLE object)
{
	return object < OBJECT_END && present >> object & 1;
}

static const struct attribute *find(CK_OBJECT_HANDLE object, CK_ATTRIBUTE_TYPE type)
{
	for (size_t i = 0; i < owned + ARRAY_SIZE(fixed); i++) {
		const struct attribute *attribute = i < owned ? &own[i] : &fixed[i - owned];

		if (attribute->type == type && attribute->objects >> object & 1)
			return attribute;
	}
	return NULL;
}

bool object_matches(CK_OBJECT_HANDLE object, const CK_ATTRIBUTE *wanted, CK_ULONG count)
{
	if (!exists(object))
		return false;
	for (; count; count--, wanted++) {
		const struct attribute *attribute = find(object, wanted->type);

		if (!attribute || !wanted->pValue || wanted->ulValueLen != attribute->bytes ||
		    memcmp(wanted->pValue, attribute->value, attribute->bytes) != 0)
			return false;
	}
	return true;
}

static CK_RV read_one(CK_OBJECT_HANDLE object, CK_ATTRIBUTE *wanted)
{
	const struct attribute *attribute = find(object, wanted->type);
	const CK_ULONG room = wanted->ulValueLen;

	wanted->ulValueLen = CK_UNAVAILABLE_INFORMATION;
	if (object == OBJECT_PRIVATE_KEY && wanted->type == CKA_VALUE)
		return CKR_ATTRIBUTE_SENSITIVE;
	if (!attribute)
		return CKR_ATTRIBUTE_TYPE_INVALID;
	if (wanted->pValue && room < attribute->bytes)
		return CKR_BUFFER_TOO_SMALL;
	if (wanted->pValue)
		memcpy(wanted->pValue, attribute->value, attribute->bytes);
	wanted->ulValueLen = attribute->bytes;
	return CKR_OK;
}

CK_RV object_read(CK_OBJECT_HANDLE object, CK_ATTRIBUTE *wanted, CK_ULONG count)
{
	CK_RV result = CKR_OK;

	if (!exists(object))
		return CKR_OBJECT_HANDLE_INVALID;
	/* A fault in one does not stop the others. */
	for (CK_ULONG i = 0; i < count; i++)
		result = read_one(object, &wanted[i]) ?: result;
	return result;
}
