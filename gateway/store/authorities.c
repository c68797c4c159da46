#include "store/authorities.h"

#include "store/directory.h"
#include "store/statement.h"

void store_list_authorities(struct txn *txn)
{
	txn_add_plain(txn, "SELECT coalesce(json_agg(a ORDER BY state), '[]') FROM (SELECT state,"
	                   " name, address, email, language, issues_part2 FROM authorities) a");
}

void store_set_authority(struct txn *txn, const char *state, const json_t *changes)
{
	store_announce(txn);
	txn_add(txn, "INSERT INTO authorities (state) VALUES ($1) ON CONFLICT DO NOTHING",
	        as_text(state));
	txn_add(txn,
	        "UPDATE authorities a SET (name, address, email, language, issues_part2) ="
	        " (SELECT name, address, email, language, issues_part2"
	        "  FROM jsonb_populate_record(a, $2)) WHERE state = $1",
	        as_text(state), as_json(changes));
}

void store_remove_authority(struct txn *txn, const char *state)
{
	store_announce(txn);
	txn_add(txn,
	        "WITH removed AS (DELETE FROM authorities WHERE state = $1 RETURNING 1)"
	        " SELECT require(count(*) = 1) FROM removed",
	        as_text(state));
}
