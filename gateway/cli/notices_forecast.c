#include "cli/notices_forecast.h"

#include <search.h>

#include "register/identity.h"

struct foreseen {
	const char *vin_shape, *vehicle;
	struct identity identity;
	vrx_date withdrawn_on;
	struct foreseen *earlier; /* with the same shape */
};

static int compare_shapes(const void *a, const void *b)
{
	return strcmp(((const struct foreseen *)a)->vin_shape,
	              ((const struct foreseen *)b)->vin_shape);
}

static const char *keep(struct forecast *f, const json_t *view, const char *member)
{
	const char *text = json_text(view, member);

	return text ? vrx_arena_string(&f->arena, vrx_str(text)) : NULL;
}

static bool claim_the_same(const struct foreseen *a, const struct foreseen *b)
{
	return (a->vehicle != NULL && b->vehicle != NULL && strcmp(a->vehicle, b->vehicle) == 0) ||
	       identifiers_compare(VRX_DOCUMENT_NUMBER, a->identity.document,
	                           b->identity.document) == VRX_SAME;
}

static enum precedent precedent_of(const struct foreseen *row)
{
	enum precedent found = NO_PRECEDENT;

	for (const struct foreseen *other = row->earlier; other != NULL; other = other->earlier) {
		if (other->withdrawn_on == row->withdrawn_on &&
		    !identity_contradicts(&row->identity, &other->identity))
			return SAME_NOTICE;
		if (claim_the_same(row, other))
			found = SAME_CLAIM;
	}
	return found;
}

bool forecast_add(struct forecast *f, struct vrx_span vin_shape, const json_t *view,
                  enum precedent *found, struct vrx_error *err)
{
	struct foreseen *row = vrx_arena_alloc(&f->arena, 1, sizeof(*row));

	if (row == NULL)
		return vrx_no_memory(err);
	*row = (struct foreseen){
		.vin_shape = vrx_arena_string(&f->arena, vin_shape),
		.vehicle = keep(f, view, "vehicle"),
		.identity = { keep(f, view, "vin"), keep(f, view, "plate"),
		              keep(f, view, "document"), NULL },
		.withdrawn_on = json_date(view, "withdrawn_on"),
	};

	struct foreseen **latest =
		f->arena.failed ? NULL : tsearch(row, &f->by_vin, compare_shapes);

	if (latest == NULL)
		return vrx_no_memory(err);
	row->earlier = *latest != row ? *latest : NULL;
	*found = precedent_of(row);
	if (*found != SAME_NOTICE)
		*latest = row;
	return true;
}

static void leave_to_arena(void *row)
{
	(void)row;
}

void forecast_free(struct forecast *f)
{
	tdestroy(f->by_vin, leave_to_arena);
	vrx_arena_free(&f->arena);
}
