#include "exchange/parts.h"

#include "runtime/system.h"

/* Both parts must fit into one notice. */
#define MAX_PART_XML ((size_t)1536 << 10)

static bool read_card(struct gateway *g, struct part *part, int number, struct examined *x,
                      struct vrx_error *err)
{
	x->is_paper = !medium_is_card(part->medium);
	if (!examine(x, &g->files.examiner, err) || !examined_fields(x, &part->fields, err))
		return false;
	part->verdict = x->report.verdict;
	memcpy(part->state, x->report.state, sizeof(part->state));
	return vrx_certificate_part(x->certificate) == number ||
	       vrx_fail(err, VRX_MALFORMED, "this is a Part %s card", number == 1 ? "II" : "I");
}

/* Paper is not bound to the card's three character sets, so it is kept in UTF-8. */
static bool encode_paper(struct vrx_card *card, int number, json_t *typed, struct vrx_error *err)
{
	struct vrx_encode_options options = { .utf8 = true, .today = clock_today() };
	struct vrx_fields fields = { .part = number };
	bool ok = vrx_fields_from_json(&fields, typed, err) &&
	          vrx_encode_fields(card, &fields, &options, err);

	vrx_fields_free(&fields);
	return ok;
}

bool part_hand_in(struct gateway *g, struct part *part, int number, json_t *card, json_t *fields,
                  struct vrx_error *err)
{
	struct examined x = { 0 };

	if (card == NULL && fields == NULL)
		return true;
	part->medium = card ? "card" : "paper";

	bool ok = (card == NULL || fields == NULL ||
	           vrx_fail(err, VRX_MALFORMED, "give either the card or the fields, not both")) &&
	          (card ? vrx_card_from_json(&x.card, card, err)
	                : encode_paper(&x.card, number, fields, err)) &&
	          read_card(g, part, number, &x, err) &&
	          vrx_write_xml(&part->xml, x.certificate, NULL, err) &&
	          (part->xml.len <= MAX_PART_XML ||
	           vrx_fail(err, VRX_TOO_LARGE,
	                    "as XML it passes the limit of 1.5 MiB for a notice"));

	examined_free(&x);
	return ok || vrx_fail_in(err, "Part %s", number == 1 ? "I" : "II");
}

/* What has a signature is a card, whatever it is called. */
static bool is_paper(const char *medium, const struct vrx_card *card)
{
	return strcmp(medium, "paper") == 0 &&
	       !vrx_card_get(card, VRX_SIGNATURE_OF(VRX_FILE_A), NULL);
}

/* False, with the card left empty, for a part that has to be read by a card's rules. */
static bool read_any_letters(struct vrx_card *card, const char *medium, const char *xml)
{
	struct vrx_encode_options options = { .utf8 = true, .today = clock_today() };
	struct vrx_error ignored;

	if (is_paper(medium, card) && vrx_read_xml(card, vrx_str(xml), &options, &ignored) &&
	    is_paper(medium, card))
		return true;
	vrx_card_free(card);
	return false;
}

bool part_from_xml(struct gateway *g, struct part *part, int number, const char *medium,
                   const char *xml)
{
	struct vrx_encode_options options = { .today = clock_today() };
	struct examined x = { 0 };
	struct vrx_error err = { 0 };

	bool any_letters = read_any_letters(&x.card, medium, xml);
	bool read = any_letters || vrx_read_xml(&x.card, vrx_str(xml), &options, &err);

	part->medium = is_paper(medium, &x.card) ? "paper" : "card";
	if (!read || !read_card(g, part, number, &x, &err))
		part->verdict = VRX_INVALID;

	/* Paper is kept as if it had been typed here, with the marks that any reader needs. */
	if (!any_letters || x.certificate == NULL)
		vrx_buf_puts(&part->xml, xml);
	else if (!vrx_write_xml(&part->xml, x.certificate, NULL, &err))
		part->xml.failed = true;
	examined_free(&x);
	return err.fault != VRX_INTERNAL && !part->xml.failed;
}
