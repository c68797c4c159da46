#include <openssl/cms.h>
#include <openssl/err.h>

#include <vrx/tlv.h>

#include "trust/security_object.h"

#define CONTENT_TYPE "2.16.528.1.1010.3.1.1"

static bool take(struct vrx_span *in, uint32_t tag, struct vrx_span *value)
{
	struct vrx_tlv item;

	if (vrx_tlv_next(in, &item) != VRX_TLV_OK || item.tag != tag)
		return false;
	*value = item.value;
	return true;
}

/* SEQUENCE { version, digest algorithm, SEQUENCE OF SEQUENCE { file identifier, digest } } */
static bool read_content(struct security_object *object)
{
	struct vrx_span in = vrx_buf_span(&object->content), body, version, algorithm;

	if (!take(&in, 0x30, &body) || !take(&body, 0x02, &version) ||
	    !take(&body, 0x30, &algorithm) || !take(&body, 0x30, &object->list))
		return false;

	ASN1_OBJECT *oid = d2i_ASN1_OBJECT(NULL, &algorithm.ptr, (long)algorithm.len);

	object->digest = EVP_get_digestbyobj(oid);
	ASN1_OBJECT_free(oid);
	return object->digest != NULL;
}

static void check_signature(struct security_object *object, CMS_ContentInfo *cms)
{
	STACK_OF(CMS_SignerInfo) *signers = CMS_get0_SignerInfos(cms);
	ASN1_OCTET_STRING **content = CMS_get0_content(cms);
	X509_ALGOR *digest = NULL;
	X509 *certificate = NULL;
	uint8_t *der = NULL;

	if (sk_CMS_SignerInfo_num(signers) != 1 || content == NULL || *content == NULL ||
	    CMS_verify(cms, NULL, NULL, NULL, NULL, CMS_NO_SIGNER_CERT_VERIFY | CMS_BINARY) != 1)
		return;
	CMS_SignerInfo_get0_algs(sk_CMS_SignerInfo_value(signers, 0), NULL, &certificate, &digest,
	                         NULL);

	int len = i2d_X509(certificate, &der);

	vrx_buf_add(&object->signer, (struct vrx_span){ der, len > 0 ? (size_t)len : 0 });
	OPENSSL_free(der);
	vrx_buf_add(&object->content, (struct vrx_span){ ASN1_STRING_get0_data(*content),
	                                                 (size_t)ASN1_STRING_length(*content) });
	if (read_content(object))
		object->match = digest_is_strong(OBJ_obj2nid(digest->algorithm)) &&
		                                digest_is_strong(EVP_MD_get_type(object->digest))
		                        ? MATCH_GOOD
		                        : MATCH_WEAK;
}

bool security_object_open(struct security_object *object, struct vrx_span file)
{
	CMS_ContentInfo *cms =
		file.len ? d2i_CMS_ContentInfo(NULL, &file.ptr, (long)file.len) : NULL;
	char type[64] = "";

	if (cms != NULL && OBJ_obj2nid(CMS_get0_type(cms)) == NID_pkcs7_signed)
		OBJ_obj2txt(type, sizeof(type), CMS_get0_eContentType(cms), 1);

	bool is_one = strcmp(type, CONTENT_TYPE) == 0;

	if (is_one)
		check_signature(object, cms);
	CMS_ContentInfo_free(cms);
	ERR_clear_error();
	return is_one;
}

void security_object_free(struct security_object *object)
{
	vrx_buf_free(&object->signer);
	vrx_buf_free(&object->content);
}

bool security_object_next(struct security_object *object, uint16_t *id, struct vrx_span *digest)
{
	struct vrx_span rest = object->list, entry, name;

	if (!take(&rest, 0x30, &entry) || !take(&entry, 0x04, &name) || name.len != 2 ||
	    !take(&entry, 0x04, digest))
		return false;
	*id = (uint16_t)(name.ptr[0] << 8 | name.ptr[1]);
	object->list = rest;
	return true;
}

static bool has_digest(const EVP_MD *md, struct vrx_span expected, struct vrx_span bytes)
{
	uint8_t digest[EVP_MAX_MD_SIZE];
	unsigned size = 0;

	return EVP_Digest(bytes.ptr, bytes.len, digest, &size, md, NULL) == 1 &&
	       vrx_span_equal(expected, (struct vrx_span){ digest, size });
}

bool security_object_matches(const struct security_object *object, struct vrx_span digest,
                             struct vrx_span file)
{
	return has_digest(object->digest, digest, file) ||
	       has_digest(object->digest, digest, vrx_tlv_unpadded(file));
}
