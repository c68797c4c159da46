#include <pthread.h>

#include <libxml/parser.h>
#include <openssl/err.h>
#include <xmlsec/xmlsec.h>

#include <xmlsec/errors.h>
#include <xmlsec/openssl/app.h>
#include <xmlsec/openssl/crypto.h>
#include <xmlsec/openssl/evp.h>
#include <xmlsec/xmldsig.h>

#include "base/shortage.h"
#include "message/xmldsig.h"

#define DSIG "http://www.w3.org/2000/09/xmldsig#"
#define ENVELOPED DSIG "enveloped-signature"
#define EXCLUSIVE_C14N "http://www.w3.org/2001/10/xml-exc-c14n#"
#define SHA256_URI "http://www.w3.org/2001/04/xmlenc#sha256"
#define ECDSA_SHA256 "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256"
#define RSA_SHA256 "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"

static bool started;

static void start(void)
{
	xmlInitParser();
	started = xmlSecInit() == 0 && xmlSecCheckVersion() == 1 &&
	          xmlSecOpenSSLAppInit(NULL) == 0 && xmlSecOpenSSLInit() == 0;
	xmlSecErrorsDefaultCallbackEnableOutput(0);
}

bool xmldsig_start(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	return pthread_once(&once, start) == 0 && started;
}

static const char *method_for(const struct vrx_key *key)
{
	return EVP_PKEY_get_base_id(X509_get0_pubkey(key->certificate)) == EVP_PKEY_EC
	               ? ECDSA_SHA256
	               : RSA_SHA256;
}

void xmldsig_template(struct vrx_buf *out, const struct vrx_key *key)
{
	vrx_buf_puts(out, "<Signature xmlns=\"" DSIG "\"><SignedInfo>"
	                  "<CanonicalizationMethod Algorithm=\"" EXCLUSIVE_C14N "\"/>"
	                  "<SignatureMethod Algorithm=\"");
	vrx_buf_puts(out, method_for(key));
	vrx_buf_puts(out, "\"/><Reference URI=\"\"><Transforms>"
	                  "<Transform Algorithm=\"" ENVELOPED "\"/>"
	                  "<Transform Algorithm=\"" EXCLUSIVE_C14N "\"/></Transforms>"
	                  "<DigestMethod Algorithm=\"" SHA256_URI "\"/><DigestValue/></Reference>"
	                  "</SignedInfo><SignatureValue/></Signature>");
}

static xmlNode *signature_of(xmlDoc *doc)
{
	return xmlLastElementChild(xmlDocGetRootElement(doc));
}

/* The next element in document order, not leaving `top`. */
static xmlNode *following(xmlNode *element, const xmlNode *top)
{
	xmlNode *next = xmlFirstElementChild(element);

	for (; next == NULL && element != top; element = element->parent)
		next = xmlNextElementSibling(element);
	return next;
}

/* SignedInfo, element by element. xmlsec would follow any reference and run any transform. */
static const struct step {
	const char *name, *parent, *attribute, *value;
} signed_info[] = {
	{ "SignedInfo", "Signature", NULL, NULL },
	{ "CanonicalizationMethod", "SignedInfo", "Algorithm", EXCLUSIVE_C14N },
	{ "SignatureMethod", "SignedInfo", NULL, NULL },
	{ "Reference", "SignedInfo", "URI", "" },
	{ "Transforms", "Reference", NULL, NULL },
	{ "Transform", "Transforms", "Algorithm", ENVELOPED },
	{ "Transform", "Transforms", "Algorithm", EXCLUSIVE_C14N },
	{ "DigestMethod", "Reference", "Algorithm", SHA256_URI },
	{ "DigestValue", "Reference", NULL, NULL },
	{ "SignatureValue", "Signature", NULL, NULL },
};

static bool has_value(const xmlNode *element, const char *attribute, const char *value)
{
	const char *actual = xml_attribute(element, attribute);

	return actual != NULL && strcmp(actual, value) == 0;
}

static bool check_shape(xmlNode *signature, struct vrx_error *err)
{
	xmlNode *element = signature;

	if (!xml_is(signature, DSIG, "Signature"))
		return vrx_fail(err, VRX_UNVERIFIED, "the message does not end with its Signature");
	for (const struct step *s = signed_info; s < signed_info + VRX_COUNT(signed_info); s++) {
		element = following(element, signature);
		if (!xml_is(element, DSIG, s->name) ||
		    strcmp(xml_name(element->parent), s->parent) != 0)
			return vrx_fail(
				err, VRX_UNVERIFIED,
				"the signature has a refused shape: expected <%s> next in <%s>",
				s->name, s->parent);
		if (s->attribute != NULL && !has_value(element, s->attribute, s->value))
			return vrx_fail(
				err, VRX_UNVERIFIED,
				"the signature has a refused shape: <%s> must have %s=\"%s\"",
				s->name, s->attribute, s->value);
	}
	element = following(element, signature);
	if (element != NULL && (!xml_is(element, DSIG, "KeyInfo") || element->parent != signature ||
	                        xmlNextElementSibling(element) != NULL))
		return vrx_fail(
			err, VRX_UNVERIFIED,
			"the signature has a refused shape: only <KeyInfo> may follow its value");
	return true;
}

/* With a key of its own and no manager, the context never looks at KeyInfo. */
static xmlSecDSigCtx *context_for(EVP_PKEY *pkey)
{
	xmlSecDSigCtx *context = xmlSecDSigCtxCreate(NULL);
	xmlSecKeyData *data = NULL;

	if (context == NULL)
		return NULL;
	context->flags |= XMLSEC_DSIG_FLAGS_IGNORE_MANIFESTS;
	context->enabledReferenceUris = xmlSecTransformUriTypeEmpty;
	context->signKey = xmlSecKeyCreate();
	if (context->signKey != NULL && EVP_PKEY_up_ref(pkey) == 1) {
		data = xmlSecOpenSSLEvpKeyAdopt(pkey);
		if (data == NULL)
			EVP_PKEY_free(pkey);
	}
	if (data != NULL && xmlSecKeySetValue(context->signKey, data) == 0)
		return context;
	if (data != NULL)
		xmlSecKeyDataDestroy(data);
	xmlSecDSigCtxDestroy(context);
	return NULL;
}

bool xmldsig_sign(xmlDoc *doc, const struct vrx_key *key, struct vrx_error *err)
{
	struct shortage_watch watch = shortage_watch();
	xmlSecDSigCtx *context = key->private_key ? context_for(key->private_key) : NULL;
	bool ok = context != NULL && xmlSecDSigCtxSign(context, signature_of(doc)) == 0;

	if (context != NULL)
		xmlSecDSigCtxDestroy(context);
	ERR_clear_error();
	return shortage_check(watch, err) &&
	       (ok ||
	        vrx_fail(err, VRX_INTERNAL, "the key cannot sign XML; it must be ECDSA or RSA"));
}

static bool verifies(xmlNode *signature, const struct vrx_key *key)
{
	xmlNode *method =
		xmlNextElementSibling(xmlFirstElementChild(xmlFirstElementChild(signature)));

	if (!has_value(method, "Algorithm", method_for(key)))
		return false;

	xmlSecDSigCtx *context = context_for(X509_get0_pubkey(key->certificate));
	bool ok = context != NULL && xmlSecDSigCtxVerify(context, signature) == 0 &&
	          context->status == xmlSecDSigStatusSucceeded;

	if (context != NULL)
		xmlSecDSigCtxDestroy(context);
	ERR_clear_error();
	return ok;
}

const struct vrx_key *xmldsig_verify(xmlDoc *doc, struct vrx_key *const *keys, size_t key_count,
                                     struct vrx_error *err)
{
	if (!check_shape(signature_of(doc), err))
		return NULL;
	for (size_t i = 0; i < key_count; i++) {
		struct shortage_watch watch = shortage_watch();
		bool verified = verifies(signature_of(doc), keys[i]);

		if (!shortage_check(watch, err))
			return NULL;
		if (verified)
			return keys[i];
	}
	vrx_error_set(err, VRX_UNVERIFIED,
	              "the signature does not verify under the sender's registered signing key");
	return NULL;
}

bool xmldsig_digest(xmlDoc *doc, char digest[45], struct vrx_error *err)
{
	xmlNode *reference = xmlLastElementChild(xmlFirstElementChild(signature_of(doc)));
	struct vrx_buf text = { 0 }, bytes = { 0 };

	xml_text(&text, xmlLastElementChild(reference));

	bool whole = vrx_base64_read(&bytes, vrx_buf_span(&text)) && bytes.len == VRX_DIGEST_SIZE;
	bool ok = vrx_buf_check(&text, err) && vrx_buf_check(&bytes, err) &&
	          (whole || vrx_fail(err, VRX_UNVERIFIED,
	                             "the signature's DigestValue is not plain base64"));

	if (ok)
		EVP_EncodeBlock((uint8_t *)digest, bytes.ptr, VRX_DIGEST_SIZE);
	vrx_buf_free(&text);
	vrx_buf_free(&bytes);
	return ok;
}
