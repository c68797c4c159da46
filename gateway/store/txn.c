/* Building a transaction, and reading its result. */
#include "register/lookup_key.h"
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

/* Its ptr is NULL for SQL's NULL. It may lie in `room`. */
static struct vrx_span spell(const struct parameter *p, struct vrx_buf *room)
{
	vrx_buf_resize(room, 0);
	switch (p->kind) {
	case AS_TEXT:
		return vrx_str(p->text);
	case AS_BYTES:
		return p->bytes;
	case AS_KEY:
		if (p->text == NULL)
			return vrx_str(NULL);
		lookup_key_write(room, vrx_str(p->text));
		break;
	case AS_NUMBER:
		vrx_buf_printf(room, "%lld", (long long)p->number);
		break;
	case AS_JSON:
		if (p->json == NULL)
			return vrx_str(NULL);
		json_write(room, p->json);
		break;
	case AS_NEW_JSON:
		json_write(room, p->new_json);
		json_decref(p->new_json);
		break;
	}
	return (struct vrx_span){ (const uint8_t *)vrx_buf_text(room), room->len };
}

void txn_append(struct txn *txn, const struct sql *sql, const struct parameter *parameters)
{
	struct statement *statement = append(txn);
	struct vrx_buf room = { 0 };

	for (int i = 0; i < sql->parameters; i++) {
		struct vrx_span value = spell(&parameters[i], &room); /* which releases new JSON */

		if (statement == NULL || value.ptr == NULL || i >= MAX_PARAMETERS)
			continue;
		statement->values[i] = vrx_arena_string(&txn->arena, value);
		statement->lengths[i] = (int)value.len;
		statement->formats[i] = parameters[i].kind == AS_BYTES;
	}
	if (statement != NULL) {
		txn->arena.failed |= room.failed || sql->parameters > MAX_PARAMETERS;
		statement->sql = sql->text;
		statement->count = sql->parameters;
		statement->prepare = true;
	}
	vrx_buf_free(&room);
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
