/* The header of a register or a list: where it stands, and what each column holds. */
#include <stdio.h>

#include <vrx/text.h>

#include "register/csv_damage.h"
#include "register/csv_file.h"

enum {
	MAX_TITLE_LINES = 50
};

static bool is_word(struct vrx_span text, const char *word)
{
	return vrx_text_alike(text, vrx_str(word));
}

/* "E", "(e)", "(E) VIN" and "Document number" all name a field. */
static struct heading read_register_heading(struct vrx_span text)
{
	const uint8_t *bracket =
		text.len > 0 && text.ptr[0] == '(' ? memchr(text.ptr, ')', text.len) : NULL;
	struct heading h = { .kind = COLUMN_FIELD };
	char typed[64];

	if (is_word(text, "id"))
		return (struct heading){ .kind = COLUMN_ID };
	if (is_word(text, "signals") || is_word(text, "signal"))
		return (struct heading){ .kind = COLUMN_SIGNALS };
	if (is_word(text, "part2_issued"))
		return (struct heading){ .kind = COLUMN_PART2_ISSUED };
	text.len = bracket ? (size_t)(bracket - text.ptr) : text.len;
	snprintf(typed, sizeof(typed), "%.*s", VRX_SPAN_ARGS(text));
	for (char *c = typed; (c = strpbrk(c, " _")) != NULL && !bracket;)
		*c = '-';
	h.field = vrx_field_by_typed_key(1, typed, h.key);
	return h.field ? h : (struct heading){ .kind = COLUMN_IGNORED };
}

/* A list tells which vehicle has gone, and nothing else about it. */
static struct heading read_list_heading(struct vrx_span text)
{
	static const char *const identifiers[] = { "E", "A", "document-number" };
	struct heading h = read_register_heading(text);

	if (is_word(text, "new_plate"))
		return (struct heading){ COLUMN_NEW_PLATE, vrx_field_by_key(1, "A"),
			                 .key = "new_plate" };
	if (is_word(text, "withdrawn_on"))
		return (struct heading){ COLUMN_WITHDRAWN_ON, vrx_field_by_key(1, "I"),
			                 .key = "withdrawn_on" };
	if (VRX_NAME_INDEX(identifiers, h.key) < 0)
		h.kind = COLUMN_IGNORED;
	return h;
}

static struct heading read_heading(bool is_list, struct vrx_span text)
{
	return is_list ? read_list_heading(text) : read_register_heading(text);
}

bool heading_is(const struct heading *h, enum column_kind kind, const char *key)
{
	return h->kind == kind && (kind != COLUMN_FIELD || strcmp(h->key, key) == 0);
}

bool csv_file_has(const struct csv_file *csv, enum column_kind kind, const char *key)
{
	for (size_t i = 0; i < csv->count; i++) {
		if (heading_is(&csv->headings[i], kind, key))
			return true;
	}
	return false;
}

/* The group that a heading such as "C.1", "C1", "(C.1) Holder" or "C.2#2" names, or NULL. */
static const struct vrx_field *group_named(const char *text)
{
	struct vrx_span code = vrx_str(text);
	size_t first_word = strcspn(text, text[0] == '(' ? ")#" : " #");
	const struct vrx_field *row;

	/* "N wheels" is not the group N. */
	code.len = first_word > 1 ? first_word : code.len;
	for (size_t i = 0; (row = vrx_field_at(i)) != NULL; i++) {
		if (row->type == VRX_GROUP && row->code != NULL && is_word(code, row->code))
			return row;
	}
	return NULL;
}

static bool has_key_from(const struct csv_file *csv, const char *start)
{
	for (size_t i = 0; i < csv->count; i++) {
		const struct heading *h = &csv->headings[i];

		if (h->kind == COLUMN_FIELD && strncmp(h->key, start, strlen(start)) == 0)
			return true;
	}
	return false;
}

/* A group's column cannot be taken apart. If it were left out, any holder would pass. */
static bool check_group(const struct csv_file *csv, const struct heading *h, struct vrx_error *err)
{
	const struct vrx_field *group = h->kind == COLUMN_IGNORED ? group_named(h->text) : NULL;
	char start[VRX_KEY_SIZE];

	if (group == NULL)
		return true;

	bool is_person = strchr(group->code, '.') != NULL;
	const char *stem = strcmp(group->code, "C") == 0 ? "C.1" : group->code;

	snprintf(start, sizeof(start), "%s.%s", group->code, is_person ? "1" : "");
	return has_key_from(csv, start) ||
	       vrx_fail(
		       err, VRX_MALFORMED,
		       "the column \"%.60s\" names a group of fields; give each its own column, as %s.1, %s.2 and so on",
		       h->text, stem, stem);
}

#define LIST_HEADER "E,A,new_plate,withdrawn_on"

static bool check_list_columns(const struct csv_file *csv, struct vrx_error *err)
{
	static const struct heading needed[] = {
		{ COLUMN_FIELD, .key = "A" },
		{ COLUMN_NEW_PLATE, .key = "new_plate" },
		{ COLUMN_WITHDRAWN_ON, .key = "withdrawn_on" },
	};

	for (size_t i = 0; i < VRX_COUNT(needed); i++) {
		if (!csv_file_has(csv, needed[i].kind, needed[i].key))
			return vrx_fail(err, VRX_MALFORMED,
			                "the column \"%s\" is missing; a list has " LIST_HEADER,
			                needed[i].key);
	}
	return true;
}

static bool check_header(const struct csv_file *csv, const struct row *row, struct vrx_error *err)
{
	bool ok =
		row_check_quotes(csv, row, err) && (!csv->is_list || check_list_columns(csv, err));

	for (size_t i = 0; ok && !csv->is_list && i < csv->count; i++)
		ok = check_group(csv, &csv->headings[i], err);
	return ok || vrx_fail_in(err, "line %zu", row->line);
}

struct search {
	size_t line, known;   /* of the row that has a column E */
	struct csv_file *csv; /* to fill in; NULL to look only */
	bool is_list;
};

static bool take_header(struct csv_file *csv, const struct row *row, struct vrx_error *err)
{
	csv->header_line = row->line;
	csv->headings = vrx_arena_alloc(&csv->arena, row->count, sizeof(*csv->headings));
	for (size_t i = 0; i < row->count && csv->headings != NULL; i++) {
		struct heading h = read_heading(csv->is_list, row->cells[i]);

		if (h.kind != COLUMN_IGNORED && csv_file_has(csv, h.kind, h.key))
			return vrx_fail(err, VRX_MALFORMED,
			                "line %zu: the column \"%.*s\" stands twice", row->line,
			                VRX_SPAN_ARGS(row->cells[i]));
		h.text = vrx_arena_string(&csv->arena, row->cells[i]);
		csv->headings[csv->count++] = h;
		csv->named = row->cells[i].len > 0 ? i + 1 : csv->named;
		csv->vin_column = heading_is(&h, COLUMN_FIELD, "E") ? i : csv->vin_column;
	}
	if (csv->headings == NULL || csv->arena.failed)
		return vrx_no_memory(err);
	return check_header(csv, row, err);
}

static enum onward look_for_header(void *context, const struct row *row, struct vrx_error *err)
{
	struct search *search = context;
	size_t known = 0;

	for (size_t i = 0; i < row->count; i++) {
		struct heading h = read_heading(search->is_list, row->cells[i]);

		known += h.kind != COLUMN_IGNORED;
		if (heading_is(&h, COLUMN_FIELD, "E"))
			search->line = row->line;
	}
	if (search->line == 0)
		return row->line < MAX_TITLE_LINES ? GO_ON : ENOUGH;
	search->known = known;
	return search->csv == NULL || take_header(search->csv, row, err) ? ENOUGH : FAILED;
}

bool csv_file_open(struct csv_file *csv, struct vrx_error *err)
{
	struct sheet trial = csv->sheet;
	struct vrx_error trouble = { 0 };
	struct search best = { 0 };

	for (const char *separator = ",;\t|"; *separator != '\0'; separator++) {
		struct search search = { .is_list = csv->is_list };

		trial.separator = *separator;
		if (sheet_read(&trial, look_for_header, &search, &trouble) &&
		    search.known > best.known) {
			best = search;
			csv->sheet.separator = *separator;
		}
	}
	if (best.line == 0 && trouble.fault != 0)
		return vrx_fail(err, trouble.fault, "%s", trouble.message);
	if (best.line == 0)
		return vrx_fail(err, VRX_MALFORMED,
		                "there is no header: a row %s, with E for the VIN",
		                csv->is_list ? "such as " LIST_HEADER
		                             : "of harmonised codes, such as A,B,E");
	return sheet_read(&csv->sheet, look_for_header,
	                  &(struct search){ .csv = csv, .is_list = csv->is_list }, err);
}

void csv_file_free(struct csv_file *csv)
{
	vrx_arena_free(&csv->arena);
}
