/*
 * Any list of the issuer's can revoke, however old or narrow: a card outlives its signer's
 * certificate, and later lists drop what has expired. To clear, lists must cover the certificate.
 */
#include <stdlib.h>

#include <openssl/x509v3.h>

#include "trust/authorities.h"
#include "trust/crl.h"
#include "trust/revocation.h"

/* A list that bears on the certificate in question. */
struct source {
	X509_CRL *list;
	X509_REVOKED *entry; /* for the certificate, or NULL */
	X509 *signed_by;     /* NULL if it is no key of this hierarchy */
	bool direct;         /* it is in the name of the certificate's issuer */
	bool usable;         /* its signer may sign lists, and all of it is understood */
	enum reach reach;
	int64_t until;
};

struct inquiry {
	const struct vrx_trust *trust;
	X509 *anchor;
	STACK_OF(X509) *offered;
	STACK_OF(X509) *authorities; /* NULL until a list is met that the issuer did not sign */
	X509 *certificate, *issuer;
	struct source *sources;
	size_t count;
	bool failed;
};

#define SOURCE_FOREACH(item, q)                                                                    \
	for (struct source * (item) = (q)->sources; (item) < (q)->sources + (q)->count; (item)++)

static bool has_signed(X509 *certificate, X509_CRL *list)
{
	return X509_NAME_cmp(X509_CRL_get_issuer(list), X509_get_subject_name(certificate)) == 0 &&
	       X509_CRL_verify(list, X509_get0_pubkey(certificate)) == 1;
}

static bool may_sign_lists(X509 *certificate)
{
	return (X509_get_key_usage(certificate) & KU_CRL_SIGN) != 0;
}

static X509 *signer_among(STACK_OF(X509) *certificates, X509_CRL *list)
{
	for (int i = 0; i < sk_X509_num(certificates); i++) {
		X509 *certificate = sk_X509_value(certificates, i);

		if (may_sign_lists(certificate) && has_signed(certificate, list))
			return certificate;
	}
	return NULL;
}

/* RFC 5280, 6.3.3 (f): the key need not be the one that signed the certificate. */
static X509 *find_signer(struct inquiry *q, X509_CRL *list)
{
	if (has_signed(q->issuer, list))
		return q->issuer;
	if (q->authorities == NULL)
		q->authorities = authorities_of(q->trust, q->anchor, q->offered);
	q->failed |= q->authorities == NULL;
	return signer_among(q->authorities, list);
}

static enum reach reach_of(struct inquiry *q, const struct source *source)
{
	if (!source->usable || list_is_delta(source->list))
		return REACH_NONE;
	if (!list_has_scope(source->list))
		return source->direct ? REACH_ALL : REACH_NONE;

	STACK_OF(X509_CRL) *alone = sk_X509_CRL_new_null();

	q->failed |= sk_X509_CRL_push(alone, source->list) <= 0;

	enum reach reach = lists_reach(alone, q->authorities, q->certificate, q->issuer);

	sk_X509_CRL_free(alone);
	return reach;
}

static void add_source(struct inquiry *q, X509_CRL *list)
{
	struct source source = { .list = list };

	source.direct =
		X509_NAME_cmp(X509_CRL_get_issuer(list), X509_get_issuer_name(q->certificate)) == 0;
	X509_CRL_get0_by_cert(list, &source.entry, q->certificate);
	if (!source.direct && source.entry == NULL && !list_is_indirect(list))
		return;
	source.signed_by = find_signer(q, list);
	source.usable = source.signed_by != NULL && may_sign_lists(source.signed_by) &&
	                list_is_understood(list, q->certificate);
	source.reach = reach_of(q, &source);
	source.until = list_until(list);
	q->sources[q->count++] = source;
}

/* A delta list reaches as far as its base, and without one nowhere. */
static void join_deltas(struct inquiry *q)
{
	SOURCE_FOREACH (delta, q) {
		if (!delta->usable || !list_is_delta(delta->list))
			continue;
		SOURCE_FOREACH (base, q) {
			if (base->reach == REACH_NONE || base->signed_by != delta->signed_by ||
			    !list_extends(delta->list, base->list))
				continue;
			delta->reach = base->reach;
			base->until = delta->until > base->until ? delta->until : base->until;
		}
	}
}

static bool gives_reason(const struct source *source, long reason)
{
	return source->entry != NULL && entry_reason(source->entry) == reason;
}

/* After the certificate's expiry a list drops it whether or not it is still on hold. */
static bool lifts(const struct inquiry *q, const struct source *later, const struct source *hold)
{
	bool releases = list_is_delta(later->list) ? gives_reason(later, CRL_REASON_REMOVE_FROM_CRL)
	                                           : later->entry == NULL;

	return releases && later->reach != REACH_NONE &&
	       (!list_has_scope(later->list) || lists_share_scope(later->list, hold->list)) &&
	       list_is_later(later->list, hold->list, later->signed_by == hold->signed_by) &&
	       x509_seconds(X509_CRL_get0_lastUpdate(later->list)) <=
	               x509_seconds(X509_get0_notAfter(q->certificate));
}

static bool entry_stands(const struct inquiry *q, const struct source *source)
{
	if (source->entry == NULL || gives_reason(source, CRL_REASON_REMOVE_FROM_CRL))
		return false;
	if (!gives_reason(source, CRL_REASON_CERTIFICATE_HOLD))
		return true;
	SOURCE_FOREACH (later, q) {
		if (lifts(q, later, source))
			return false;
	}
	return true;
}

static void weigh_entry(const struct inquiry *q, const struct source *source, struct signer *signer)
{
	if (!entry_stands(q, source))
		return;
	if (source->signed_by != NULL && (source->direct || source->reach != REACH_NONE))
		signer->revoked = true;
	else if (source->signed_by != NULL || signer_among(q->trust->certificates, source->list))
		signer->suspicion = NAMED_BY_HELD_KEY;
	else if (signer->suspicion == NOT_NAMED)
		signer->suspicion = NAMED_BY_UNKNOWN_KEY;
}

static bool is_partial(const struct source *source)
{
	return source->reach == REACH_SOME && !list_is_delta(source->list);
}

/* Whether the lists for some reasons that are good until then have all reasons between them. */
static bool parts_cover(struct inquiry *q, int64_t until)
{
	STACK_OF(X509_CRL) *parts = sk_X509_CRL_new_null();

	SOURCE_FOREACH (source, q) {
		if (is_partial(source) && source->until >= until)
			q->failed |= sk_X509_CRL_push(parts, source->list) <= 0;
	}

	enum reach reach = lists_reach(parts, q->authorities, q->certificate, q->issuer);

	sk_X509_CRL_free(parts);
	return reach == REACH_ALL;
}

/* The time up to which the certificate is covered for every reason, or -1 if it is not. */
static int64_t covered_until(struct inquiry *q)
{
	int64_t until = -1;

	SOURCE_FOREACH (source, q) {
		if (source->until > until &&
		    (source->reach == REACH_ALL ||
		     (is_partial(source) && parts_cover(q, source->until))))
			until = source->until;
	}
	return until;
}

static void judge_certificate(struct inquiry *q, struct signer *signer)
{
	q->count = 0;
	for (int i = 0; i < sk_X509_CRL_num(q->trust->lists); i++)
		add_source(q, sk_X509_CRL_value(q->trust->lists, i));
	join_deltas(q);
	SOURCE_FOREACH (source, q)
		weigh_entry(q, source, signer);

	int64_t until = covered_until(q);

	if (until < 0)
		signer->list_missing = true;
	else if (signer->lists_until == 0 || until < signer->lists_until)
		signer->lists_until = until;
}

bool revocation_judge(const struct vrx_trust *trust, STACK_OF(X509) *chain, STACK_OF(X509) *offered,
                      struct signer *signer)
{
	int last = sk_X509_num(chain) - 1;
	struct inquiry q = { .trust = trust,
		             .anchor = sk_X509_value(chain, last),
		             .offered = offered };

	q.sources = calloc((size_t)sk_X509_CRL_num(trust->lists) + 1, sizeof(*q.sources));
	q.failed = q.sources == NULL;

	signer->revoked = anchor_is_revoked(trust, q.anchor, offered);
	for (int i = 0; !q.failed && i < last; i++) {
		q.certificate = sk_X509_value(chain, i);
		q.issuer = sk_X509_value(chain, i + 1);
		judge_certificate(&q, signer);
	}
	sk_X509_free(q.authorities);
	free(q.sources);
	return !q.failed;
}
