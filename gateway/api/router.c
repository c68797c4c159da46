/* The routes, and what every call goes through before its handler. */
#include <stdlib.h>
#include <strings.h>
#include <sys/queue.h>

#include <event2/http.h>
#include <event2/keyvalq_struct.h>

#include <vrx/text.h>

#include "api/api.h"
#include "api/handlers.h"

#define ADMIN (1U << ROLE_ADMIN)
#define REGISTRY_ALONE (1U << ROLE_REGISTRY)
#define REGISTRY (ADMIN | REGISTRY_ALONE)
#define CLERKS (REGISTRY | 1U << ROLE_CLERK)
#define EVERYONE (CLERKS | 1U << ROLE_ANALYST)
#define NO_TOKEN 0

#define CHANGES (TAKES_JSON | TAKES_KEY)
#define PAGE " limit after order "
#define LOG_FILTERS " peer type direction status vin plate case since until"

static const struct route routes[] = {
	{ "POST", "/v1/cards/decode", decode_card, CLERKS, 0, " rules lang encoding " },
	{ "POST", "/v1/cards/encode", encode_card, CLERKS, 0, " transliterate encoding " },

	{ "PUT", "/v1/vehicles/{}", put_vehicle, REGISTRY, TAKES_JSON, "" },
	{ "GET", "/v1/vehicles/{}", get_vehicle, CLERKS, 0, "" },
	{ "POST", "/v1/vehicles/{}/updates", update_vehicle, REGISTRY, CHANGES, "" },
	{ "POST", "/v1/vehicles/{}/clear-export", clear_export, CLERKS, CHANGES, "" },
	{ "PUT", "/v1/vehicles/{}/national-data", put_national_data, REGISTRY, 0, " encoding " },
	{ "GET", "/v1/vehicles/{}/national-data", get_national_data, CLERKS, 0, "" },
	{ "GET", "/v1/vehicles/{}/card", get_vehicle_card, REGISTRY_ALONE, 0, " transliterate " },

	{ "POST", "/v1/inquiries", inquire, CLERKS, CHANGES, "" },

	{ "POST", "/v1/cases", open_case, CLERKS, CHANGES, "" },
	{ "GET", "/v1/cases", list_cases, CLERKS, 0,
	  " role channel peer state confirmation vin plate attention due_by" PAGE },
	{ "GET", "/v1/cases/{}", get_case, CLERKS, 0, "" },
	{ "GET", "/v1/cases/{}/parts/{}", get_case_part, CLERKS, 0, " rules lang " },
	{ "POST", "/v1/cases/{}/{}", act_on_case, CLERKS, CHANGES, "" },

	{ "GET", "/v1/events", list_events, CLERKS, 0, " limit after wait " },

	{ "GET", "/v1/exchanges", list_exchanges, EVERYONE, 0, LOG_FILTERS PAGE },
	{ "GET", "/v1/exchanges/{}", get_exchange, EVERYONE, 0, "" },
	{ "GET", "/v1/exchanges/{}/message", get_message, CLERKS, 0, "" },
	{ "GET", "/v1/exchanges/{}/answer", get_answer, CLERKS, 0, "" },
	{ "GET", "/v1/exchanges/{}/letter", get_letter, CLERKS, 0, " lang " },
	{ "POST", "/v1/exchanges/{}/resend", resend_message, ADMIN, CHANGES, "" },
	{ "GET", "/v1/statistics", get_statistics, EVERYONE, 0,
	  " by section peer type direction since until " },
	{ "GET", "/v1/audit", list_audit, ADMIN, 0, " user object limit after " },

	{ "GET", "/v1/gateway", get_gateway, EVERYONE, 0, "" },
	{ "GET", "/v1/reference", get_reference, EVERYONE, 0, "" },
	{ "GET", "/v1/peers", list_peers, EVERYONE, 0, " limit after " },
	{ "GET", "/v1/authorities", list_authorities, EVERYONE, 0, " limit after " },
	{ "GET", "/metrics", get_metrics, NO_TOKEN, 0, "" },
	{ "GET", "/healthz", get_health, NO_TOKEN, 0, "" },
	{ "GET", "/readyz", get_readiness, NO_TOKEN, 0, "" },
};

enum {
	MAX_KEY_LENGTH = 255
};

static bool matches(const char *pattern, const char *path, struct vrx_span segments[2])
{
	for (int found = 0; *pattern != '\0';) {
		size_t len = strcspn(path, "/");

		if (*pattern == '{' && len > 0) {
			segments[found++] = (struct vrx_span){ (const uint8_t *)path, len };
			path += len;
			pattern += 2;
		} else if (*pattern++ != *path++) {
			return false;
		}
	}
	return *path == '\0';
}

static bool keep_segment(struct call *call, int index, struct vrx_span encoded,
                         struct problem *problem)
{
	struct vrx_arena *arena = &call->request->arena;
	const char *copy = vrx_arena_string(arena, encoded);
	size_t len = 0;
	char *decoded = copy ? evhttp_uridecode(copy, 0, &len) : NULL;
	struct vrx_span text = { (const uint8_t *)decoded, len };
	bool sound = vrx_xml_can_carry(text);

	call->segments[index] = decoded ? vrx_arena_string(arena, text) : NULL;
	free(decoded);
	if (call->segments[index] == NULL)
		return refuse_no_memory(problem);
	return sound || refuse_input(problem, "the path is not UTF-8 text");
}

static bool find_route(struct call *call, struct problem *problem)
{
	struct request *request = call->request;
	char allowed[32] = "";

	for (const struct route *r = routes; r < routes + VRX_COUNT(routes); r++) {
		struct vrx_span segments[2] = { 0 };

		if (!matches(r->pattern, request->path, segments))
			continue;
		if (strcmp(r->method, request->method) != 0) {
			snprintf(allowed + strlen(allowed), sizeof(allowed) - strlen(allowed),
			         "%s%s", allowed[0] ? ", " : "", r->method);
			continue;
		}
		call->route = r;
		request->route = r->pattern;
		return (segments[0].len == 0 || keep_segment(call, 0, segments[0], problem)) &&
		       (segments[1].len == 0 || keep_segment(call, 1, segments[1], problem));
	}
	if (allowed[0] == '\0')
		return refuse(problem, 404, "not-found", "there is no such route");
	reply_header(request, "Allow", allowed);
	return refuse(problem, 405, "method-not-allowed", "this route takes %s", allowed);
}

static bool authorise(struct call *call, struct problem *problem)
{
	const char *header = request_header(call->request, "Authorization");
	bool has_token = header != NULL && strncasecmp(header, "Bearer ", 7) == 0;
	struct gateway *g = call->gateway;

	if (call->route->roles == NO_TOKEN)
		return true;

	struct user *user =
		has_token ? user_by_token(&g->directory, vrx_span_trim(vrx_str(header + 7))) : NULL;

	if (user == NULL) {
		reply_header(call->request, "WWW-Authenticate", "Bearer");
		return has_token ? refuse(problem, 401, "token-unknown",
		                          "the token is unknown or revoked")
		                 : refuse(problem, 401, "token-missing",
		                          "send the header \"Authorization: Bearer TOKEN\"");
	}
	if (!rate_allows(&user->rate, g->config->api.rate, clock_steady()))
		return refuse(problem, 429, "too-many-requests",
		              "the limit is %d requests a second", g->config->api.rate);
	if (!(call->route->roles & 1U << user->role))
		return refuse(problem, 403, "forbidden", "the role %s may not use this route",
		              role_names[user->role]);
	call->role = user->role;
	call->user = vrx_arena_string(&call->request->arena, vrx_str(user->name));
	return call->user != NULL || refuse_no_memory(problem);
}

/* A filter that is misspelt must not quietly give the whole list. */
static bool add_parameter(struct call *call, const struct evkeyval *pair, struct problem *problem)
{
	char word[40];

	snprintf(word, sizeof(word), " %s ", pair->key);
	if (strchr(pair->key, ' ') != NULL || strstr(call->route->parameters, word) == NULL)
		return refuse_input(problem, "this route has no parameter \"%.40s\"", pair->key);
	if (json_object_get(call->query, pair->key) != NULL)
		return refuse_input(problem, "the parameter \"%s\" is given twice", pair->key);
	return json_object_set_new(call->query, pair->key, json_string(pair->value)) == 0 ||
	       refuse_input(problem, "the parameter \"%s\" is not UTF-8 text", pair->key);
}

static bool read_query(struct call *call, struct problem *problem)
{
	const char *query = request_query(call->request);
	struct evkeyvalq pairs;
	struct evkeyval *pair;
	bool ok = true;

	if (query[0] == '\0' || call->route->roles == NO_TOKEN)
		return true;
	if (strstr(query, "%00") != NULL || evhttp_parse_query_str(query, &pairs) != 0)
		return refuse_input(problem, "the query is not of the form name=value&name=value");
	call->query = json_object();
	TAILQ_FOREACH (pair, &pairs, next)
		ok = ok && add_parameter(call, pair, problem);
	evhttp_clear_headers(&pairs);
	return ok;
}

static bool read_body(struct call *call, struct problem *problem)
{
	struct vrx_span body = call->request->body;
	struct vrx_error err;

	if (!(call->route->flags & TAKES_JSON))
		return true;
	call->body = vrx_json_parse(vrx_span_trim(body).len > 0 ? body : vrx_str("{}"), NULL, &err);
	if (call->body == NULL)
		return refuse_for(problem, &err);
	return json_is_object(call->body) ||
	       refuse_input(problem, "the body must be a JSON object");
}

/* The request is known by its path and its body as JSON, however that was laid out. */
static bool read_key(struct call *call, struct problem *problem)
{
	struct vrx_arena *arena = &call->request->arena;
	const char *key = request_header(call->request, "Idempotency-Key");

	if (key == NULL || !(call->route->flags & TAKES_KEY))
		return true;
	if (key[0] == '\0' || strlen(key) > MAX_KEY_LENGTH || !vrx_is_utf8(vrx_str(key)))
		return refuse_input(problem, "an Idempotency-Key has 1 to %d characters",
		                    MAX_KEY_LENGTH);

	struct remembered *remembered = vrx_arena_alloc(arena, 1, sizeof(*remembered));
	char *body = json_dumps(call->body, JSON_COMPACT | JSON_SORT_KEYS);
	struct vrx_buf request = { 0 };

	vrx_buf_printf(&request, "%s %s", call->request->path, body ? body : "");

	const char *digest =
		vrx_arena_string(arena, vrx_str(token_hash(vrx_buf_span(&request)).text));
	bool ok = body != NULL && !request.failed && !arena->failed;

	free(body);
	vrx_buf_free(&request);
	if (!ok)
		return refuse_no_memory(problem);
	*remembered = (struct remembered){ call->user, key, digest };
	call->key = remembered;
	return true;
}

void api_handle(void *gateway, struct request *request)
{
	struct call *call = vrx_arena_alloc(&request->arena, 1, sizeof(*call));
	struct problem problem;

	if (call == NULL) {
		problem_set(&problem, 500, "internal-error", "out of memory");
		reply_problem(request, &problem);
		return;
	}
	*call = (struct call){ .gateway = gateway, .request = request };
	if (find_route(call, &problem) && authorise(call, &problem) && read_query(call, &problem) &&
	    read_body(call, &problem) && read_key(call, &problem))
		call_begin(call);
	else
		call_fail(call, &problem);
}
