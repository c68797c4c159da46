/* Building a transaction, and reading its result. */
#include <stdarg.h>

#include <vrx/text.h>

#include "store/pool.h"
#include "store/statement.h"

struct txn *txn_new(struct db *db)
{
	struct vrx_arena arena = { 0 };
	struct txn *txn = vrx_arena_alloc(&arena, 1, sizeof(*txn));

	if (txn != NULL)
		*txn = (struct txn){ .db = db, .arena = arena };
	return txn;
}

struct txn *txn_new_brief(struct db *db)
{
	struct txn *txn = txn_new(db);

	if (txn != NULL)
		txn->brief = true;
	return txn;
}

void txn_finish(struct txn *txn, const struct db_result *result)
{
	struct vrx_arena arena = txn->arena;

	if (txn->done != NULL)
		txn->done(txn->context, result);
	vrx_arena_free(&arena);
}

void txn_discard(struct txn *txn)
{
	if (txn != NULL)
		txn_finish(txn, NULL);
}

static struct statement *append(struct txn *txn)
{
	struct statement *statement =
		txn ? vrx_arena_alloc(&txn->arena, 1, sizeof(*statement)) : NULL;

	if (statement == NULL)
		return NULL;
	*(txn->last ? &txn->last->next : &txn->first) = statement;
	txn->last = statement;
	return statement;
}

/* Spells one argument into `text`. False for NULL. */
static bool spell(struct vrx_buf *text, char type, va_list *args)
{
	if (type == 's' || type == 'k') {
		const char *string = va_arg(*args, const char *);

		(type == 's' ? vrx_buf_add : vrx_text_fold)(text, vrx_str(string));
		return string != NULL;
	}
	if (type == 'j') {
		const json_t *json = va_arg(*args, const json_t *);

		if (json != NULL)
			json_write(text, json);
		return json != NULL;
	}
	if (type == 'J') {
		json_t *json = va_arg(*args, json_t *);

		json_write(text, json);
		json_decref(json);
	} else if (type == 'i') {
		vrx_buf_printf(text, "%lld", (long long)va_arg(*args, int64_t));
	} else {
		vrx_buf_puts(text, va_arg(*args, int) ? "t" : "f");
	}
	return true;
}

void txn_add(struct txn *txn, const char *sql, const char *types, ...)
{
	struct statement unused = { 0 }, *statement = append(txn);
	struct vrx_buf text = { 0 };
	va_list args;

	if (statement == NULL)
		statement = &unused; /* the arguments must still be released */
	statement->sql = sql;
	statement->prepare = true;
	va_start(args, types);
	for (int i = 0; types[i] != '\0' && i < MAX_PARAMETERS; i++, statement->count++) {
		struct vrx_span value = { 0 };

		vrx_buf_resize(&text, 0);
		if (types[i] == 'x')
			value = va_arg(args, struct vrx_span);
		else if (spell(&text, types[i], &args))
			value = (struct vrx_span){ (const uint8_t *)vrx_buf_text(&text), text.len };
		if (txn == NULL || value.ptr == NULL)
			continue;
		txn->arena.failed |= text.failed;
		statement->values[i] = vrx_arena_string(&txn->arena, value);
		statement->lengths[i] = (int)value.len;
		statement->formats[i] = types[i] == 'x';
	}
	va_end(args);
	vrx_buf_free(&text);
}

void query_add(struct query *query, const char *sql, const char *value)
{
	if (value == NULL)
		return;
	if (query->count == VRX_COUNT(query->values)) {
		query->sql.failed = true;
		return;
	}
	query->values[query->count++] = value;
	for (const char *c = sql; *c != '\0'; c++) {
		if (*c == '?')
			vrx_buf_printf(&query->sql, "$%d", query->count);
		else
			vrx_buf_byte(&query->sql, (uint8_t)*c);
	}
}

void txn_add_query(struct txn *txn, struct query *query)
{
	struct statement *statement = append(txn);

	if (statement != NULL) {
		txn->arena.failed |= query->sql.failed;
		statement->sql = vrx_arena_string(&txn->arena, vrx_buf_span(&query->sql));
		statement->count = query->count;
		for (int i = 0; i < query->count; i++) {
			if (query->values[i] != NULL)
				statement->values[i] =
					vrx_arena_string(&txn->arena, vrx_str(query->values[i]));
		}
	}
	vrx_buf_free(&query->sql);
}

json_t *db_json(const struct db_result *result)
{
	if (result->value.ptr == NULL)
		return NULL;
	return json_loadb((const char *)result->value.ptr, result->value.len, JSON_DECODE_ANY,
	                  NULL);
}

bool db_succeeded(const struct db_result *result, struct problem *problem)
{
	switch (result->status) {
	case DB_OK:
		return true;
	case DB_REPEATED:
		return refuse(problem, 409, "key-in-use",
		              "another request has this Idempotency-Key");
	case DB_CONFLICT:
		return refuse(problem, 503, "busy", "others are changing the same data; try again");
	case DB_UNAVAILABLE:
		return refuse(problem, 503, "database-unavailable",
		              "the database is away; try again");
	case DB_FAILED:
		break;
	}
	return refuse(problem, 500, "internal-error",
	              "the database failed; the gateway's log says why");
}

struct waiter {
	json_t **value;
	struct vrx_error *err;
	bool done, ok;
};

static void on_waited(void *context, const struct db_result *result)
{
	struct waiter *w = context;

	w->done = true;
	w->ok = result->status == DB_OK ||
	        vrx_fail(w->err, result->status == DB_CONFLICT ? VRX_MALFORMED : VRX_DEVICE,
	                 "the database: %s", result->reason);
	if (w->ok && w->value != NULL) {
		*w->value = result->value.len > 0 ? db_json(result) : json_null();
		w->ok = *w->value != NULL || vrx_no_memory(w->err);
	}
}

bool txn_wait(struct txn *txn, json_t **value, struct vrx_error *err)
{
	struct event_base *base = txn ? txn->db->base : NULL;
	struct waiter w = { .value = value, .err = err };

	txn_run(txn, on_waited, &w);
	while (!w.done)
		event_base_loop(base, EVLOOP_ONCE);
	return w.ok;
}
