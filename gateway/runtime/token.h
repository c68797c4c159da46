/* API tokens and the roles that they carry. Only a token's hash is ever stored. */
#ifndef RUNTIME_TOKEN_H
#define RUNTIME_TOKEN_H

#include <vrx/bytes.h>

enum role {
	ROLE_ADMIN,
	ROLE_REGISTRY,
	ROLE_CLERK,
	ROLE_ANALYST,
	ROLE_COUNT,
};

extern const char *const role_names[ROLE_COUNT];

/* Text of 64 hexadecimal digits, perhaps after a prefix. */
struct token {
	char text[72];
};

struct token token_new(void);

/* SHA-256 will do, with no salt or stretching: a token is 256 random bits. Empty on failure. */
struct token token_hash(struct vrx_span token);

#endif
