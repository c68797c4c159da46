#include "exchange/lookup.h"

#include "register/identity.h"
#include "register/lookup_key.h"
#include "runtime/process_log.h"
#include "runtime/system.h"
#include "store/live_register.h"

enum {
	MOST_AT_ONCE = 256, /* so that a register which hangs cannot use up our sockets */
	A_SECOND = 1000000,
};

static const char *const members[IDENTIFIER_COUNT] = {
	[VRX_VIN] = "vin",
	[VRX_PLATE] = "plate",
	[VRX_DOCUMENT_NUMBER] = "document",
};

int64_t lookup_deadline(const struct gateway *gateway)
{
	return clock_steady() + (int64_t)gateway->config->live.lookup_seconds * A_SECOND;
}

bool lookup_is_needed(const struct gateway *gateway, const struct wanted *wanted,
                      const struct loaded_case *loaded)
{
	const struct case_file *c = loaded->file;

	if (!register_is_live(gateway) || loaded->earlier != NULL)
		return false;
	if (!wanted->for_clerk && !wanted->waiting)
		return wanted->vin != NULL || wanted->plate != NULL || wanted->document != NULL;
	return c != NULL && c->role == FORMER_STATE &&
	       (c->state == STATE_OPEN || wanted->waiting || wanted->vehicle != NULL);
}

/* The same cause is told once a second at most. */
static void report(struct gateway *g, const struct vrx_error *cause)
{
	struct lookup_tally *tally = &g->lookups;

	if (strcmp(tally->last_cause.message, cause->message) == 0 &&
	    clock_steady() < tally->last_told + A_SECOND)
		return;
	tally->last_cause = *cause;
	tally->last_told = clock_steady();
	log_warning("lookup-failed", "reason", cause->message);
	if (!g->stopping) {
		struct txn *txn = txn_new(g->db);

		store_lookup_fault(txn, cause->message);
		txn_run(txn, NULL, NULL);
	}
}

static void fail(struct lookup *l)
{
	l->failed = true;
	l->gateway->lookups.failed++;
	live_answer_free(&l->answer);
	report(l->gateway, &l->cause);
	l->done(l);
}

static bool read_response(struct lookup *l, const struct response *response)
{
	if (response->status != 200)
		return register_link_fail(response, &l->cause);
	return live_answer_read(&l->answer, response->body, &l->cause) &&
	       (l->vehicle != NULL || live_answer_narrow(&l->answer, l->asked_by,
	                                                 l->identifiers[l->asked_by], &l->cause));
}

static void ask_from(struct lookup *l, int first);

/* A vehicle that a clerk names is sought by each identifier in turn. */
static void on_response(void *context, const struct response *response)
{
	struct lookup *l = context;

	l->gateway->lookups.under_way--;
	if (!read_response(l, response)) {
		fail(l);
		return;
	}
	l->gateway->lookups.answered++;
	if (l->vehicle == NULL || live_answer_pick(&l->answer, l->vehicle))
		l->done(l);
	else
		ask_from(l, (int)l->asked_by + 1);
}

/* A full VIN has one right spelling. The blanks and dashes of anything else may mean something. */
static void write_question(struct lookup *l, struct vrx_buf *out)
{
	const char *text = l->identifiers[l->asked_by];

	if (l->asked_by == VRX_VIN && !is_chassis_number(text))
		text = lookup_key(&l->arena, text);

	json_t *question = json_pack("{s:s}", members[l->asked_by], text);

	json_write(out, question);
	json_decref(question);
}

static bool send_question(struct lookup *l, int64_t timeout)
{
	struct gateway *g = l->gateway;
	struct vrx_buf body = { 0 };

	if (g->lookups.under_way >= MOST_AT_ONCE)
		return vrx_fail(&l->cause, VRX_DEVICE, "%d look-ups are waiting already",
		                MOST_AT_ONCE);
	write_question(l, &body);

	struct call_out call = register_link_call(&g->files.lookup, g->config->live.lookup.url,
	                                          vrx_buf_span(&body), timeout);
	bool sent = !body.failed && client_call(g->client, &call, on_response, l);

	vrx_buf_free(&body);
	g->lookups.under_way += sent;
	return sent || vrx_fail(&l->cause, VRX_DEVICE, "the gateway is stopping, or out of memory");
}

/* By the first identifier that is known, from this one on. A lack of time is no fault to report. */
static void ask_from(struct lookup *l, int first)
{
	int64_t left = (l->deadline - clock_steady()) / 1000;

	live_answer_free(&l->answer);
	while (first < IDENTIFIER_COUNT && l->identifiers[first] == NULL)
		first++;
	if (first == IDENTIFIER_COUNT || left <= 0) {
		l->failed = first < IDENTIFIER_COUNT;
		l->done(l);
		return;
	}
	l->asked_by = (enum vrx_identifier)first;
	if (!send_question(l, left))
		fail(l);
}

static const char *keep(struct lookup *l, const char *text)
{
	return text ? vrx_arena_string(&l->arena, vrx_str(text)) : NULL;
}

void lookup_begin(struct lookup *l, struct gateway *gateway, const struct wanted *wanted,
                  const struct loaded_case *loaded, int64_t deadline)
{
	const struct case_file *c = wanted->for_clerk || wanted->waiting ? loaded->file : NULL;

	l->gateway = gateway;
	l->deadline = deadline;
	l->identifiers[VRX_VIN] = keep(l, c ? c->vin : wanted->vin);
	l->identifiers[VRX_PLATE] = keep(l, c ? c->plate : wanted->plate);
	l->identifiers[VRX_DOCUMENT_NUMBER] = keep(l, c ? c->document : wanted->document);
	l->vehicle = c ? keep(l, wanted->vehicle) : NULL;
	if (!l->arena.failed || vrx_no_memory(&l->cause))
		ask_from(l, VRX_VIN);
	else
		fail(l);
}

json_t *lookup_add_ids(const struct lookup *lookup, json_t *ids)
{
	EACH (vehicle_row, row, lookup->answer.vehicles)
		ids = json_plus(ids, json_string(row->id));
	return ids;
}

void lookup_apply(struct lookup *l, json_t *marks, struct loaded_case *loaded)
{
	json_decref(l->marks);
	l->marks = json_incref(marks);
	EACH (vehicle_row, row, l->answer.vehicles)
		row->exported = json_member(marks, row->id);
	loaded->vehicles = live_answer_foremost(&l->answer, l->identifiers[VRX_PLATE],
	                                        l->identifiers[VRX_DOCUMENT_NUMBER], MAX_MATCHES);
	loaded->register_unavailable = l->failed || l->answer.arena.failed ||
	                               (marks == NULL && l->answer.vehicles.count > 0);
}

void lookup_free(struct lookup *lookup)
{
	live_answer_free(&lookup->answer);
	json_decref(lookup->marks);
	vrx_arena_free(&lookup->arena);
	*lookup = (struct lookup){ 0 };
}
