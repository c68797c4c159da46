/*
 * What a log entry's digest covers, as SQL over an exchange `e` and an audit record `a`. For this
 * folder alone. It stands here rather than in the database, where whoever changes a row could
 * change it too. Chains that exist depend on every byte of it.
 */
#ifndef STORE_ENTRY_DIGEST_H
#define STORE_ENTRY_DIGEST_H

#define HASH_OF(values) "sha256(convert_to(json_build_array(" values ")::text, 'UTF8'))"
#define MICROSECONDS(instant) "(extract(epoch FROM " instant ") * 1000000)::bigint"
#define HEX_HASH(bytes) "encode(sha256(" bytes "), 'hex')"

/* Messages that are answered at once or not at all, and belong to no queue. */
#define IS_PING "type IS NOT DISTINCT FROM 'ping'"
#define IS_QUESTION "type IN ('ping', 'status-request')"

/* An answer holds personal data only if it is a status response. A receipt is never erased. */
#define IS_INQUIRY "e.type IS NOT DISTINCT FROM 'status-request'"
#define IS_ERASED                                                                                  \
	"(e.erased_private IS NOT NULL AND e.message = '' AND e.purpose IS NULL"                   \
	" AND e.detail IS NULL AND (NOT " IS_INQUIRY " OR coalesce(e.answer, '') = ''))"

/* clang-format off */

/* Without its signature, which is made anew if the key changes while the message waits. */
#define CONTENT_HASH \
	"CASE WHEN " IS_ERASED " THEN e.erased_content ELSE " \
	HASH_OF("e.purpose, " HEX_HASH("substring(e.message FOR position('<Signature ' IN e.message))")) \
	" END"

#define PRIVATE_HASH \
	"CASE WHEN " IS_ERASED " THEN e.erased_private ELSE " \
	HASH_OF("e.purpose, e.detail, " HEX_HASH("e.message") \
		", CASE WHEN " IS_INQUIRY " THEN " HEX_HASH("e.answer") " END") \
	" END"

#define FIXED_COLUMNS \
	"e.id, " MICROSECONDS("e.created_at") ", e.direction, e.peer, e.type, e.case_id, e.vin," \
	" e.vin_key, e.plate, e.plate_key, e.actor, e.digest"

#define FINAL_COLUMNS \
	MICROSECONDS("e.answered_at") ", e.status, e.attempts, e.failure, e.signer, e.answer_signer," \
	" CASE WHEN NOT " IS_INQUIRY " THEN " HEX_HASH("e.answer") " END"

/* In hexadecimal, for a row `s` with a kind. NULL if what it names is gone. */
#define ENTRY_DIGEST \
	"encode(CASE WHEN s.kind = 'audit' THEN (SELECT " \
	HASH_OF("a.id, " MICROSECONDS("a.at") ", a.actor, a.action, a.object, a.detail") \
	" FROM audit a WHERE a.id = s.audit) ELSE (SELECT CASE s.kind" \
	" WHEN 'message' THEN " HASH_OF(FIXED_COLUMNS ", " FINAL_COLUMNS ", encode(" PRIVATE_HASH ", 'hex')") \
	" WHEN 'queued' THEN " HASH_OF(FIXED_COLUMNS ", encode(" CONTENT_HASH ", 'hex')") \
	" ELSE " HASH_OF("e.id, " IS_ERASED) \
	" END FROM exchanges e WHERE e.id = s.exchange) END, 'hex')"

/* clang-format on */

#endif
