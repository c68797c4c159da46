/* The model to JSON. */
#include <vrx/formats.h>
#include <vrx/text.h>

#include "certificate/findings.h"
#include "formats/shown_data.h"

/* Writes a comma unless the object or array has only just begun. */
static void separate(struct vrx_buf *out)
{
	if (out->len > 0 && out->ptr[out->len - 1] != '{' && out->ptr[out->len - 1] != '[')
		vrx_buf_byte(out, ',');
}

/* Names are ours and need no escaping. */
static inline void member(struct vrx_buf *out, const char *name)
{
	separate(out);
	vrx_buf_byte(out, '"');
	vrx_buf_puts(out, name);
	vrx_buf_puts(out, "\":");
}

static void string_member(struct vrx_buf *out, const char *name, const char *text)
{
	member(out, name);
	if (text != NULL && text[0] != '\0')
		vrx_json_string(out, vrx_str(text));
	else
		vrx_buf_puts(out, "null");
}

static void open_member(struct vrx_buf *out, const char *name, uint8_t bracket)
{
	member(out, name);
	vrx_buf_byte(out, bracket);
}

static void open_item(struct vrx_buf *out)
{
	separate(out);
	vrx_buf_byte(out, '{');
}

static void write_entries(struct vrx_buf *out, const struct vrx_fields *fields)
{
	for (size_t i = 0; i < fields->count; i++) {
		member(out, fields->items[i].key);
		vrx_json_string(out, fields->items[i].text);
	}
}

static void write_fields(struct vrx_buf *out, const char *name, const struct vrx_fields *fields)
{
	open_member(out, name, '{');
	write_entries(out, fields);
	vrx_buf_byte(out, '}');
}

/* By hand, because printf would follow the calling program's locale. */
static void write_number(struct vrx_buf *out, int64_t millionths)
{
	uint8_t digits[32];
	size_t start = sizeof(digits), end = sizeof(digits);

	for (int place = -6; place <= 0 || millionths > 0; place++, millionths /= 10) {
		if (place == 0)
			digits[--start] = '.';
		digits[--start] = (uint8_t)('0' + millionths % 10);
	}
	while (digits[end - 1] == '0' && digits[end - 2] != '.')
		end--;
	vrx_buf_add(out, (struct vrx_span){ digits + start, end - start });
}

static void write_values(struct vrx_buf *out, const struct vrx_fields *fields)
{
	open_member(out, "values", '{');
	for (size_t i = 0; i < fields->count; i++) {
		const struct vrx_entry *entry = &fields->items[i];
		int64_t millionths;

		if (vrx_field_number(entry->field, entry->text, &millionths) == VRX_NUMBER_READ) {
			member(out, entry->key);
			write_number(out, millionths);
		}
	}
	vrx_buf_byte(out, '}');
}

static void write_updates(struct vrx_buf *out, const struct vrx_contents *contents, bool applied)
{
	open_member(out, "updates", '[');
	for (size_t i = 0; i < contents->update_count; i++) {
		const struct vrx_update *update = &contents->updates[i];

		open_item(out);
		vrx_buf_printf(out, "\"number\":%u,\"applied\":%s", update->number,
		               applied ? "true" : "false");
		string_member(out, "date",
		              update->date ? vrx_date_format(update->date).text : NULL);
		write_fields(out, "fields", &update->fields);
		vrx_buf_byte(out, '}');
	}
	vrx_buf_byte(out, ']');
}

static void write_national(void *context, uint16_t file, const struct node *node,
                           struct vrx_span text)
{
	struct vrx_buf *out = context;

	open_item(out);
	vrx_buf_printf(out, "\"file\":\"%04X\",\"tag\":\"%02X\"", file, node->tag);
	string_member(out, "name", national_name(node->national));
	if (node->national->stray != NULL)
		string_member(out, "key", node->national->stray->key);
	member(out, "text");
	vrx_json_string(out, text);
	vrx_buf_byte(out, '}');
}

static void write_protection(struct vrx_buf *out, const struct vrx_card *card,
                             const struct vrx_report *report)
{
	open_member(out, "protection", '{');
	for (size_t i = 0; i < card->count; i++)
		string_member(out, file_name(card->files[i].id).text,
		              vrx_protection_name(report->protection[i]));
	vrx_buf_byte(out, '}');
	member(out, "b_tied_to_a");
	vrx_buf_puts(out, !vrx_card_get(card, VRX_FILE_B, NULL) ? "null"
	                  : report->b_tied_to_a                 ? "true"
	                                                        : "false");
}

void vrx_write_findings_json(struct vrx_buf *out, const struct vrx_report *report)
{
	open_member(out, "findings", '[');
	for (size_t i = 0; i < report->finding_count; i++) {
		const struct vrx_finding *finding = &report->findings[i];

		open_item(out);
		string_member(out, "level", vrx_level_name(finding->level));
		string_member(out, "code", finding->code);
		string_member(out, "where", finding->where);
		string_member(out, "message", finding->message);
		vrx_buf_byte(out, '}');
	}
	vrx_buf_byte(out, ']');
}

void vrx_write_verdict_json(struct vrx_buf *out, const struct vrx_report *report)
{
	string_member(out, "state", report->state);
	string_member(out, "verdict", vrx_verdict_name(report->verdict));
	vrx_write_findings_json(out, report);
}

bool vrx_write_json(struct vrx_buf *out, const struct vrx_certificate *certificate,
                    const struct vrx_report *report, struct vrx_error *err)
{
	struct vrx_fields latest = { .part = certificate->part };
	struct vrx_buf scratch = { 0 };
	struct view view;
	bool ok =
		view_read(&view, certificate, report, err) &&
		vrx_fields_latest(view.contents.updates, view.contents.update_count, &latest, err);

	if (ok) {
		vrx_buf_puts(out, certificate->part == 2 ? "{\"part\":2" : "{\"part\":1");
		vrx_write_verdict_json(out, report);
		open_member(out, "fields", '{');
		write_entries(out, &view.contents.issued);
		write_entries(out, &latest);
		vrx_buf_byte(out, '}');
		write_values(out, &view.contents.issued);
		write_updates(out, &view.contents, report->updates_apply);
		write_fields(out, "current", &view.current);
		open_member(out, "national", '[');
		view_national(certificate, write_national, out, &scratch);
		vrx_buf_byte(out, ']');
		write_protection(out, certificate->card, report);
		vrx_buf_byte(out, '}');
		ok = vrx_buf_check(&scratch, err) && vrx_buf_check(out, err);
	}
	vrx_buf_free(&scratch);
	vrx_fields_free(&latest);
	view_free(&view);
	return ok;
}
