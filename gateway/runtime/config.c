#include "runtime/config.h"

#include <netinet/in.h>
#include <stdlib.h>
#include <strings.h>

#include <event2/util.h>

#include <vrx/text.h>

#include "runtime/files.h"
#include "runtime/system.h"

enum kind {
	TEXT,
	PATH,
	PATHS, /* may repeat */
	NUMBER,
	SWITCH,
	STATE,
	ADDRESS,
	LEVEL,
};

#define AT(member) offsetof(struct config, member)

static const struct setting {
	const char *section, *name;
	size_t offset;
	enum kind kind;
	int least, most;
	const char *preset;
} settings[] = {
	{ "gateway", "state", AT(state), .kind = STATE },
	{ "gateway", "folder", AT(folder), PATH, .preset = "." },
	{ "gateway", "time_zone", AT(time_zone), .kind = TEXT },
	{ "gateway", "holidays", AT(holidays), .kind = PATH },

	{ "database", "conninfo", AT(database.conninfo), .kind = TEXT },
	{ "database", "replica", AT(database.replica), .kind = TEXT },
	{ "database", "connections", AT(database.connections), NUMBER, 1, 64, "8" },

	{ "exchange", "listen", AT(exchange.listen), ADDRESS, .preset = "127.0.0.1:8443" },
	{ "exchange", "url", AT(exchange.url), .kind = TEXT },
	{ "exchange", "tls_cert", AT(exchange.tls.certificate), .kind = PATH },
	{ "exchange", "tls_key", AT(exchange.tls.key), .kind = PATH },
	{ "exchange", "signing_cert", AT(exchange.signing.certificate), .kind = PATH },
	{ "exchange", "signing_key", AT(exchange.signing.key), .kind = PATH },
	{ "exchange", "next_tls_cert", AT(exchange.next_tls), .kind = PATH },
	{ "exchange", "next_signing_cert", AT(exchange.next_signing), .kind = PATH },
	{ "exchange", "old_signing_cert", AT(exchange.old_signing), .kind = PATHS },
	{ "exchange", "heartbeat_seconds", AT(exchange.heartbeat_seconds), NUMBER, 0, 86400,
	  "300" },
	{ "exchange", "timeout_seconds", AT(exchange.timeout_seconds), NUMBER, 1, 20, "20" },
	{ "exchange", "rate", AT(exchange.rate), NUMBER, 0, 1000000, "1000" },
	{ "exchange", "connections", AT(exchange.connections), NUMBER, 1, 100000, "2000" },

	{ "api", "listen", AT(api.listen), ADDRESS, .preset = "127.0.0.1:8080" },
	{ "api", "tls_cert", AT(api.tls.certificate), .kind = PATH },
	{ "api", "tls_key", AT(api.tls.key), .kind = PATH },
	{ "api", "rate", AT(api.rate), NUMBER, 0, 1000000, "1000" },
	{ "api", "connections", AT(api.connections), NUMBER, 1, 100000, "2000" },

	{ "cards", "trust", AT(cards.trust), .kind = PATHS },
	{ "cards", "profile", AT(cards.profiles), .kind = PATHS },
	{ "cards", "strict", AT(cards.strict), SWITCH, .preset = "no" },
	{ "cards", "signing_cert", AT(cards.signing.certificate), .kind = PATH },
	{ "cards", "signing_key", AT(cards.signing.key), .kind = PATH },

	{ "cases", "recorded_status_days", AT(cases.recorded_status_days), NUMBER, 1, 90, "7" },

	{ "register", "lookup_url", AT(live.lookup.url), .kind = TEXT },
	{ "register", "lookup_token_file", AT(live.lookup.token_file), .kind = PATH },
	{ "register", "lookup_cert", AT(live.lookup.tls.certificate), .kind = PATH },
	{ "register", "lookup_key", AT(live.lookup.tls.key), .kind = PATH },
	{ "register", "lookup_ca", AT(live.lookup.ca), .kind = PATH },
	{ "register", "lookup_seconds", AT(live.lookup_seconds), NUMBER, 1, 9, "8" },
	{ "register", "notify_url", AT(live.notify.url), .kind = TEXT },
	{ "register", "notify_token_file", AT(live.notify.token_file), .kind = PATH },
	{ "register", "notify_cert", AT(live.notify.tls.certificate), .kind = PATH },
	{ "register", "notify_key", AT(live.notify.tls.key), .kind = PATH },
	{ "register", "notify_ca", AT(live.notify.ca), .kind = PATH },
	{ "register", "notify_secret_file", AT(live.notify.secret_file), .kind = PATH },

	{ "log", "level", AT(log.level), LEVEL, .preset = "info" },
	{ "log", "retention_days", AT(log.retention_days), NUMBER, 0, 36500, "0" },
};

bool config_setting_at(size_t index, struct setting_name *name)
{
	if (index < VRX_COUNT(settings))
		*name = (struct setting_name){ settings[index].section, settings[index].name,
			                       settings[index].preset };
	return index < VRX_COUNT(settings);
}

struct reader {
	struct config *config;
	struct path folder;
	bool seen[VRX_COUNT(settings)];
};

bool address_parse(const char *text, struct address *address)
{
	struct sockaddr *socket = (struct sockaddr *)&address->socket;

	*address = (struct address){ .text = text, .size = sizeof(address->socket) };
	if (evutil_parse_sockaddr_port(text, socket, &address->size) != 0)
		return false;
	return socket->sa_family == AF_INET ? ((struct sockaddr_in *)socket)->sin_port != 0
	                                    : ((struct sockaddr_in6 *)socket)->sin6_port != 0;
}

bool address_is_loopback(const struct address *address)
{
	const void *socket = &address->socket;

	if (address->socket.ss_family == AF_INET6)
		return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)socket)->sin6_addr);
	return ntohl(((const struct sockaddr_in *)socket)->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

static bool parse_number(const struct setting *s, const char *text, int *number,
                         struct vrx_error *err)
{
	char *end;
	long value = strtol(text, &end, 10);

	if (*end != '\0' || value < s->least || value > s->most)
		return vrx_fail(err, VRX_MALFORMED, "%s must be a whole number from %d to %d",
		                s->name, s->least, s->most);
	*number = (int)value;
	return true;
}

static int find_word(const char *const *words, const char *text)
{
	for (int i = 0; words[i] != NULL; i++) {
		if (strcasecmp(words[i], text) == 0)
			return i;
	}
	return -1;
}

static const char *keep(struct reader *r, enum kind kind, const char *text)
{
	struct path path;

	if ((kind == PATH || kind == PATHS) && text[0] != '/') {
		path = strcmp(text, ".") == 0 ? r->folder : path_of("%s/%s", r->folder.text, text);
		text = path.text;
	}
	return vrx_arena_string(&r->config->arena, vrx_str(text));
}

static bool apply(struct reader *r, const struct setting *s, const char *text,
                  struct vrx_error *err)
{
	static const char *const switches[] = { "no", "yes", "false", "true", "off",
		                                "on", "0",   "1",     NULL };
	static const char *const levels[] = { "info", "warning", "error", NULL };
	void *member = (char *)r->config + s->offset;

	text = keep(r, s->kind, text);
	if (text == NULL)
		return vrx_no_memory(err);
	switch (s->kind) {
	case TEXT:
	case PATH:
		*(const char **)member = text;
		return true;
	case PATHS:
		strings_add(&r->config->arena, member, text);
		return !r->config->arena.failed || vrx_no_memory(err);
	case NUMBER:
		return parse_number(s, text, member, err);
	case SWITCH:
		*(bool *)member = find_word(switches, text) % 2 == 1;
		return find_word(switches, text) >= 0 ||
		       vrx_fail(err, VRX_MALFORMED, "%s must be yes or no", s->name);
	case STATE:
		r->config->state = vrx_state_by_code(text);
		return r->config->state != NULL ||
		       vrx_fail(err, VRX_MALFORMED, "\"%s\" is not a state's code, such as NL",
		                text);
	case ADDRESS:
		return address_parse(text, member) ||
		       vrx_fail(err, VRX_MALFORMED, "%s must be an address and a port, such as %s",
		                s->name, s->preset);
	case LEVEL:
		*(int *)member = find_word(levels, text);
		return *(int *)member >= 0 ||
		       vrx_fail(err, VRX_MALFORMED, "level must be info, warning or error");
	}
	return true;
}

static bool on_setting(void *context, const char *section, const char *name, const char *value,
                       struct vrx_error *err)
{
	struct reader *r = context;

	for (size_t i = 0; i < VRX_COUNT(settings); i++) {
		const struct setting *s = &settings[i];

		if (strcmp(s->section, section) != 0 || strcmp(s->name, name) != 0)
			continue;
		if (r->seen[i] && s->kind != PATHS)
			return vrx_fail(err, VRX_MALFORMED, "[%s] %s is set twice", section, name);
		r->seen[i] = true;
		return value[0] == '\0' || apply(r, s, value, err);
	}
	return vrx_fail(err, VRX_MALFORMED, "[%s] has no setting \"%s\"", section, name);
}

static bool check_pair(const struct key_files *files, const char *section, const char *stem,
                       bool needed, struct vrx_error *err)
{
	if ((files->certificate != NULL && files->key != NULL) ||
	    (!needed && files->certificate == NULL && files->key == NULL))
		return true;
	return vrx_fail(err, VRX_MALFORMED, "[%s] needs both %s_cert and %s_key", section, stem,
	                stem);
}

static bool check(struct config *config, struct vrx_error *err)
{
	if (config->state == NULL)
		return vrx_fail(err, VRX_MALFORMED, "[gateway] needs a state");
	if (config->time_zone == NULL)
		config->time_zone = config->state->time_zone;
	if (!is_time_zone(config->time_zone))
		return vrx_fail(
			err, VRX_MALFORMED,
			"the time zone \"%s\" is not in /usr/share/zoneinfo (package tzdata)",
			config->time_zone);
	if (config->api.tls.key == NULL && !address_is_loopback(&config->api.listen))
		return vrx_fail(
			err, VRX_MALFORMED,
			"[api] needs tls_cert and tls_key, since it listens beyond loopback");
	if (config->live.notify.url != NULL && config->live.notify.secret_file == NULL)
		return vrx_fail(err, VRX_MALFORMED,
		                "[register] notify_url needs notify_secret_file");
	return check_pair(&config->exchange.tls, "exchange", "tls", true, err) &&
	       check_pair(&config->exchange.signing, "exchange", "signing", true, err) &&
	       check_pair(&config->api.tls, "api", "tls", false, err) &&
	       check_pair(&config->live.lookup.tls, "register", "lookup", false, err) &&
	       check_pair(&config->live.notify.tls, "register", "notify", false, err) &&
	       check_pair(&config->cards.signing, "cards", "signing", false, err);
}

bool config_load(struct config *config, const char *path, struct vrx_error *err)
{
	struct reader r = { .config = config, .folder = path_absolute(path_folder(path).text) };
	struct vrx_buf file = { 0 };

	*config = (struct config){ 0 };
	config->path = keep(&r, PATH, path_name(path));

	bool ok = file_read(&file, path, MAX_DOCUMENT_SIZE, err);

	for (size_t i = 0; ok && i < VRX_COUNT(settings); i++)
		ok = settings[i].preset == NULL || apply(&r, &settings[i], settings[i].preset, err);
	if (ok && !(vrx_ini_read(vrx_buf_span(&file), on_setting, &r, err) && check(config, err)))
		ok = vrx_fail_in(err, "%s", path);
	free_secret(&file);
	return ok;
}

void config_free(struct config *config)
{
	vrx_arena_free(&config->arena);
}
