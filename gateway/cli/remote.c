#include "cli/remote.h"

#include <event2/http.h>

#include "cli/output.h"
#include "cli/site.h"
#include "net/server.h"
#include "net/tls.h"
#include "runtime/files.h"

enum {
	CALL_MILLISECONDS = 40000,
	ATTEMPTS = 3,
};

struct pending {
	struct remote *remote;
	struct vrx_error *err;
	json_t *answer;
	bool done, ok;
};

bool remote_open(struct remote *r, const char *url, const char *token, struct vrx_error *err)
{
	struct vrx_span base = vrx_str(url);

	base.len -= base.len > 0 && url[base.len - 1] == '/';
	vrx_buf_add(&r->url, base);
	vrx_buf_add(&r->token, vrx_span_trim(vrx_str(token)));
	r->base = event_base_new();
	r->client = r->base ? client_new(r->base) : NULL;
	return (r->client != NULL && !r->url.failed && !r->token.failed) || vrx_no_memory(err);
}

static bool pin(struct remote *r, const char *path, struct vrx_error *err)
{
	struct vrx_key *key = path ? load_key(path, NULL, err) : NULL;

	if (key != NULL)
		tls_add_pin(&r->pins, key);
	vrx_key_free(key);
	return path == NULL || key != NULL;
}

bool remote_from(struct remote *r, const struct args *args, struct vrx_error *err)
{
	const char *token = arg(args, "token") ? arg(args, "token") : getenv("VRX_TOKEN");
	const char *url =
		arg(args, "api") || arg(args, "config") ? arg(args, "api") : getenv("VRX_API");
	struct config config;

	if (token == NULL)
		return vrx_fail(err, VRX_MALFORMED,
		                "set VRX_TOKEN to a token; vrx user add makes one");
	if (url != NULL)
		return remote_open(r, url, token, err) && pin(r, arg(args, "api-cert"), err);

	bool ok = config_load(&config, config_path(args), err) &&
	          clock_set_zone(config.time_zone, err) &&
	          remote_open(r,
	                      path_of("%s://%s", config.api.tls.key ? "https" : "http",
	                              config.api.listen.text)
	                              .text,
	                      token, err) &&
	          pin(r, config.api.tls.certificate, err);

	config_free(&config);
	return ok;
}

enum exit_status remote_failure(const struct remote *r)
{
	return r->status == 409 ? EXIT_NO : EXIT_TROUBLE;
}

/* The API has an underscore where an option has a hyphen. */
static struct path member_for(const char *option)
{
	struct path name = path_of("%s", option);

	for (char *hyphen = name.text; (hyphen = strchr(hyphen, '-')) != NULL;)
		*hyphen = '_';
	return name;
}

json_t *body_from(const struct args *args, const char *const *names)
{
	json_t *body = json_object();

	for (; *names != NULL; names++)
		body = json_with(body, member_for(*names).text, json_of_text(arg(args, *names)));
	return body;
}

void query_append(struct vrx_buf *path, const char *name, const char *value)
{
	char *encoded = value ? evhttp_uriencode(value, -1, 0) : NULL;

	if (value == NULL)
		return;
	vrx_buf_byte(path, strchr(vrx_buf_text(path), '?') ? '&' : '?');
	vrx_buf_printf(path, "%s=%s", member_for(name).text,
	               value[0] == '\0' ? "true"
	               : encoded        ? encoded
	                                : "%00");
	free(encoded);
}

void query_from(struct vrx_buf *path, const struct args *args, const char *const *names,
                size_t count)
{
	for (size_t i = 0; i < count; i++)
		query_append(path, names[i], arg(args, names[i]));
}

json_t *remote_list(struct remote *r, const char *path, size_t most, struct vrx_error *err)
{
	json_t *items = json_array(), *page = NULL;
	struct vrx_buf url = { 0 };

	do {
		vrx_buf_resize(&url, 0);
		vrx_buf_puts(&url, path);
		query_append(&url, "limit", path_of("%zu", most - json_array_size(items)).text);
		query_append(&url, "after", json_text(page, "next"));
		json_decref(page);
		page = remote_call(r, "GET", vrx_buf_text(&url), NULL, err);
	} while (json_array_extend(items, json_member(page, "items")) == 0 &&
	         json_text(page, "next") != NULL && json_array_size(items) < most);
	if (json_text(page, "next") != NULL)
		fprintf(stderr, "There are more than these %zu; --limit shows more.\n", most);
	if (page == NULL) {
		json_decref(items);
		items = NULL;
	}
	json_decref(page);
	vrx_buf_free(&url);
	return items;
}

void remote_close(struct remote *r)
{
	client_free(r->client);
	if (r->base != NULL)
		event_base_free(r->base);
	vrx_buf_free(&r->url);
	vrx_buf_free(&r->pins);
	free_secret(&r->token);
	*r = (struct remote){ 0 };
}

static void on_response(void *context, const struct response *response)
{
	struct pending *p = context;

	p->done = true;
	p->remote->status = response->status;
	p->answer = response->body.len ? json_loadb((const char *)response->body.ptr,
	                                            response->body.len, JSON_ALLOW_NUL, NULL)
	                               : NULL;
	p->ok = response->status / 100 == 2;
	if (response->status == 0)
		vrx_error_set(p->err, VRX_DEVICE, "%s: %s", vrx_buf_text(&p->remote->url),
		              response->failure);
	else if (!p->ok && json_text(p->answer, "detail") != NULL)
		vrx_error_set(p->err, VRX_MALFORMED, "%s", json_text(p->answer, "detail"));
	else if (!p->ok)
		vrx_error_set(p->err, VRX_DEVICE, "the gateway answered HTTP %d", response->status);
}

static bool exchange(struct remote *r, struct call_out *call, const char *path, json_t **answer,
                     struct vrx_error *err)
{
	struct path url = path_of("%s%s", vrx_buf_text(&r->url), path);
	struct pending p = { r, err, .done = false };

	call->url = url.text;
	call->token = vrx_buf_text(&r->token);
	call->pins = r->pins.len > 0 ? vrx_buf_text(&r->pins) : NULL;
	if (!client_call(r->client, call, on_response, &p))
		return vrx_fail(err, VRX_MALFORMED, "the API's URL or the token cannot be used");
	while (!p.done)
		event_base_loop(r->base, EVLOOP_ONCE);
	call->url = NULL;
	*answer = p.answer;
	return p.ok;
}

/* The key makes it safe to try again when an answer is lost. */
json_t *remote_call(struct remote *r, const char *method, const char *path, json_t *body,
                    struct vrx_error *err)
{
	struct vrx_buf text = { 0 };
	struct id key = id_new();
	json_t *answer = NULL;
	bool ok = false;

	if (body != NULL)
		json_write(&text, body);
	json_decref(body);

	struct call_out call = { .method = method,
		                 .media_type = MEDIA_JSON,
		                 .idempotency_key = key.text,
		                 .body = vrx_buf_span(&text),
		                 .timeout = CALL_MILLISECONDS };

	for (int attempt = 1; !ok && attempt <= ATTEMPTS; attempt++) {
		json_decref(answer);
		answer = NULL;
		ok = exchange(r, &call, path, &answer, err);
		if (r->status != 0 && r->status != 429 && r->status != 503)
			break;
		sleep_for(attempt < ATTEMPTS ? 100 * attempt : 0);
	}
	vrx_buf_free(&text);
	if (ok && answer != NULL)
		return answer;
	if (ok)
		vrx_error_set(err, VRX_DEVICE, "the gateway's answer is not JSON");
	json_decref(answer);
	return NULL;
}

static bool print_piece(void *context, struct vrx_span piece)
{
	(void)context;
	print_bytes(piece);
	return !ferror(stdout);
}

bool remote_print(struct remote *r, const char *path, const char *media_type, struct vrx_error *err)
{
	struct call_out call = { .method = "GET", .accept = media_type, .sink = print_piece };
	json_t *problem = NULL;
	bool ok = exchange(r, &call, path, &problem, err);

	json_decref(problem);
	return ok;
}
