#include "store/page.h"

#include "runtime/system.h"
#include "store/statement.h"

/* A cursor is microseconds since 1970, an underscore, and an id. */
#define CURSOR_KEY                                                                                 \
	"(timestamptz 'epoch' + split_part(?, '_', 1)::bigint * interval '1 microsecond')"

bool page_is_cursor(const char *text)
{
	size_t digits = strspn(text, "0123456789");
	struct id id;

	return digits > 0 && digits <= 17 && text[digits] == '_' &&
	       id_parse(text + digits + 1, &id);
}

void page_begin(struct query *query, const char *key)
{
	vrx_buf_printf(&query->sql, "WITH found AS MATERIALIZED (SELECT t.%s AS key, t.id, ", key);
}

/* One row more than was asked for tells whether there is a next page. */
void page_end(struct query *query, const struct page *page, const char *key, const char *key_type)
{
	const char *order = page->descending ? "DESC" : "";
	char after[400];

	snprintf(after, sizeof(after),
	         " AND (t.%s, t.id) %s (" CURSOR_KEY "::%s, split_part(?, '_', 2)::uuid)", key,
	         page->descending ? "<" : ">", key_type);
	query_add(query, after, page->after);
	vrx_buf_printf(
		&query->sql,
		" ORDER BY t.%s %s, t.id %s LIMIT %d) SELECT json_build_object("
		"'items', (SELECT coalesce(json_agg(item), '[]') FROM (TABLE found LIMIT %d) f),"
		" 'next', (SELECT (extract(epoch FROM key) * 1000000)::bigint || '_' || id"
		" FROM found WHERE (SELECT count(*) FROM found) > %d OFFSET %d LIMIT 1))",
		key, order, order, page->limit + 1, page->limit, page->limit, page->limit - 1);
}
