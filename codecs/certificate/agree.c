/* Whether two texts of a field say the same. */
#include <vrx/identifier.h>
#include <vrx/state.h>
#include <vrx/text.h>

#include "base/ascii.h"
#include "base/date_read.h"
#include "certificate/number.h"
#include "certificate/table.h"

enum {
	MAX_FIGURES = 8, /* that are told apart in one text */
};

#define LEAST_ENGINE_SPEED INT64_C(500000000)

static struct vrx_span take_run_of_digits(struct vrx_span *in)
{
	size_t n = 0;

	while (in->len > 0 && !ascii_is_digit(in->ptr[0]))
		vrx_span_cut(in, 1);
	while (n < in->len && ascii_is_digit(in->ptr[n]))
		n++;
	return vrx_span_cut(in, n);
}

/* Blind to punctuation, "9.6 PS" would be "96 PS". */
static bool same_digits(struct vrx_span a, struct vrx_span b)
{
	if (vrx_span_skip(&a, "-") != vrx_span_skip(&b, "-"))
		return false;
	while (a.len > 0 || b.len > 0) {
		if (!vrx_span_equal(take_run_of_digits(&a), take_run_of_digits(&b)))
			return false;
	}
	return true;
}

static bool figures_agree(const struct vrx_field *field, struct vrx_span a, struct vrx_span b)
{
	struct number x, y;

	if (!number_read(field, a, &x) || !number_read(field, b, &y))
		return vrx_text_alike(a, b) && same_digits(a, b);
	return x.as_fraction == y.as_fraction || x.as_fraction == y.as_thousands ||
	       x.as_thousands == y.as_fraction || x.as_thousands == y.as_thousands;
}

/* Whether the sign at `i` stands between two figures, and not in a unit such as min-1. */
static bool parts_figures(struct vrx_span text, size_t i)
{
	uint8_t sign = text.ptr[i];

	if (sign != '/' && sign != '@' && sign != '(' && sign != '-')
		return false;

	struct vrx_span before = vrx_span_trim((struct vrx_span){ text.ptr, i });
	struct vrx_span after =
		vrx_span_trim((struct vrx_span){ text.ptr + i + 1, text.len - i - 1 });

	return before.len > 0 && after.len > 0 && ascii_is_digit(after.ptr[0]) &&
	       (sign != '-' || ascii_is_digit(before.ptr[before.len - 1]));
}

/* Takes the first figure of "96 / 5500" or "1395-1450", and the sign after it. */
static struct vrx_span take_figure(const struct vrx_field *field, struct vrx_span *in)
{
	struct number unused;
	size_t n = number_read(field, *in, &unused) ? in->len : 0;

	while (n < in->len && !parts_figures(*in, n))
		n++;

	struct vrx_span figure = vrx_span_cut(in, n);

	vrx_span_cut(in, 1);
	return vrx_span_trim(figure);
}

/* Power and noise are often given with the engine speed at which they are measured. */
static const struct vrx_field *field_of_next_figure(const struct vrx_field *field)
{
	bool at_speed = field->code != NULL &&
	                (strcmp(field->code, "P.2") == 0 || strcmp(field->code, "U.1") == 0);

	return at_speed ? vrx_field_by_key(1, "P.4") : field;
}

static bool is_engine_speed(const struct vrx_field *field, struct vrx_span text)
{
	struct number speed;

	return number_read(field, text, &speed) && speed.as_thousands >= LEAST_ENGINE_SPEED;
}

static bool numbers_agree(const struct vrx_field *field, struct vrx_span a, struct vrx_span b)
{
	for (int i = 0; i < MAX_FIGURES; i++) {
		const struct vrx_field *next = field_of_next_figure(field);

		if (!figures_agree(field, take_figure(field, &a), take_figure(field, &b)))
			return false;
		if (a.len == 0 || b.len == 0)
			return a.len == b.len ||
			       (next != field && is_engine_speed(next, a.len > 0 ? a : b));
		field = next;
	}
	return figures_agree(field, a, b);
}

/* 0 if the text is no date, or could be two. */
static vrx_date date_of(struct vrx_span text)
{
	struct vrx_date_reading r = vrx_date_read(text, 0);

	if (r.day_first == 0 && r.month_first == 0)
		return date_read_partial(text);
	if (r.day_first == 0 || r.month_first == 0)
		return r.day_first + r.month_first;
	return r.day_first == r.month_first ? r.day_first : 0;
}

/* As far as both are known. */
static bool dates_agree(struct vrx_span a, struct vrx_span b)
{
	vrx_date x = date_of(a), y = date_of(b);

	if (x == 0 || y == 0)
		return vrx_text_alike(a, b);

	int unknown = x % 10000 == 0 || y % 10000 == 0 ? 10000
	              : x % 100 == 0 || y % 100 == 0   ? 100
	                                               : 1;

	return x / unknown == y / unknown;
}

/* The VIN says which vehicle is meant, so nothing can stand in for it. */
static bool is_placeholder(const struct vrx_field *field, struct vrx_span text)
{
	return text.len > 0 && (field->code == NULL || strcmp(field->code, "E") != 0) &&
	       !vrx_field_has_value(field, text);
}

bool vrx_field_agrees(const struct vrx_field *field, struct vrx_span a, struct vrx_span b)
{
	enum vrx_identifier kind;

	a = vrx_span_trim(a);
	b = vrx_span_trim(b);
	if (vrx_span_equal(a, b) || is_placeholder(field, a) || is_placeholder(field, b))
		return true;
	if (vrx_identifier_by_key(vrx_field_key(field), &kind))
		return vrx_identifier_compare(kind, a, b) == VRX_SAME;
	if (field->tag == TAG_STATE_NAME && vrx_state_by_name(a) != NULL)
		return vrx_state_by_name(a) == vrx_state_by_name(b);
	if (field->type == VRX_NUMBER)
		return numbers_agree(field, a, b);
	if (field->type == VRX_DATE || field->type == VRX_PERIOD)
		return dates_agree(a, b);
	return vrx_text_alike(a, b);
}
