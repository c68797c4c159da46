/* Fresh ECDSA P-256 keys with their certificates. */
#ifndef CLI_NEW_KEYS_H
#define CLI_NEW_KEYS_H

#include <vrx/error.h>

enum key_use {
	KEY_FOR_TLS,
	KEY_FOR_SIGNING,
	KEY_FOR_ISSUING,
};

struct key_order {
	const char *stem; /* the files are STEM.key and STEM.crt */
	enum key_use use;
	const char *state, *name;
	const char *host;        /* for TLS */
	const char *issuer_stem; /* NULL for a self-signed certificate */
	int years;
};

/* Refuses to write over a file. */
VRX_MUST_USE bool keygen(const struct key_order *order, struct vrx_error *err);

/* Makes FOLDER/tls or FOLDER/signing, self-signed for five years, and the folder if need be. */
VRX_MUST_USE bool keygen_for_gateway(const char *folder, enum key_use use, const char *state,
                                     const char *host, struct vrx_error *err);

#endif
