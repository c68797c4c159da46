#include "print/facts.h"

#include "print/html.h"

/* `code` may be NULL. */
static void begin_row(struct vrx_buf *out, const char *code, const char *label)
{
	vrx_buf_printf(out, "<tr><th><span class=\"code\">%s%s%s</span> %s</th>\n<td>",
	               code ? "(" : "", code ? code : "", code ? ")" : "", label);
}

static void text_row(struct vrx_buf *out, const char *code, const char *label, struct vrx_span text)
{
	if (text.len == 0)
		return;
	begin_row(out, code, label);
	html_text(out, text);
	vrx_buf_puts(out, "</td></tr>\n");
}

static void date_row(struct vrx_buf *out, const char *code, const char *label, vrx_date date,
                     enum vrx_language language)
{
	if (date == 0)
		return;
	begin_row(out, code, label);
	html_date(out, date, language);
	vrx_buf_puts(out, "</td></tr>\n");
}

/* `given` may be NULL, and Part I then supplies the text. */
static void field_row(struct vrx_buf *out, const struct letter *l, const char *key,
                      const char *given)
{
	const struct vrx_field *field = vrx_field_by_key(1, key);
	struct vrx_span text = given ? vrx_str(given) : vrx_fields_text(l->part1, key);
	vrx_date date = vrx_date_parse(text) ? vrx_date_parse(text) : vrx_date_parse_compact(text);

	if (field->type == VRX_DATE && date != 0)
		date_row(out, field->code, field->labels[l->language], date, l->language);
	else
		text_row(out, field->code, field->labels[l->language], text);
}

/* The holder is left out: the reader finds the vehicle without, and a letter passes many hands. */
static void write_vehicle(struct vrx_buf *out, const struct letter *l)
{
	static const char *const further_keys[] = { "D.1", "D.2", "D.3", "B", "I" };
	const struct vrx_message *m = l->message;

	field_row(out, l, "E", m->vin ? m->vin : l->vin);
	field_row(out, l, "A", m->vin ? m->plate : l->plate);
	for (size_t i = 0; i < VRX_COUNT(further_keys); i++)
		field_row(out, l, further_keys[i], NULL);
	field_row(out, l, "document-number", m->document);
}

static phrase *fate_of_part2(const struct vrx_message *m)
{
	if (m->part2 == NULL || strcmp(m->part2, "missing") == 0)
		return m->type == VRX_WITHDRAWAL_NOTICE ? &common_texts.excused
		                                        : &common_texts.missing;
	return strcmp(m->part2, "presented") == 0 ? &common_texts.handed_in
	                                          : &common_texts.not_issued;
}

static void write_parts(struct vrx_buf *out, const struct vrx_message *m, enum vrx_language in)
{
	const struct common_texts *t = &common_texts;
	bool is_card = strcmp(m->certificates.items[0].label, "card") == 0;

	text_row(out, NULL, t->part1[in], vrx_str((is_card ? t->on_card : t->on_paper)[in]));
	text_row(out, NULL, t->part2[in], vrx_str((*fate_of_part2(m))[in]));
}

static vrx_date date_in(const char *text)
{
	return vrx_date_parse(vrx_str(text));
}

void facts_write(struct vrx_buf *out, const struct letter *letter, const struct wording *wording)
{
	const struct common_texts *t = &common_texts;
	const struct vrx_message *m = letter->message;
	enum vrx_language in = letter->language;

	vrx_buf_puts(out, "<table>\n");
	write_vehicle(out, letter);
	if (m->certificates.count > 0)
		write_parts(out, m, in);
	text_row(out, NULL, t->applicant[in], vrx_str(m->applicant));
	text_row(out, NULL, t->new_plate[in], vrx_str(m->new_plate));
	date_row(out, NULL, wording->date_label[in], date_in(m->date), in);
	date_row(out, NULL, t->notify_by[in], date_in(m->notify_by), in);
	date_row(out, NULL, t->request_return_by[in], date_in(m->request_return_by), in);
	date_row(out, NULL, t->keep_until[in], date_in(m->keep_until), in);
	text_row(out, NULL, t->tracking[in], vrx_str(m->tracking));
	for (size_t i = 0; i < m->reasons.count; i++)
		text_row(out, NULL, t->reason[in], vrx_str(m->reasons.items[i].text));
	vrx_buf_puts(out, "</table>\n");
}
