/* The model to text for people. */
#include <unistr.h>

#include <vrx/formats.h>
#include <vrx/text.h>

#include "formats/shown_data.h"

enum {
	KEY_WIDTH = 9,
	LABEL_WIDTH = 46,
};

struct writer {
	struct vrx_buf *out;
	enum vrx_language language;
	const struct vrx_card *card;
	const struct vrx_report *report;
	uint16_t stray_file; /* the last that got a heading */
	bool has_national;
};

static void pad(struct vrx_buf *out, size_t start, size_t width)
{
	size_t used = out->failed ? 0 : u8_mbsnlen(out->ptr + start, out->len - start);

	vrx_buf_printf(out, "%*s", used < width ? (int)(width - used) : 1, "");
}

static const char *meaning_of(const struct vrx_entry *entry, enum vrx_language language)
{
	static const char *const meanings[][VRX_LANGUAGE_COUNT] = {
		{ "is the owner", "ist Eigentümer", "est propriétaire", "er ejer" },
		{ "is not the owner", "ist nicht Eigentümer", "n'est pas propriétaire",
		  "er ikke ejer" },
		{ "is not identified as the owner", "ist nicht als Eigentümer ausgewiesen",
		  "n'est pas identifié comme propriétaire", "er ikke angivet som ejer" },
	};
	size_t index = entry->text.len == 1 ? entry->text.ptr[0] - (size_t)'a' : SIZE_MAX;

	if (entry->field->type != VRX_OWNERSHIP || index >= VRX_COUNT(meanings))
		return NULL;
	return meanings[index][language];
}

static void write_entry(struct writer *w, const struct vrx_entry *entry)
{
	const char *group = table_parent(entry->field)->labels[w->language];
	const char *meaning = meaning_of(entry, w->language);

	vrx_buf_printf(w->out, "  %-*s ", KEY_WIDTH - 1, entry->field->code ? entry->key : "");

	size_t start = w->out->len;

	vrx_buf_printf(w->out, "%s%s%s", group ? group : "", group ? ": " : "",
	               entry->field->labels[w->language]);
	pad(w->out, start, LABEL_WIDTH);
	vrx_text_printable(w->out, entry->text);
	if (meaning != NULL)
		vrx_buf_printf(w->out, " (%s)", meaning);
	vrx_buf_byte(w->out, '\n');
}

static void write_fields(struct writer *w, const struct vrx_fields *fields)
{
	for (size_t i = 0; i < fields->count; i++)
		write_entry(w, &fields->items[i]);
}

static void write_history(struct writer *w, const struct view *view, bool applied)
{
	for (size_t i = 0; i < view->contents.update_count; i++) {
		const struct vrx_update *update = &view->contents.updates[i];

		vrx_buf_printf(w->out, "\nUpdate %u of %s%s\n", update->number,
		               update->date ? vrx_date_format(update->date).text : "no date",
		               applied ? "" : " (NOT APPLIED: the update file does not verify)");
		write_fields(w, &update->fields);
	}
	if (view->contents.update_count > 0) {
		vrx_buf_puts(w->out, "\nWhat holds now\n");
		write_fields(w, &view->current);
	}
}

static void write_lines(struct vrx_buf *out, struct vrx_span text)
{
	struct vrx_span line = { 0 };

	while (text.len > 0) {
		line = vrx_span_cut(&text, strcspn((const char *)text.ptr, "\r\n"));
		vrx_span_skip(&text, "\r");
		vrx_span_skip(&text, "\n");
		vrx_buf_puts(out, "\n      ");
		vrx_text_printable(out, line);
	}
}

static unsigned protection_of(const struct writer *w, uint16_t file)
{
	for (size_t i = 0; i < w->card->count; i++) {
		if (w->card->files[i].id == file)
			return w->report->protection[i];
	}
	return 0;
}

/* Each file has a heading of its own, so that nobody takes its fields for those of the verdict. */
static void write_stray(void *context, uint16_t file, const struct node *node, struct vrx_span text)
{
	struct writer *w = context;
	const struct stray *stray = node->national->stray;

	if (stray == NULL)
		return;

	struct vrx_entry entry = { .field = stray->field, .text = text };

	if (w->stray_file != file)
		vrx_buf_printf(w->out, "\nFurther fields in %04X%s\n", file,
		               protection_of(w, file)
		                       ? ""
		                       : " (NOT PROTECTED: nothing vouches for this file)");
	w->stray_file = file;
	memcpy(entry.key, stray->key, sizeof(entry.key));
	write_entry(w, &entry);
}

static void write_national(void *context, uint16_t file, const struct node *node,
                           struct vrx_span text)
{
	struct writer *w = context;
	const struct national *national = node->national;

	if (national->stray != NULL)
		return;
	if (!w->has_national)
		vrx_buf_puts(w->out, "\nNational data\n");
	w->has_national = true;
	vrx_buf_printf(w->out, "  %04X     %-8X %-*s ", file, node->tag, LABEL_WIDTH - 10,
	               national->name ? national->name : "");
	if (national->type == VRX_XML || national->type == VRX_PACKED_XML)
		write_lines(w->out, text);
	else
		vrx_text_printable(w->out, text);
	vrx_buf_byte(w->out, '\n');
}

static void write_protection(struct vrx_buf *out, const struct vrx_card *card,
                             const struct vrx_report *report)
{
	vrx_buf_puts(out, "\nWhat protects each file\n");
	for (size_t i = 0; i < card->count; i++)
		vrx_buf_printf(out, "  %04X     %s\n", card->files[i].id,
		               vrx_protection_name(report->protection[i]));
	if (vrx_card_get(card, VRX_FILE_B, NULL))
		vrx_buf_printf(out, "  %s ties file B to file A.\n",
		               report->b_tied_to_a ? "The security object" : "Nothing");
}

void vrx_write_findings_text(struct vrx_buf *out, const struct vrx_report *report)
{
	for (size_t i = 0; i < report->finding_count; i++) {
		const struct vrx_finding *f = &report->findings[i];

		vrx_buf_printf(out, "  %-8s %s (%s): %s\n", vrx_level_name(f->level), f->code,
		               f->where, f->message);
	}
}

bool vrx_write_text(struct vrx_buf *out, const struct vrx_certificate *certificate,
                    const struct vrx_report *report, enum vrx_language language,
                    struct vrx_error *err)
{
	const struct vrx_state *state = vrx_state_by_code(report->state);
	struct writer w = {
		.out = out, .language = language, .card = certificate->card, .report = report
	};
	struct vrx_buf scratch = { 0 };
	struct view view;
	bool ok = view_read(&view, certificate, report, err);

	if (ok) {
		vrx_buf_printf(out, "Registration certificate, Part %s",
		               certificate->part == 2 ? "II" : "I");
		if (state != NULL)
			vrx_buf_printf(out, ", %s (%s)", state->name, state->mark);
		vrx_buf_printf(out, "\nVerdict: %s\n", vrx_verdict_name(report->verdict));
		vrx_write_findings_text(out, report);
		vrx_buf_puts(out, "\nAs issued\n");
		write_fields(&w, &view.contents.issued);
		write_history(&w, &view, report->updates_apply);
		view_national(certificate, write_stray, &w, &scratch);
		write_protection(out, certificate->card, report);
		view_national(certificate, write_national, &w, &scratch);
		ok = vrx_buf_check(&scratch, err) && vrx_buf_check(out, err);
	}
	vrx_buf_free(&scratch);
	view_free(&view);
	return ok;
}
