/* A registration certificate: card files in, card files out. */
#ifndef VRX_CERTIFICATE_H
#define VRX_CERTIFICATE_H

#include <vrx/card.h>
#include <vrx/field.h>
#include <vrx/profile.h>

/* A decoded card. It borrows from the card and the profiles, which must outlive it unchanged. */
struct vrx_certificate;

/* An error names the file and the byte. A departure from the directive is no error. */
VRX_MUST_USE struct vrx_certificate *
vrx_decode(const struct vrx_card *card, const struct vrx_profiles *profiles, struct vrx_error *err);
void vrx_certificate_free(struct vrx_certificate *certificate);

/* 1 or 2. */
int vrx_certificate_part(const struct vrx_certificate *certificate);

/* The data of a certificate as text. Nothing in it says whether the data are authentic. */
struct vrx_contents {
	struct vrx_fields issued; /* files A and B */
	struct vrx_update *updates;
	size_t update_count;
	struct vrx_arena arena;
};

/* Call vrx_contents_free afterwards, also on failure. */
VRX_MUST_USE bool vrx_contents_read(const struct vrx_certificate *certificate,
                                    struct vrx_contents *contents, struct vrx_error *err);
void vrx_contents_free(struct vrx_contents *contents);

struct vrx_encode_options {
	bool transliterate;   /* write Ł as L rather than fail */
	bool utf8;            /* write UTF-8, which the directive does not allow on a card */
	vrx_date today;       /* the date of an update that comes without one */
	const char *encoding; /* of XML or JSON that does not mark its own; NULL for UTF-8 */

	/* Told of everything that is changed or left out on the way. May be NULL. */
	void (*notice)(void *context, const char *message);
	void *context;
};

/*
 * Each of these leaves the card as it was on failure, and signs nothing.
 *
 * vrx_encode_fields fills an empty card with files A and B in the plain form. Any C.5-C.8, J.1,
 * V.10 or X among the fields become its first update.
 */
VRX_MUST_USE bool vrx_encode_fields(struct vrx_card *card, const struct vrx_fields *fields,
                                    const struct vrx_encode_options *options,
                                    struct vrx_error *err);

/* Whether the fields make an update: some of C.5-C.8, J.1, V.10 and X, and nothing else. */
VRX_MUST_USE bool vrx_check_update(const struct vrx_fields *fields, struct vrx_error *err);

/* Appends an update without asking who wrote the earlier ones; vrx_update_card does ask. */
VRX_MUST_USE bool vrx_encode_update(struct vrx_card *card, const struct vrx_fields *fields,
                                    vrx_date date, const struct vrx_encode_options *options,
                                    struct vrx_error *err);

/* Packs a state's own XML, in UTF-8, into the file VRX_FILE_NATIONAL_XML. */
VRX_MUST_USE bool vrx_encode_national_xml(struct vrx_card *card, struct vrx_span xml,
                                          struct vrx_error *err);

#endif
