#include "exchange/expiry.h"

#include "runtime/process_log.h"
#include "runtime/system.h"

static json_t *plus(json_t *list, const char *peer, const char *purpose, const char *name,
                    vrx_date expires)
{
	return json_plus(list, json_pack("{s:s*, s:s, s:s, s:o}", "peer", peer, "purpose", purpose,
	                                 "name", name, "expires_on", json_of_date(expires)));
}

static json_t *plus_key(json_t *list, const char *peer, const char *purpose,
                        const struct vrx_key *key)
{
	if (key == NULL)
		return list;
	return plus(list, peer, purpose, vrx_key_fingerprint(key),
	            vrx_date_of(vrx_key_expiry(key)));
}

json_t *expiries_of_ours(const struct configured_files *m)
{
	json_t *list = plus_key(json_array(), NULL, "tls", m->tls);
	struct vrx_trust_item item;

	list = plus_key(list, NULL, "signing", m->signing);
	list = plus_key(list, NULL, "api-tls", m->api_tls);
	list = plus_key(list, NULL, "card-signing", m->card_key);
	for (size_t i = 0; vrx_trust_item(m->examiner.trust, i, &item); i++)
		list = plus(list, NULL, item.is_list ? "revocation-list" : "trust", item.name,
		            item.expires);
	return list;
}

static const struct vrx_key *longest_lasting(const struct keys *keys)
{
	const struct vrx_key *best = NULL;

	for (size_t i = 0; i < keys->count; i++) {
		if (best == NULL || vrx_key_expiry(keys->items[i]) > vrx_key_expiry(best))
			best = keys->items[i];
	}
	return best;
}

json_t *expiries_of_all(const struct gateway *g)
{
	json_t *list = expiries_of_ours(&g->files);

	for (size_t i = 0; i < g->directory.peer_count; i++) {
		const struct peer *peer = &g->directory.peers[i];

		list = plus_key(list, peer->state, "tls", longest_lasting(&peer->tls));
		list = plus_key(list, peer->state, "signing", longest_lasting(&peer->signing));
	}
	return list;
}

bool expiry_is_pressing(const json_t *item, vrx_date today)
{
	const char *purpose = json_text(item, "purpose");
	vrx_date expires = json_date(item, "expires_on");

	if (expires == 0 || (strcmp(purpose, "trust") == 0 && expires < today))
		return false;
	if (strcmp(purpose, "revocation-list") == 0)
		return expires < today;
	return expires <= vrx_date_add_days(today, EXPIRY_WARNING_DAYS);
}

/* Without the name: an anchor's subject may be a person's. */
void expiries_log(const struct gateway *g)
{
	json_t *list = expiries_of_all(g), *item;
	size_t i;

	json_array_foreach (list, i, item) {
		if (expiry_is_pressing(item, clock_today()))
			log_warning("certificate-expiring", "peer", json_text(item, "peer"),
			            "purpose", json_text(item, "purpose"), "expires_on",
			            json_text(item, "expires_on"));
	}
	json_decref(list);
}
