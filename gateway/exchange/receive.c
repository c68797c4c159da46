/*
 * A peer's message is checked, committed together with its signed answer, and only then answered.
 */
#include "exchange/receive.h"

#include "exchange/change.h"
#include "exchange/parts.h"
#include "exchange/post.h"
#include "rules/answering_status.h"
#include "rules/arguments.h"
#include "rules/messages.h"
#include "store/exchanges.h"

enum {
	MAX_REFUSED_BYTES = 65536 /* that the log keeps of a refused message */
};

/* In the request's arena. */
struct arrival {
	struct change change;
	struct request *request;
	const char *peer;
	int64_t arrived;
	struct vrx_message message;
	bool opened, repeated;
	struct part parts[2];
	struct vrx_message answer;
	struct vrx_buf answer_xml;
	struct problem refusal;
};

static void respond(struct arrival *a, const struct problem *problem)
{
	struct vrx_buf answer = a->answer_xml;

	change_free(&a->change);
	vrx_message_free(&a->message);
	vrx_message_free(&a->answer);
	part_free(&a->parts[0]);
	part_free(&a->parts[1]);
	if (problem != NULL)
		reply_problem(a->request, problem);
	else
		reply(a->request, 200, MEDIA_XML, vrx_buf_span(&answer));
	vrx_buf_free(&answer);
}

static void on_refusal_logged(void *context, const struct db_result *result)
{
	struct arrival *a = context;

	(void)result;
	respond(a, &a->refusal);
}

/* Under an id of our own and outside its case: a refused message must not take anything's place. */
static void log_refusal(struct arrival *a, const struct problem *problem)
{
	struct vrx_span body = a->request->body;
	struct txn *txn = txn_new(a->change.gateway->db);

	a->refusal = *problem;
	store_log(txn, &(struct entry){
			       .id = a->request->id.text,
			       .direction = "in",
			       .peer = a->peer,
			       .type = a->opened ? vrx_message_type_name(a->message.type) : NULL,
			       .status = "refused",
			       .failure = problem->code,
			       .detail = problem->detail,
			       .message = vrx_span_cut(&body, MAX_REFUSED_BYTES),
			       .took = clock_steady() - a->arrived,
		       });
	txn_run(txn, on_refusal_logged, a);
}

static void finish(struct change *change, const struct problem *problem)
{
	struct arrival *a = (struct arrival *)change;

	if (problem != NULL && problem->status < 500)
		log_refusal(a, problem);
	else
		respond(a, problem);
}

/* The first answer again; signed anew if our key has changed, which leaves its content the same. */
static bool repeat(struct arrival *a, const struct earlier_message *earlier,
                   struct problem *problem)
{
	const struct vrx_key *key = a->change.gateway->files.signing;
	const char *digest = earlier->digest;
	struct vrx_span answer = vrx_str(earlier->answer);
	struct vrx_error err;

	if (strcmp(earlier->direction, "in") != 0 || strcmp(earlier->peer, a->peer) != 0 ||
	    digest == NULL || strcmp(digest, a->message.digest) != 0)
		return refuse(problem, 409, "id-reused",
		              "the id %s has been used for other content", a->message.id);
	if (answer.len == 0)
		return refuse(problem, 410, "erased",
		              "this is a repeat, and its answer has been erased");
	a->repeated = true;
	if (strcmp(earlier->answer_signer, vrx_key_fingerprint(key)) != 0)
		return vrx_message_sign_again(answer, key, &a->answer_xml, &err) ||
		       refuse_for(problem, &err);
	vrx_buf_add(&a->answer_xml, answer);
	return !a->answer_xml.failed || refuse_no_memory(problem);
}

static bool take(struct arrival *a, struct problem *problem)
{
	const struct vrx_message *m = &a->message;
	struct step *step = &a->change.step;
	struct vrx_error err;

	a->answer = (struct vrx_message){ .type = VRX_RECEIPT,
		                          .case_id = m->case_id,
		                          .answers_id = m->id,
		                          .answers_digest = m->digest };
	if (m->type == VRX_STATUS_REQUEST) {
		a->answer.type = VRX_STATUS_RESPONSE;
		return register_has_answered(step, problem) &&
		       (register_answer(step, m, &a->answer, &err) || refuse_for(problem, &err));
	}
	if (m->type != VRX_PING && !case_receive(step, m, a->parts, problem))
		return false;
	if (m->type == VRX_WITHDRAWAL_NOTICE && step->c.request_return_by != 0)
		a->answer.request_return_by = step_date(step, step->c.request_return_by);
	return true;
}

static enum decision decide(struct change *change, struct problem *problem)
{
	struct arrival *a = (struct arrival *)change;
	const struct earlier_message *earlier = change->loaded.earlier;

	a->repeated = false;
	vrx_message_free(&a->answer);
	vrx_buf_resize(&a->answer_xml, 0);
	if (earlier != NULL)
		return repeat(a, earlier, problem) ? DECIDED : DECLINED;
	return take(a, problem) && post_sign(change->gateway, &a->answer, a->peer, &a->answer_xml,
	                                     problem)
	               ? DECIDED
	               : DECLINED;
}

/* Counting a repeat is a write, so its receipt too waits for any synchronous standby. */
static bool record(struct change *change, struct txn *txn, struct problem *problem)
{
	struct arrival *a = (struct arrival *)change;
	struct entry entry = entry_of(&a->message, a->request->body);

	(void)problem;
	if (a->repeated) {
		store_count_repeat(txn, entry.id);
		return true;
	}
	entry.direction = "in";
	entry.peer = a->peer;
	entry.status = "received";
	entry.answer = vrx_buf_span(&a->answer_xml);
	entry.answer_signer = a->answer.signer;
	entry.took = clock_steady() - a->arrived;
	if (change->step.c.vin != NULL) {
		entry.vin = change->step.c.vin;
		entry.plate = change->step.c.plate;
	}
	store_log(txn, &entry);
	return true;
}

static bool belongs_to_case(enum vrx_message_type type)
{
	return message_kinds[type].from != ANY_PEER;
}

static bool check_header(const struct gateway *g, const struct peer *peer,
                         const struct vrx_message *m, struct problem *problem)
{
	const char *type = vrx_message_type_name(m->type);
	const char *sought = m->vin ? m->vin : m->plate ? m->plate : m->document;

	if (strcmp(m->from, peer->state) != 0)
		return refuse(problem, 403, "wrong-sender",
		              "the message is from %s, but the TLS certificate is that of %s",
		              m->from, peer->state);
	if (strcmp(m->to, g->state) != 0)
		return refuse(problem, 403, "wrong-recipient",
		              "the message is to %s, but this is %s", m->to, g->state);
	if (message_kinds[m->type].from == THE_RECEIVER)
		return refuse_input(problem, "a %s is an answer, and is not sent by itself", type);
	if (!peer->may_send[m->type])
		return refuse(problem, 403, "not-permitted", "%s may not send a %s here",
		              peer->state, type);
	if (belongs_to_case(m->type) && m->case_id == NULL)
		return refuse_input(problem, "a %s needs <case> in its header", type);
	if ((sought != NULL || m->type == VRX_STATUS_REQUEST) && !is_identifier(vrx_str(sought)))
		return refuse_input(problem,
		                    "the message names no VIN, plate or document to look up");
	return true;
}

static bool open_message(struct arrival *a, const struct peer *peer, struct problem *problem)
{
	struct gateway *g = a->change.gateway;
	const struct vrx_message *m = &a->message;
	struct vrx_error err;

	a->opened = vrx_message_open(g->protocol, a->request->body, peer->signing.items,
	                             peer->signing.count, &a->message, &err);
	if (!a->opened)
		return refuse_for(problem, &err);
	if (!check_header(g, peer, m, problem))
		return false;
	for (size_t i = 0; i < m->certificates.count; i++) {
		const struct vrx_item *item = &m->certificates.items[i];

		if (!part_from_xml(g, &a->parts[i], (int)i + 1, item->label, item->text))
			return refuse_no_memory(problem);
	}
	a->change.wanted = (struct wanted){
		.case_id = belongs_to_case(m->type) ? m->case_id : NULL,
		.message_id = m->id,
		.vin = m->vin,
		.plate = m->plate,
		.document = m->document,
		.national_data = m->type == VRX_STATUS_REQUEST && peer->letter_c,
	};
	return true;
}

bool receive_admits(void *gateway, const char *fingerprint)
{
	return peer_by_certificate(&((struct gateway *)gateway)->directory, fingerprint) != NULL;
}

static bool admit(struct gateway *g, struct request *request, struct peer *peer,
                  struct problem *problem)
{
	if (peer == NULL)
		return refuse(problem, 401, "peer-unknown", "this TLS certificate is no peer's");
	request->peer = vrx_arena_string(&request->arena, vrx_str(peer->state));
	if (strcmp(request->path, MESSAGES_PATH) != 0)
		return refuse(problem, 404, "not-found", "messages go to " MESSAGES_PATH);
	request->route = MESSAGES_PATH;
	if (strcmp(request->method, "POST") != 0) {
		reply_header(request, "Allow", "POST");
		return refuse(problem, 405, "method-not-allowed", "messages are sent with POST");
	}
	return rate_allows(&peer->rate, g->config->exchange.rate, clock_steady()) ||
	       refuse(problem, 429, "too-many-requests", "the limit is %d messages a second",
	              g->config->exchange.rate);
}

void receive(void *context, struct request *request)
{
	struct gateway *g = context;
	struct peer *peer = peer_by_certificate(&g->directory, request->client);
	struct arrival *a = vrx_arena_alloc(&request->arena, 1, sizeof(*a));
	struct problem problem;

	if (!admit(g, request, peer, &problem) ||
	    (request->arena.failed && !refuse_no_memory(&problem))) {
		reply_problem(request, &problem);
		return;
	}
	a->change = (struct change){ .gateway = g,
		                     .actor = request->peer,
		                     .decide = decide,
		                     .record = record,
		                     .done = finish };
	a->request = request;
	a->peer = request->peer;
	a->arrived = clock_steady();
	if (open_message(a, peer, &problem))
		change_run(&a->change);
	else
		finish(&a->change, &problem);
}
