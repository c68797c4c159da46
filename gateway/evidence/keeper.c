#include "evidence/keeper.h"

#include <stdlib.h>

#include "evidence/chain.h"
#include "runtime/log.h"
#include "runtime/system.h"

enum {
	SEAL_BATCH = 2000,
	ERASE_BATCH = 100,
};

struct batch {
	struct chain chain;
	struct vrx_buf positions, sealed, hashes, signature;
};

static void on_sealed(void *context, const struct db_result *result)
{
	struct keeper *k = context;

	k->sealing = false;
	if (result->status == DB_OK && k->more && !*k->stopping)
		keeper_seal(k);
}

static void add_position(struct vrx_buf *array, const json_t *entry)
{
	vrx_buf_printf(array, "%s%lld", array->len > 1 ? "," : "",
	               json_integer_value(json_array_get(entry, 0)));
}

static bool link_entries(struct batch *b, const json_t *found)
{
	const json_t *waiting = json_member(found, "waiting");
	bool ok = vrx_hex_read(&b->hashes, vrx_str(json_text(found, "hash")));

	b->chain.number = json_count(found, "number");
	if (b->hashes.len == sizeof(b->chain.hash))
		memcpy(&b->chain.hash, b->hashes.ptr, b->hashes.len);
	vrx_buf_resize(&b->hashes, 0);
	vrx_buf_byte(&b->positions, '{');
	vrx_buf_byte(&b->sealed, '{');
	for (size_t i = 0; ok && i < json_array_size(waiting); i++) {
		const json_t *entry = json_array_get(waiting, i);
		const char *kind = json_string_value(json_array_get(entry, 1));

		add_position(&b->positions, entry);
		if (kind == NULL)
			continue;
		add_position(&b->sealed, entry);
		ok = chain_extend(&b->chain, kind, json_string_value(json_array_get(entry, 2)));
		vrx_buf_add(&b->hashes, vrx_digest_span(&b->chain.hash));
	}
	vrx_buf_byte(&b->positions, '}');
	vrx_buf_byte(&b->sealed, '}');
	return ok && !b->positions.failed && !b->sealed.failed && !b->hashes.failed;
}

static bool add_batch(struct keeper *k, struct txn *txn, const json_t *found)
{
	struct vrx_date_text now = vrx_instant_format(clock_now());
	struct batch b = { 0 };
	struct vrx_error err;
	bool ok = link_entries(&b, found);
	struct hash_text hash = chain_text(&b.chain);
	struct checkpoint checkpoint = { json_count(found, "number") + 1,
		                         b.chain.number,
		                         hash.text,
		                         now.text,
		                         vrx_key_fingerprint(*k->key),
		                         NULL };

	ok = ok && checkpoint_sign(&b.signature, &checkpoint, k->state, *k->key, &err);
	checkpoint.signature = vrx_buf_text(&b.signature);
	if (ok)
		store_seal(txn, vrx_buf_text(&b.positions), vrx_buf_text(&b.sealed),
		           vrx_buf_span(&b.hashes), b.hashes.len > 0 ? &checkpoint : NULL);
	vrx_buf_free(&b.positions);
	vrx_buf_free(&b.sealed);
	vrx_buf_free(&b.hashes);
	vrx_buf_free(&b.signature);
	return ok;
}

static void on_unsealed(void *context, const struct db_result *result)
{
	struct keeper *k = context;
	json_t *found = db_json(result);
	size_t count = json_array_size(json_member(found, "waiting"));
	struct txn *txn = txn_new(k->db);

	k->more = count == SEAL_BATCH || json_count(found, "events") >= SEAL_BATCH;
	if (found != NULL && (count == 0 || add_batch(k, txn, found))) {
		txn_run(txn, on_sealed, k);
	} else {
		if (result->status == DB_OK)
			log_error("sealing-failed");
		txn_discard(txn);
		k->sealing = false;
	}
	json_decref(found);
}

void keeper_seal(struct keeper *k)
{
	if (k->sealing)
		return;

	struct txn *txn = txn_new(k->db);

	k->sealing = true;
	store_read_unsealed(txn, SEAL_BATCH);
	txn_run(txn, on_unsealed, k);
}

static void on_erased(void *context, const struct db_result *result)
{
	struct keeper *k = context;
	json_t *count = db_json(result);

	k->erasing = false;
	if (json_integer_value(count) >= ERASE_BATCH && !*k->stopping)
		keeper_erase(k);
	json_decref(count);
}

void keeper_erase(struct keeper *k)
{
	if (k->erasing || k->retention_days == 0)
		return;

	struct txn *txn = txn_new(k->db);

	k->erasing = true;
	store_erase(txn, k->retention_days, ERASE_BATCH);
	txn_run(txn, on_erased, k);
}
