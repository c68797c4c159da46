/* What more than one query says about a live register, as SQL. For this folder alone. */
#ifndef STORE_LIVE_CONDITIONS_H
#define STORE_LIVE_CONDITIONS_H

/* Of a case. An index has the same condition. */
#define NOTICE_WAITS "holds @> '\"register-unavailable\"' AND withdrawn_on IS NOT NULL"

/* The number that the latest event has, or will get. */
#define LAST_EVENT                                                                                 \
	"(coalesce((SELECT max(number) FROM events), 0)"                                           \
	" + (SELECT count(*) FROM events WHERE number IS NULL))"

#endif
