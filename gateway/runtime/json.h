/* Short forms for Jansson, and its meeting with libvrx's types. All take NULL for an object. */
#ifndef RUNTIME_JSON_H
#define RUNTIME_JSON_H

#include <jansson.h>

#include <vrx/card.h>
#include <vrx/field.h>
#include <vrx/message.h>

/* A member if it has the right type; else NULL, 0 or false. */
static inline const char *json_text(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key));
}

static inline int64_t json_count(const json_t *object, const char *key)
{
	return json_integer_value(json_object_get(object, key));
}

static inline bool json_flag(const json_t *object, const char *key)
{
	return json_is_true(json_object_get(object, key));
}

static inline vrx_date json_date(const json_t *object, const char *key)
{
	return vrx_date_parse(vrx_str(json_text(object, key)));
}

static inline int64_t json_instant(const json_t *object, const char *key)
{
	int64_t instant;

	return vrx_instant_parse(vrx_str(json_text(object, key)), &instant) ? instant : 0;
}

/* A member unless it is absent or null. */
static inline json_t *json_member(const json_t *object, const char *key)
{
	json_t *member = json_object_get(object, key);

	return json_is_null(member) ? NULL : member;
}

static inline struct vrx_span json_span(const json_t *string)
{
	return (struct vrx_span){ (const uint8_t *)json_string_value(string),
		                  json_string_length(string) };
}

/*
 * Each takes the value and returns the array or object with it added. If either is NULL, both are
 * released and the result is NULL, so that a failure anywhere in a chain shows at its end.
 */
VRX_MUST_USE json_t *json_plus(json_t *array, json_t *value);
VRX_MUST_USE json_t *json_with(json_t *object, const char *key, json_t *value);

/* null for no date, no instant and no text. */
json_t *json_of_date(vrx_date date);
json_t *json_of_instant(int64_t milliseconds);
json_t *json_of_text(const char *text);

/* The texts of a list. */
json_t *json_of_items(const struct vrx_items *list);

/* {"A": "XX-123-X", ...}. A NUL, which PostgreSQL cannot hold, becomes its Control Picture. */
json_t *json_of_fields(const struct vrx_fields *fields);

/* Appends stored fields, without the checks for what people type. */
VRX_MUST_USE bool json_to_fields(json_t *object, struct vrx_fields *fields, struct vrx_error *err);

/* {"D001": BASE64, ...} */
json_t *json_of_card(const struct vrx_card *card);

/* Appends compact JSON. A NULL value marks the buffer as failed. */
void json_write(struct vrx_buf *out, const json_t *value);

#endif
