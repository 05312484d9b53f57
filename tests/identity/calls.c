// SPDX-License-Identifier: GPL-2.0
/*
 * calls ALGORITHM: the token's functions, called directly, which reaches the
 * mechanisms and the mistakes that p11-kit would not pass on.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <openssl/ec.h>
#include <sys/socket.h>
#include <unistd.h>

#include "identity/token.h"

#define SLOT 1
#define gives(result, call) assert_int_equal(p11->call, result)

static CK_FUNCTION_LIST *p11;
static CK_SESSION_HANDLE session;
static enum algorithm algorithm;
static EVP_PKEY *key;
/* The one that takes a message, and not a digest. */
static CK_MECHANISM mechanism;
static u8 message[MAX_MESSAGE_BYTES + 1], signature[SIGNATURE_BYTES];

static int open_session(void **state)
{
	(void)state;
	return p11->C_Initialize(NULL) ||
	       p11->C_OpenSession(SLOT, CKF_SERIAL_SESSION, NULL, NULL, &session);
}

static void libcrypto_accepts(size_t bytes)
{
	EVP_MD_CTX *context = EVP_MD_CTX_new();
	ECDSA_SIG *pair = ECDSA_SIG_new();
	const bool ecdsa = algorithm == ALGORITHM_P256;
	u8 *der = NULL;
	int der_bytes;

	ECDSA_SIG_set0(pair, BN_bin2bn(signature, 32, NULL), BN_bin2bn(signature + 32, 32, NULL));
	der_bytes = i2d_ECDSA_SIG(pair, &der);
	EVP_DigestVerifyInit(context, NULL, ecdsa ? EVP_sha256() : NULL, NULL, key);
	assert_int_equal(EVP_DigestVerify(context, ecdsa ? der : signature,
					  ecdsa ? (size_t)der_bytes : sizeof(signature), message,
					  bytes), 1);
	OPENSSL_free(der);
	ECDSA_SIG_free(pair);
	EVP_MD_CTX_free(context);
}

static void signs_and_verifies_whole_and_in_parts(void **state)
{
	static const size_t lengths[] = { 0, 1, 1000, MAX_MESSAGE_BYTES };
	CK_ULONG room = sizeof(signature);

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		const size_t bytes = lengths[i], half = bytes / 2;

		gives(CKR_OK, C_SignInit(session, &mechanism, OBJECT_PRIVATE_KEY));
		gives(CKR_OK, C_SignUpdate(session, message, half));
		gives(CKR_OK, C_SignUpdate(session, message + half, bytes - half));
		gives(CKR_OK, C_SignFinal(session, signature, &room));
		libcrypto_accepts(bytes);
		gives(CKR_OK, C_VerifyInit(session, &mechanism, OBJECT_PUBLIC_KEY));
		gives(CKR_OK, C_Verify(session, message, bytes, signature, room));

		gives(CKR_OK, C_SignInit(session, &mechanism, OBJECT_PRIVATE_KEY));
		gives(CKR_OK, C_Sign(session, message, bytes, signature, &room));
		libcrypto_accepts(bytes);
		signature[40] ^= 1;
		gives(CKR_OK, C_VerifyInit(session, &mechanism, OBJECT_PUBLIC_KEY));
		gives(CKR_OK, C_VerifyUpdate(session, message, bytes));
		gives(CKR_SIGNATURE_INVALID, C_VerifyFinal(session, signature, room));
	}
}

static void a_short_buffer_gets_the_length_and_another_try(void **state)
{
	CK_ULONG room = 0;
	CK_SLOT_ID slot;

	(void)state;
	gives(CKR_BUFFER_TOO_SMALL, C_GetSlotList(CK_TRUE, &slot, &room));
	gives(CKR_BUFFER_TOO_SMALL, C_GetMechanismList(SLOT, &slot, &room));
	gives(CKR_OK, C_SignInit(session, &mechanism, OBJECT_PRIVATE_KEY));
	gives(CKR_OK, C_Sign(session, message, 9, NULL, &room));
	assert_int_equal(room--, SIGNATURE_BYTES);
	gives(CKR_BUFFER_TOO_SMALL, C_Sign(session, message, 9, signature, &room));
	gives(CKR_OK, C_Sign(session, message, 9, signature, &room));
	libcrypto_accepts(9);
	gives(CKR_OPERATION_NOT_INITIALIZED, C_Sign(session, message, 9, signature, &room));
}

static void wrong_operations_are_refused(void **state)
{
	CK_MECHANISM rsa = { .mechanism = CKM_RSA_PKCS }, raw = { .mechanism = CKM_ECDSA };
	CK_MECHANISM with_parameter = { mechanism.mechanism, message, 1 };
	CK_ULONG room = sizeof(signature);

	(void)state;
	gives(CKR_MECHANISM_INVALID, C_SignInit(session, &rsa, OBJECT_PRIVATE_KEY));
	gives(CKR_MECHANISM_PARAM_INVALID,
	      C_SignInit(session, &with_parameter, OBJECT_PRIVATE_KEY));
	gives(CKR_KEY_HANDLE_INVALID, C_SignInit(session, &raw, OBJECT_PUBLIC_KEY));
	gives(CKR_OPERATION_NOT_INITIALIZED, C_VerifyUpdate(session, message, 1));

	gives(CKR_OK, C_SignInit(session, &raw, OBJECT_PRIVATE_KEY));
	gives(CKR_OPERATION_ACTIVE, C_SignInit(session, &raw, OBJECT_PRIVATE_KEY));
	gives(CKR_ARGUMENTS_BAD, C_Sign(session, NULL, 32, signature, &room));
	gives(CKR_OK, C_SignInit(session, &raw, OBJECT_PRIVATE_KEY));
	gives(CKR_OK, C_SignUpdate(session, message, MAX_MESSAGE_BYTES));
	gives(CKR_DATA_LEN_RANGE, C_SignUpdate(session, message, 1));
	gives(CKR_OK, C_SignInit(session, &raw, OBJECT_PRIVATE_KEY));
	gives(algorithm == ALGORITHM_P256 ? CKR_DATA_LEN_RANGE : CKR_OK,
	      C_Sign(session, message, 0, signature, &room));

	gives(CKR_OK, C_VerifyInit(session, &raw, OBJECT_PUBLIC_KEY));
	gives(CKR_SIGNATURE_LEN_RANGE, C_Verify(session, message, 32, signature, room - 1));
	gives(CKR_FUNCTION_NOT_SUPPORTED, C_DestroyObject(session, OBJECT_PRIVATE_KEY));
	gives(CKR_FUNCTION_NOT_SUPPORTED,
	      C_WrapKey(session, &raw, OBJECT_PUBLIC_KEY, OBJECT_PRIVATE_KEY, message, &room));
}

static void wrong_handles_are_refused(void **state)
{
	static const CK_ULONG handles[] = { 0, OBJECT_CERTIFICATE, 33, 64, 65, ~0UL };
	CK_ATTRIBUTE label = { .type = CKA_LABEL };
	CK_SESSION_HANDLE other;
	CK_ULONG count = 1;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(handles); i++) {
		gives(CKR_SESSION_HANDLE_INVALID, C_SignFinal(handles[i], signature, &count));
		gives(CKR_SESSION_HANDLE_INVALID, C_FindObjectsInit(handles[i], NULL, 0));
		gives(CKR_SESSION_HANDLE_INVALID, C_CloseSession(handles[i]));
		gives(CKR_OBJECT_HANDLE_INVALID,
		      C_GetAttributeValue(session, handles[i], &label, 1));
		gives(CKR_SLOT_ID_INVALID,
		      C_OpenSession(handles[i], CKF_SERIAL_SESSION, NULL, NULL, &other));
	}
	for (int i = 1; i <= 64; i++)
		gives(i < 64 ? CKR_OK : CKR_SESSION_COUNT,
		      C_OpenSession(SLOT, CKF_SERIAL_SESSION, NULL, NULL, &other));
}

static void the_private_key_cannot_be_read_or_searched_for(void **state)
{
	char label[3], cut[2];
	CK_ATTRIBUTE wanted[] = {
		{ CKA_VALUE, message, sizeof(message) }, { CKA_LABEL, label, sizeof(label) },
		{ CKA_LABEL, cut, sizeof(cut) }, { CKA_LABEL, NULL, sizeof(label) },
	};
	CK_OBJECT_HANDLE found[OBJECT_END];
	CK_ULONG count;

	(void)state;
	gives(CKR_ATTRIBUTE_SENSITIVE, C_GetAttributeValue(session, OBJECT_PRIVATE_KEY, wanted, 2));
	assert_int_equal(wanted[0].ulValueLen, CK_UNAVAILABLE_INFORMATION);
	assert_memory_equal(label, "tls", sizeof(label));
	gives(CKR_BUFFER_TOO_SMALL,
	      C_GetAttributeValue(session, OBJECT_PRIVATE_KEY, wanted + 2, 1));
	gives(CKR_ARGUMENTS_BAD, C_GetAttributeValue(session, OBJECT_PRIVATE_KEY, NULL, 1));

	for (size_t i = 0; i < ARRAY_SIZE(wanted); i++) {
		gives(CKR_OK, C_FindObjectsInit(session, wanted + i, 1));
		gives(CKR_OK, C_FindObjects(session, found, ARRAY_SIZE(found), &count));
		assert_int_equal(count, i == 1 ? 2 : 0);
		gives(CKR_OK, C_FindObjectsFinal(session));
	}
}

static void no_function_is_missing(void **state)
{
	const u8 *end = (const u8 *)(p11 + 1);
	void *function;

	(void)state;
	for (const u8 *at = (const u8 *)&p11->C_Initialize; at < end; at += sizeof(function)) {
		memcpy(&function, at, sizeof(function));
		assert_non_null(function);
	}
}

int main(int argc, char **argv)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(signs_and_verifies_whole_and_in_parts, open_session),
		cmocka_unit_test_setup(a_short_buffer_gets_the_length_and_another_try,
				       open_session),
		cmocka_unit_test_setup(wrong_operations_are_refused, open_session),
		cmocka_unit_test_setup(wrong_handles_are_refused, open_session),
		cmocka_unit_test_setup(the_private_key_cannot_be_read_or_searched_for,
				       open_session),
		cmocka_unit_test(no_function_is_missing),
	};
	struct signer signer;
	int channel[2];

	if (argc != 2 || !algorithm_parse(&algorithm, argv[1]) ||
	    socketpair(AF_UNIX, SOCK_SEQPACKET, 0, channel))
		return 2;
	for (size_t i = 0; i < sizeof(message); i++)
		message[i] = (u8)(i % 251);
	mechanism.mechanism = algorithm == ALGORITHM_P256 ? CKM_ECDSA_SHA256 : CKM_EDDSA;
	key = derive_key_pair(message, algorithm);
	if (!fork()) {
		close(channel[0]);
		signer_serve(channel[1], key);
		_exit(0);
	}
	close(channel[1]);
	p11 = signer_connect(&signer, channel[0]) ? token_open("tls", &signer, &(struct chain){}) :
						    NULL;
	return p11 ? cmocka_run_group_tests(tests, NULL, NULL) : 1;
}
