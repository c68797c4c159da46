/* A case to and from its row. */
#include "rules/case.h"

#include <vrx/text.h>

const char *const side_names[SIDE_COUNT] = { "new", "former" };
const char *const state_names[STATE_COUNT] = {
	"open", "rejected", "withdrawn", "notified", "return-requested", "returned", "closed",
};
const char *const confirmation_names[CONFIRMATION_COUNT] = { "none", "pending", "granted",
	                                                     "refused" };
const char *const part2_names[PART2_COUNT] = { "missing", "presented", "not-issued" };
static const char *const knowledge_names[KNOWLEDGE_COUNT] = { "unknown", "no", "yes" };

enum kind {
	TEXT,
	NUMBER,
	FLAG,
	DATE,
	INSTANT,
	CHOICE,
	HOLDS,
	ARRAY,
	OBJECT,
};

#define COLUMN(member, kind)                                                                       \
	{                                                                                          \
#member, offsetof(struct case_file, member), kind, NULL, 0                         \
	}
#define CHOICE(member, names)                                                                      \
	{                                                                                          \
#member, offsetof(struct case_file, member), CHOICE, names, VRX_COUNT(names)       \
	}

static const struct column {
	const char *name;
	size_t offset;
	enum kind kind;
	const char *const *names;
	size_t count;
} columns[] = {
	COLUMN(id, TEXT),
	COLUMN(peer, TEXT),
	CHOICE(role, side_names),
	CHOICE(state, state_names),
	CHOICE(confirmation, confirmation_names),
	CHOICE(part2, part2_names),
	CHOICE(part2_issued, knowledge_names),
	COLUMN(vin, TEXT),
	COLUMN(plate, TEXT),
	COLUMN(document, TEXT),
	COLUMN(vehicle, TEXT),
	COLUMN(applicant, TEXT),
	COLUMN(new_plate, TEXT),
	COLUMN(tracking, TEXT),
	COLUMN(holds, HOLDS),
	COLUMN(overridden, HOLDS),
	COLUMN(withdrawn_on, DATE),
	COLUMN(notified_on, DATE),
	COLUMN(notify_by, DATE),
	COLUMN(request_return_by, DATE),
	COLUMN(keep_until, DATE),
	COLUMN(return_requested_on, DATE),
	COLUMN(returned_on, DATE),
	COLUMN(closed_when_asked, FLAG),
	COLUMN(warnings, NUMBER),
	COLUMN(failed_checks, NUMBER),
	COLUMN(created_at, INSTANT),
	COLUMN(checked_at, INSTANT),
	COLUMN(check_at, INSTANT),
	COLUMN(finished_at, INSTANT),
	COLUMN(parts, ARRAY),
	COLUMN(differs, ARRAY),
	COLUMN(history, ARRAY),
	COLUMN(hold_notes, OBJECT),
};

_Static_assert(sizeof(enum state) == sizeof(int), "a choice is read and written as an int");

bool case_create(struct case_file *c)
{
	*c = (struct case_file){ .parts = json_array(),
		                 .differs = json_array(),
		                 .history = json_array(),
		                 .hold_notes = json_object() };
	return c->parts != NULL && c->differs != NULL && c->history != NULL &&
	       c->hold_notes != NULL;
}

void case_free(struct case_file *c)
{
	json_decref(c->parts);
	json_decref(c->differs);
	json_decref(c->history);
	json_decref(c->hold_notes);
	*c = (struct case_file){ 0 };
}

static bool read_column(const struct column *column, json_t *row, void *member)
{
	const char *name = column->name;

	switch (column->kind) {
	case TEXT:
		*(const char **)member = json_text(row, name);
		break;
	case NUMBER:
		*(int *)member = (int)json_count(row, name);
		break;
	case FLAG:
		*(bool *)member = json_flag(row, name);
		break;
	case DATE:
		*(vrx_date *)member = json_date(row, name);
		break;
	case INSTANT:
		*(int64_t *)member = json_instant(row, name);
		break;
	case CHOICE:
		*(int *)member = vrx_name_index(column->names, column->count, json_text(row, name));
		return *(int *)member >= 0;
	case HOLDS:
		*(unsigned *)member = json_to_bits(json_member(row, name), hold_names, HOLD_COUNT);
		break;
	case ARRAY:
		*(json_t **)member = json_incref(json_member(row, name));
		return json_is_array(*(json_t **)member);
	case OBJECT:
		*(json_t **)member = json_member(row, name) ? json_incref(json_member(row, name))
		                                            : json_object();
		return json_is_object(*(json_t **)member);
	}
	return true;
}

bool case_from_row(struct case_file *c, json_t *row)
{
	c->version = json_count(row, "version");
	for (size_t i = 0; i < VRX_COUNT(columns); i++) {
		if (!read_column(&columns[i], row, (char *)c + columns[i].offset))
			return false;
	}
	return true;
}

static json_t *column_value(const struct column *column, const void *member)
{
	switch (column->kind) {
	case TEXT:
		return json_of_text(*(const char *const *)member);
	case NUMBER:
		return json_integer(*(const int *)member);
	case FLAG:
		return json_boolean(*(const bool *)member);
	case DATE:
		return json_of_date(*(const vrx_date *)member);
	case INSTANT:
		return json_of_instant(*(const int64_t *)member);
	case CHOICE:
		return json_string(column->names[*(const int *)member]);
	case HOLDS:
		return json_of_bits(*(const unsigned *)member, hold_names, HOLD_COUNT);
	case ARRAY:
	case OBJECT:
		break;
	}
	return json_incref(*(json_t *const *)member);
}

json_t *case_to_row(const struct case_file *c)
{
	json_t *row = json_with(json_object(), "version", json_integer(c->version));

	for (size_t i = 0; i < VRX_COUNT(columns); i++)
		row = json_with(row, columns[i].name,
		                column_value(&columns[i], (const char *)c + columns[i].offset));
	return row;
}
