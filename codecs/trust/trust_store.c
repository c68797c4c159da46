/* Filling the trust store. */
#include <stdlib.h>

#include <openssl/err.h>
#include <openssl/pem.h>

#include "base/shortage.h"
#include "trust/signer.h"

struct vrx_trust *vrx_trust_new(void)
{
	struct vrx_trust *trust = calloc(1, sizeof(*trust));

	if (trust == NULL)
		return NULL;
	trust->certificates = sk_X509_new_null();
	trust->lists = sk_X509_CRL_new_null();
	if (trust->certificates != NULL && trust->lists != NULL)
		return trust;
	vrx_trust_free(trust);
	return NULL;
}

void vrx_trust_free(struct vrx_trust *trust)
{
	if (trust == NULL)
		return;
	signers_forget(trust);
	sk_X509_pop_free(trust->certificates, X509_free);
	sk_X509_CRL_pop_free(trust->lists, X509_CRL_free);
	free(trust);
}

/* Takes one certificate or revocation list off the front of *der. */
static bool add_next(struct vrx_trust *trust, struct vrx_span *der)
{
	X509 *certificate = x509_take(der);
	const uint8_t *end = der->ptr;
	struct vrx_span taken;

	if (certificate != NULL) {
		x509_read_extensions(certificate);
		if (sk_X509_push(trust->certificates, certificate) > 0)
			return true;
		X509_free(certificate);
		return false;
	}

	X509_CRL *list = der->len > 0 ? d2i_X509_CRL(NULL, &end, (long)der->len) : NULL;

	if (list != NULL && sk_X509_CRL_push(trust->lists, list) > 0)
		return vrx_span_take(der, (size_t)(end - der->ptr), &taken);
	X509_CRL_free(list);
	return false;
}

static bool add_der(struct vrx_trust *trust, struct vrx_span der)
{
	while (add_next(trust, &der)) {
		if (vrx_span_trim(der).len == 0)
			return true;
	}
	return false;
}

/* Blocks of other kinds, such as keys, are passed over. A damaged block is not. */
static bool add_pem(struct vrx_trust *trust, struct vrx_span pem)
{
	BIO *bio = bio_over(pem);
	char *name, *header;
	uint8_t *der;
	long len;
	bool found = false, ok = bio != NULL;

	ERR_clear_error();
	while (ok && PEM_read_bio(bio, &name, &header, &der, &len) == 1) {
		if (strcmp(name, PEM_STRING_X509) == 0 || strcmp(name, PEM_STRING_X509_CRL) == 0)
			found = ok = add_der(trust, (struct vrx_span){ der, (size_t)len });
		OPENSSL_free(name);
		OPENSSL_free(header);
		OPENSSL_clear_free(der, (size_t)len);
	}
	BIO_free(bio);
	return ok && found && ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
}

bool vrx_trust_add(struct vrx_trust *trust, struct vrx_span file, struct vrx_error *err)
{
	int certificates = sk_X509_num(trust->certificates), lists = sk_X509_CRL_num(trust->lists);
	struct shortage_watch watch = shortage_watch();
	struct vrx_buf text = { 0 };
	bool ok;

	signers_forget(trust);
	if (pem_tidy(&text, file))
		ok = add_pem(trust, vrx_buf_span(&text));
	else
		ok = add_der(trust, vrx_file_unarmour(&text, file) ? vrx_buf_span(&text) : file);
	vrx_buf_free(&text);
	ERR_clear_error();
	if (!ok)
		vrx_error_set(
			err, VRX_MALFORMED,
			"this is not a certificate or revocation list in PEM or DER, or it is damaged");
	if (shortage_check(watch, err) && ok)
		return true;
	while (sk_X509_num(trust->certificates) > certificates)
		X509_free(sk_X509_pop(trust->certificates));
	while (sk_X509_CRL_num(trust->lists) > lists)
		X509_CRL_free(sk_X509_CRL_pop(trust->lists));
	return false;
}

bool vrx_trust_item(const struct vrx_trust *trust, size_t index, struct vrx_trust_item *item)
{
	size_t certificates = (size_t)sk_X509_num(trust->certificates);
	const X509_NAME *name;
	const ASN1_TIME *end;

	if (index >= certificates + (size_t)sk_X509_CRL_num(trust->lists))
		return false;
	item->is_list = index >= certificates;
	if (item->is_list) {
		const X509_CRL *list = sk_X509_CRL_value(trust->lists, (int)(index - certificates));

		name = X509_CRL_get_issuer(list);
		end = X509_CRL_get0_nextUpdate(list);
	} else {
		const X509 *certificate = sk_X509_value(trust->certificates, (int)index);

		name = X509_get_subject_name(certificate);
		end = X509_get0_notAfter(certificate);
	}
	item->name[0] = '\0';
	X509_NAME_oneline(name, item->name, sizeof(item->name));
	item->expires = end ? vrx_date_of(x509_seconds(end)) : 0;
	return true;
}
