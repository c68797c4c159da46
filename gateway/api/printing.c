/* A logged message as a letter. */
#include "store/printing.h"

#include <vrx/formats.h>

#include "api/handlers.h"
#include "print/letter.h"

#define MEDIA_HTML "text/html; charset=utf-8"

/* By the key that signed it at the time, so that a letter says only what was signed. */
static bool open_message(struct gateway *g, const struct printable *row,
                         struct vrx_message *message, struct vrx_error *err)
{
	struct vrx_key *key = vrx_key_load(vrx_str(row->certificate), vrx_str(""), err);
	bool ok = key != NULL &&
	          vrx_message_open(g->protocol, vrx_str(row->xml), &key, 1, message, err);

	vrx_key_free(key);
	return ok;
}

static bool read_attached(struct gateway *g, const char *xml, struct vrx_contents *contents,
                          struct vrx_error *err)
{
	struct vrx_certificate *certificate = NULL;
	struct vrx_card card = { 0 };
	bool ok = vrx_read_xml(&card, vrx_str(xml), &(struct vrx_encode_options){ 0 }, err) &&
	          (certificate = vrx_decode(&card, g->files.examiner.profiles, err)) != NULL &&
	          vrx_contents_read(certificate, contents, err);

	vrx_certificate_free(certificate);
	vrx_card_free(&card);
	return ok;
}

/* A message has Part I attached, or its fields, or neither. */
static bool read_part1(struct gateway *g, const struct vrx_message *m,
                       struct vrx_contents *contents, struct vrx_error *err)
{
	if (m->certificates.count > 0)
		return read_attached(g, m->certificates.items[0].text, contents, err);
	for (size_t i = 0; i < m->fields.count; i++) {
		const struct vrx_item *field = &m->fields.items[i];

		if (!vrx_fields_append(&contents->issued, field->label, vrx_str(field->text), err))
			return false;
	}
	return true;
}

static enum vrx_language language_for(const struct call *call, const struct authority_row *reader)
{
	enum vrx_language language;

	if (vrx_language_parse(call_parameter(call, "lang"), &language) ||
	    (reader != NULL && vrx_language_parse(reader->language, &language)))
		return language;
	return VRX_ENGLISH;
}

static bool write_letter(struct vrx_buf *out, const struct call *call, const struct printable *row,
                         struct vrx_error *err)
{
	struct gateway *g = call->gateway;
	struct vrx_contents contents = { .issued.part = 1 };
	struct vrx_message message = { 0 };
	struct letter letter = { &message, &contents.issued, row->vin, row->plate,
		                 .date = row->date };
	bool ok = open_message(g, row, &message, err) && read_part1(g, &message, &contents, err);

	letter.sender = authority_by_state(&g->directory, message.from);
	letter.recipient = authority_by_state(&g->directory, message.to);
	letter.language = language_for(call, letter.recipient);
	ok = ok && letter_write(out, &letter, err);
	vrx_contents_free(&contents);
	vrx_message_free(&message);
	return ok;
}

static void answer_with_letter(struct call *call, const struct printable *row)
{
	struct vrx_buf html = { 0 }, policy = { 0 };
	struct problem problem;
	struct vrx_error err;

	letter_policy(&policy);
	vrx_buf_puts(&policy, "; frame-ancestors 'none'");
	if (vrx_buf_check(&policy, &err) && write_letter(&html, call, row, &err)) {
		reply_header(call->request, "Content-Security-Policy", vrx_buf_text(&policy));
		call_answer(call, 200, MEDIA_HTML, vrx_buf_span(&html));
	} else {
		problem_set(&problem, 500, "internal-error",
		            "the logged message cannot be printed: %s", err.message);
		call_fail(call, &problem);
	}
	vrx_buf_free(&policy);
	vrx_buf_free(&html);
}

static void on_printable(void *context, const struct db_result *result)
{
	struct call *call = context;
	struct problem problem;
	struct printable row;

	if (!read_printable(result, &row, &call->storage, &problem))
		call_fail(call, &problem);
	else if (row.xml == NULL)
		call_not_found(call, "outgoing message of a case");
	else if (row.xml[0] == '\0')
		answer_erased(call);
	else
		answer_with_letter(call, &row);
}

void get_letter(struct call *call)
{
	const char *code = call_parameter(call, "lang");
	enum vrx_language language;
	struct problem problem;
	struct id id;

	if (code != NULL && !vrx_language_parse(code, &language)) {
		problem_set(&problem, 400, "bad-request", "\"lang\" must be en, de, fr or da");
		call_fail(call, &problem);
		return;
	}
	if (!find_message_id(call, &id))
		return;

	struct txn *txn = txn_new(call->gateway->db);

	store_audit(txn, call->user, "message-read", id.text, "letter");
	store_get_printable(txn, id.text);
	txn_run(txn, on_printable, call);
}
