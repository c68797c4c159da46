#include "exchange/new_case.h"

#include <vrx/text.h>

#include "exchange/parts.h"

static bool read_channel(const json_t *body, struct new_case *n, struct problem *problem)
{
	const json_t *channel = json_member(body, "channel"), *record = json_member(body, "record");
	int index =
		channel ? VRX_NAME_INDEX(channel_names, json_string_value(channel)) : BY_NETWORK;
	char name[64];

	if (index < 0)
		return refuse_input(problem, "\"channel\" must be network or letter");
	n->channel = (enum channel)index;
	if (record == NULL)
		return json_member(body, member_kinds[MEMBER_REFERENCE].name) == NULL ||
		       refuse_input(
			       problem,
			       "\"reference\" needs \"record\", which names the letter that has come");
	snprintf(name, sizeof(name), "record-%.*s", VRX_SPAN_ARGS(json_span(record)));
	n->record = action_by_name(name);
	if (n->record == NULL || !n->record->opens_case)
		return refuse_input(
			problem,
			"\"record\" must name the letter that has come: a notice or a request for confirmation");
	return n->channel == BY_LETTER ||
	       refuse_input(problem, "\"record\" needs \"channel\": \"letter\"");
}

static bool check_body(json_t *body, const struct action *record, struct problem *problem)
{
	const char *known[10 + MAX_TAKEN] = { "channel", "record", "card",
		                              "from",    "fields", "applicant" };
	size_t count = 6;

	for (int i = 0; record != NULL && record->takes[i].member != NO_MEMBER; i++)
		known[count++] = member_kinds[record->takes[i].member].name;
	if (record == NULL) {
		known[count++] = member_kinds[MEMBER_PART2].name;
		known[count++] = member_kinds[MEMBER_PART2_CARD].name;
		known[count] = member_kinds[MEMBER_PART2_FIELDS].name;
	}
	return check_members(body, "this new case", known, problem);
}

/* In the former state Part I is our own, and "from" is the state that has written. */
static bool find_state(const struct request_to_act *request, struct new_case *n,
                       struct problem *problem)
{
	const struct part *part1 = &request->parts[0];
	const json_t *given = json_member(request->body, "from");
	const struct vrx_state *from = vrx_state_by_name(json_span(given));
	const struct vrx_state *named = n->record ? NULL : vrx_state_by_code(part1->state);

	if (part1->medium == NULL)
		return refuse_input(
			problem,
			"Article 5(2): a case needs Part I, as \"card\" or as \"from\" and \"fields\"");
	if (given != NULL && from == NULL)
		return refuse_input(problem, "\"from\" must be a state's code, such as NL");
	if (from != NULL && named != NULL && from != named)
		return refuse_input(problem, "\"from\" is %s, but Part I is of %s", from->code,
		                    named->code);
	if (from == NULL && named == NULL)
		return refuse_input(problem,
		                    "\"from\" is needed, as Part I does not tell its state");
	n->state = (from ? from : named)->code;
	return true;
}

static bool check_channel(const struct gateway *g, const struct new_case *n,
                          struct problem *problem)
{
	bool is_peer = peer_by_state(&g->directory, n->state) != NULL;

	if (strcmp(n->state, g->state) == 0)
		return refuse(problem, 422, "own-state",
		              n->record ? "the letter is from our own state"
		                        : "the certificate is of our own state");
	if (n->channel == BY_LETTER)
		return !is_peer || refuse(problem, 422, "is-peer",
		                          "%s is a peer, so its cases go by the network", n->state);
	return is_peer ||
	       refuse(problem, 422, "peer-unknown",
	              "%s is not a peer of this gateway; to work by letter, pass \"channel\": \"letter\" (--channel letter)",
	              n->state);
}

bool new_case_read(struct gateway *g, struct request_to_act *request, struct new_case *n,
                   struct problem *problem)
{
	json_t *body = request->body;
	struct vrx_error err;

	if (!read_channel(body, n, problem) || !check_body(body, n->record, problem))
		return false;
	if (!part_hand_in(g, &request->parts[0], 1, json_member(body, "card"),
	                  json_member(body, "fields"), &err) ||
	    !part_hand_in(g, &request->parts[1], 2, json_member(body, "part2_card"),
	                  json_member(body, "part2_fields"), &err))
		return refuse_for(problem, &err);
	return find_state(request, n, problem) && check_channel(g, n, problem);
}
