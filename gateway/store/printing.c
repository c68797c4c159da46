#include "store/printing.h"

#include "store/record.h"
#include "store/statement.h"

/* clang-format off */

#define PRINTABLE(FIRST, AND, AS, T) \
	FIRST(T, vin, TEXT_OR_NULL) \
	AND(T, plate, TEXT_OR_NULL) \
	AS(T, xml, TEXT, "convert_from(message, 'UTF8')") \
	AS(T, certificate, TEXT_OR_NULL, \
	   "(SELECT pem FROM certificates WHERE fingerprint = signer AND purpose = 'signing')") \
	AS(T, date, DATE, "(created_at AT TIME ZONE (SELECT time_zone FROM gateway))::date")
RECORD(printable, PRINTABLE);
READER(printable);

void store_get_printable(struct txn *txn, const char *id)
{
	txn_add(txn,
	        "SELECT " ONE_ROW(PRINTABLE, "FROM exchanges WHERE id = $1 AND direction = 'out'"
	                          " AND case_id IS NOT NULL AND message IS NOT NULL"),
	        as_text(id));
}

/* clang-format on */
