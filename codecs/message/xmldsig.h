/* One shape of XML signature: enveloped, last in the root, over the whole document. */
#ifndef MESSAGE_XMLDSIG_H
#define MESSAGE_XMLDSIG_H

#include "base/xml.h"
#include "trust/key.h"

/* Sets xmlsec up, once for the process. */
VRX_MUST_USE bool xmldsig_start(void);

/* Appends an empty Signature element for this key. */
void xmldsig_template(struct vrx_buf *out, const struct vrx_key *key);

/* Fills in the template that is the last element of the root. */
VRX_MUST_USE bool xmldsig_sign(xmlDoc *doc, const struct vrx_key *key, struct vrx_error *err);

/* The key that signed the document, or NULL. */
VRX_MUST_USE const struct vrx_key *xmldsig_verify(xmlDoc *doc, struct vrx_key *const *keys,
                                                  size_t key_count, struct vrx_error *err);

/* The digest of a document that was just signed or verified, in base64. */
VRX_MUST_USE bool xmldsig_digest(xmlDoc *doc, char digest[45], struct vrx_error *err);

#endif
