/* The property that the unit tests and the fuzz targets both hold every card to. */
#ifndef ROUND_TRIP_H
#define ROUND_TRIP_H

#include <stdio.h>

#include <vrx/formats.h>
#include <vrx/text.h>

static inline bool same_cards(const struct vrx_card *a, const struct vrx_card *b)
{
	for (size_t i = 0; i < a->count && i < b->count; i++) {
		if (a->files[i].id != b->files[i].id ||
		    !vrx_span_equal(vrx_buf_span(&a->files[i].data),
		                    vrx_buf_span(&b->files[i].data)))
			return false;
	}
	return a->count == b->count;
}

static inline bool survives_round_trip(const struct vrx_card *card,
                                       const struct vrx_certificate *certificate,
                                       const struct vrx_report *report, struct vrx_error *err)
{
	struct vrx_card again = { 0 };
	struct vrx_buf xml = { 0 };
	bool ok =
		vrx_write_xml(&xml, certificate, report, err) &&
		vrx_read_xml(&again, vrx_buf_span(&xml), &(struct vrx_encode_options){ 0 }, err) &&
		(same_cards(card, &again) || vrx_fail(err, VRX_INTERNAL, "the files differ"));

	if (!ok)
		fprintf(stderr, "%s\n%s\n", vrx_buf_text(&xml), err->message);
	vrx_card_free(&again);
	vrx_buf_free(&xml);
	return ok;
}

#endif
