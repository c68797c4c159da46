/* Certificate data as a list of keys and texts, and what updates do to it. */
#include <stdio.h>

#include <vrx/card.h>
#include <vrx/text.h>

#include "base/ascii.h"
#include "base/date_read.h"
#include "certificate/fields.h"
#include "certificate/table.h"

bool fields_push(struct vrx_fields *fields, const struct vrx_field *field, unsigned instance,
                 struct vrx_span text, struct vrx_error *err)
{
	struct vrx_entry entry = { .field = field, .text = vrx_arena_copy(&fields->arena, text) };
	struct vrx_entry *items =
		vrx_arena_grow(&fields->arena, fields->items, fields->count, sizeof(entry));
	const char *key = vrx_field_key(field);

	if (items == NULL || entry.text.ptr == NULL)
		return vrx_no_memory(err);
	if (instance > 1)
		snprintf(entry.key, sizeof(entry.key), "%s#%u", key, instance);
	else
		memcpy(entry.key, key, strlen(key) + 1);
	fields->items = items;
	items[fields->count++] = entry;
	return true;
}

static bool unknown_key(const struct vrx_fields *fields, const char *key, struct vrx_error *err)
{
	return vrx_fail(err, VRX_MALFORMED, "\"%.40s\" is not a field of Part %s", key,
	                fields->part == 2 ? "II" : "I");
}

bool vrx_fields_append(struct vrx_fields *fields, const char *key, struct vrx_span text,
                       struct vrx_error *err)
{
	const struct vrx_field *field = vrx_field_by_key(fields->part, key);

	return field ? fields_push(fields, field, key_instance(key), text, err)
	             : unknown_key(fields, key, err);
}

/* "(c.1.1)" becomes "C.1.1", and "State-Name" becomes "state-name". */
static void tidy_key(char *out, size_t size, const char *typed)
{
	size_t n = 0;

	for (const char *c = typed; *c != '\0' && n + 1 < size; c++) {
		if (*c != '(' && *c != ')' && !ascii_is_space((uint8_t)*c))
			out[n++] = (char)(ascii_is_letter((uint8_t)*c) ? *c | 0x20 : *c);
	}
	out[n] = '\0';
	if (n == 1 || (n > 1 && out[1] == '.'))
		out[0] = (char)ascii_upper((uint8_t)out[0]);
}

/* Free text is let through, as Austrian cards have it. */
static bool tidy_ownership(struct vrx_span *text)
{
	static const char *const letters[] = { "a", "b", "c" };

	for (int i = 0; i < 3; i++) {
		if (ascii_number(*text) == i || vrx_text_alike(*text, vrx_str(letters[i]))) {
			*text = vrx_str(letters[i]);
			return true;
		}
	}
	return text->len > 2;
}

const struct vrx_field *vrx_field_by_typed_key(int part, const char *typed, char key[VRX_KEY_SIZE])
{
	tidy_key(key, VRX_KEY_SIZE, typed);
	return vrx_field_by_key(part, key);
}

static bool tidy_date(struct vrx_span *text, struct vrx_date_text *iso, struct vrx_error *err)
{
	struct vrx_date_reading r = vrx_date_read(*text, 0);
	bool ambiguous = r.day_first != 0 && r.month_first != 0 && r.day_first != r.month_first;
	vrx_date date = r.day_first     ? r.day_first
	                : r.month_first ? r.month_first
	                                : date_read_partial(*text);

	if (ambiguous || date == 0)
		return vrx_fail(err, VRX_MALFORMED, "\"%.*s\" %s; write it as YYYY-MM-DD",
		                VRX_SPAN_ARGS(*text),
		                ambiguous ? "could have its day or its month first"
		                          : "is not a date");
	*iso = date_format_partial(date);
	*text = vrx_str(iso->text);
	return true;
}

bool vrx_field_tidy(const struct vrx_field *field, struct vrx_span *text,
                    struct vrx_date_text *room, struct vrx_error *err)
{
	struct vrx_span bare = vrx_span_trim(*text);

	if (!vrx_is_utf8(*text))
		return vrx_fail(err, VRX_MALFORMED, "the text is not UTF-8");
	if (bare.len == 0 || (field->type != VRX_DATE && field->type != VRX_OWNERSHIP))
		return true;
	*text = bare;
	if (!vrx_field_has_value(field, bare)) {
		text->len = field->type == VRX_DATE ? 0 : bare.len;
		return true;
	}
	if (field->type == VRX_DATE)
		return tidy_date(text, room, err);
	return tidy_ownership(text) ||
	       vrx_fail(err, VRX_MALFORMED, "\"%.*s\" is not a, b or c", VRX_SPAN_ARGS(bare));
}

bool vrx_fields_add(struct vrx_fields *fields, const char *typed_key, struct vrx_span text,
                    struct vrx_error *err)
{
	char key[VRX_KEY_SIZE];
	const struct vrx_field *field = vrx_field_by_typed_key(fields->part, typed_key, key);
	struct vrx_date_text room;

	if (field == NULL)
		return unknown_key(fields, typed_key, err);
	if (fields->count >= VRX_MAX_TYPED_FIELDS)
		return vrx_fail(err, VRX_TOO_LARGE, "the fields pass the limit of 1000");
	if (vrx_fields_find(fields, key) != NULL)
		return vrx_fail(err, VRX_MALFORMED, "%s is given twice", key);

	bool written = text.len > 0;

	if (!vrx_field_tidy(field, &text, &room, err))
		return vrx_fail_in(err, "%s", key);
	if (written && text.len == 0)
		return true; /* a placeholder for a date */
	return fields_push(fields, field, key_instance(key), text, err);
}

const struct vrx_entry *vrx_fields_find(const struct vrx_fields *fields, const char *key)
{
	for (size_t i = 0; i < fields->count; i++) {
		if (fields->items[i].key[0] == key[0] && strcmp(fields->items[i].key, key) == 0)
			return &fields->items[i];
	}
	return NULL;
}

struct vrx_span vrx_fields_text(const struct vrx_fields *fields, const char *key)
{
	const struct vrx_entry *entry = vrx_fields_find(fields, key);

	return entry ? entry->text : vrx_str("");
}

void vrx_fields_free(struct vrx_fields *fields)
{
	vrx_arena_free(&fields->arena);
	*fields = (struct vrx_fields){ .part = fields->part };
}

static bool in_group(const struct vrx_entry *entry, const char *group)
{
	size_t len = strlen(group);

	return strncmp(entry->key, group, len) == 0 &&
	       (entry->key[len] == '\0' ||
	        (entry->key[len] == '.' && vrx_entry_is_personal(entry)));
}

/* Empty texts remove a group. A dash in an empty box, or a database's NULL, says nothing of it. */
static bool touches(const struct vrx_fields *fields, const char *group)
{
	bool named = false, placeholder = false;

	for (size_t i = 0; i < fields->count; i++) {
		const struct vrx_entry *e = &fields->items[i];

		if (!in_group(e, group))
			continue;
		if (vrx_field_has_value(e->field, e->text) &&
		    !vrx_span_equal(e->text, vrx_str("NULL")))
			return true;
		named = true;
		placeholder |= e->text.len > 0;
	}
	return named && !placeholder;
}

/*
 * The fields of the latest update that touches a group such as "C.5", or NULL. Of one day's updates
 * the last counts. One without a date is taken to be of the same day as the one before it.
 */
static const struct vrx_fields *last_word(const struct vrx_update *updates, size_t count,
                                          const char *group)
{
	const struct vrx_fields *found = NULL;
	vrx_date date = 0, latest = 0;

	for (size_t i = 0; group != NULL && i < count; i++) {
		date = updates[i].date != 0 ? updates[i].date : date;
		if (date >= latest && touches(&updates[i].fields, group)) {
			found = &updates[i].fields;
			latest = date;
		}
	}
	return found;
}

static bool copy_group(const struct vrx_fields *from, const char *group, struct vrx_fields *to,
                       struct vrx_error *err)
{
	for (size_t i = 0; from != NULL && i < from->count; i++) {
		const struct vrx_entry *e = &from->items[i];

		if (in_group(e, group) &&
		    !fields_push(to, e->field, key_instance(e->key), e->text, err))
			return false;
	}
	return true;
}

static const char *const update_groups[] = { "C.5", "C.6", "C.7", "C.8", "J.1", "V.10", "X" };

enum {
	PERSONAL_GROUPS = 4
};

static bool copy_latest(const struct vrx_update *updates, size_t count, size_t first_group,
                        struct vrx_fields *out, struct vrx_error *err)
{
	for (size_t i = first_group; i < VRX_COUNT(update_groups); i++) {
		const char *group = update_groups[i];

		if (!copy_group(last_word(updates, count, group), group, out, err))
			return false;
	}
	return true;
}

bool vrx_fields_latest(const struct vrx_update *updates, size_t count, struct vrx_fields *out,
                       struct vrx_error *err)
{
	return copy_latest(updates, count, 0, out, err);
}

/* Copies C.5.1 as C.1.1 and so on, without the texts that are empty. */
static bool replace_group(const struct vrx_fields *update, const char *source, const char *target,
                          struct vrx_fields *to, struct vrx_error *err)
{
	for (size_t i = 0; i < update->count; i++) {
		struct vrx_entry entry = update->items[i];

		if (!in_group(&entry, source) || entry.text.len == 0)
			continue;
		memcpy(entry.key, target, strlen(target));
		if (!vrx_fields_append(to, entry.key, entry.text, err))
			return false;
	}
	return true;
}

bool vrx_fields_current(const struct vrx_fields *issued, const struct vrx_update *updates,
                        size_t update_count, struct vrx_fields *current, struct vrx_error *err)
{
	/* Chapter II.6 of each annex: which code replaces which, in Part I and in Part II. */
	static const struct {
		const char *group, *replaced_by[2];
	} groups[] = {
		{ "C.1", { "C.5", NULL } },
		{ "C.2", { "C.6", "C.5" } },
		{ "C.3", { "C.7", "C.6" } },
		{ "C.4", { "C.8", NULL } },
	};

	current->part = issued->part;
	for (size_t i = 0; i < VRX_COUNT(groups); i++) {
		const char *source = groups[i].replaced_by[issued->part == 2];
		const struct vrx_fields *update = last_word(updates, update_count, source);

		if (update ? !replace_group(update, source, groups[i].group, current, err)
		           : !copy_group(issued, groups[i].group, current, err))
			return false;
	}
	for (size_t i = 0; i < issued->count; i++) {
		const struct vrx_entry *e = &issued->items[i];

		if (!vrx_entry_is_personal(e) && !last_word(updates, update_count, e->key) &&
		    !fields_push(current, e->field, 1, e->text, err))
			return false;
	}
	return copy_latest(updates, update_count, PERSONAL_GROUPS, current, err);
}
