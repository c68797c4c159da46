#include "store/notices.h"

#include "rules/letters.h"
#include "store/record.h"
#include "store/statement.h"

/* clang-format off */

#define IS_UNSENT "e.status = '" LETTER_UNSENT "'"
#define IS_UNSENT_OR_POSTED_UNDER(event, reference) \
	"e.status IN ('" LETTER_UNSENT "', '" LETTER_POSTED "') AND (" IS_UNSENT \
	" OR c.history @> jsonb_build_array(jsonb_build_object('what', " event "::text," \
	"  'detail', jsonb_build_object('reference', " reference "::text))))"

#define LISTED_NOTICE(FIRST, AND, AS, T) \
	FIRST(T, case_id, TEXT) \
	AS(T, vin, TEXT, "c.vin") \
	AS(T, plate, TEXT_OR_NULL, "c.plate") \
	AND(T, document, TEXT_OR_NULL) \
	AND(T, new_plate, TEXT_OR_NULL) \
	AND(T, withdrawn_on, DATE) \
	AS(T, made_at, TEXT, "e.created_at::text") \
	AS(T, is_unsent, FLAG, IS_UNSENT)
RECORD(listed_notice, LISTED_NOTICE);

#define NOTICE_PAGE(FIRST, AND, AS, T) \
	FIRST(T, items, ROWS(listed_notice))
RECORD(notice_page, NOTICE_PAGE);

#define NOTICES(condition) \
	"SELECT json_build_object('items', " ALL_ROWS(LISTED_NOTICE, \
	"FROM exchanges e JOIN cases c ON c.id = e.case_id WHERE e.peer = $1 AND e.type = $2" \
	" AND e.created_at >= $3 AND (e.created_at > $3 OR e.case_id > $4) AND " condition \
	" ORDER BY e.created_at, e.case_id LIMIT 200") ")"

/* clang-format on */

void store_list_notices(struct txn *txn, const char *state, const char *reference,
                        const struct listed_notice *last)
{
	struct parameter type = as_text(vrx_message_type_name(VRX_WITHDRAWAL_NOTICE));
	struct parameter made_at = as_text(last ? last->made_at : "-infinity");
	struct parameter case_id = as_text(last ? last->case_id : NULL);

	if (reference == NULL)
		txn_add(txn, NOTICES(IS_UNSENT), as_text(state), type, made_at, case_id);
	else
		txn_add(txn, NOTICES(IS_UNSENT_OR_POSTED_UNDER("$5", "$6")), as_text(state), type,
		        made_at, case_id, as_text(event_kinds[EVENT_LETTERS_POSTED].name),
		        as_text(reference));
}

bool wait_for_notice_page(struct txn *txn, struct notice_page *page, struct storage *storage,
                          struct vrx_error *err)
{
	return record_wait(&notice_page_record, txn, page, storage, err);
}
