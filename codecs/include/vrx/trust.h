/* Verifying and signing cards. */
#ifndef VRX_TRUST_H
#define VRX_TRUST_H

#include <vrx/report.h>

/* Anchors, intermediates, revocation lists, and a cache of signers. For one thread at a time. */
struct vrx_trust;

struct vrx_trust *vrx_trust_new(void);
void vrx_trust_free(struct vrx_trust *trust);

/*
 * Adds every certificate and revocation list in a PEM or DER file. A certificate that another one
 * of the set issued is an intermediate; all others are anchors.
 */
VRX_MUST_USE bool vrx_trust_add(struct vrx_trust *trust, struct vrx_span file,
                                struct vrx_error *err);

struct vrx_trust_item {
	bool is_list;     /* a revocation list rather than a certificate */
	char name[256];   /* the certificate's subject or the list's issuer */
	vrx_date expires; /* 0 for a list that names no next update */
};

/* Describes what was added, in turn; false after the last. */
bool vrx_trust_item(const struct vrx_trust *trust, size_t index, struct vrx_trust_item *item);

struct vrx_verify_options {
	int64_t now; /* seconds since 1970 */
	bool strict; /* a signer that has expired since is untrusted */
};

/*
 * Fills in the report. A forged card is a verdict, not a failure: false means that memory ran out.
 * Call vrx_report_free afterwards in either case.
 */
VRX_MUST_USE bool vrx_verify(const struct vrx_certificate *certificate, struct vrx_trust *trust,
                             const struct vrx_verify_options *options, struct vrx_report *report,
                             struct vrx_error *err);

/* A certificate, and perhaps its private key. */
struct vrx_key;

/* Both may be PEM or DER. With an empty `private_key` the result can only verify. */
VRX_MUST_USE struct vrx_key *vrx_key_load(struct vrx_span certificate, struct vrx_span private_key,
                                          struct vrx_error *err);
void vrx_key_free(struct vrx_key *key);

/* The certificate as DER, and its SHA-256 in hexadecimal. */
struct vrx_span vrx_key_certificate(const struct vrx_key *key);
const char *vrx_key_fingerprint(const struct vrx_key *key);

/* The end of the certificate's validity, in seconds since 1970. */
int64_t vrx_key_expiry(const struct vrx_key *key);

/* Signatures over any bytes, in the form that vrx_sign_file writes. */
VRX_MUST_USE bool vrx_sign_bytes(struct vrx_buf *signature, struct vrx_span bytes,
                                 const struct vrx_key *key, struct vrx_error *err);
VRX_MUST_USE bool vrx_verify_bytes(struct vrx_span bytes, struct vrx_span signature,
                                   const struct vrx_key *key);

/* Signs a data file: puts its signature and the signer's certificate on the card. */
VRX_MUST_USE bool vrx_sign_file(struct vrx_card *card, uint16_t id, const struct vrx_key *key,
                                struct vrx_error *err);

/*
 * Appends an update to a card and signs it. Refuses, with VRX_UNVERIFIED, a card that is not
 * authentic and a key that would not leave it so. With an empty `trust`, the signatures must match,
 * earlier updates must be by this very key, and its certificate must name the card's state.
 */
VRX_MUST_USE bool vrx_update_card(struct vrx_card *card, const struct vrx_fields *fields,
                                  const struct vrx_key *key, struct vrx_trust *trust,
                                  const struct vrx_verify_options *verify,
                                  const struct vrx_encode_options *encode, struct vrx_error *err);

#endif
