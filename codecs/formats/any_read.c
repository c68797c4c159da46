/* Telling what kind of file holds a card. */
#include <vrx/formats.h>
#include <vrx/text.h>

#include "base/ascii.h"

enum vrx_document_kind vrx_document_kind(struct vrx_span saved)
{
	bool wide = vrx_text_sniff(&saved) != NULL;

	for (size_t i = 0; i < saved.len; i++) {
		uint8_t c = saved.ptr[i];

		if (!ascii_is_space(c) && !(wide && c == 0))
			return c == '<'   ? VRX_DOCUMENT_XML
			       : c == '{' ? VRX_DOCUMENT_JSON
			                  : VRX_DOCUMENT_OTHER;
	}
	return VRX_DOCUMENT_OTHER;
}

static bool read_data_file(struct vrx_card *card, struct vrx_span data, const char *name,
                           struct vrx_error *err)
{
	uint16_t id;

	if (data.len > VRX_MAX_FILE_SIZE)
		return vrx_fail(err, VRX_TOO_LARGE, "the file passes the limit of 64 KiB");
	if ((name == NULL || !vrx_file_id_parse(name, &id) || !VRX_IS_USUAL_FILE(id)) &&
	    !vrx_file_id_guess(data, &id))
		return vrx_fail(
			err, VRX_MALFORMED,
			data.len == 0
				? "the input is empty"
				: "byte 0: this is neither a card's data file nor certificate XML or JSON");
	return vrx_card_put(card, id, data, err);
}

bool vrx_read_card(struct vrx_card *card, struct vrx_span saved, const char *name,
                   const struct vrx_encode_options *options, struct vrx_error *err)
{
	enum vrx_document_kind kind = vrx_document_kind(saved);
	struct vrx_buf bytes = { 0 };

	if (kind == VRX_DOCUMENT_XML)
		return vrx_read_xml(card, saved, options, err);
	if (kind == VRX_DOCUMENT_JSON)
		return vrx_read_json(card, saved, options, err);
	if (vrx_file_unarmour(&bytes, saved))
		saved = vrx_buf_span(&bytes);

	bool ok = vrx_buf_check(&bytes, err) && read_data_file(card, saved, name, err);

	vrx_buf_free(&bytes);
	return ok;
}
