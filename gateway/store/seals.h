/* The hash chain, and the erasing that it survives. */
#ifndef STORE_SEALS_H
#define STORE_SEALS_H

#include "store/db.h"

struct waiting_entry {
	int64_t position;
	const char *kind;   /* NULL if it needs no seal of its own any longer */
	const char *digest; /* NULL if its row is gone */
};
LIST_OF(waiting_entry);

struct unsealed {
	int64_t number; /* of the last checkpoint, which has this hash */
	const char *hash;
	int64_t events; /* how many were numbered on the way */
	struct waiting_entry_list waiting;
};
DECLARE_READER(unsealed);

void store_read_unsealed(struct txn *txn, int most);

struct checkpoint {
	int64_t first, number;
	const char *hash, *at, *signer, *signature;
};

/*
 * Takes the waiting entries at `positions` off the queue, and counts them for the statistics. Those
 * at `sealed` get the `hashes`, in turn. Each is the text of an SQL array. A conflict if another
 * process has extended the chain meanwhile. With nothing sealed, the checkpoint is NULL.
 */
void store_seal(struct txn *txn, const char *positions, const char *sealed, struct vrx_span hashes,
                const struct checkpoint *checkpoint);

/* Value: the last checkpoint, or none. */
void store_last_checkpoint(struct txn *txn);

/* A body is NULL if none has come, and empty if it has been erased. */
struct logged_message {
	const char *at, *direction, *peer, *type, *status;
	const char *message, *signer, *answer, *answer_signer;
};
LIST_OF(logged_message);

struct signing_certificate {
	const char *fingerprint, *state, *pem;
};
LIST_OF(signing_certificate);

/* From the audit. `detail` is what was recorded, as JSON. */
struct clerk_record {
	const char *at, *actor, *detail;
};
LIST_OF(clerk_record);

/* A case's messages and answers, the certificates that check them, and its clerks' records. */
struct evidence {
	struct logged_message_list messages;
	struct clerk_record_list records;
	struct signing_certificate_list certificates;
};

/* Ends the transaction with that query, and runs it as txn_wait does. */
VRX_MUST_USE bool wait_for_evidence(struct txn *txn, const char *case_id, struct evidence *evidence,
                                    struct storage *storage, struct vrx_error *err);

struct sealed_entry {
	int64_t number;
	const char *kind, *id;
	const char *digest;                  /* of its row as it is now; NULL if that is gone */
	const char *hash;                    /* as stored */
	const struct checkpoint *checkpoint; /* that ends here, or NULL */
};

struct chain_ends {
	int64_t last_checkpoint;
	char stray[100]; /* names a row that the chain should have and does not; empty if none */
};

/* Streams the chain, all from one snapshot. This one blocks. */
typedef bool entry_visitor(void *context, const struct sealed_entry *entry, struct vrx_error *err);
VRX_MUST_USE bool read_chain(const char *conninfo, entry_visitor *visit, void *context,
                             struct chain_ends *ends, struct vrx_error *err);

#endif
