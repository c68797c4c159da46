#include "exchange/ask.h"

#include "runtime/system.h"
#include "store/exchanges.h"

/* An answer that could not be logged is not used. */
static void on_answer_logged(void *context, const struct db_result *result)
{
	struct question *q = context;

	if (!db_succeeded(result, &q->problem)) {
		q->posting.outcome = UNANSWERED;
		q->posting.salvaged = false;
	}
	q->done(q);
}

static void on_posted(struct posting *p)
{
	struct question *q = (struct question *)p;
	struct txn *txn = txn_new_brief(p->gateway->db);
	struct entry entry = { .id = p->id,
		               .answer = vrx_buf_span(&p->answer_xml),
		               .answer_signer = p->answer_xml.len > 0 ? p->answer.signer : NULL };

	q->answered_at = clock_now();
	if (q->patience == NO_PATIENCE && p->outcome == UNANSWERED && p->failure.status == 0)
		p->failure.code = NOT_AWAITED;
	if (p->outcome == ANSWERED)
		store_delivered(txn, &entry);
	else
		store_failed(txn, &entry, &p->failure);
	txn_run(txn, on_answer_logged, q);
}

static void on_logged(void *context, const struct db_result *result)
{
	struct question *q = context;

	q->asked_at = clock_now();
	if (db_succeeded(result, &q->problem))
		post(&q->posting, vrx_buf_span(&q->xml), q->patience);
	else
		q->done(q);
}

void ask(struct question *q, struct gateway *gateway, const char *peer, struct vrx_message *request,
         enum patience patience)
{
	*q = (struct question){ .done = q->done,
		                .context = q->context,
		                .patience = patience,
		                .posting.outcome = UNANSWERED };
	snprintf(q->peer, sizeof(q->peer), "%s", peer);
	if (!post_sign(gateway, request, q->peer, &q->xml, &q->problem)) {
		q->done(q);
		return;
	}
	snprintf(q->id, sizeof(q->id), "%s", request->id);
	memcpy(q->digest, request->digest, sizeof(q->digest));
	q->posting =
		(struct posting){ gateway,
		                  q->peer,
		                  q->id,
		                  q->digest,
		                  request->type == VRX_PING ? VRX_RECEIPT : VRX_STATUS_RESPONSE,
		                  on_posted,
		                  .outcome = UNANSWERED };

	struct entry entry = entry_of(request, vrx_buf_span(&q->xml));
	struct txn *txn = txn_new_brief(gateway->db);

	entry.direction = "out";
	entry.peer = peer;
	entry.status = "sent";
	store_log(txn, &entry);
	txn_run(txn, on_logged, q);
}

const struct vrx_message *question_answer(const struct question *q)
{
	return q->posting.outcome == ANSWERED ? &q->posting.answer : NULL;
}

/* The peer's clock is taken to have been read halfway through the call. */
int64_t question_skew(const struct question *q)
{
	const struct vrx_message *answer = question_answer(q);
	int64_t their_time;

	if (answer == NULL || !vrx_instant_parse(vrx_str(answer->sent_at), &their_time))
		return 0;
	return their_time - (q->asked_at + q->answered_at) / 2;
}

void question_free(struct question *q)
{
	posting_free(&q->posting);
	vrx_buf_free(&q->xml);
}
