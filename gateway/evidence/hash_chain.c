#include "evidence/hash_chain.h"

struct hash_text chain_text(const struct chain *chain)
{
	struct hash_text out = { "" };

	for (size_t i = 0; i < VRX_DIGEST_SIZE; i++) {
		out.text[2 * i] = "0123456789abcdef"[chain->hash.bytes[i] >> 4];
		out.text[2 * i + 1] = "0123456789abcdef"[chain->hash.bytes[i] & 0x0F];
	}
	return out;
}

bool chain_extend(struct chain *chain, const char *kind, const char *digest)
{
	char line[256];

	snprintf(line, sizeof(line), "%s %lld %.20s %.64s", chain_text(chain).text,
	         (long long)++chain->number, kind, digest ? digest : "missing");
	return vrx_sha256(vrx_str(line), &chain->hash);
}

struct statement_text {
	char text[256];
};

static struct statement_text signed_text(const struct checkpoint *c, const char *state)
{
	struct statement_text out;

	snprintf(out.text, sizeof(out.text), "vrx log checkpoint %s %lld %lld %.64s %.32s", state,
	         (long long)c->first, (long long)c->number, c->hash, c->at);
	return out;
}

bool checkpoint_sign(struct vrx_buf *out, const struct checkpoint *c, const char *state,
                     const struct vrx_key *key, struct vrx_error *err)
{
	struct vrx_buf signature = { 0 };
	bool ok = vrx_sign_bytes(&signature, vrx_str(signed_text(c, state).text), key, err);

	vrx_base64_write(out, vrx_buf_span(&signature));
	vrx_buf_free(&signature);
	return ok && vrx_buf_check(out, err);
}

bool checkpoint_verifies(const struct checkpoint *c, const char *state, const struct vrx_key *key)
{
	struct vrx_buf signature = { 0 };
	bool ok = vrx_base64_read(&signature, vrx_str(c->signature)) &&
	          vrx_verify_bytes(vrx_str(signed_text(c, state).text), vrx_buf_span(&signature),
	                           key);

	vrx_buf_free(&signature);
	return ok;
}
