/* What the log has of a message that is to be printed. */
#ifndef STORE_PRINTING_H
#define STORE_PRINTING_H

#include "store/db.h"

struct printable {
	const char *xml;         /* empty once it is erased */
	const char *certificate; /* of the key that signed it, in use or not, as PEM */
	const char *vin, *plate;
	vrx_date date; /* in the gateway's time zone */
};
DECLARE_READER(printable);

/* Value: a printable, or none unless this is an outgoing message of a case. */
void store_get_printable(struct txn *txn, const char *id);

#endif
