#include "evidence/sealer.h"

#include <stdlib.h>

#include "evidence/hash_chain.h"
#include "runtime/process_log.h"
#include "runtime/system.h"

enum {
	SEAL_BATCH = 2000
};

struct batch {
	struct chain chain;
	struct vrx_buf positions, sealed, hashes, signature;
};

static void on_sealed(void *context, const struct db_result *result)
{
	struct sealer *sealer = context;

	sealer->sealing = false;
	if (result->status == DB_OK && sealer->more && !*sealer->stopping)
		sealer_run(sealer);
}

static void add_position(struct vrx_buf *array, const struct waiting_entry *entry)
{
	vrx_buf_printf(array, "%s%lld", array->len > 1 ? "," : "", (long long)entry->position);
}

static bool link_entries(struct batch *b, const struct unsealed *found)
{
	bool ok = vrx_hex_read(&b->hashes, vrx_str(found->hash));

	b->chain.number = found->number;
	if (b->hashes.len == sizeof(b->chain.hash))
		memcpy(&b->chain.hash, b->hashes.ptr, b->hashes.len);
	vrx_buf_resize(&b->hashes, 0);
	vrx_buf_byte(&b->positions, '{');
	vrx_buf_byte(&b->sealed, '{');
	EACH (waiting_entry, entry, found->waiting) {
		add_position(&b->positions, entry);
		if (entry->kind == NULL)
			continue;
		add_position(&b->sealed, entry);
		ok = ok && chain_extend(&b->chain, entry->kind, entry->digest);
		vrx_buf_add(&b->hashes, vrx_digest_span(&b->chain.hash));
	}
	vrx_buf_byte(&b->positions, '}');
	vrx_buf_byte(&b->sealed, '}');
	return ok && !b->positions.failed && !b->sealed.failed && !b->hashes.failed;
}

static bool add_batch(struct sealer *sealer, struct txn *txn, const struct unsealed *found)
{
	struct vrx_date_text now = vrx_instant_format(clock_now());
	struct batch b = { 0 };
	struct vrx_error err;
	bool ok = link_entries(&b, found);
	struct hash_text hash = chain_text(&b.chain);
	struct checkpoint checkpoint = { found->number + 1,
		                         b.chain.number,
		                         hash.text,
		                         now.text,
		                         vrx_key_fingerprint(*sealer->key),
		                         NULL };

	ok = ok && checkpoint_sign(&b.signature, &checkpoint, sealer->state, *sealer->key, &err);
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
	struct sealer *sealer = context;
	struct storage storage = { 0 };
	struct unsealed found;
	struct problem problem;
	bool ok = read_unsealed(result, &found, &storage, &problem);
	size_t count = found.waiting.count;
	struct txn *txn = txn_new(sealer->db);

	sealer->more = count == SEAL_BATCH || found.events >= SEAL_BATCH;
	if (ok && (count == 0 || add_batch(sealer, txn, &found))) {
		txn_run(txn, on_sealed, sealer);
	} else {
		if (result->status == DB_OK)
			log_error("sealing-failed");
		txn_discard(txn);
		sealer->sealing = false;
	}
	storage_free(&storage);
}

void sealer_run(struct sealer *sealer)
{
	if (sealer->sealing)
		return;

	struct txn *txn = txn_new(sealer->db);

	sealer->sealing = true;
	store_read_unsealed(txn, SEAL_BATCH);
	txn_run(txn, on_unsealed, sealer);
}
