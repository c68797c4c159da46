#include <openssl/x509v3.h>

#include "trust/crl.h"

static const ASN1_OCTET_STRING *extension(const X509_CRL *list, int nid)
{
	int index = X509_CRL_get_ext_by_NID(list, nid, -1);

	return index < 0 ? NULL : X509_EXTENSION_get_data(X509_CRL_get_ext(list, index));
}

bool list_is_delta(const X509_CRL *list)
{
	return extension(list, NID_delta_crl) != NULL;
}

bool list_has_scope(const X509_CRL *list)
{
	return extension(list, NID_issuing_distribution_point) != NULL;
}

bool lists_share_scope(const X509_CRL *a, const X509_CRL *b)
{
	const ASN1_OCTET_STRING *x = extension(a, NID_issuing_distribution_point);
	const ASN1_OCTET_STRING *y = extension(b, NID_issuing_distribution_point);

	return X509_NAME_cmp(X509_CRL_get_issuer(a), X509_CRL_get_issuer(b)) == 0 &&
	       (x != NULL && y != NULL ? ASN1_OCTET_STRING_cmp(x, y) == 0 : x == y);
}

bool list_is_indirect(const X509_CRL *list)
{
	ISSUING_DIST_POINT *scope =
		X509_CRL_get_ext_d2i(list, NID_issuing_distribution_point, NULL, NULL);
	bool indirect = scope != NULL && scope->indirectCRL > 0;

	ISSUING_DIST_POINT_free(scope);
	return indirect;
}

/* Holds a number of `a` against the list number of `b`. False if either is absent. */
static bool compare_numbers(const X509_CRL *a, int nid, const X509_CRL *b, int *order)
{
	ASN1_INTEGER *x = X509_CRL_get_ext_d2i(a, nid, NULL, NULL);
	ASN1_INTEGER *y = X509_CRL_get_ext_d2i(b, NID_crl_number, NULL, NULL);
	bool both = x != NULL && y != NULL;

	*order = both ? ASN1_INTEGER_cmp(x, y) : 0;
	ASN1_INTEGER_free(x);
	ASN1_INTEGER_free(y);
	return both;
}

bool list_extends(const X509_CRL *delta, const X509_CRL *base)
{
	int order;

	return !list_is_delta(base) && lists_share_scope(delta, base) &&
	       compare_numbers(delta, NID_delta_crl, base, &order) && order <= 0 &&
	       compare_numbers(delta, NID_crl_number, base, &order) && order > 0;
}

bool list_is_later(const X509_CRL *list, const X509_CRL *than, bool one_key)
{
	int order;

	if (one_key && lists_share_scope(list, than) &&
	    compare_numbers(list, NID_crl_number, than, &order))
		return order > 0;
	return x509_seconds(X509_CRL_get0_lastUpdate(list)) >
	       x509_seconds(X509_CRL_get0_lastUpdate(than));
}

int64_t list_until(const X509_CRL *list)
{
	const ASN1_TIME *next = X509_CRL_get0_nextUpdate(list);

	return next ? x509_seconds(next) : INT64_MAX;
}

long entry_reason(const X509_REVOKED *entry)
{
	ASN1_ENUMERATED *code = X509_REVOKED_get_ext_d2i(entry, NID_crl_reason, NULL, NULL);
	long reason = code ? ASN1_ENUMERATED_get(code) : CRL_REASON_NONE;

	ASN1_ENUMERATED_free(code);
	return reason;
}

/*
 * OpenSSL is asked about the lists' scope alone. It takes the newest list and the first key of the
 * right name, and here every list counts and a name may have several keys.
 */
static int pass_settled_matters(int ok, X509_STORE_CTX *context)
{
	int error = X509_STORE_CTX_get_error(context);

	return ok || error == X509_V_ERR_CERT_REVOKED ||
	       error == X509_V_ERR_CRL_SIGNATURE_FAILURE ||
	       error == X509_V_ERR_KEYUSAGE_NO_CRL_SIGN;
}

static X509_STORE_CTX *context_for(X509 *certificate)
{
	X509_STORE_CTX *context = X509_STORE_CTX_new();

	if (context == NULL || X509_STORE_CTX_init(context, NULL, certificate, NULL) != 1) {
		X509_STORE_CTX_free(context);
		return NULL;
	}
	X509_STORE_CTX_set_flags(context, X509_V_FLAG_CRL_CHECK | X509_V_FLAG_NO_CHECK_TIME |
	                                          X509_V_FLAG_EXTENDED_CRL_SUPPORT);
	X509_STORE_CTX_set_verify_cb(context, pass_settled_matters);
	return context;
}

/* OpenSSL takes a list whose scope it cannot parse for a whole one. */
static bool scope_is_readable(const X509_CRL *list)
{
	ISSUING_DIST_POINT *scope =
		X509_CRL_get_ext_d2i(list, NID_issuing_distribution_point, NULL, NULL);
	bool readable = scope != NULL || !list_has_scope(list);

	ISSUING_DIST_POINT_free(scope);
	return readable;
}

bool list_is_understood(X509_CRL *list, X509 *certificate)
{
	X509_STORE_CTX *context = context_for(certificate);
	bool ok = context != NULL && scope_is_readable(list) &&
	          X509_STORE_CTX_get_cert_crl(context)(context, list, certificate) > 0;

	X509_STORE_CTX_free(context);
	return ok;
}

/* OpenSSL looks for a list's signer in the chain, and checks no further path for one found there.
 */
static bool set_chain(X509_STORE_CTX *context, X509 *certificate, X509 *issuer,
                      STACK_OF(X509) *signers)
{
	const int flags = X509_ADD_FLAG_UP_REF;
	STACK_OF(X509) *chain = sk_X509_new_null();

	X509_STORE_CTX_set0_verified_chain(context, chain);
	return chain != NULL && X509_add_cert(chain, certificate, flags) == 1 &&
	       X509_add_cert(chain, issuer, flags) == 1 &&
	       X509_add_certs(chain, signers, flags) == 1;
}

enum reach lists_reach(STACK_OF(X509_CRL) *lists, STACK_OF(X509) *signers, X509 *certificate,
                       X509 *issuer)
{
	X509_STORE_CTX *context = context_for(certificate);
	enum reach reach = REACH_NONE;

	if (context != NULL && set_chain(context, certificate, issuer, signers)) {
		X509_STORE_CTX_set0_crls(context, lists);
		if (X509_STORE_CTX_get_check_revocation(context)(context) > 0)
			reach = REACH_ALL;
		else if (X509_STORE_CTX_get_error(context) == X509_V_ERR_UNABLE_TO_GET_CRL &&
		         X509_STORE_CTX_get0_current_issuer(context) != NULL)
			reach = REACH_SOME; /* it took a list, and found none for the other reasons
			                     */
	}
	X509_STORE_CTX_free(context);
	return reach;
}
