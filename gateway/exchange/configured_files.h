/* All that the configuration points to. It is loaded whole, so that a reload is all or nothing. */
#ifndef EXCHANGE_CONFIGURED_FILES_H
#define EXCHANGE_CONFIGURED_FILES_H

#include "exchange/examine.h"
#include "exchange/register_link.h"
#include "rules/calendar.h"
#include "runtime/config.h"

struct configured_files {
	struct vrx_key *tls, *signing;
	struct vrx_buf tls_certificate, tls_secret; /* the files, for libcurl */
	struct vrx_key *api_tls, *card_key;         /* or NULL */
	struct examiner examiner;
	struct calendar calendar;
	struct register_link lookup, notify;
};

/* Call configured_files_free afterwards, also on failure. */
VRX_MUST_USE bool configured_files_load(struct configured_files *files, const struct config *config,
                                        struct vrx_error *err);
void configured_files_free(struct configured_files *files);

#endif
