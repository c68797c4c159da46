#include "evidence/bundle.h"

#include "runtime/files.h"

/* Left to itself, xmlsec1 takes any key that a message carries, and fetches what it refers to. */
#define VERIFY "xmlsec1 --verify --enabled-key-data key-name --enabled-reference-uris empty"

struct bundle {
	const char *folder;
	const struct evidence *evidence;
	struct vrx_buf readme;
};

static struct path certificate_name(const struct bundle *b, const char *fingerprint)
{
	const char *state = "XX";

	EACH (signing_certificate, certificate, b->evidence->certificates)
		state = strcmp(certificate->fingerprint, fingerprint) == 0 ? certificate->state
		                                                           : state;
	return path_of("%.2s-%.16s.crt", state, fingerprint);
}

static bool save(const struct bundle *b, struct path name, struct vrx_span bytes,
                 struct vrx_error *err)
{
	return file_create(path_of("%s/%s", b->folder, name.text).text, bytes, 0600, err);
}

static bool save_certificates(struct bundle *b, struct vrx_error *err)
{
	vrx_buf_puts(
		&b->readme,
		"1. The certificates\n\n"
		"Anyone can make a certificate, so have each state confirm its SHA-256 fingerprint.\n"
		"`openssl x509 -noout -fingerprint -sha256 -in FILE` prints it.\n\n");
	EACH (signing_certificate, certificate, b->evidence->certificates) {
		struct path name = certificate_name(b, certificate->fingerprint);

		vrx_buf_printf(&b->readme, "  %s  %s\n", name.text, certificate->fingerprint);
		if (!save(b, name, vrx_str(certificate->pem), err))
			return false;
	}
	return true;
}

static bool save_xml(struct bundle *b, struct path name, const char *xml, const char *signer,
                     struct vrx_error *err)
{
	if (vrx_str(xml).len == 0) {
		vrx_buf_printf(&b->readme, "  # %s: %s\n", name.text,
		               xml ? "erased after the retention period" : "none has come");
		return true;
	}
	vrx_buf_printf(&b->readme, "  " VERIFY " --pubkey-cert-pem %s %s\n",
	               certificate_name(b, signer).text, name.text);
	return save(b, name, vrx_str(xml), err);
}

static bool save_messages(struct bundle *b, struct vrx_error *err)
{
	vrx_buf_puts(
		&b->readme,
		"\n2. The signatures\n\nRun these in this folder. Each must print OK. Keep every option: without\n"
		"them a forged message passes if it carries the forger's key. Comments and whatever\n"
		"follows <SignatureValue> inside <Signature> are not signed, and prove nothing.\n");
	for (size_t i = 0; i < b->evidence->messages.count; i++) {
		const struct logged_message *m = &b->evidence->messages.items[i];
		struct path stem = path_of("%02zu-%s", i + 1, m->type);

		vrx_buf_printf(&b->readme, "\n  # %s, %s %s, %s\n", m->at,
		               strcmp(m->direction, "in") == 0 ? "from" : "to", m->peer, m->status);
		if (!save_xml(b, path_of("%s.xml", stem.text), m->message, m->signer, err) ||
		    !save_xml(b, path_of("%s.answer.xml", stem.text), m->answer, m->answer_signer,
		              err))
			return false;
	}
	vrx_buf_puts(
		&b->readme,
		"\n3. That each answer is for its message\n\n"
		"An answer's <answers-id> must be the message's <id>, and its <answers-digest> the\n"
		"message's <DigestValue>. A receipt then shows that the other state had that very\n"
		"message by the time in the receipt's <sent-at>.\n\n"
		"The registration certificate's parts are inside the notice and any request for\n"
		"confirmation. These files hold personal data.\n");
	return true;
}

static void list_records(struct bundle *b)
{
	if (b->evidence->records.count > 0)
		vrx_buf_puts(
			&b->readme,
			"\n4. What clerks recorded\n\n"
			"This case went by letter, so the other state has signed nothing here. Each line is a\n"
			"clerk's word, from the audit. Its reference leads to the letter or query itself.\n\n");
	EACH (clerk_record, record, b->evidence->records)
		vrx_buf_printf(&b->readme, "  %s  %s  %s\n", record->at, record->actor,
		               record->detail);
}

bool bundle_write(const char *folder, const char *state, const char *case_id,
                  const struct evidence *evidence, struct vrx_error *err)
{
	struct bundle b = { folder, evidence, { 0 } };

	if (!folder_make(folder, 0700, err) || !folder_require_empty(folder, err))
		return false;
	vrx_buf_printf(&b.readme,
	               "The signed messages of case %s, as the gateway of %s logged them.\n\n",
	               case_id, state);

	bool ok = save_certificates(&b, err) && save_messages(&b, err);

	list_records(&b);
	ok = ok && vrx_buf_check(&b.readme, err) &&
	     save(&b, path_of("README.txt"), vrx_buf_span(&b.readme), err);
	if (!ok)
		folder_remove(folder);
	vrx_buf_free(&b.readme);
	return ok;
}
