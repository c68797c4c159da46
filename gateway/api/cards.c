/* Conversion and verification as a service. Nothing here touches the database. */
#include "api/handlers.h"

static enum format format_asked(const struct call *call, const char **media_type)
{
	if (request_prefers(call->request, MEDIA_XML) ||
	    request_prefers(call->request, "text/xml")) {
		*media_type = MEDIA_XML;
		return FORMAT_XML;
	}
	if (request_prefers(call->request, "text/plain")) {
		*media_type = "text/plain; charset=utf-8";
		return FORMAT_TEXT;
	}
	*media_type = MEDIA_JSON;
	return FORMAT_JSON;
}

void answer_with_card(struct call *call, struct examined *x)
{
	struct examiner examiner = call->gateway->files.examiner;
	const char *code = call_parameter(call, "lang"), *media_type;
	enum format format = format_asked(call, &media_type);
	enum vrx_language language = VRX_ENGLISH;
	struct vrx_buf out = { 0 };
	struct vrx_error err;

	if ((code == NULL || vrx_language_parse(code, &language) ||
	     vrx_fail(&err, VRX_MALFORMED, "\"lang\" must be en, de, fr or da")) &&
	    rules_parse(call_parameter(call, "rules"), &examiner.rules, &err) &&
	    examine(x, &examiner, &err) && examined_write(&out, x, format, language, &err))
		call_answer(call, 200, media_type, vrx_buf_span(&out));
	else
		call_fail_for(call, &err);
	vrx_buf_free(&out);
}

void decode_card(struct call *call)
{
	struct vrx_encode_options options = { .today = clock_today(),
		                              .encoding = call_parameter(call, "encoding") };
	struct examined x = { 0 };
	struct vrx_error err;

	if (vrx_read_card(&x.card, call->request->body, NULL, &options, &err))
		answer_with_card(call, &x);
	else
		call_fail_for(call, &err);
	examined_free(&x);
}

void collect_notice(void *array, const char *message)
{
	json_array_append_new(array, json_string(message));
}

void encode_card(struct call *call)
{
	struct vrx_encode_options options = { .today = clock_today(),
		                              .encoding = call_parameter(call, "encoding"),
		                              .notice = collect_notice,
		                              .context = call->kept = json_array() };
	struct vrx_span body = call->request->body;
	struct vrx_card card = { 0 };
	struct problem problem;
	struct vrx_error err;

	if (!call_switch(call, "transliterate", &options.transliterate, &problem))
		call_fail(call, &problem);
	else if ((vrx_document_kind(body) == VRX_DOCUMENT_JSON ? vrx_read_json : vrx_read_xml)(
			 &card, body, &options, &err))
		call_answer_json(call, 200,
		                 json_pack("{s:o, s:O}", "card", json_of_card(&card), "notices",
		                           call->kept));
	else
		call_fail_for(call, &err);
	vrx_card_free(&card);
}
