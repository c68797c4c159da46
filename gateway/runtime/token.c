#include "runtime/token.h"

#include "runtime/system.h"

const char *const role_names[ROLE_COUNT] = { "admin", "registry", "clerk", "analyst" };

static struct token spell(const char *prefix, const struct vrx_digest *bits)
{
	struct token token = { "" };
	char *place = stpcpy(token.text, prefix);

	for (size_t i = 0; i < sizeof(bits->bytes); i++) {
		*place++ = "0123456789abcdef"[bits->bytes[i] >> 4];
		*place++ = "0123456789abcdef"[bits->bytes[i] & 0x0F];
	}
	return token;
}

struct token token_new(void)
{
	struct vrx_digest bits;

	random_fill(&bits, sizeof(bits));
	return spell("vrx_", &bits);
}

struct token token_hash(struct vrx_span token)
{
	struct vrx_digest digest;

	return vrx_sha256(token, &digest) ? spell("", &digest) : (struct token){ "" };
}
