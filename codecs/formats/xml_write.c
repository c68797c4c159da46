/* The model to certificate XML. */
#include <vrx/formats.h>
#include <vrx/text.h>

#include "base/ascii.h"
#include "certificate/findings.h"
#include "certificate/value.h"
#include "formats/shown_data.h"
#include "formats/xml_stand_ins.h"

struct writer {
	struct vrx_buf *out;
	const struct vrx_certificate *certificate;
	struct vrx_buf text, spare;
	size_t depth;
};

static void indent(struct writer *w)
{
	static const uint8_t blanks[] = "\n                                                ";

	vrx_buf_add(w->out, (struct vrx_span){ blanks, 1 + 2 * w->depth });
}

static void start_tag(struct writer *w, const char *name)
{
	indent(w);
	vrx_buf_byte(w->out, '<');
	vrx_buf_puts(w->out, name);
}

/* For values of our own, which need no escaping. */
static inline void attribute(struct writer *w, const char *name, const char *value)
{
	vrx_buf_byte(w->out, ' ');
	vrx_buf_puts(w->out, name);
	vrx_buf_puts(w->out, "=\"");
	vrx_buf_puts(w->out, value);
	vrx_buf_byte(w->out, '"');
}

static void end_tag(struct writer *w, const char *name)
{
	vrx_buf_puts(w->out, "</");
	vrx_buf_puts(w->out, name);
	vrx_buf_byte(w->out, '>');
}

static void end_with_text(struct writer *w, const char *name, struct vrx_span text)
{
	vrx_buf_byte(w->out, '>');
	vrx_xml_escape(w->out, text);
	end_tag(w, name);
}

static void end_with_base64(struct writer *w, const char *name, struct vrx_span bytes)
{
	vrx_buf_byte(w->out, '>');
	vrx_base64_write(w->out, bytes);
	end_tag(w, name);
}

static void open_children(struct writer *w)
{
	vrx_buf_byte(w->out, '>');
	w->depth++;
}

static void close_children(struct writer *w, const char *name)
{
	w->depth--;
	indent(w);
	end_tag(w, name);
}

static void padding_attribute(struct writer *w, const char *name, const uint8_t *end, size_t len)
{
	if (len == 0)
		return;
	vrx_buf_printf(w->out, " %s=\"", name);
	padding_write(w->out, (struct vrx_span){ end - len, len });
	vrx_buf_byte(w->out, '"');
}

/* Turns w->text into something that XML carries without loss, and returns its form. */
static enum form make_carriable(struct writer *w, const struct node *node, struct reading reading)
{
	struct vrx_span text = vrx_buf_span(&w->text);

	if (reading.form != FORM_TEXT)
		return reading.form;
	if (!reading.lossy && !pictures_needed(text) &&
	    (ascii_only(text) || vrx_xml_can_carry(text)))
		return FORM_TEXT;
	vrx_buf_resize(&w->spare, 0);

	bool pictured = !reading.lossy && pictures_write(&w->spare, text) &&
	                vrx_xml_can_carry(vrx_buf_span(&w->spare));

	vrx_buf_resize(&w->text, 0);
	if (pictured)
		vrx_buf_add(&w->text, vrx_buf_span(&w->spare));
	else
		vrx_hex_write(&w->text, node->value);
	return pictured ? FORM_PICTURES : FORM_HEX;
}

static void write_value(struct writer *w, const struct node *node, const char *name)
{
	vrx_buf_resize(&w->text, 0);

	enum form form = make_carriable(w, node, value_read(&w->text, node));
	struct vrx_span text = vrx_buf_span(&w->text);

	if (form != value_plain_form(node->field ? node->field->type : VRX_BYTES, text))
		attribute(w, "form", form_names[form]);
	if (node->field == NULL && (form == FORM_TEXT || form == FORM_PICTURES) &&
	    !ascii_only(node->value))
		attribute(w, "encoding", charset_names[node->charset]);
	end_with_text(w, name, text);
}

/* The unpacked copy is for reading, so it goes in CDATA and without its carriage returns. */
static void write_packed(struct writer *w, const struct node *node, const char *name)
{
	struct vrx_span rest = node->national->unpacked, run;

	open_children(w);
	start_tag(w, "gzip");
	end_with_base64(w, "gzip", node->value);
	start_tag(w, "unpacked><![CDATA[");
	while (rest.len > 0) {
		run = vrx_span_cut(&rest, strcspn((const char *)rest.ptr, "\r]"));
		vrx_buf_add(w->out, run);
		if (vrx_span_skip(&rest, "]]>"))
			vrx_buf_puts(w->out, "]]]]><![CDATA[>");
		else if (vrx_span_skip(&rest, "]"))
			vrx_buf_byte(w->out, ']');
		else if (vrx_span_skip(&rest, "\r\n") || vrx_span_skip(&rest, "\r"))
			vrx_buf_byte(w->out, '\n');
	}
	vrx_buf_puts(w->out, "]]></unpacked>");
	close_children(w, name);
}

static void write_node(struct writer *w, const struct node *node);

static void write_group(struct writer *w, const struct node *group, const char *name)
{
	if (group->field != NULL && (group->field->flags & VRX_TEXT_SCOPE) &&
	    group->charset != node_declared(group, w->certificate->declared))
		attribute(w, "encoding", charset_names[group->charset]);
	if (!node_is_plain(group))
		attribute(w, "layout", "exact");
	if (group->pad_end > 0)
		padding_attribute(w, "pad-end", group->value.ptr + group->value.len,
		                  group->pad_end);
	open_children(w);
	NODE_FOREACH (node, group->child)
		write_node(w, node);
	close_children(w, name);
}

static void write_node(struct writer *w, const struct node *node)
{
	const struct vrx_field *row = node->field;
	bool packed = node->national != NULL && node->national->unpacked.ptr != NULL;
	const char *name = row              ? row->name
	                   : node->is_group ? "group"
	                   : packed         ? "packed"
	                                    : "object";

	start_tag(w, name);
	if (row != NULL && row->code != NULL)
		attribute(w, "code", row->code);
	if (row == NULL || row->tag != node->tag)
		vrx_buf_printf(w->out, " tag=\"%02X\"", node->tag);
	if (row == NULL && node->national != NULL && national_name(node->national) != NULL)
		attribute(w, "name", national_name(node->national));
	if (node->length_bytes > 0)
		vrx_buf_printf(w->out, " length-bytes=\"%d\"", node->length_bytes);
	padding_attribute(w, "pad-before", node->start, node->pad_before);
	if (node->is_group)
		write_group(w, node, name);
	else if (packed)
		write_packed(w, node, name);
	else
		write_value(w, node, name);
}

static void write_files(struct writer *w)
{
	const struct vrx_card *card = w->certificate->card;

	NODE_FOREACH (file, w->certificate->files) {
		start_tag(w, "file");
		attribute(w, "id", file_name(file->tag).text);
		write_group(w, file, "file");
	}
	for (const struct vrx_file *file = card->files; file < card->files + card->count; file++) {
		const char *name = VRX_IS_SIGNATURE_FILE(file->id) ? "signature"
		                   : VRX_IS_SIGNER_FILE(file->id)  ? "signer"
		                                                   : "binary-file";

		if (node_find(w->certificate->files, file->id) != NULL)
			continue;
		start_tag(w, name);
		attribute(w, "id", file_name(file->id).text);
		end_with_base64(w, name, vrx_buf_span(&file->data));
	}
}

/* Without updates this would only repeat the files, and tempt an edit in the wrong place. */
static bool write_current(struct writer *w, const struct vrx_report *report, struct vrx_error *err)
{
	struct view view;

	if (!vrx_card_get(w->certificate->card, VRX_FILE_UPDATES, NULL))
		return true;

	bool ok = view_read(&view, w->certificate, report, err);

	start_tag(w, "current");
	attribute(w, "updates-apply", report->updates_apply ? "true" : "false");
	open_children(w);
	for (size_t i = 0; ok && i < view.current.count; i++) {
		vrx_buf_resize(&w->text, 0);
		vrx_text_printable(&w->text, view.current.items[i].text);
		start_tag(w, "field");
		attribute(w, "key", view.current.items[i].key);
		end_with_text(w, "field", vrx_buf_span(&w->text));
	}
	close_children(w, "current");
	view_free(&view);
	return ok;
}

static bool write_report(struct writer *w, const struct vrx_report *report, struct vrx_error *err)
{
	const struct vrx_card *card = w->certificate->card;

	start_tag(w, "report");
	attribute(w, "verdict", vrx_verdict_name(report->verdict));
	if (report->state[0] != '\0')
		attribute(w, "state", report->state);
	if (vrx_card_get(card, VRX_FILE_B, NULL))
		attribute(w, "b-tied-to-a", report->b_tied_to_a ? "true" : "false");
	open_children(w);
	if (!write_current(w, report, err))
		return false;
	for (size_t i = 0; i < card->count; i++) {
		start_tag(w, "protection");
		attribute(w, "file", file_name(card->files[i].id).text);
		attribute(w, "by", vrx_protection_name(report->protection[i]));
		vrx_buf_puts(w->out, "/>");
	}
	for (size_t i = 0; i < report->finding_count; i++) {
		const struct vrx_finding *finding = &report->findings[i];

		start_tag(w, "finding");
		attribute(w, "level", vrx_level_name(finding->level));
		attribute(w, "code", finding->code);
		attribute(w, "where", finding->where);
		end_with_text(w, "finding", vrx_str(finding->message));
	}
	close_children(w, "report");
	return true;
}

bool vrx_write_xml(struct vrx_buf *out, const struct vrx_certificate *certificate,
                   const struct vrx_report *report, struct vrx_error *err)
{
	struct writer w = { .out = out, .certificate = certificate };

	vrx_buf_puts(out, "<certificate xmlns=\"" VRX_CERTIFICATE_NAMESPACE "\"");
	attribute(&w, "part", certificate->part == 2 ? "2" : "1");
	open_children(&w);
	write_files(&w);

	bool ok = report == NULL || write_report(&w, report, err);

	close_children(&w, "certificate");
	ok = ok && vrx_buf_check(&w.text, err) && vrx_buf_check(&w.spare, err) &&
	     vrx_buf_check(out, err);
	vrx_buf_free(&w.text);
	vrx_buf_free(&w.spare);
	return ok;
}
