/* Where a certificate departs from the directive. */
#include <vrx/text.h>

#include "base/ascii.h"
#include "certificate/findings.h"
#include "certificate/value.h"

struct checker {
	const struct vrx_certificate *certificate;
	struct vrx_report *report;
	struct vrx_buf text;
	unsigned mandatory; /* the flags that make a row so */
	struct file_name file;
	bool padded, long_lengths;
};

static const char *name_of(const struct vrx_field *row)
{
	return row->code ? row->code : row->name;
}

static void note(struct checker *c, enum vrx_level level, const char *code,
                 const struct vrx_field *row, const char *message)
{
	report_add(c->report, level, code, name_of(row), "%s", message);
}

static void note_absent(struct checker *c, const struct vrx_field *row, const char *code,
                        const char *message)
{
	if (row->flags & (c->mandatory | VRX_STRUCTURAL))
		note(c, row->flags & VRX_IF_AVAILABLE ? VRX_INFO : VRX_WARNING, code, row, message);
}

/* A missing group is reported by the fields in it. */
static void check_missing(struct checker *c, const struct vrx_field *group, const struct node *node)
{
	TABLE_FOREACH (row, group) {
		if (!(row->flags & (c->mandatory | VRX_STRUCTURAL)) || node_child(node, row->tag))
			continue;
		if (row->type == VRX_GROUP)
			check_missing(c, row, NULL);
		else if (node != NULL || !(row->flags & VRX_STRUCTURAL) || group->tag == 0x78)
			note_absent(c, row, "field-missing", "this mandatory field is missing");
	}
}

/* ISO 3779: seventeen digits and capitals other than I, O and Q. */
static bool is_standard_vin(struct vrx_span vin)
{
	for (size_t i = 0; i < vin.len; i++) {
		uint8_t c = vin.ptr[i];

		if (!ascii_is_digit(c) && (c < 'A' || c > 'Z' || c == 'I' || c == 'O' || c == 'Q'))
			return false;
	}
	return vin.len == 17;
}

static bool has_controls(struct vrx_span text)
{
	for (size_t i = 0; i < text.len; i++) {
		if (ascii_is_control(text.ptr[i]))
			return true;
	}
	return false;
}

static void check_number(struct checker *c, const struct vrx_field *row, struct vrx_span text)
{
	int64_t number;
	enum vrx_number_status status = vrx_field_number(row, text, &number);

	if (status == VRX_NUMBER_AMBIGUOUS)
		note(c, VRX_WARNING, "number-ambiguous", row,
		     "the point or comma could mark a fraction or a thousand");
	else if (status == VRX_NUMBER_UNREADABLE)
		note(c, VRX_WARNING, "number-unreadable", row,
		     "this is not one number in a known unit");
}

static void check_form(struct checker *c, const struct vrx_field *row, enum form form,
                       struct vrx_span text)
{
	bool flag =
		row->type == VRX_VERSION || row->type == VRX_CHARSET || row->type == VRX_OWNERSHIP;

	if (flag && form == FORM_TEXT)
		note(c, VRX_WARNING, "flag-unknown", row, "this is none of the directive's values");
	else if (flag && form != FORM_BINARY)
		note(c, VRX_INFO, "flag-ascii", row, "the flag is written in ASCII digits");
	else if (row->type == VRX_DATE && form != FORM_DATE)
		note(c, VRX_WARNING, "date-invalid", row, "this is not a date as YYYYMMDD");
	else if (row->type == VRX_NUMBER)
		check_number(c, row, text);
	else if (row->tag == TAG_APPLICATION_ID &&
	         !vrx_span_equal(text, vrx_str(EU_APPLICATION_ID)))
		note(c, VRX_INFO, "application-unknown", row,
		     "this is not the EU application identifier");
	else if (strcmp(name_of(row), "E") == 0 && !is_standard_vin(text))
		note(c, VRX_INFO, "vin-irregular", row,
		     "this is not a VIN of 17 characters (ISO 3779)");
}

static void check_value(struct checker *c, const struct node *node)
{
	if (node->value.len == 0) {
		note_absent(c, node->field, "field-empty", "this mandatory field is empty");
		return;
	}
	vrx_buf_resize(&c->text, 0);

	struct reading reading = value_read(&c->text, node);

	if (reading.lossy)
		note(c, VRX_WARNING, "text-undecodable", node->field,
		     "a byte means nothing in the card's character set");
	if (reading.form == FORM_TEXT && has_controls(node->value))
		note(c, VRX_WARNING, "control-bytes", node->field, "the text holds control bytes");
	check_form(c, node->field, reading.form, vrx_buf_span(&c->text));
}

static void check_template(struct checker *c, const struct node *node)
{
	if (node->field->part != 0 && node->field->part != c->certificate->part)
		report_add(c->report, VRX_WARNING, "part-mismatch", c->file.text,
		           "template %X belongs to the other part; its fields are not used",
		           node->tag);
	if (node->charset != node_declared(node, c->certificate->declared))
		report_add(c->report, VRX_WARNING, "encoding-undeclared", c->file.text,
		           "the text is in %s, which the card does not declare",
		           charset_names[node->charset]);
}

static void check_national(struct checker *c, const struct node *parent, const struct node *node)
{
	if (node->field == NULL && parent->field != NULL && node->national->name == NULL)
		report_add(c->report, VRX_INFO, "tag-unknown", c->file.text,
		           "tag %X is not in the directive; it is kept as it is", node->tag);
	if (node->national->type == VRX_PACKED_XML && node->national->unpacked.ptr == NULL)
		report_add(c->report, VRX_WARNING, "packed-unreadable", c->file.text,
		           "tag %X does not hold gzipped UTF-8 text", node->tag);
}

static bool may_repeat(const struct vrx_field *row)
{
	return (row->flags & VRX_REPEATS) || strcmp(name_of(row), "C.2") == 0;
}

static void check_group(struct checker *c, const struct node *group)
{
	bool seen[TABLE_CAPACITY] = { false };

	c->padded |= group->pad_end > 0;
	NODE_FOREACH (node, group->child) {
		const struct vrx_field *row = node->field;

		c->padded |= node->pad_before > 0;
		c->long_lengths |= node->length_bytes > 0;
		if (row != NULL && seen[table_index(row)] && !may_repeat(row))
			note(c, VRX_WARNING, "field-repeated", row,
			     "it stands twice; the first counts");
		if (row != NULL)
			seen[table_index(row)] = true;
		if (row != NULL && (row->flags & VRX_TEXT_SCOPE))
			check_template(c, node);
		if (node->national != NULL)
			check_national(c, group, node);
		if (node->is_group)
			check_group(c, node);
		else if (row != NULL && row->type != VRX_PACKED_XML)
			check_value(c, node);
	}
	if (group->field != NULL)
		check_missing(c, group->field, group);
}

static void check_file(struct checker *c, const struct node *file)
{
	c->file = file_name(file->tag);
	c->padded = c->long_lengths = false;
	check_group(c, file);
	if (c->padded)
		report_add(c->report, VRX_INFO, "padding", c->file.text, "the file is padded");
	if (c->long_lengths)
		report_add(c->report, VRX_INFO, "length-form", c->file.text,
		           "a length takes more bytes than it needs");
}

/* The proposal makes C.2, J and J.1 mandatory in Part II. It gives J.1 no tag; ours is in D0F1. */
static void check_2025(struct checker *c)
{
	const struct node *updates = certificate_template(c->certificate, VRX_FILE_UPDATES);
	const struct vrx_field *bodywork = vrx_field_by_key(2, "J.1");

	if (certificate_template(c->certificate, VRX_FILE_B) == NULL)
		check_missing(c, table_template(VRX_FILE_B, 2), NULL);
	NODE_FOREACH (update, updates ? updates->child : NULL) {
		if (node_child(update, bodywork->tag) != NULL)
			return;
	}
	note(c, VRX_WARNING, "field-missing", bodywork, "this mandatory field is missing");
}

bool vrx_check_rules(const struct vrx_certificate *certificate, enum vrx_rules rules,
                     struct vrx_report *report, struct vrx_error *err)
{
	struct checker c = { certificate, report, .mandatory = VRX_MANDATORY };

	if (rules == VRX_RULES_2025 && certificate->part == 2) {
		c.mandatory |= VRX_MANDATORY_2025;
		check_2025(&c);
	}
	NODE_FOREACH (file, certificate->files)
		check_file(&c, file);

	bool ok = !c.text.failed && !report->arena.failed;

	vrx_buf_free(&c.text);
	return ok || vrx_no_memory(err);
}

/* Each part has a number, a name and perhaps an issuing office of its own. */
static bool is_shared(const struct vrx_entry *entry)
{
	return entry->field->code != NULL || entry->field->tag == TAG_STATE_NAME;
}

size_t vrx_compare_parts(const struct vrx_fields *part1, const struct vrx_fields *part2,
                         struct vrx_report *report)
{
	size_t differences = 0;

	for (size_t i = 0; i < part2->count && i < VRX_MAX_TYPED_FIELDS; i++) {
		const struct vrx_entry *entry = &part2->items[i];
		struct vrx_span other = vrx_fields_text(part1, entry->key);

		if (!is_shared(entry) || entry->text.len == 0 || other.len == 0 ||
		    vrx_field_agrees(entry->field, entry->text, other))
			continue;
		report_add(report, VRX_ERROR, "parts-differ", entry->key,
		           "Part I and Part II disagree on this field");
		differences++;
	}
	return differences;
}
