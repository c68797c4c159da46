/* The verdict: each check can only make it worse. */
#include "base/shortage.h"
#include "certificate/findings.h"
#include "certificate/model.h"
#include "trust/security_object.h"
#include "trust/signer.h"

struct verification {
	const struct vrx_certificate *certificate;
	const struct vrx_card *card;
	struct vrx_trust *trust;
	const struct vrx_verify_options *options;
	struct vrx_report *report;
	vrx_date issued; /* I, or else B */
	struct vrx_digest last_signer;
};

/* One signature and who made it. */
struct claim {
	uint16_t file, signer_file;
	struct signer *signer;
	enum match match;
	vrx_date date;
	bool counts; /* towards `unsigned` and `untrusted`; a national file does not */
	bool signer_is_new;
};

/* Gives the finding, lowers the verdict, and is false. */
#define condemn(v, worse, code, file, ...)                                                         \
	(report_add((v)->report, VRX_ERROR, code, file_name(file).text, __VA_ARGS__),              \
	 lower((v)->report, worse), false)

#define warn(v, code, file, ...)                                                                   \
	report_add((v)->report, VRX_WARNING, code, file_name(file).text, __VA_ARGS__)

/* One signer mostly signs every file, and what there is to say of it is said once. */
#define warn_of_signer(v, claim, code, ...)                                                        \
	((claim)->signer_is_new ? warn(v, code, (claim)->signer_file, __VA_ARGS__) : (void)0)

static void lower(struct vrx_report *report, enum vrx_verdict verdict)
{
	if (verdict > report->verdict)
		report->verdict = verdict;
}

static uint8_t *protection_of(struct verification *v, uint16_t id)
{
	size_t i = 0;

	while (v->card->files[i].id != id)
		i++;
	return &v->report->protection[i];
}

static bool distrust(struct verification *v, const struct claim *claim, const char *code,
                     const char *reason, const char *detail)
{
	if (claim->counts)
		return condemn(v, VRX_UNTRUSTED, code, claim->signer_file, "%s%s", reason, detail);
	warn(v, code, claim->signer_file, "%s%s", reason, detail);
	return false;
}

/* The card's state is the first that is named: on the card itself, or else by an anchor. */
static bool check_state(struct verification *v, const struct claim *claim)
{
	const char *state = claim->signer->state;

	if (state[0] == '\0')
		return distrust(v, claim, "anchor-stateless",
		                "the anchor's subject has no country, so it speaks for no state",
		                "");
	if (v->report->state[0] == '\0')
		memcpy(v->report->state, state, sizeof(v->report->state));
	else if (strcmp(state, v->report->state) != 0)
		return condemn(v, VRX_INVALID, "state-mismatch", claim->file,
		               "the file is signed under an anchor of %s, but the card is of %s",
		               state, v->report->state);
	return true;
}

static bool check_expiry(struct verification *v, const struct claim *claim)
{
	const struct signer *signer = claim->signer;
	vrx_date end = vrx_date_of(signer->not_after);

	if (claim->date > end)
		return condemn(v, VRX_INVALID, "dated-after-expiry", claim->file,
		               "the file is dated after its signer's certificate expired on %s",
		               vrx_date_format(end).text);
	if (v->options->now <= signer->chain_not_after)
		return true;
	end = vrx_date_of(signer->chain_not_after);
	if (v->options->strict)
		return distrust(v, claim, "signer-expired",
		                "a certificate of the signer's chain expired on ",
		                vrx_date_format(end).text);
	warn_of_signer(
		v, claim, "signer-expired",
		"a certificate of the signer's chain expired on %s; a card stays valid after that",
		vrx_date_format(end).text);
	return true;
}

static void warn_of_lists(struct verification *v, const struct claim *claim)
{
	const struct signer *signer = claim->signer;

	if (signer->suspicion == NAMED_BY_HELD_KEY)
		warn_of_signer(
			v, claim, "crl-unverified",
			"a revocation list names a certificate of the signer's chain, but nothing shows that the list's key speaks for its issuer");
	else if (signer->suspicion == NAMED_BY_UNKNOWN_KEY)
		warn_of_signer(
			v, claim, signer->list_missing ? "crl-missing" : "crl-unverified",
			"a revocation list names a certificate of the signer's chain, but is signed with an unknown key");
	if (signer->list_missing && signer->suspicion != NAMED_BY_UNKNOWN_KEY)
		warn_of_signer(
			v, claim, "crl-missing",
			"no revocation list of the issuer is held that covers the signer's chain in full");
	else if (!signer->list_missing && signer->lists_until != 0 &&
	         v->options->now > signer->lists_until)
		warn_of_signer(v, claim, "crl-stale",
		               "the revocation list was due for renewal on %s",
		               vrx_date_format(vrx_date_of(signer->lists_until)).text);
}

static bool check_chain(struct verification *v, const struct claim *claim)
{
	const struct signer *signer = claim->signer;

	if (!signer->anchored)
		return distrust(v, claim, "anchor-unknown",
		                "the signer leads to no trust anchor: ", signer->why_not);

	bool ok = check_state(v, claim);

	if (signer->revoked)
		return condemn(v, VRX_REVOKED, "signer-revoked", claim->signer_file,
		               "a certificate of the signer's chain is on a revocation list");
	if (signer->weak || claim->match == MATCH_WEAK)
		return distrust(v, claim, "algorithm-refused",
		                "the signature or its chain uses a weak key or digest", "");
	warn_of_lists(v, claim);
	return ok;
}

/* Whether the signature vouches for its file. */
static bool check_claim(struct verification *v, struct claim *claim)
{
	if (claim->match == MATCH_NONE)
		return condemn(v, VRX_INVALID, "signature-mismatch", claim->file,
		               "the signature does not match the file");
	if (claim->signer == NULL || !claim->signer->may_sign)
		return condemn(v, VRX_INVALID, "signer-not-allowed", claim->signer_file,
		               "the certificate's key usage does not allow it to sign data");

	claim->signer_is_new =
		memcmp(&v->last_signer, &claim->signer->digest, sizeof(v->last_signer)) != 0;
	v->last_signer = claim->signer->digest;

	bool in_time = check_expiry(v, claim);

	return check_chain(v, claim) && in_time;
}

static vrx_date date_in(const struct node *group, uint32_t tag)
{
	const struct node *node = node_child(group, tag);

	if (node == NULL)
		return 0;
	if (node->value.len == 8)
		return vrx_date_parse_compact(node->value);

	/* A date in another spelling must not escape the check. The earlier reading counts. */
	struct vrx_date_reading r = vrx_date_read(node->value, 0);

	return r.day_first != 0 && (r.month_first == 0 || r.day_first < r.month_first)
	               ? r.day_first
	               : r.month_first;
}

static vrx_date date_of_file(const struct verification *v, uint16_t id)
{
	if (id != VRX_FILE_UPDATES)
		return v->issued;

	const struct node *updates = certificate_template(v->certificate, id);
	vrx_date latest = 0;

	NODE_FOREACH (update, updates ? updates->child : NULL) {
		vrx_date date = date_in(update, TAG_UPDATE_DATE);

		latest = date > latest ? date : latest;
	}
	return latest;
}

/* Our extension files hold nothing else that would tie them to a vehicle. */
static bool names_this_card(struct verification *v, uint16_t id)
{
	const struct node *named =
		node_child(certificate_template(v->certificate, id), TAG_CARD_DIGEST);
	struct vrx_digest digest;

	if (!card_digest(v->card, &digest))
		return false;
	return (named != NULL && vrx_span_equal(named->value, vrx_digest_span(&digest))) ||
	       condemn(v, VRX_INVALID, "other-card", id, "the file belongs to another card");
}

/* A signature does not say which file it is for, so a signed file A would pass as a file B. */
static bool is_in_its_place(struct verification *v, uint16_t id)
{
	if (id == VRX_FILE_UPDATES || id == VRX_FILE_NATIONAL_XML)
		return names_this_card(v, id);

	const struct node *file = id == VRX_FILE_B ? node_find(v->certificate->files, id) : NULL;

	NODE_FOREACH (node, file ? file->child : NULL) {
		if (node->field == NULL && table_by_tag(table_file(VRX_FILE_A), node->tag) != NULL)
			return condemn(v, VRX_INVALID, "file-misplaced", id,
			               "this is a file A, not a file B");
	}
	return true;
}

static void check_data_file(struct verification *v, const struct vrx_file *file)
{
	uint16_t id = file->id;
	struct claim claim = { .file = id,
		               .signer_file = VRX_SIGNER_OF(id),
		               .date = date_of_file(v, id),
		               .counts = id == VRX_FILE_A || id == VRX_FILE_B ||
		                         id == VRX_FILE_UPDATES };
	bool belongs = is_in_its_place(v, id);
	struct vrx_span signature, certificate;

	vrx_card_get(v->card, VRX_SIGNATURE_OF(id), &signature);
	vrx_card_get(v->card, claim.signer_file, &certificate);
	if (signature.len == 0 || certificate.len == 0) {
		if (claim.counts)
			(void)condemn(
				v, VRX_UNSIGNED, "file-unsigned", id, "the file has no %s (%04X)",
				signature.len == 0 ? "signature" : "signer's certificate",
				signature.len == 0 ? VRX_SIGNATURE_OF(id) : claim.signer_file);
		return;
	}
	claim.signer = signer_of(v->trust, certificate);
	if (claim.signer == NULL) {
		(void)condemn(v, VRX_INVALID, "signer-unreadable", claim.signer_file,
		              "the file is not an X.509 certificate");
		return;
	}
	claim.match =
		signature_check(&claim.signer->verifier, vrx_buf_span(&file->data), signature);
	if (!check_claim(v, &claim) || !belongs)
		return;
	*protection_of(v, id) |= VRX_BY_SIGNATURE;
	*protection_of(v, VRX_SIGNATURE_OF(id)) |= VRX_BY_ANCHOR;
	*protection_of(v, claim.signer_file) |= VRX_BY_ANCHOR;
	v->report->updates_apply |= id == VRX_FILE_UPDATES;
}

static void check_listed_files(struct verification *v, struct security_object *object, bool trusted)
{
	struct vrx_span digest, file;
	uint16_t id;

	for (int i = 0; i < 2 * VRX_MAX_FILES && security_object_next(object, &id, &digest); i++) {
		if (!vrx_card_get(v->card, id, &file))
			warn(v, "file-missing", id,
			     "the security object lists this file, but it is absent");
		else if (!security_object_matches(object, digest, file))
			(void)condemn(v, VRX_INVALID, "digest-mismatch", id,
			              "the file is not the one that the security object lists");
		else if (trusted)
			*protection_of(v, id) |= VRX_BY_SECURITY_OBJECT;
	}
}

static void check_security_object(struct verification *v, struct vrx_span file)
{
	const uint16_t id = VRX_FILE_SECURITY_OBJECT;
	struct security_object object = { 0 };

	if (!security_object_open(&object, file)) {
		/* Another state may use this identifier for something else. */
		if (strcmp(v->report->state, "NL") == 0)
			(void)condemn(v, VRX_INVALID, "security-object-unreadable", id,
			              "the security object is damaged");
		else
			warn(v, "security-object-unreadable", id,
			     "the file is no security object that vrx knows");
		return;
	}

	struct claim claim = {
		id,           id,        signer_of(v->trust, vrx_buf_span(&object.signer)),
		object.match, v->issued, .counts = true
	};
	bool trusted = check_claim(v, &claim);

	if (object.match != MATCH_NONE)
		check_listed_files(v, &object, trusted);
	if (trusted)
		*protection_of(v, id) |= VRX_BY_ANCHOR;
	security_object_free(&object);
}

static bool is_listed(struct verification *v, uint16_t id)
{
	return vrx_card_get(v->card, id, NULL) && (*protection_of(v, id) & VRX_BY_SECURITY_OBJECT);
}

/* What is left unvouched for once every signature has been looked at. */
static void report_gaps(struct verification *v)
{
	for (size_t i = 0; i < v->card->count; i++) {
		uint16_t id = v->card->files[i].id, data = (uint16_t)(0xD000 | (id & 0x0FFF));

		if (VRX_IS_SIGNATURE_FILE(id) && !vrx_card_get(v->card, data, NULL))
			warn(v, "file-missing", data,
			     "the card has this file's signature, but not the file");
		else if (v->report->protection[i] == 0 && v->report->verdict == VRX_AUTHENTIC &&
		         !VRX_IS_SIGNATURE_FILE(id) && !VRX_IS_SIGNER_FILE(id))
			warn(v, "file-unprotected", id, "nothing vouches for this file");
	}
	v->report->b_tied_to_a = is_listed(v, VRX_FILE_A) && is_listed(v, VRX_FILE_B);
	if (vrx_card_get(v->card, VRX_FILE_B, NULL) && !v->report->b_tied_to_a)
		warn(v, "file-b-untied", VRX_FILE_B,
		     "nothing ties file B to file A; another card's file B would verify too");
}

static bool read_file_a(struct verification *v, struct vrx_error *err)
{
	const struct node *data = certificate_template(v->certificate, VRX_FILE_A);
	const struct vrx_state *named;

	if (!certificate_named_state(v->certificate, &named, err))
		return false;
	if (data == NULL)
		(void)condemn(v, VRX_UNSIGNED, "file-missing", VRX_FILE_A,
		              "the card has no file A");
	else if (named == NULL)
		report_add(v->report, VRX_WARNING, "state-unknown", "state-name",
		           "the card names no state that vrx knows");
	if (named != NULL)
		memcpy(v->report->state, named->code, sizeof(v->report->state));
	v->issued = date_in(data, TAG_REGISTRATION_DATE);
	if (v->issued == 0)
		v->issued = date_in(data, TAG_FIRST_REGISTRATION_DATE);
	return true;
}

static void check_files(struct verification *v)
{
	struct vrx_span security_object;

	for (size_t i = 0; i < v->card->count; i++) {
		if (VRX_IS_DATA_FILE(v->card->files[i].id))
			check_data_file(v, &v->card->files[i]);
	}
	if (vrx_card_get(v->card, VRX_FILE_SECURITY_OBJECT, &security_object))
		check_security_object(v, security_object);
	report_gaps(v);
}

bool vrx_verify(const struct vrx_certificate *certificate, struct vrx_trust *trust,
                const struct vrx_verify_options *options, struct vrx_report *report,
                struct vrx_error *err)
{
	struct verification v = { certificate, certificate->card, trust, options,
		                  report,      .issued = 0 };
	struct shortage_watch watch = shortage_watch();

	*report = (struct vrx_report){ .verdict = VRX_AUTHENTIC };

	bool ok = read_file_a(&v, err);

	if (ok)
		check_files(&v);
	if (shortage_check(watch, err) && ok && !report->arena.failed)
		return true;
	signers_forget(trust); /* what was found out about them may be wrong */
	report->verdict = VRX_INVALID;
	return vrx_no_memory(err);
}
