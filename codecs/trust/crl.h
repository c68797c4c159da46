/* What one revocation list says of itself, and which certificates it is for. */
#ifndef TRUST_CRL_H
#define TRUST_CRL_H

#include "trust/key.h"

enum reach {
	REACH_NONE,
	REACH_SOME, /* of the reasons for revoking */
	REACH_ALL,
};

bool list_is_delta(const X509_CRL *list);

/* Whether it has an issuing distribution point. One without is for all that its issuer issued. */
bool list_has_scope(const X509_CRL *list);
bool lists_share_scope(const X509_CRL *a, const X509_CRL *b);

/* Whether it may speak of other issuers' certificates. */
bool list_is_indirect(const X509_CRL *list);

/* Whether a delta list of the same issuer may be laid over `base` (RFC 5280, 5.2.4). */
bool list_extends(const X509_CRL *delta, const X509_CRL *base);

/* By their numbers if one key signed both, and otherwise by their dates. */
bool list_is_later(const X509_CRL *list, const X509_CRL *than, bool one_key);

/* The time of its next update; INT64_MAX if it names none. */
int64_t list_until(const X509_CRL *list);

/* The CRL_REASON_ that an entry gives. */
long entry_reason(const X509_REVOKED *entry);

/* False for a list with an unknown critical extension, or with a scope that cannot be read. */
bool list_is_understood(X509_CRL *list, X509 *certificate);

/*
 * How far complete lists together cover a certificate. The caller has checked that each is signed
 * by its issuer or by one of `signers`, and that these may sign it.
 */
enum reach lists_reach(STACK_OF(X509_CRL) *lists, STACK_OF(X509) *signers, X509 *certificate,
                       X509 *issuer);

#endif
