// SPDX-License-Identifier: GPL-2.0
/*
 * Only p11-kit's server calls these functions, one at a time. It supplies every
 * structure and count, but an array is NULL whenever the client says so.
 */
#include "token.h"

#include <stdlib.h>

#define SLOT		1
#define MAX_SESSIONS	64

/* A signature that is being made or checked. */
struct operation {
	EVP_MD_CTX *hash;	/* if the mechanism hashes; its digest is then the message */
	size_t bytes;
	u8 message[MAX_MESSAGE_BYTES];
};

enum purpose { SIGNING, VERIFYING, PURPOSES };

struct session {
	CK_FLAGS flags;			/* 0 if it is closed */
	bool searching;
	bool found[OBJECT_END];		/* and not yet handed out */
	struct operation *operation[PURPOSES];
};

static struct {
	const char *name;
	struct signer signer;
	enum algorithm algorithm;
	struct session session[MAX_SESSIONS];
} token;

#define set_text(field, text) pad(field, sizeof(field), text)

static void pad(u8 *field, size_t bytes, const char *text)
{
	memset(field, ' ', bytes);
	memcpy(field, text, strnlen(text, bytes));
}

/* For a result of @needed elements. With a NULL @out, the client asks only for that number. */
static CK_RV make_room(const void *out, CK_ULONG *count, CK_ULONG needed)
{
	const CK_ULONG room = *count;

	*count = needed;
	return out && room < needed ? CKR_BUFFER_TOO_SMALL : CKR_OK;
}

static CK_RV get_info(CK_INFO *info)
{
	*info = (CK_INFO){ .cryptokiVersion = { 2, 40 } };
	set_text(info->manufacturerID, "pufkey");
	set_text(info->libraryDescription, "pufkey " PUFKEY_VERSION);
	return CKR_OK;
}

static CK_RV get_slot_list(CK_BBOOL with_token, CK_SLOT_ID *slots, CK_ULONG *count)
{
	const CK_RV result = make_room(slots, count, 1);

	(void)with_token;
	if (!result && slots)
		slots[0] = SLOT;
	return result;
}

static CK_RV get_slot_info(CK_SLOT_ID slot, CK_SLOT_INFO *info)
{
	*info = (CK_SLOT_INFO){ .flags = CKF_TOKEN_PRESENT };
	set_text(info->slotDescription, token.name);
	set_text(info->manufacturerID, "pufkey");
	return slot == SLOT ? CKR_OK : CKR_SLOT_ID_INVALID;
}

/* It does not say CKF_WRITE_PROTECTED, because OpenSSH opens its sessions for writing. */
static CK_RV get_token_info(CK_SLOT_ID slot, CK_TOKEN_INFO *info)
{
	*info = (CK_TOKEN_INFO){
		.flags = CKF_TOKEN_INITIALIZED,
		.ulMaxSessionCount = MAX_SESSIONS,
		.ulMaxRwSessionCount = MAX_SESSIONS,
		.ulSessionCount = CK_UNAVAILABLE_INFORMATION,
		.ulRwSessionCount = CK_UNAVAILABLE_INFORMATION,
		.ulTotalPublicMemory = CK_UNAVAILABLE_INFORMATION,
		.ulFreePublicMemory = CK_UNAVAILABLE_INFORMATION,
		.ulTotalPrivateMemory = CK_UNAVAILABLE_INFORMATION,
		.ulFreePrivateMemory = CK_UNAVAILABLE_INFORMATION,
	};
	set_text(info->label, token.name);
	set_text(info->manufacturerID, "pufkey");
	set_text(info->model, "identity");
	set_text(info->serialNumber, "1");
	set_text(info->utcTime, "");
	return slot == SLOT ? CKR_OK : CKR_SLOT_ID_INVALID;
}

/*
 * p11-kit, up to 0.26.5 at least, drops CKM_EDDSA on its way here. So with an
 * Ed25519 key, CKM_ECDSA stands for it.
 */
static const CK_MECHANISM_TYPE mechanisms[][2] = {
	[ALGORITHM_P256] = { CKM_ECDSA, CKM_ECDSA_SHA256 },
	[ALGORITHM_ED25519] = { CKM_ECDSA, CKM_EDDSA },
};

static bool has_mechanism(CK_MECHANISM_TYPE type)
{
	return type == mechanisms[token.algorithm][0] || type == mechanisms[token.algorithm][1];
}

static CK_RV get_mechanism_list(CK_SLOT_ID slot, CK_MECHANISM_TYPE *types, CK_ULONG *count)
{
	const CK_RV result = slot != SLOT ? CKR_SLOT_ID_INVALID :
					    make_room(types, count, ARRAY_SIZE(mechanisms[0]));

	if (!result && types)
		memcpy(types, mechanisms[token.algorithm], sizeof(mechanisms[0]));
	return result;
}

static CK_RV get_mechanism_info(CK_SLOT_ID slot, CK_MECHANISM_TYPE type, CK_MECHANISM_INFO *info)
{
	const CK_ULONG bits = token.algorithm == ALGORITHM_P256 ? 256 : 255;

	*info = (CK_MECHANISM_INFO){ bits, bits, CKF_SIGN | CKF_VERIFY };
	if (slot != SLOT)
		return CKR_SLOT_ID_INVALID;
	return has_mechanism(type) ? CKR_OK : CKR_MECHANISM_INVALID;
}

static struct session *session_of(CK_SESSION_HANDLE handle)
{
	if (!handle || handle > MAX_SESSIONS || !token.session[handle - 1].flags)
		return NULL;
	return &token.session[handle - 1];
}

static CK_RV open_session(CK_SLOT_ID slot, CK_FLAGS flags, void *application, CK_NOTIFY notify,
			  CK_SESSION_HANDLE *handle)
{
	(void)application;
	(void)notify;
	if (slot != SLOT)
		return CKR_SLOT_ID_INVALID;
	if (!(flags & CKF_SERIAL_SESSION))
		return CKR_SESSION_PARALLEL_NOT_SUPPORTED;
	for (size_t i = 0; i < MAX_SESSIONS; i++) {
		if (token.session[i].flags)
			continue;
		token.session[i].flags = flags & (CKF_SERIAL_SESSION | CKF_RW_SESSION);
		*handle = i + 1;
		return CKR_OK;
	}
	return CKR_SESSION_COUNT;
}

/* Ends an operation, and passes @result on. */
static CK_RV end(struct operation **operation, CK_RV result)
{
	if (*operation)
		EVP_MD_CTX_free((*operation)->hash);
	free(*operation);
	*operation = NULL;
	return result;
}

static CK_RV close_session(CK_SESSION_HANDLE handle)
{
	struct session *session = session_of(handle);

	if (!session)
		return CKR_SESSION_HANDLE_INVALID;
	end(&session->operation[SIGNING], CKR_OK);
	end(&session->operation[VERIFYING], CKR_OK);
	*session = (struct session){};
	return CKR_OK;
}

static CK_RV close_all_sessions(CK_SLOT_ID slot)
{
	if (slot != SLOT)
		return CKR_SLOT_ID_INVALID;
	for (CK_SESSION_HANDLE handle = 1; handle <= MAX_SESSIONS; handle++)
		close_session(handle);
	return CKR_OK;
}

/* For both C_Initialize() and C_Finalize(). */
static CK_RV reset(void *unused)
{
	(void)unused;
	return close_all_sessions(SLOT);
}

static CK_RV get_session_info(CK_SESSION_HANDLE handle, CK_SESSION_INFO *info)
{
	const struct session *session = session_of(handle);

	if (!session)
		return CKR_SESSION_HANDLE_INVALID;
	*info = (CK_SESSION_INFO){ .slotID = SLOT, .flags = session->flags };
	info->state = info->flags & CKF_RW_SESSION ? CKS_RW_PUBLIC_SESSION : CKS_RO_PUBLIC_SESSION;
	return CKR_OK;
}

static CK_RV check_session(CK_SESSION_HANDLE handle)
{
	return session_of(handle) ? CKR_OK : CKR_SESSION_HANDLE_INVALID;
}

/* There is no PIN. Some programs log in all the same. */
/* NOLINTNEXTLINE(readability-non-const-parameter) */
static CK_RV login(CK_SESSION_HANDLE handle, CK_USER_TYPE user, u8 *pin, CK_ULONG bytes)
{
	(void)pin;
	(void)bytes;
	return check_session(handle) ?: user == CKU_USER ? CKR_OK : CKR_USER_TYPE_INVALID;
}

static CK_RV get_attribute_value(CK_SESSION_HANDLE handle, CK_OBJECT_HANDLE object,
				 CK_ATTRIBUTE *wanted, CK_ULONG count)
{
	if (count && !wanted)
		return CKR_ARGUMENTS_BAD;
	return check_session(handle) ?: object_read(object, wanted, count);
}

static CK_RV find_init(CK_SESSION_HANDLE handle, CK_ATTRIBUTE *wanted, CK_ULONG count)
{
	struct session *session = session_of(handle);

	if (!session)
		return CKR_SESSION_HANDLE_INVALID;
	if (session->searching)
		return CKR_OPERATION_ACTIVE;
	if (count && !wanted)
		return CKR_ARGUMENTS_BAD;
	session->searching = true;
	for (CK_OBJECT_HANDLE object = 0; object < OBJECT_END; object++)
		session->found[object] = object_matches(object, wanted, count);
	return CKR_OK;
}

static CK_RV find_next(CK_SESSION_HANDLE handle, CK_OBJECT_HANDLE *objects, CK_ULONG room,
		       CK_ULONG *count)
{
	struct session *session = session_of(handle);

	if (!session)
		return CKR_SESSION_HANDLE_INVALID;
	if (!session->searching)
		return CKR_OPERATION_NOT_INITIALIZED;
	if (room && !objects)
		return CKR_ARGUMENTS_BAD;
	*count = 0;
	for (CK_OBJECT_HANDLE object = 0; object < OBJECT_END && *count < room; object++) {
		if (session->found[object])
			objects[(*count)++] = object;
		session->found[object] = false;
	}
	return CKR_OK;
}

static CK_RV find_final(CK_SESSION_HANDLE handle)
{
	struct session *session = session_of(handle);

	if (!session)
		return CKR_SESSION_HANDLE_INVALID;
	if (!session->searching)
		return CKR_OPERATION_NOT_INITIALIZED;
	session->searching = false;
	return CKR_OK;
}

static CK_RV begin(CK_SESSION_HANDLE handle, enum purpose purpose, const CK_MECHANISM *mechanism,
		   CK_OBJECT_HANDLE key)
{
	struct session *session = session_of(handle);
	struct operation **operation;

	if (!session)
		return CKR_SESSION_HANDLE_INVALID;
	operation = &session->operation[purpose];
	if (!mechanism)
		return end(operation, CKR_OK);
	if (*operation)
		return CKR_OPERATION_ACTIVE;
	if (!has_mechanism(mechanism->mechanism))
		return CKR_MECHANISM_INVALID;
	/* EdDSA's would ask for a context or a prehash. */
	if (mechanism->ulParameterLen)
		return CKR_MECHANISM_PARAM_INVALID;
	if (key != (purpose == SIGNING ? OBJECT_PRIVATE_KEY : OBJECT_PUBLIC_KEY))
		return CKR_KEY_HANDLE_INVALID;

	*operation = calloc(1, sizeof(**operation));
	if (!*operation)
		return CKR_DEVICE_MEMORY;
	if (mechanism->mechanism != CKM_ECDSA_SHA256)
		return CKR_OK;
	(*operation)->hash = EVP_MD_CTX_new();
	if (!(*operation)->hash || !EVP_DigestInit((*operation)->hash, EVP_sha256()))
		return end(operation, CKR_DEVICE_MEMORY);
	return CKR_OK;
}

static CK_RV active(CK_SESSION_HANDLE handle, enum purpose purpose, struct operation ***operation)
{
	struct session *session = session_of(handle);

	if (!session)
		return CKR_SESSION_HANDLE_INVALID;
	*operation = &session->operation[purpose];
	return **operation ? CKR_OK : CKR_OPERATION_NOT_INITIALIZED;
}

static CK_RV absorb(struct operation *operation, const u8 *data, size_t bytes)
{
	if (!bytes)
		return CKR_OK;
	if (!data)
		return CKR_ARGUMENTS_BAD;
	if (operation->hash)
		return EVP_DigestUpdate(operation->hash, data, bytes) ? CKR_OK : CKR_DEVICE_ERROR;
	if (bytes > sizeof(operation->message) - operation->bytes)
		return CKR_DATA_LEN_RANGE;
	memcpy(operation->message + operation->bytes, data, bytes);
	operation->bytes += bytes;
	return CKR_OK;
}

/* Takes the last of the data, and leaves the message for the signer. */
static CK_RV complete(struct operation *operation, const u8 *data, size_t bytes)
{
	const CK_RV result = absorb(operation, data, bytes);

	if (result)
		return result;
	if (operation->hash) {
		operation->bytes = SHA256_DIGEST_LENGTH;
		if (!EVP_DigestFinal(operation->hash, operation->message, NULL))
			return CKR_DEVICE_ERROR;
	}
	return token.algorithm == ALGORITHM_P256 && !operation->bytes ? CKR_DATA_LEN_RANGE : CKR_OK;
}

static CK_RV update(CK_SESSION_HANDLE handle, enum purpose purpose, const u8 *data, size_t bytes)
{
	struct operation **operation;
	CK_RV result = active(handle, purpose, &operation);

	if (result)
		return result;
	result = absorb(*operation, data, bytes);
	return result ? end(operation, result) : CKR_OK;
}

static CK_RV sign_init(CK_SESSION_HANDLE handle, CK_MECHANISM *mechanism, CK_OBJECT_HANDLE key)
{
	return begin(handle, SIGNING, mechanism, key);
}

static CK_RV sign_update(CK_SESSION_HANDLE handle, u8 *data, CK_ULONG bytes)
{
	return update(handle, SIGNING, data, bytes);
}

static CK_RV sign(CK_SESSION_HANDLE handle, u8 *data, CK_ULONG bytes, u8 *signature,
		  CK_ULONG *signature_bytes)
{
	struct operation **operation;
	CK_RV result = active(handle, SIGNING, &operation) ?:
		       make_room(signature, signature_bytes, SIGNATURE_BYTES);

	/* The client may come again, with room. */
	if (result || !signature)
		return result;
	result = complete(*operation, data, bytes);
	if (!result &&
	    !signer_sign(&token.signer, (*operation)->message, (*operation)->bytes, signature))
		result = CKR_DEVICE_ERROR;
	return end(operation, result);
}

static CK_RV sign_final(CK_SESSION_HANDLE handle, u8 *signature, CK_ULONG *signature_bytes)
{
	return sign(handle, NULL, 0, signature, signature_bytes);
}

static CK_RV verify_init(CK_SESSION_HANDLE handle, CK_MECHANISM *mechanism, CK_OBJECT_HANDLE key)
{
	return begin(handle, VERIFYING, mechanism, key);
}

static CK_RV verify_update(CK_SESSION_HANDLE handle, u8 *data, CK_ULONG bytes)
{
	return update(handle, VERIFYING, data, bytes);
}

static CK_RV verify(CK_SESSION_HANDLE handle, u8 *data, CK_ULONG bytes, u8 *signature,
		    CK_ULONG signature_bytes)
{
	struct operation **operation;
	CK_RV result = active(handle, VERIFYING, &operation);

	if (result)
		return result;
	if (!signature || signature_bytes != SIGNATURE_BYTES)
		return end(operation, CKR_SIGNATURE_LEN_RANGE);
	result = complete(*operation, data, bytes);
	if (!result &&
	    !signer_verify(&token.signer, (*operation)->message, (*operation)->bytes, signature))
		result = CKR_SIGNATURE_INVALID;
	return end(operation, result);
}

static CK_RV verify_final(CK_SESSION_HANDLE handle, u8 *signature, CK_ULONG signature_bytes)
{
	return verify(handle, NULL, 0, signature, signature_bytes);
}

static CK_RV unsupported(void)
{
	return CKR_FUNCTION_NOT_SUPPORTED;
}

/* No entry may be NULL. In every ABI of Linux, a function can ignore its arguments. */
#define NO(name) .C_##name = (CK_C_##name)(void (*)(void))unsupported

static CK_FUNCTION_LIST functions = {
	.version = { 2, 40 },
	.C_Initialize = reset,
	.C_Finalize = reset,
	.C_GetInfo = get_info,
	.C_GetSlotList = get_slot_list,
	.C_GetSlotInfo = get_slot_info,
	.C_GetTokenInfo = get_token_info,
	.C_GetMechanismList = get_mechanism_list,
	.C_GetMechanismInfo = get_mechanism_info,
	.C_OpenSession = open_session,
	.C_CloseSession = close_session,
	.C_CloseAllSessions = close_all_sessions,
	.C_GetSessionInfo = get_session_info,
	.C_Login = login,
	.C_Logout = check_session,
	.C_GetAttributeValue = get_attribute_value,
	.C_FindObjectsInit = find_init,
	.C_FindObjects = find_next,
	.C_FindObjectsFinal = find_final,
	.C_SignInit = sign_init,
	.C_Sign = sign,
	.C_SignUpdate = sign_update,
	.C_SignFinal = sign_final,
	.C_VerifyInit = verify_init,
	.C_Verify = verify,
	.C_VerifyUpdate = verify_update,
	.C_VerifyFinal = verify_final,

	NO(GetFunctionList), NO(InitToken), NO(InitPIN), NO(SetPIN), NO(GetOperationState),
	NO(SetOperationState), NO(CreateObject), NO(CopyObject), NO(DestroyObject),
	NO(GetObjectSize), NO(SetAttributeValue), NO(EncryptInit), NO(Encrypt), NO(EncryptUpdate),
	NO(EncryptFinal), NO(DecryptInit), NO(Decrypt), NO(DecryptUpdate), NO(DecryptFinal),
	NO(DigestInit), NO(Digest), NO(DigestUpdate), NO(DigestKey), NO(DigestFinal),
	NO(SignRecoverInit), NO(SignRecover), NO(VerifyRecoverInit), NO(VerifyRecover),
	NO(DigestEncryptUpdate), NO(DecryptDigestUpdate), NO(SignEncryptUpdate),
	NO(DecryptVerifyUpdate), NO(GenerateKey), NO(GenerateKeyPair), NO(WrapKey), NO(UnwrapKey),
	NO(DeriveKey), NO(SeedRandom), NO(GenerateRandom), NO(GetFunctionStatus),
	NO(CancelFunction), NO(WaitForSlotEvent),
};

CK_FUNCTION_LIST *token_open(const char *name, const struct signer *signer,
			     const struct chain *chain)
{
	token.name = name;
	token.signer = *signer;
	token.algorithm = EVP_PKEY_is_a(signer->public_key, "EC") ? ALGORITHM_P256 :
								    ALGORITHM_ED25519;
	return objects_init(name, signer->public_key, chain) ? &functions : NULL;
}
