#include "net/client.h"

#include <stdlib.h>
#include <sys/queue.h>

#include <curl/curl.h>

#include "net/server.h"

enum {
	KEPT_CONNECTIONS = 512,
	CONNECT_MILLISECONDS = 10000,
	MAX_IDLE_SECONDS = 60, /* less than a vrx server allows */
	MAX_LIFETIME_SECONDS = 600,
};

struct transfer {
	LIST_ENTRY(transfer) link;
	CURL *easy;
	struct curl_slist *headers;
	struct vrx_buf body;
	bool (*sink)(void *context, struct vrx_span piece);
	response_handler *done;
	void *context;
};

struct client {
	struct event_base *base;
	CURLM *multi;
	struct event *timer;
	LIST_HEAD(, transfer) transfers;
	bool aborted;
};

static void transfer_free(struct transfer *t)
{
	curl_easy_cleanup(t->easy);
	curl_slist_free_all(t->headers);
	vrx_buf_free(&t->body);
	free(t);
}

static void finish(struct client *client, struct transfer *t, CURLcode result)
{
	struct response response = { .body = vrx_buf_span(&t->body),
		                     .too_large = t->body.len > HTTP_MAX_BODY };
	long status = 0;

	if (result == CURLE_OK)
		curl_easy_getinfo(t->easy, CURLINFO_RESPONSE_CODE, &status);
	else
		response.failure = curl_easy_strerror(result);
	response.status = (int)status;
	curl_multi_remove_handle(client->multi, t->easy);
	LIST_REMOVE(t, link);
	t->done(t->context, &response);
	transfer_free(t);
}

static void on_event(evutil_socket_t fd, short what, void *context)
{
	struct client *client = context;
	int left;

	curl_multi_socket_action(client->multi, fd < 0 ? CURL_SOCKET_TIMEOUT : fd,
	                         (what & EV_READ ? CURL_CSELECT_IN : 0) |
	                                 (what & EV_WRITE ? CURL_CSELECT_OUT : 0),
	                         &left);
	for (CURLMsg *news; (news = curl_multi_info_read(client->multi, &left)) != NULL;) {
		char *transfer = NULL;

		curl_easy_getinfo(news->easy_handle, CURLINFO_PRIVATE, &transfer);
		finish(client, (struct transfer *)(void *)transfer, news->data.result);
	}
}

static int watch_socket(CURL *easy, curl_socket_t fd, int wanted, void *context, void *watcher)
{
	struct client *client = context;
	short events = (short)(EV_PERSIST | (wanted & CURL_POLL_IN ? EV_READ : 0) |
	                       (wanted & CURL_POLL_OUT ? EV_WRITE : 0));

	(void)easy;
	if (watcher != NULL)
		event_free(watcher);
	if (wanted == CURL_POLL_REMOVE)
		return 0;
	watcher = event_new(client->base, fd, events, on_event, client);
	curl_multi_assign(client->multi, fd, watcher);
	return watcher ? event_add(watcher, NULL) : -1;
}

static int set_timer(CURLM *multi, long wait, void *context)
{
	struct client *client = context;
	struct timeval delay = milliseconds(wait);

	(void)multi;
	return wait < 0 ? evtimer_del(client->timer) : evtimer_add(client->timer, &delay);
}

struct client *client_new(struct event_base *base)
{
	struct client *client = calloc(1, sizeof(*client));

	if (client == NULL)
		return NULL;
	client->base = base;
	client->timer = evtimer_new(base, on_event, client);
	client->multi =
		curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK ? curl_multi_init() : NULL;
	if (client->timer == NULL || client->multi == NULL) {
		client_free(client);
		return NULL;
	}
	curl_multi_setopt(client->multi, CURLMOPT_SOCKETFUNCTION, watch_socket);
	curl_multi_setopt(client->multi, CURLMOPT_SOCKETDATA, client);
	curl_multi_setopt(client->multi, CURLMOPT_TIMERFUNCTION, set_timer);
	curl_multi_setopt(client->multi, CURLMOPT_TIMERDATA, client);
	curl_multi_setopt(client->multi, CURLMOPT_MAXCONNECTS, (long)KEPT_CONNECTIONS);
	return client;
}

static size_t on_body(char *bytes, size_t size, size_t count, void *context)
{
	struct transfer *t = context;
	struct vrx_span piece = { (uint8_t *)bytes, size * count };
	long status = 0;

	if (t->sink != NULL &&
	    curl_easy_getinfo(t->easy, CURLINFO_RESPONSE_CODE, &status) == CURLE_OK &&
	    status == 200)
		return t->sink(t->context, piece) ? piece.len : 0;
	vrx_buf_add(&t->body, piece);
	return t->body.failed || t->body.len > HTTP_MAX_BODY ? 0 : piece.len;
}

static bool add_header(struct transfer *t, const char *start, const char *value)
{
	struct vrx_buf line = { 0 };

	if (value == NULL)
		return true;
	vrx_buf_puts(&line, start);
	vrx_buf_puts(&line, value);

	struct curl_slist *headers = line.failed || strpbrk(value, "\r\n") != NULL
	                                     ? NULL
	                                     : curl_slist_append(t->headers, vrx_buf_text(&line));

	vrx_buf_free(&line);
	t->headers = headers ? headers : t->headers;
	return headers != NULL;
}

#define set(easy, option, value) (curl_easy_setopt(easy, option, value) == CURLE_OK)

static bool set_blob(CURL *easy, CURLoption option, struct vrx_span bytes)
{
	union {
		const uint8_t *ours;
		void *to_copy;
	} data = { bytes.ptr };
	struct curl_blob blob = { data.to_copy, bytes.len, CURL_BLOB_COPY };

	return bytes.len == 0 || set(easy, option, &blob);
}

/* The system's folder of CAs would stay in force beside ours. */
static bool set_authorities(CURL *easy, struct vrx_span authorities)
{
	return authorities.len == 0 ||
	       (set(easy, CURLOPT_CAINFO, NULL) && set(easy, CURLOPT_CAPATH, NULL) &&
	        set_blob(easy, CURLOPT_CAINFO_BLOB, authorities));
}

/*
 * A pin is checked although the chain is not. Keys go in as bytes because libcurl then compares
 * their contents, and the pins, before it reuses a connection.
 */
static bool set_tls(CURL *easy, const struct call_out *call)
{
	if (!set_blob(easy, CURLOPT_SSLCERT_BLOB, call->certificate) ||
	    !set_blob(easy, CURLOPT_SSLKEY_BLOB, call->key))
		return false;
	if (call->pins == NULL)
		return set(easy, CURLOPT_PROTOCOLS_STR, "http,https") &&
		       set_authorities(easy, call->authorities);
	return call->pins[0] != '\0' && set(easy, CURLOPT_PROTOCOLS_STR, "https") &&
	       set(easy, CURLOPT_PINNEDPUBLICKEY, call->pins) &&
	       set(easy, CURLOPT_SSL_VERIFYPEER, 0L) && set(easy, CURLOPT_SSL_VERIFYHOST, 0L) &&
	       set(easy, CURLOPT_CAINFO, NULL) && set(easy, CURLOPT_CAPATH, NULL);
}

static bool set_request(struct transfer *t, const struct call_out *call)
{
	bool has_body = call->method == NULL || strcmp(call->method, "GET") != 0;

	return set(t->easy, CURLOPT_URL, call->url) &&
	       set(t->easy, CURLOPT_CUSTOMREQUEST, call->method) &&
	       (!has_body || (set(t->easy, CURLOPT_POSTFIELDSIZE, (long)call->body.len) &&
	                      set(t->easy, CURLOPT_COPYPOSTFIELDS,
	                          call->body.ptr ? (const char *)call->body.ptr : ""))) &&
	       add_header(t, "Expect:", "") && add_header(t, "Content-Type: ", call->media_type) &&
	       add_header(t, "Accept: ", call->accept) &&
	       add_header(t, "Authorization: Bearer ", call->token) &&
	       add_header(t, "Idempotency-Key: ", call->idempotency_key) &&
	       add_header(t, "Vrx-Signature: ", call->signature) &&
	       set(t->easy, CURLOPT_HTTPHEADER, t->headers);
}

/* No proxy from the environment; and with QUICK_EXIT, no waiting for a name look-up that hangs. */
static bool set_manners(struct transfer *t, int64_t timeout)
{
	CURL *easy = t->easy;

	return set(easy, CURLOPT_PRIVATE, t) && set(easy, CURLOPT_WRITEFUNCTION, on_body) &&
	       set(easy, CURLOPT_WRITEDATA, t) && set(easy, CURLOPT_PROXY, "") &&
	       set(easy, CURLOPT_NOSIGNAL, 1L) && set(easy, CURLOPT_QUICK_EXIT, 1L) &&
	       set(easy, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1) &&
	       set(easy, CURLOPT_SSLVERSION, (long)CURL_SSLVERSION_TLSv1_2) &&
	       set(easy, CURLOPT_TIMEOUT_MS, (long)timeout) &&
	       set(easy, CURLOPT_CONNECTTIMEOUT_MS, (long)CONNECT_MILLISECONDS) &&
	       set(easy, CURLOPT_MAXAGE_CONN, (long)MAX_IDLE_SECONDS) &&
	       set(easy, CURLOPT_MAXLIFETIME_CONN, (long)MAX_LIFETIME_SECONDS);
}

bool client_call(struct client *client, const struct call_out *call, response_handler *done,
                 void *context)
{
	struct transfer *t = client->aborted ? NULL : calloc(1, sizeof(*t));

	if (t == NULL)
		return false;
	*t = (struct transfer){
		.easy = curl_easy_init(), .sink = call->sink, .done = done, .context = context
	};
	if (t->easy == NULL || !set_manners(t, call->timeout) || !set_request(t, call) ||
	    !set_tls(t->easy, call) || curl_multi_add_handle(client->multi, t->easy) != CURLM_OK) {
		transfer_free(t);
		return false;
	}
	LIST_INSERT_HEAD(&client->transfers, t, link);
	return true;
}

bool client_is_busy(const struct client *client)
{
	return client != NULL && !LIST_EMPTY(&client->transfers);
}

void client_abort(struct client *client)
{
	client->aborted = true;
	for (struct transfer *t = LIST_FIRST(&client->transfers), *next; t != NULL; t = next) {
		next = LIST_NEXT(t, link);
		finish(client, t, CURLE_ABORTED_BY_CALLBACK);
	}
}

void client_free(struct client *client)
{
	if (client == NULL)
		return;
	if (client->multi != NULL)
		curl_multi_cleanup(client->multi);
	if (client->timer != NULL)
		event_free(client->timer);
	free(client);
}

static bool copy_part(CURLU *url, CURLUPart part, char *out, size_t size)
{
	char *text = NULL;
	bool ok = curl_url_get(url, part, &text, CURLU_DEFAULT_PORT) == CURLUE_OK &&
	          strlen(text) < size;

	if (ok)
		memcpy(out, text, strlen(text) + 1);
	curl_free(text);
	return ok;
}

/* libcurl answers for "localhost" itself, without a resolver. */
static bool is_loopback(const char *host)
{
	char text[300];
	struct address address;

	snprintf(text, sizeof(text), "%s:1", host);
	return strcmp(host, "localhost") == 0 ||
	       (address_parse(text, &address) && address_is_loopback(&address));
}

bool url_is_confidential(const char *text)
{
	CURLU *url = curl_url();
	char scheme[8], host[256];
	bool ok = url != NULL && strchr(text, '@') == NULL &&
	          curl_url_set(url, CURLUPART_URL, text, 0) == CURLUE_OK &&
	          copy_part(url, CURLUPART_SCHEME, scheme, sizeof(scheme)) &&
	          copy_part(url, CURLUPART_HOST, host, sizeof(host));

	curl_url_cleanup(url);
	return ok &&
	       (strcmp(scheme, "https") == 0 || (strcmp(scheme, "http") == 0 && is_loopback(host)));
}

bool url_parse(const char *text, char host[256], int *port, struct vrx_error *err)
{
	CURLU *url = curl_url();
	char digits[8];
	bool ok = url != NULL && text != NULL && strncmp(text, "https://", 8) == 0 &&
	          strpbrk(text, "@?#,; \t\r\n") == NULL &&
	          curl_url_set(url, CURLUPART_URL, text, 0) == CURLUE_OK &&
	          copy_part(url, CURLUPART_HOST, host, 256) &&
	          copy_part(url, CURLUPART_PORT, digits, sizeof(digits));

	curl_url_cleanup(url);
	if (!ok)
		return vrx_fail(err, VRX_MALFORMED, "\"%s\" is not a URL such as https://host:8443",
		                text ? text : "");
	*port = (int)strtol(digits, NULL, 10);
	if (host[0] == '[') {
		memmove(host, host + 1, strlen(host));
		host[strlen(host) - 1] = '\0';
	}
	return true;
}
