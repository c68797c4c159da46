#include "store/record.h"

#include <math.h>

#include <vrx/text.h>

#include "register/vehicle.h"
#include "rules/holds.h"
#include "runtime/process_log.h"

_Static_assert(sizeof(enum knowledge) == sizeof(int), "a choice is read and written as an int");

/* Every LIST_OF has this layout. */
struct any_list {
	size_t count;
	void *items;
};

void storage_free(struct storage *storage)
{
	json_decref(storage->json);
	vrx_arena_free(&storage->arena);
	*storage = (struct storage){ 0 };
}

static bool read_row(const struct record *record, json_t *object, void *row,
                     struct vrx_arena *arena, struct vrx_error *err);

static bool read_nested(const struct record_column *column, json_t *value, void *member,
                        struct vrx_arena *arena, struct vrx_error *err)
{
	const struct record *record = column->record;
	bool many = column->kind == VALUE_ROWS;
	struct any_list list = { many ? json_array_size(value) : 1, NULL };

	if (many && !json_is_array(value))
		return vrx_fail(err, VRX_INTERNAL, "%s is no list", column->name);
	if (list.count > 0 &&
	    (list.items = vrx_arena_alloc(arena, list.count, record->size)) == NULL)
		return vrx_no_memory(err);
	for (size_t i = 0; i < list.count; i++) {
		if (!read_row(record, many ? json_array_get(value, i) : value,
		              (char *)list.items + i * record->size, arena, err))
			return false;
	}
	if (many)
		memcpy(member, &list, sizeof(list));
	else
		memcpy(member, &list.items, sizeof(list.items));
	return true;
}

/* False if the value, which is not null, has another type. */
static bool read_value(const struct record_column *column, json_t *value, void *member)
{
	switch (column->kind) {
	case VALUE_TEXT:
		return (*(const char **)member = json_string_value(value)) != NULL;
	case VALUE_INT:
		*(int *)member = (int)json_integer_value(value);
		return json_is_integer(value);
	case VALUE_NUMBER:
		*(int64_t *)member = json_integer_value(value);
		return json_is_integer(value);
	case VALUE_REAL:
		*(double *)member = json_number_value(value);
		return json_is_number(value);
	case VALUE_FLAG:
		*(bool *)member = json_is_true(value);
		return json_is_boolean(value);
	case VALUE_KNOWLEDGE:
		*(enum knowledge *)member = json_is_true(value) ? KNOWN_YES : KNOWN_NO;
		return json_is_boolean(value);
	case VALUE_DATE:
		return (*(vrx_date *)member = vrx_date_parse(json_span(value))) != 0;
	case VALUE_INSTANT:
		return vrx_instant_parse(json_span(value), member);
	case VALUE_CHOICE:
		*(int *)member = vrx_name_index(column->choices, column->choice_count,
		                                json_string_value(value));
		return *(int *)member >= 0;
	case VALUE_HOLDS:
		return holds_from_json(value, member);
	case VALUE_SIGNALS:
		return signals_from_json(value, member);
	default:
		*(json_t **)member = value;
		return true;
	}
}

static bool read_column(const struct record_column *column, json_t *value, void *member,
                        struct vrx_arena *arena, struct vrx_error *err)
{
	if (value == NULL)
		return vrx_fail(err, VRX_INTERNAL, "the column %s is missing", column->name);
	if (json_is_null(value)) {
		if (column->kind == VALUE_REAL)
			*(double *)member = NAN;
		return column->nullable ||
		       vrx_fail(err, VRX_INTERNAL, "the column %s is NULL", column->name);
	}
	if (column->record != NULL)
		return read_nested(column, value, member, arena, err);
	return read_value(column, value, member) ||
	       vrx_fail(err, VRX_INTERNAL, "the column %s has a value of another kind",
	                column->name);
}

static bool read_row(const struct record *record, json_t *object, void *row,
                     struct vrx_arena *arena, struct vrx_error *err)
{
	for (const struct record_column *c = record->columns; c < record->columns + record->count;
	     c++) {
		if (!read_column(c, json_object_get(object, c->name), (char *)row + c->offset,
		                 arena, err))
			return vrx_fail_in(err, "%s", record->name);
	}
	return json_object_size(object) == record->count ||
	       vrx_fail(err, VRX_INTERNAL, "%s: the row has an unknown column", record->name);
}

/* Takes the value, which is JSON's null for none. */
static bool read_result(const struct record *record, json_t *value, void *row,
                        struct storage *storage, struct vrx_error *err)
{
	storage_free(storage);
	memset(row, 0, record->size);
	if (value == NULL)
		return vrx_no_memory(err);
	if (json_is_null(value))
		return true;
	storage->json = value;
	if (read_row(record, value, row, &storage->arena, err))
		return true;
	memset(row, 0, record->size);
	return false;
}

bool record_read(const struct record *record, const struct db_result *result, void *row,
                 struct storage *storage, struct problem *problem)
{
	struct vrx_error err;

	if (read_result(record, result->value.ptr ? db_json(result) : json_null(), row, storage,
	                &err))
		return db_succeeded(result, problem);
	log_error("database-error", "reason", err.message);
	return refuse_for(problem, &err);
}

bool record_wait(const struct record *record, struct txn *txn, void *row, struct storage *storage,
                 struct vrx_error *err)
{
	json_t *value = NULL;

	return txn_wait(txn, &value, err) && read_result(record, value, row, storage, err);
}

static json_t *json_of_value(const struct record_column *column, const void *member)
{
	switch (column->kind) {
	case VALUE_TEXT:
		return json_of_text(*(const char *const *)member);
	case VALUE_INT:
		return json_integer(*(const int *)member);
	case VALUE_NUMBER:
		return json_integer(*(const int64_t *)member);
	case VALUE_FLAG:
		return json_boolean(*(const bool *)member);
	case VALUE_DATE:
		return json_of_date(*(const vrx_date *)member);
	case VALUE_INSTANT:
		return json_of_instant(*(const int64_t *)member);
	case VALUE_CHOICE:
		return json_string(column->choices[*(const int *)member]);
	case VALUE_HOLDS:
		return json_of_holds(*(const struct holds *)member);
	case VALUE_JSON:
		return *(json_t *const *)member ? json_incref(*(json_t *const *)member)
		                                : json_null();
	default:
		return NULL;
	}
}

json_t *record_to_json(const struct record *record, const void *row)
{
	json_t *object = json_object();

	for (const struct record_column *c = record->columns; c < record->columns + record->count;
	     c++)
		object =
			json_with(object, c->name, json_of_value(c, (const char *)row + c->offset));
	return object;
}
