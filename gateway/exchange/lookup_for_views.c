#include "exchange/lookup_for_views.h"

#include <stdlib.h>

#include "runtime/system.h"
#include "store/live_register.h"

enum {
	AT_ONCE = 8,
	LIST_MICROSECONDS = 2000000,
};

static const struct wanted for_clerk = { .for_clerk = true };

struct viewing {
	struct gateway *gateway;
	struct loaded_case_list cases;
	void (*done)(void *context);
	void *context;
	int64_t deadline;
	size_t next, under_way;
	bool asking; /* a look-up that ends at once must not go on in the loop's stead */
	struct lookup lookups[]; /* one for each case */
};

static void conclude(struct viewing *v, json_t *marks)
{
	for (size_t i = 0; i < v->cases.count; i++) {
		if (v->lookups[i].gateway != NULL)
			lookup_apply(&v->lookups[i], marks, &v->cases.items[i]);
	}
	v->done(v->context);
	for (size_t i = 0; i < v->cases.count; i++)
		lookup_free(&v->lookups[i]);
	free(v);
}

static void on_marks(void *viewing, const struct db_result *result)
{
	json_t *marks = db_json(result);

	conclude(viewing, marks);
	json_decref(marks);
}

static void read_marks(struct viewing *v)
{
	json_t *ids = json_array();

	for (size_t i = 0; i < v->cases.count; i++)
		ids = lookup_add_ids(&v->lookups[i], ids);
	if (json_array_size(ids) == 0) {
		json_decref(ids);
		conclude(v, NULL);
		return;
	}

	struct txn *txn = txn_new(v->gateway->db);

	store_read_marks(txn, ids);
	txn_run(txn, on_marks, v);
}

static void ask_on(struct viewing *v);

static void on_answer(struct lookup *lookup)
{
	struct viewing *v = lookup->context;

	v->under_way--;
	if (!v->asking)
		ask_on(v);
}

static void ask_on(struct viewing *v)
{
	v->asking = true;
	for (; v->next < v->cases.count && v->under_way < AT_ONCE; v->next++) {
		const struct loaded_case *loaded = &v->cases.items[v->next];

		if (!lookup_is_needed(v->gateway, &for_clerk, loaded))
			continue;
		v->under_way++;
		v->lookups[v->next] = (struct lookup){ .done = on_answer, .context = v };
		lookup_begin(&v->lookups[v->next], v->gateway, &for_clerk, loaded, v->deadline);
	}
	v->asking = false;
	if (v->under_way == 0)
		read_marks(v);
}

void lookup_for_views(struct gateway *gateway, struct loaded_case_list cases, bool is_list,
                      void (*done)(void *context), void *context)
{
	int64_t deadline = lookup_deadline(gateway), soon = clock_steady() + LIST_MICROSECONDS;
	struct viewing *v = register_is_live(gateway)
	                            ? calloc(1, sizeof(*v) + cases.count * sizeof(v->lookups[0]))
	                            : NULL;

	if (v == NULL) {
		EACH (loaded_case, loaded, cases)
			loaded->register_unavailable = register_is_live(gateway);
		done(context);
		return;
	}
	*v = (struct viewing){ gateway, cases, done, context,
		               .deadline = is_list && soon < deadline ? soon : deadline };
	ask_on(v);
}
