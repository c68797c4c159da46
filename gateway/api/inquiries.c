/* Inquiries under Article 9, to one peer or to all at once. */
#include "api/handlers.h"
#include "exchange/ask.h"
#include "register/identity.h"
#include "rules/arguments.h"

struct inquiry {
	struct call *call;
	struct identity asked;
	size_t count, waiting;
	struct question questions[];
};

/* A peer may look up more loosely than we do, or wrongly. Only one of the three was asked for. */
static const char *match_of(const struct identity *asked, const struct vrx_vehicle_status *vehicle)
{
	static const char *const names[] = {
		[VRX_NEAR] = "near", [VRX_OTHER] = "other", [VRX_SAME] = "exact"
	};
	struct identity given = identity_of_status(vehicle);

	return names[asked->vin     ? identifiers_compare(VRX_VIN, asked->vin, given.vin)
	             : asked->plate ? identifiers_compare(VRX_PLATE, asked->plate, given.plate)
	                            : identifiers_compare(VRX_DOCUMENT_NUMBER, asked->document,
	                                                  given.document)];
}

static json_t *json_of_vehicle(const struct identity *asked,
                               const struct vrx_vehicle_status *vehicle)
{
	json_t *fields = json_object();

	for (size_t i = 0; i < vehicle->fields.count; i++)
		fields = json_with(fields, vehicle->fields.items[i].label,
		                   json_string(vehicle->fields.items[i].text));
	return json_pack("{s:s?, s:o, s:o, s:o, s:o, s:s*}", "match", match_of(asked, vehicle),
	                 "fields", fields, "signals", json_of_items(&vehicle->signals),
	                 "confirmed_to", json_of_items(&vehicle->confirmed_to), "part2_issued",
	                 vehicle->part2_issued
	                         ? json_boolean(strcmp(vehicle->part2_issued, "true") == 0)
	                         : json_null(),
	                 "national_data", vehicle->national_data);
}

/* Of an unusable response the vehicles are shown all the same, for the sake of their signals. */
static json_t *json_of_answer(const struct identity *asked, const struct question *q)
{
	const struct vrx_message *response = question_answer(q), *read = &q->posting.answer;
	json_t *vehicles = json_array();

	for (size_t i = 0; (response != NULL || q->posting.salvaged) && i < read->vehicle_count;
	     i++)
		vehicles = json_plus(vehicles, json_of_vehicle(asked, &read->vehicles[i]));
	return json_pack("{s:s, s:s, s:o, s:s, s:s*}", "state", q->peer, "result",
	                 response == NULL              ? "unavailable"
	                 : response->vehicle_count > 0 ? "found"
	                                               : "not-found",
	                 "vehicles", vehicles, "exchange", q->id, "reason",
	                 response ? NULL : q->posting.failure.detail);
}

/* The log of exchanges already has who asked what and why, so there is no audit record besides. */
static void conclude(struct inquiry *inquiry)
{
	struct call *call = inquiry->call;
	struct problem problem = { 0 };
	json_t *answers = json_array();

	for (size_t i = 0; i < inquiry->count; i++) {
		struct question *q = &inquiry->questions[i];

		if (q->problem.status != 0)
			problem = q->problem;
		answers = json_plus(answers, json_of_answer(&inquiry->asked, q));
		question_free(q);
	}
	if (problem.status == 0) {
		call_commit(call, txn_new(call->gateway->db),
		            json_pack("{s:o}", "answers", answers), call_answer_kept);
		return;
	}
	json_decref(answers);
	call_fail(call, &problem);
}

static void count_down(struct inquiry *inquiry)
{
	if (--inquiry->waiting == 0)
		conclude(inquiry);
}

static void on_answer(struct question *question)
{
	count_down(question->context);
}

static bool read_request(const struct call *call, struct vrx_message *m, struct problem *problem)
{
	static const char *const members[] = { "to", "vin", "plate", "document", "purpose", NULL };
	json_t *body = call->body;

	if (!check_members(body, "an inquiry", members, problem) ||
	    !argument(body, "purpose", MAX_TEXT, REQUIRED, &m->purpose, problem) ||
	    !argument(body, "vin", MAX_NAME, OPTIONAL, &m->vin, problem) ||
	    !argument(body, "plate", MAX_NAME, OPTIONAL, &m->plate, problem) ||
	    !argument(body, "document", MAX_NAME, OPTIONAL, &m->document, problem))
		return false;
	if ((m->vin != NULL) + (m->plate != NULL) + (m->document != NULL) != 1)
		return refuse_input(problem, "give one of \"vin\", \"plate\" and \"document\"");
	return is_identifier(vrx_str(m->vin     ? m->vin
	                             : m->plate ? m->plate
	                                        : m->document)) ||
	       refuse_input(problem, "there is no letter or digit to look up");
}

static bool choose_peers(const struct call *call, const struct vrx_message *m,
                         const struct peer **first, size_t *count, struct problem *problem)
{
	const struct directory *directory = &call->gateway->directory;
	const json_t *to = json_member(call->body, "to");
	const struct vrx_state *state = vrx_state_by_name(json_span(to));

	*first = to ? peer_by_state(directory, state ? state->code : NULL) : directory->peers;
	*count = to ? 1 : directory->peer_count;
	if (to == NULL)
		return m->vin != NULL ||
		       refuse_input(problem,
		                    "\"to\" is needed: only a VIN can be asked of all peers");
	if (state == NULL)
		return refuse_input(problem, "\"to\" must be a state's code, such as NL");
	return *first != NULL || refuse(problem, 422, "peer-unknown",
	                                "%s is not a peer of this gateway", state->code);
}

void inquire(struct call *call)
{
	struct vrx_message request = { .type = VRX_STATUS_REQUEST, .user = call->user };
	struct inquiry *inquiry = NULL;
	const struct peer *peers;
	struct problem problem;
	size_t count;

	if (read_request(call, &request, &problem) &&
	    choose_peers(call, &request, &peers, &count, &problem)) {
		inquiry = vrx_arena_alloc(&call->request->arena, 1,
		                          sizeof(*inquiry) + count * sizeof(inquiry->questions[0]));
		problem_set(&problem, 500, "internal-error", "out of memory");
	}
	if (inquiry == NULL) {
		call_fail(call, &problem);
		return;
	}
	inquiry->call = call;
	inquiry->asked = (struct identity){ request.vin, request.plate, request.document, NULL };
	inquiry->count = count;
	inquiry->waiting = count + 1; /* one more, until all have been asked */
	for (size_t i = 0; i < count; i++) {
		inquiry->questions[i].done = on_answer;
		inquiry->questions[i].context = inquiry;
		ask(&inquiry->questions[i], call->gateway, peers[i].state, &request, FULL_PATIENCE);
	}
	vrx_message_free(&request);
	count_down(inquiry);
}
