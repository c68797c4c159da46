#include "print/letter.h"

#include "embedded_letter_style.h"
#include "print/facts.h"
#include "print/html.h"

static struct vrx_span style(void)
{
	return (struct vrx_span){ embedded_letter_style[0].bytes, embedded_letter_style[0].size };
}

void letter_style_source(struct vrx_buf *out)
{
	struct vrx_digest digest = { 0 };

	out->failed |= !vrx_sha256(style(), &digest);
	vrx_buf_puts(out, "'sha256-");
	vrx_base64_write(out, vrx_digest_span(&digest));
	vrx_buf_byte(out, '\'');
}

void letter_policy(struct vrx_buf *out)
{
	vrx_buf_puts(out, "default-src 'none'; base-uri 'none'; form-action 'none'; style-src ");
	letter_style_source(out);
}

/* The policy is in the page too, where a saved copy keeps it. */
static void write_head(struct vrx_buf *out, const struct letter *l, const struct wording *w)
{
	vrx_buf_printf(out,
	               "<!DOCTYPE html>\n<html lang=\"%s\">\n<head>\n<meta charset=\"utf-8\">\n"
	               "<meta name=\"viewport\" content=\"width=device-width\">\n"
	               "<meta http-equiv=\"Content-Security-Policy\" content=\"",
	               common_texts.code[l->language]);
	letter_policy(out);
	vrx_buf_printf(out, "\">\n<title>%s</title>\n<style>%.*s</style>\n</head>\n",
	               w->subject[l->language], VRX_SPAN_ARGS(style()));
}

static void write_address_line(struct vrx_buf *out, const char *kind, const char *text)
{
	if (text == NULL)
		return;
	vrx_buf_printf(out, "<span class=\"%s\">", kind);
	html_text(out, vrx_str(text));
	vrx_buf_puts(out, "</span>\n");
}

static void write_authority(struct vrx_buf *out, const char *id, const char *state,
                            const struct authority_row *recorded, enum vrx_language language)
{
	struct authority_row a = recorded ? *recorded : (struct authority_row){ 0 };

	vrx_buf_printf(out, "<address id=\"%s\"><b>", id);
	html_text(out, vrx_str(a.name ? a.name : common_texts.authority[language]));
	vrx_buf_puts(out, "</b>\n");
	for (size_t i = 0; i < json_array_size(a.address); i++)
		write_address_line(out, "street", json_string_value(json_array_get(a.address, i)));
	write_address_line(out, "country", country_name(state, language));
	write_address_line(out, "email", a.email);
	vrx_buf_puts(out, "</address>\n");
}

static void write_reference(struct vrx_buf *out, const char *label, const char *id)
{
	vrx_buf_printf(out, "<dt>%s</dt>\n<dd>", label);
	html_text(out, vrx_str(id));
	vrx_buf_puts(out, "</dd>\n");
}

static void write_heading(struct vrx_buf *out, const struct letter *l)
{
	vrx_buf_puts(out, "<header>");
	write_authority(out, "sender", l->message->from, l->sender, l->language);
	vrx_buf_puts(out, "</header>\n<div class=\"heading\">");
	write_authority(out, "recipient", l->message->to, l->recipient, l->language);
	vrx_buf_printf(out, "<dl><dt>%s</dt>\n<dd>", common_texts.date[l->language]);
	html_date(out, l->date, l->language);
	vrx_buf_puts(out, "</dd>\n");
	write_reference(out, common_texts.case_id[l->language], l->message->case_id);
	write_reference(out, common_texts.message_id[l->language], l->message->id);
	vrx_buf_puts(out, "</dl></div>\n");
}

static void write_request(struct vrx_buf *out, const struct letter *l, const char *text)
{
	const char *gap = strstr(text, "{}");

	vrx_buf_puts(out, "<p id=\"request\">");
	if (gap != NULL) {
		vrx_buf_printf(out, "%.*s", (int)(gap - text), text);
		html_date(out, vrx_date_parse(vrx_str(l->message->request_return_by)), l->language);
		text = gap + 2;
	}
	vrx_buf_printf(out, "%s</p>\n", text);
}

static void write_body(struct vrx_buf *out, const struct letter *l, const struct wording *w)
{
	const struct common_texts *t = &common_texts;
	enum vrx_language in = l->language;

	vrx_buf_printf(out, "<h1>%s</h1>\n<p id=\"basis\">%s %s</p>\n<p>%s</p>\n<p>%s</p>\n",
	               w->subject[in], t->basis[in], (*w->basis)[in], t->greeting[in],
	               w->statement[in]);
	facts_write(out, l, w);
	write_request(out, l, w->request[in]);
	vrx_buf_printf(out, "<footer><p>%s</p>\n<p class=\"line\">%s</p></footer>\n",
	               t->closing[in], t->signature[in]);
}

static void write_form(struct vrx_buf *out, const struct question *form, enum vrx_language in)
{
	const struct common_texts *t = &common_texts;

	vrx_buf_printf(out, "<section id=\"reply\"><h2>%s</h2>\n", t->reply[in]);
	for (const struct question *q = form; q->boxes != NULL; q++) {
		vrx_buf_printf(out, "<div class=\"question\"><span>%s</span>\n<span>", q->text[in]);
		for (size_t i = 0; i < q->box_count; i++)
			vrx_buf_printf(out, "<span class=\"box\">%s</span>\n", q->boxes[i][in]);
		vrx_buf_puts(out, "</span></div>\n");
	}
	vrx_buf_printf(out,
	               "<p class=\"line\">%s</p>\n<div class=\"lines\"><p class=\"line\">%s</p>\n"
	               "<p class=\"line\">%s</p></div></section>\n",
	               t->remarks[in], t->their_reference[in], t->signature[in]);
}

bool letter_write(struct vrx_buf *out, const struct letter *letter, struct vrx_error *err)
{
	const struct wording *wording = wording_of(letter->message);

	if (wording == NULL)
		return vrx_fail(err, VRX_INTERNAL, "this type of message has no letter");
	write_head(out, letter, wording);
	vrx_buf_puts(out, "<body>\n");
	write_heading(out, letter);
	write_body(out, letter, wording);
	if (wording->form != NULL)
		write_form(out, wording->form, letter->language);
	vrx_buf_puts(out, "</body>\n</html>\n");
	return vrx_buf_check(out, err);
}
