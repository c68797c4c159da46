#include <vrx/text.h>

#include "base/ascii.h"
#include "certificate/value.h"

const char *const form_names[FORM_COUNT] = {
	[FORM_TEXT] = "text",   [FORM_DATE] = "date",         [FORM_BINARY] = "binary",
	[FORM_DIGIT] = "digit", [FORM_DIGITS] = "digits",     [FORM_HEX] = "hex",
	[FORM_XML] = "xml",     [FORM_PICTURES] = "pictures",
};

enum {
	FLAG_VALUES = 3,  /* of the character set and of C.4 */
	MAX_VERSION = 31, /* a higher byte would be a letter */
};

static const char *const ownership_names[FLAG_VALUES] = { "a", "b", "c" };

static const char *const *flag_names(enum vrx_type type)
{
	return type == VRX_CHARSET ? charset_names : ownership_names;
}

/* The directive writes a flag as "00", which issuers take for a byte, a digit or two digits. */
static int read_flag(enum vrx_type type, struct vrx_span bytes, enum form *form)
{
	int number = bytes.len <= 2 ? ascii_number(bytes) : -1;

	*form = bytes.len == 1 ? FORM_DIGIT : FORM_DIGITS;
	if (number < 0 && bytes.len == 1) {
		number = bytes.ptr[0];
		*form = FORM_BINARY;
	}
	return number <= (type == VRX_VERSION ? MAX_VERSION : FLAG_VALUES - 1) ? number : -1;
}

enum charset value_charset(struct vrx_span bytes)
{
	enum form form;
	int number = read_flag(VRX_CHARSET, bytes, &form);

	return number < 0 ? CHARSET_LATIN : (enum charset)number;
}

static bool is_flag(enum vrx_type type)
{
	return type == VRX_VERSION || type == VRX_CHARSET || type == VRX_OWNERSHIP;
}

static bool is_printable(struct vrx_span bytes)
{
	for (size_t i = 0; i < bytes.len; i++) {
		if (ascii_is_control(bytes.ptr[i]) || bytes.ptr[i] >= 0x80)
			return false;
	}
	return bytes.len > 0;
}

struct reading value_read(struct vrx_buf *text, const struct node *node)
{
	enum vrx_type type = node->field ? node->field->type : node->national->type;
	struct vrx_span bytes = node->value;
	enum form form = FORM_TEXT;
	int flag = is_flag(type) ? read_flag(type, bytes, &form) : -1;
	vrx_date date = type == VRX_DATE || type == VRX_PERIOD ? vrx_date_parse_compact(bytes) : 0;

	if (flag >= 0 && type == VRX_VERSION) {
		if (flag >= 10)
			vrx_buf_byte(text, (uint8_t)('0' + flag / 10));
		vrx_buf_byte(text, (uint8_t)('0' + flag % 10));
	} else if (flag >= 0) {
		vrx_buf_puts(text, flag_names(type)[flag]);
	} else if (date != 0) {
		vrx_buf_puts(text, vrx_date_format(date).text);
		form = FORM_DATE;
	} else if (type == VRX_XML && vrx_xml_can_carry(bytes)) {
		vrx_buf_add(text, bytes);
		form = FORM_XML;
	} else if (type == VRX_XML || type == VRX_PACKED_XML ||
	           (type == VRX_BYTES && !is_printable(bytes))) {
		vrx_hex_write(text, bytes);
		form = FORM_HEX;
	} else {
		return (struct reading){ FORM_TEXT, !charset_decode(text, node->charset, bytes) };
	}
	return (struct reading){ .form = form };
}

enum form value_plain_form(enum vrx_type type, struct vrx_span text)
{
	if (type == VRX_BYTES || type == VRX_PACKED_XML)
		return FORM_HEX;
	if (text.len == 0)
		return FORM_TEXT;
	if (type == VRX_DATE || (type == VRX_PERIOD && vrx_date_parse(text) != 0))
		return FORM_DATE;
	return is_flag(type) ? FORM_BINARY : FORM_TEXT;
}

static int parse_flag(enum vrx_type type, struct vrx_span text)
{
	if (type == VRX_VERSION)
		return ascii_number(text) <= MAX_VERSION ? ascii_number(text) : -1;
	for (int i = 0; is_flag(type) && i < FLAG_VALUES; i++) {
		if (vrx_text_alike(text, vrx_str(flag_names(type)[i])))
			return i;
	}
	return -1;
}

static bool write_flag(struct vrx_buf *out, enum vrx_type type, enum form form,
                       struct vrx_span text, struct vrx_error *err)
{
	int flag = parse_flag(type, text);

	if (flag < 0 || (form == FORM_DIGIT && flag > 9))
		return vrx_fail(err, VRX_MALFORMED, "\"%.*s\" is not %s", VRX_SPAN_ARGS(text),
		                type == VRX_OWNERSHIP ? "a, b or c"
		                : type == VRX_CHARSET ? "ISO-8859-1, ISO-8859-5 or ISO-8859-7"
		                                      : "a version number");
	if (form == FORM_BINARY)
		vrx_buf_byte(out, (uint8_t)flag);
	else
		vrx_buf_printf(out, "%0*d", form == FORM_DIGIT ? 1 : 2, flag);
	return true;
}

bool value_write(struct vrx_buf *out, enum vrx_type type, enum form form, struct vrx_span text,
                 struct vrx_error *err)
{
	if (form == FORM_XML) {
		vrx_buf_add(out, text);
		return true;
	}
	text = vrx_span_trim(text);
	if (form == FORM_HEX)
		return vrx_hex_read(out, text) ||
		       vrx_fail(err, VRX_MALFORMED,
		                "the value is not hexadecimal; for text, add form=\"text\"");
	if (form != FORM_DATE)
		return write_flag(out, type, form, text, err);

	vrx_date date = text.len == 8 ? vrx_date_parse_compact(text) : vrx_date_parse(text);

	if (date == 0)
		return vrx_fail(err, VRX_MALFORMED,
		                "\"%.*s\" is not a date; write it as YYYY-MM-DD",
		                VRX_SPAN_ARGS(text));
	vrx_buf_printf(out, "%08d", date);
	return true;
}
