/* Lists come in pages: {"items": [...], "next": CURSOR or null}. */
#ifndef STORE_PAGE_H
#define STORE_PAGE_H

#include "store/db.h"

struct page {
	const char *after; /* a cursor, or NULL */
	int limit;
	bool descending;
};

/* Whether a text has the form of the cursors that page_end makes. */
bool page_is_cursor(const char *text);

/*
 * For this folder. A page's query is page_begin, then "JSON AS item FROM table t WHERE ...", then
 * page_end. Rows go in the order of `key`, a date or an instant, and then of `id`. The cursor is
 * the last row's key and id, so it holds whatever becomes of that row.
 */
struct query;
void page_begin(struct query *query, const char *key);
void page_end(struct query *query, const struct page *page, const char *key, const char *key_type);

#endif
