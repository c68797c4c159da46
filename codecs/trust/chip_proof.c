#include "trust/chip_proof.h"

#include <openssl/err.h>
#include <openssl/rsa.h>

#include <vrx/tlv.h>

#include "trust/key.h"
#include "trust/signature.h"

/* ISO/IEC 9796-2, scheme 1, which OpenSSL lacks: 6A | M1 | SHA-256(M1 | challenge) | 34 CC. */
static bool frame_holds(struct vrx_span frame, struct vrx_span challenge)
{
	struct vrx_buf message = { 0 };
	struct vrx_digest digest;

	if (!vrx_span_skip(&frame, "\x6A") || frame.len < VRX_DIGEST_SIZE + 2)
		return false;
	vrx_buf_add(&message, vrx_span_cut(&frame, frame.len - VRX_DIGEST_SIZE - 2));
	vrx_buf_add(&message, challenge);

	bool ok = !message.failed && vrx_sha256(vrx_buf_span(&message), &digest) &&
	          vrx_span_equal(vrx_span_cut(&frame, VRX_DIGEST_SIZE), vrx_digest_span(&digest)) &&
	          vrx_span_equal(frame, vrx_str("\x34\xCC"));

	vrx_buf_free(&message);
	return ok;
}

static bool rsa_holds(EVP_PKEY *key, struct vrx_span challenge, struct vrx_span answer)
{
	EVP_PKEY_CTX *context = EVP_PKEY_CTX_new(key, NULL);
	uint8_t frame[1024];
	size_t size = sizeof(frame);
	bool ok = context != NULL && answer.len == (size_t)EVP_PKEY_get_size(key) &&
	          answer.len <= size && EVP_PKEY_verify_recover_init(context) == 1 &&
	          EVP_PKEY_CTX_set_rsa_padding(context, RSA_NO_PADDING) == 1 &&
	          EVP_PKEY_verify_recover(context, frame, &size, answer.ptr, answer.len) == 1;

	EVP_PKEY_CTX_free(context);
	return ok && frame_holds((struct vrx_span){ frame, size }, challenge);
}

/* File 000E has the algorithm's OID somewhere in a few layers of SET and SEQUENCE. */
static int digest_named(struct vrx_span in, int depth)
{
	struct vrx_tlv item;
	int digest = 0;

	while (digest == 0 && depth > 0 && vrx_tlv_next(&in, &item) == VRX_TLV_OK)
		digest = item.constructed ? digest_named(item.value, depth - 1)
		                          : digest_of_plain_ecdsa(item.value);
	return digest;
}

static bool ecdsa_holds(EVP_PKEY *key, const struct vrx_card *card, struct vrx_span challenge,
                        struct vrx_span answer)
{
	struct verifier verifier = { .key = key };
	struct vrx_span algorithm;

	vrx_card_get(card, VRX_FILE_CHIP_ALGORITHM, &algorithm);

	int digest = digest_named(algorithm, VRX_MAX_TLV_DEPTH);
	bool ok = (digest == 0 || digest_is_strong(digest)) &&
	          signature_check_ecdsa(&verifier, digest ? digest : NID_sha256, challenge, answer);

	verifier_free(&verifier);
	return ok;
}

bool chip_proof_holds(const struct vrx_card *card, struct vrx_span challenge,
                      struct vrx_span answer)
{
	struct vrx_span file, info;

	if (!vrx_card_get(card, VRX_FILE_CHIP_KEY, &file) || !vrx_tlv_find(file, 0x6F, &info))
		return false;

	EVP_PKEY *key = d2i_PUBKEY(NULL, &info.ptr, (long)info.len);
	bool ok = key_is_strong(key) && (EVP_PKEY_get_base_id(key) == EVP_PKEY_EC
	                                         ? ecdsa_holds(key, card, challenge, answer)
	                                         : rsa_holds(key, challenge, answer));

	EVP_PKEY_free(key);
	ERR_clear_error();
	return ok;
}
