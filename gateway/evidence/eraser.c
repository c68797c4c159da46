#include "evidence/eraser.h"

#include "store/erasure.h"

enum {
	ERASE_BATCH = 100
};

static void on_erased(void *context, const struct db_result *result)
{
	struct eraser *eraser = context;
	json_t *count = db_json(result);

	eraser->erasing = false;
	if (json_integer_value(count) >= ERASE_BATCH && !*eraser->stopping)
		eraser_run(eraser);
	json_decref(count);
}

void eraser_run(struct eraser *eraser)
{
	if (eraser->erasing || eraser->retention_days == 0)
		return;

	struct txn *txn = txn_new(eraser->db);

	eraser->erasing = true;
	store_erase(txn, eraser->retention_days, ERASE_BATCH);
	txn_run(txn, on_erased, eraser);
}
