#include "exchange/post.h"

#include <vrx/formats.h>

#include "net/server.h"
#include "runtime/files.h"
#include "store/exchanges.h"

bool post_sign(struct gateway *g, struct vrx_message *m, const char *to, struct vrx_buf *xml,
               struct problem *problem)
{
	struct vrx_error err;

	m->id = vrx_arena_string(&m->arena, vrx_str(id_new().text));
	m->sent_at = vrx_arena_string(&m->arena, vrx_str(vrx_instant_format(clock_now()).text));
	m->from = g->state;
	m->to = to;
	if (!vrx_message_sign(g->protocol, m, g->files.signing, xml, &err))
		return refuse_for(problem, &err);
	return xml->len <= HTTP_MAX_BODY ||
	       refuse(problem, 413, "too-large", "the message would pass the limit of 4 MiB");
}

static bool is_equal(const char *theirs, const char *ours)
{
	return theirs != NULL && strcmp(theirs, ours) == 0;
}

static bool open_answer(struct posting *p, const struct keys *keys, struct vrx_span xml,
                        struct vrx_error *flaw, struct vrx_error *err)
{
	struct vrx_protocol *protocol = p->gateway->protocol;
	struct vrx_error second;

	if (vrx_message_open(protocol, xml, keys->items, keys->count, &p->answer, err))
		return true;
	vrx_message_free(&p->answer);
	return err->fault == VRX_MALFORMED && p->expected == VRX_STATUS_RESPONSE &&
	       vrx_message_salvage(protocol, xml, keys->items, keys->count, &p->answer, flaw,
	                           &second);
}

static bool check_answer(struct posting *p, struct vrx_span xml)
{
	const struct peer *peer = peer_by_state(&p->gateway->directory, p->peer);
	const struct vrx_message *a = &p->answer;
	struct vrx_error flaw = { 0 }, err;

	if (peer == NULL)
		return refuse(&p->failure, 0, "peer-unknown", "%s is no longer a peer", p->peer);
	if (!open_answer(p, &peer->signing, xml, &flaw, &err))
		return refuse(&p->failure, 0, "bad-answer", "%s", err.message);
	if (a->type != p->expected || !is_equal(a->from, p->peer) ||
	    !is_equal(a->to, p->gateway->state) || !is_equal(a->answers_id, p->id) ||
	    !is_equal(a->answers_digest, p->digest))
		return refuse(&p->failure, 0, "bad-answer",
		              "the answer is not the one for this message");
	vrx_buf_add(&p->answer_xml, xml);
	if (p->answer_xml.failed)
		return refuse_no_memory(&p->failure);
	p->salvaged = flaw.fault != 0;
	return !p->salvaged || refuse(&p->failure, 0, "bad-answer", "%s", flaw.message);
}

/* Only these say that the message itself is at fault. A 401 ends once the peer has our new keys. */
static bool is_for_good(int status)
{
	return status == 400 || status == 403 || status == 409 || status == 410 || status == 413 ||
	       status == 415 || status == 422;
}

static void read_refusal(struct posting *p, const struct response *response)
{
	struct vrx_error ignored;
	json_t *body = vrx_json_parse(response->body, NULL, &ignored);
	const char *detail = json_text(body, "detail");

	p->outcome = is_for_good(response->status) ? REFUSED : UNANSWERED;
	problem_set(&p->failure, response->status,
	            p->outcome == REFUSED     ? "peer-refused"
	            : response->status == 401 ? "peer-distrusts-us"
	                                      : "peer-unavailable",
	            "HTTP %d: %s", response->status, detail ? detail : "no reason given");
	json_decref(body);
}

static void on_response(void *context, const struct response *response)
{
	struct posting *p = context;

	if (response->too_large) {
		p->outcome = UNUSABLE;
		problem_set(&p->failure, 0, "bad-answer", "the answer passes the limit of 4 MiB");
	} else if (response->status == 0) {
		problem_set(&p->failure, 0, UNREACHABLE, "%s", response->failure);
	} else if (response->status != 200) {
		read_refusal(p, response);
	} else {
		p->outcome = check_answer(p, response->body) ? ANSWERED : UNUSABLE;
	}
	p->done(p);
}

void post(struct posting *p, struct vrx_span xml, int64_t timeout)
{
	struct gateway *g = p->gateway;
	const struct peer *peer = peer_by_state(&g->directory, p->peer);
	struct path url = path_of("%s" MESSAGES_PATH, peer ? peer->url : "");
	struct call_out call = {
		.url = url.text,
		.media_type = MEDIA_XML,
		.body = xml,
		.timeout = timeout,
		.pins = peer ? vrx_buf_text(&peer->pins) : "",
		.certificate = vrx_buf_span(&g->files.tls_certificate),
		.key = vrx_buf_span(&g->files.tls_secret),
	};

	p->outcome = UNANSWERED;
	if (call.pins[0] == '\0')
		problem_set(&p->failure, 0, "peer-unknown", "we hold no valid certificate of %s",
		            p->peer);
	else if (!client_call(g->client, &call, on_response, p))
		problem_set(&p->failure, 0, "not-sent",
		            "the gateway is stopping, or out of memory");
	else
		return;
	p->done(p);
}

void posting_free(struct posting *p)
{
	vrx_message_free(&p->answer);
	vrx_buf_free(&p->answer_xml);
}
