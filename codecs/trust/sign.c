/* Signing a card's files, and appending to its updates. */
#include <vrx/tlv.h>

#include "certificate/model.h"
#include "trust/signer.h"

bool vrx_sign_bytes(struct vrx_buf *signature, struct vrx_span bytes, const struct vrx_key *key,
                    struct vrx_error *err)
{
	if (key->private_key == NULL)
		return vrx_fail(err, VRX_MALFORMED, "the key cannot sign without its private half");
	return signature_make(signature, key->private_key, bytes, err);
}

bool vrx_verify_bytes(struct vrx_span bytes, struct vrx_span signature, const struct vrx_key *key)
{
	struct verifier verifier = { .key = X509_get0_pubkey(key->certificate) };
	enum match match = signature_check(&verifier, bytes, signature);

	verifier_free(&verifier);
	return match == MATCH_GOOD;
}

bool vrx_sign_file(struct vrx_card *card, uint16_t id, const struct vrx_key *key,
                   struct vrx_error *err)
{
	struct vrx_buf signature = { 0 };
	struct vrx_span data;

	if (!VRX_IS_DATA_FILE(id) || !vrx_card_get(card, id, &data))
		return vrx_fail(err, VRX_MALFORMED, "the card has no data file %04X", id);
	if (!x509_may_sign(key->certificate))
		return vrx_fail(err, VRX_MALFORMED,
		                "the certificate's key usage does not allow it to sign data");

	bool ok = vrx_sign_bytes(&signature, data, key, err) &&
	          vrx_card_put(card, VRX_SIGNATURE_OF(id), vrx_buf_span(&signature), err) &&
	          vrx_card_put(card, VRX_SIGNER_OF(id), vrx_key_certificate(key), err);

	vrx_buf_free(&signature);
	return ok;
}

static const char *first_error(const struct vrx_report *report, const char **where)
{
	for (size_t i = 0; i < report->finding_count; i++) {
		const struct vrx_finding *finding = &report->findings[i];

		if (finding->level == VRX_ERROR && (report->verdict == VRX_UNTRUSTED ||
		                                    strcmp(finding->code, "anchor-unknown") != 0)) {
			*where = finding->where;
			return finding->message;
		}
	}
	return *where = "";
}

/* Without anchors nothing can be authentic, and matching signatures are all that can be asked. */
static bool require_sound(const struct vrx_card *card, struct vrx_trust *trust,
                          const struct vrx_verify_options *options, const char *complaint,
                          char state[3], struct vrx_error *err)
{
	enum vrx_verdict needed =
		sk_X509_num(trust->certificates) > 0 ? VRX_AUTHENTIC : VRX_UNTRUSTED;
	struct vrx_certificate *certificate = vrx_decode(card, NULL, err);
	struct vrx_report report = { 0 };
	bool ok = certificate != NULL && vrx_verify(certificate, trust, options, &report, err);

	if (ok && report.verdict > needed) {
		const char *where, *reason = first_error(&report, &where);

		ok = vrx_fail(err, VRX_UNVERIFIED, "%s %s: %s: %s", complaint,
		              vrx_verdict_name(report.verdict), where, reason);
	}
	memcpy(state, report.state, sizeof(report.state));
	vrx_report_free(&report);
	vrx_certificate_free(certificate);
	return ok;
}

static bool require_own(const struct vrx_card *card, const struct vrx_key *key, const char *state,
                        struct vrx_error *err)
{
	struct vrx_span earlier;
	char country[3];

	x509_country(key->certificate, country);
	if (country[0] != '\0' && state[0] != '\0' && strcmp(country, state) != 0)
		return vrx_fail(err, VRX_UNVERIFIED, "the key is of %s, but the card is of %s",
		                country, state);
	if (vrx_card_get(card, VRX_SIGNER_OF(VRX_FILE_UPDATES), &earlier) &&
	    !vrx_span_equal(vrx_tlv_unpadded(earlier), vrx_key_certificate(key)))
		return vrx_fail(
			err, VRX_UNVERIFIED,
			"another key signed the earlier updates, and there is no trust anchor to check it by");
	return true;
}

bool vrx_update_card(struct vrx_card *card, const struct vrx_fields *fields,
                     const struct vrx_key *key, struct vrx_trust *trust,
                     const struct vrx_verify_options *verify,
                     const struct vrx_encode_options *encode, struct vrx_error *err)
{
	struct vrx_card updated = { 0 };
	char state[3];
	bool ok = require_sound(card, trust, verify, "nothing is appended to a card that is", state,
	                        err) &&
	          (sk_X509_num(trust->certificates) > 0 || require_own(card, key, state, err));

	for (size_t i = 0; ok && i < card->count; i++)
		ok = vrx_card_put(&updated, card->files[i].id, vrx_buf_span(&card->files[i].data),
		                  err);
	ok = ok && vrx_encode_update(&updated, fields, encode->today, encode, err) &&
	     vrx_sign_file(&updated, VRX_FILE_UPDATES, key, err) &&
	     require_sound(&updated, trust, verify, "an update with this key would leave the card",
	                   state, err);
	vrx_card_free(ok ? card : &updated);
	if (ok)
		*card = updated;
	return ok;
}
