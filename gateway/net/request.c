/* One request and its answer. */
#include <stdlib.h>
#include <strings.h>
#include <sys/queue.h>

#include <event2/buffer.h>
#include <event2/bufferevent_ssl.h>
#include <event2/keyvalq_struct.h>

#include <vrx/text.h>

#include "net/connection.h"
#include "net/tls.h"
#include "runtime/counters.h"
#include "runtime/process_log.h"

struct exchange {
	struct request request; /* first, so that one is found from the other */
	struct server *server;
	struct evhttp_request *raw;
	int64_t started;
};

static struct exchange *exchange_of(struct request *request)
{
	return (struct exchange *)request;
}

const char *status_phrase(int status)
{
	static const struct {
		int status;
		const char *phrase;
	} phrases[] = {
		{ 200, "OK" },
		{ 201, "Created" },
		{ 400, "Bad Request" },
		{ 401, "Unauthorized" },
		{ 403, "Forbidden" },
		{ 404, "Not Found" },
		{ 405, "Method Not Allowed" },
		{ 408, "Request Timeout" },
		{ 409, "Conflict" },
		{ 410, "Gone" },
		{ 413, "Content Too Large" },
		{ 422, "Unprocessable Content" },
		{ 429, "Too Many Requests" },
		{ 501, "Not Implemented" },
		{ 503, "Service Unavailable" },
	};

	for (size_t i = 0; i < VRX_COUNT(phrases); i++) {
		if (phrases[i].status == status)
			return phrases[i].phrase;
	}
	return "Internal Server Error";
}

void problem_write(struct vrx_buf *out, const struct problem *problem, const char *request_id)
{
	vrx_buf_printf(
		out,
		"{\"type\":\"urn:vrx:problem:%s\",\"title\":\"%s\",\"status\":%d,\"code\":\"%s\",\"detail\":",
		problem->code, status_phrase(problem->status), problem->status, problem->code);
	vrx_json_string(out, vrx_str(problem->detail));
	if (request_id != NULL)
		vrx_buf_printf(out, ",\"request_id\":\"%s\"", request_id);
	vrx_buf_puts(out, "}\n");
}

const char *request_header(const struct request *request, const char *name)
{
	struct evhttp_request *raw = ((const struct exchange *)request)->raw;

	return evhttp_find_header(evhttp_request_get_input_headers(raw), name);
}

const char *request_query(const struct request *request)
{
	const struct evhttp_request *raw = ((const struct exchange *)request)->raw;
	const char *query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(raw));

	return query ? query : "";
}

/* The weight that an Accept header gives to exactly this type; 0 if it does not name it. */
static double weight_of(const char *accept, const char *media_type)
{
	const char *found = strcasestr(accept, media_type);

	if (found == NULL)
		return 0;

	const char *weight = strstr(found, "q=");

	return weight != NULL && weight < found + strcspn(found, ",") ? strtod(weight + 2, NULL)
	                                                              : 1;
}

bool request_prefers(const struct request *request, const char *media_type)
{
	const char *accept = request_header(request, "Accept");

	return accept != NULL && weight_of(accept, media_type) > weight_of(accept, MEDIA_JSON);
}

void reply_header(struct request *request, const char *name, const char *value)
{
	evhttp_add_header(evhttp_request_get_output_headers(exchange_of(request)->raw), name,
	                  value);
}

static void on_sent(struct evhttp_request *raw, void *server)
{
	struct connection *connection = connection_of(server, raw);

	if (connection != NULL)
		connection_enter(connection,
		                 evbuffer_get_length(bufferevent_get_input(connection->stream)) > 0
		                         ? READING
		                         : IDLE);
}

static void add_headers(struct request *request, const char *media_type)
{
	reply_header(request, "Content-Type", media_type);
	reply_header(request, "X-Request-Id", request->id.text);
	reply_header(request, "X-Content-Type-Options", "nosniff");
	reply_header(request, "Cache-Control", "no-store");
	if (exchange_of(request)->server->socket == NULL)
		reply_header(request, "Connection", "close");
}

/* Logs the request and frees all of it but `raw`, which the caller hands back to evhttp. */
static struct evhttp_request *finish(struct request *request, int status, const char *code)
{
	struct exchange *x = exchange_of(request);
	struct evhttp_request *raw = x->raw;
	struct connection *connection = connection_of(x->server, raw);
	struct vrx_arena arena = request->arena;
	int64_t microseconds = clock_steady() - x->started;
	char status_text[16], took[32];

	metrics_count_request(x->server->options.name, request->route, status, microseconds);
	snprintf(status_text, sizeof(status_text), "%d", status);
	snprintf(took, sizeof(took), "%lld", (long long)microseconds);
	log_write(status >= 500 ? LEVEL_ERROR : LEVEL_INFO, "request", "request_id",
	          request->id.text, "port", x->server->options.name, "method", request->method,
	          "route", request->route, "peer", request->peer, "status", status_text, "code",
	          code, "microseconds", took, (const char *)NULL);
	if (connection != NULL) {
		connection_enter(connection, WRITING);
		evhttp_request_set_on_complete_cb(raw, on_sent, x->server);
	}
	x->server->requests--;
	vrx_arena_free(&arena);
	return raw;
}

static bool is_head(struct evhttp_request *raw)
{
	return evhttp_request_get_command(raw) == EVHTTP_REQ_HEAD;
}

static void send_whole(struct request *request, int status, const char *code,
                       const char *media_type, struct vrx_span body)
{
	enum {
		ONE_RECORD = 16000
	};
	struct evhttp_request *raw = exchange_of(request)->raw;
	struct connection *connection = connection_of(exchange_of(request)->server, raw);

	add_headers(request, media_type);
	if (!is_head(raw) && body.len > 0 &&
	    evbuffer_add(evhttp_request_get_output_buffer(raw), body.ptr, body.len) != 0)
		status = 500;
	evhttp_send_reply(finish(request, status, code), status, status_phrase(status), NULL);

	/* Head and body would otherwise be a TLS record and a packet each. */
	if (connection != NULL && body.len < ONE_RECORD)
		evbuffer_pullup(bufferevent_get_output(connection->stream), -1);
}

void reply(struct request *request, int status, const char *media_type, struct vrx_span body)
{
	send_whole(request, status, NULL, media_type, body);
}

void reply_problem(struct request *request, const struct problem *problem)
{
	struct vrx_buf body = { 0 };

	problem_write(&body, problem, request->id.text);
	if (problem->status == 429 || problem->status == 503)
		reply_header(request, "Retry-After", "1");
	send_whole(request, problem->status, problem->code, "application/problem+json",
	           vrx_buf_span(&body));
	vrx_buf_free(&body);
}

void reply_begin(struct request *request, const char *media_type)
{
	add_headers(request, media_type);
	evhttp_send_reply_start(exchange_of(request)->raw, 200, status_phrase(200));
}

static void on_piece_sent(struct evhttp_connection *http, void *context)
{
	struct connection *connection = context;
	void (*ready)(void *, bool) = connection->ready;

	(void)http;
	connection->ready = NULL;
	if (ready != NULL)
		ready(connection->ready_context, true);
}

void reply_piece(struct request *request, struct vrx_span piece,
                 void (*ready)(void *context, bool open), void *context)
{
	struct exchange *x = exchange_of(request);
	struct connection *connection = connection_of(x->server, x->raw);
	struct evbuffer *buffer = evhttp_request_get_output_buffer(x->raw);

	if (connection == NULL || is_head(x->raw) || piece.len == 0 ||
	    evbuffer_add(buffer, piece.ptr, piece.len) != 0) {
		ready(context, connection != NULL && piece.len == 0);
		return;
	}
	connection->ready = ready;
	connection->ready_context = context;
	evhttp_send_reply_chunk_with_cb(x->raw, buffer, on_piece_sent, connection);
}

void reply_end(struct request *request, bool whole)
{
	struct exchange *x = exchange_of(request);
	struct connection *connection = connection_of(x->server, x->raw);
	struct evhttp_request *raw = finish(request, 200, whole ? NULL : "cut-short");

	if (whole || connection == NULL || is_head(raw))
		evhttp_send_reply_end(raw);
	else
		evhttp_connection_free(connection->http);
}

static bool is_made_of(const char *text, const char *allowed)
{
	return text[0] != '\0' && text[strspn(text, allowed)] == '\0';
}

/* evhttp lets through what a proxy before it might read another way. */
static bool check_headers(struct evhttp_request *raw, struct problem *problem)
{
	static const char *const single[] = { "Content-Length", "Transfer-Encoding", "Host",
		                              "Authorization", "Idempotency-Key" };
	struct evkeyvalq *headers = evhttp_request_get_input_headers(raw);
	const char *length = evhttp_find_header(headers, "Content-Length");
	const char *coding = evhttp_find_header(headers, "Transfer-Encoding");
	int seen[VRX_COUNT(single)] = { 0 };
	struct evkeyval *header;

	TAILQ_FOREACH (header, headers, next) {
		if (!is_made_of(header->key, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
		                             "0123456789!#$%&'*+-.^_`|~"))
			return refuse_input(problem, "a header's name is malformed");
		for (size_t i = 0; i < VRX_COUNT(single); i++) {
			if (strcasecmp(header->key, single[i]) == 0 && seen[i]++ > 0)
				return refuse_input(problem, "the header %s stands twice",
				                    single[i]);
		}
	}
	if ((length != NULL && !is_made_of(length, "0123456789")) ||
	    (coding != NULL && (length != NULL || strcasecmp(coding, "chunked") != 0)))
		return refuse_input(problem, "the body's length or transfer coding is malformed");
	return true;
}

static const char *method_of(const struct evhttp_request *raw)
{
	switch (evhttp_request_get_command(raw)) {
	case EVHTTP_REQ_GET:
	case EVHTTP_REQ_HEAD:
		return "GET";
	case EVHTTP_REQ_POST:
		return "POST";
	case EVHTTP_REQ_PUT:
		return "PUT";
	default:
		return "OTHER";
	}
}

static void describe(struct exchange *x, struct connection *connection)
{
	struct request *request = &x->request;
	struct evbuffer *input = evhttp_request_get_input_buffer(x->raw);
	const char *path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(x->raw));
	SSL *tls = bufferevent_openssl_get_ssl(connection->stream);

	if (tls != NULL && connection->client[0] == '\0')
		tls_fingerprint(SSL_get0_peer_certificate(tls), connection->client);
	request->method = method_of(x->raw);
	request->path = path ? path : "";
	request->body.ptr = evbuffer_pullup(input, -1);
	request->body.len = request->body.ptr ? evbuffer_get_length(input) : 0;
	request->id = id_new();
	if (connection->client[0] != '\0')
		request->client = vrx_arena_string(&request->arena, vrx_str(connection->client));
}

void request_arrive(struct evhttp_request *raw, void *context)
{
	struct server *server = context;
	struct connection *connection = connection_of(server, raw);
	struct vrx_arena arena = { 0 };
	struct exchange *x = connection ? vrx_arena_alloc(&arena, 1, sizeof(*x)) : NULL;
	struct problem problem;

	if (x == NULL) {
		evhttp_send_error(raw, HTTP_SERVUNAVAIL, NULL);
		return;
	}
	*x = (struct exchange){ { .arena = arena }, server, raw, clock_steady() };
	server->requests++;
	connection_enter(connection, HANDLING);
	describe(x, connection);

	bool sound = check_headers(raw, &problem);

	/* evhttp leaves the body of a HEAD unread, where it would pass for the next request. */
	if (!sound || is_head(raw))
		reply_header(&x->request, "Connection", "close");
	if (sound)
		server->options.handle(server->options.context, &x->request);
	else
		reply_problem(&x->request, &problem);
}
