/* All that the configuration points to. It is loaded whole, so that a reload is all or nothing. */
#ifndef EXCHANGE_MATERIALS_H
#define EXCHANGE_MATERIALS_H

#include "rules/calendar.h"
#include "runtime/config.h"
#include "runtime/examine.h"

struct materials {
	struct vrx_key *tls, *signing;
	struct vrx_buf tls_certificate, tls_secret; /* the files, for libcurl */
	struct vrx_key *api_tls, *card_key;         /* or NULL */
	struct examiner examiner;
	struct calendar calendar;
};

/* Call materials_free afterwards, also on failure. */
VRX_MUST_USE bool materials_load(struct materials *materials, const struct config *config,
                                 struct vrx_error *err);
void materials_free(struct materials *materials);

#endif
