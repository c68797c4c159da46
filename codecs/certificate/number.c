/* Numbers as cards spell them: "2265 kg", "120,00 kW", ".2250 g.km-1", "13.9 l.100 km-1". */
#include "certificate/number.h"

#include <vrx/text.h>

#include "base/ascii.h"

#define MILLION INT64_C(1000000)

enum {
	MAX_DIGITS = 9, /* before the decimal sign; keeps every product within 63 bits */
	MAX_POWER = 6,  /* of ten, after a single digit */
};

/* Other spellings and other units, folded, and the power of ten that gives the table's unit. */
static const struct {
	const char *unit, *spelling;
	int exponent;
} spellings[] = {
	{ "kg", "T", 3 },
	{ "kg", "KGS", 0 },
	{ "kg", "КГ", 0 },
	{ "kW", "КВТ", 0 },
	{ "kW", "W", -3 },
	{ "cm3", "CMC", 0 },
	{ "cm3", "СМ3", 0 },
	{ "cm3", "CCM", 0 },
	{ "cm3", "CC", 0 },
	{ "cm3", "L", 3 },
	{ "mm", "CM", 1 },
	{ "mm", "M", 3 },
	{ "kW/kg", "KWKG1", 0 },
	{ "km/h", "KMH1", 0 },
	{ "km/h", "KMU", 0 },
	{ "km/h", "KMT", 0 },
	{ "km/h", "KPH", 0 },
	{ "min-1", "1MIN", 0 },
	{ "min-1", "MIN", 0 },
	{ "min-1", "RPM", 0 },
	{ "min-1", "UMIN", 0 },
	{ "min-1", "TRMIN", 0 },
	{ "min-1", "OMWMIN", 0 },
	{ "min-1", "OBRMIN", 0 },
	{ "dB(A)", "DB", 0 },
	{ "m-1", "1M", 0 },
	{ "g/km", "GKM1", 0 },
	{ "g/km", "MGKM", -3 },
	{ "g/km", "MGKM1", -3 },
	{ "g/km", "GKWH", 0 },
	{ "g/km", "GKWH1", 0 },
	{ "g/km", "MGKWH", -3 },
	{ "l", "DM3", 0 },
	{ "l", "LTR", 0 },
	{ "l", "LITER", 0 },
	{ "l", "LITRES", 0 },
	{ "l/100 km", "L100KM1", 0 },
};

static bool read_unit(const char *unit, struct vrx_span text, int *exponent)
{
	*exponent = 0;
	text = vrx_span_trim(text);
	if (text.len == 0 || vrx_span_equal(text, vrx_str(unit)))
		return true;
	if (unit == NULL)
		return false;
	for (size_t i = 0; i < VRX_COUNT(spellings); i++) {
		if (strcmp(spellings[i].unit, unit) == 0 &&
		    vrx_text_alike(text, vrx_str(spellings[i].spelling))) {
			*exponent = spellings[i].exponent;
			return true;
		}
	}
	return vrx_text_alike(text, vrx_str(unit));
}

static size_t count_digits(struct vrx_span text)
{
	size_t n = 0;

	while (n < text.len && ascii_is_digit(text.ptr[n]))
		n++;
	return n;
}

static struct vrx_span take_digits(struct vrx_span *in)
{
	return vrx_span_cut(in, count_digits(*in));
}

/* Takes `separator` and exactly three digits, and appends them to *whole. */
static bool take_thousand(struct vrx_span *in, const char *separator, int64_t *whole)
{
	struct vrx_span rest = *in;

	if (*whole == 0 || *whole >= MILLION || !vrx_span_skip(&rest, separator) ||
	    count_digits(rest) != 3)
		return false;
	*whole = *whole * 1000 + ascii_number(take_digits(&rest));
	*in = rest;
	return true;
}

/* A point or comma marks thousands for certain only if a second one follows: "1.234,5". */
static bool take_thousands(struct vrx_span *in, int64_t *whole)
{
	static const char *const certain[] = { " ", "\u00A0", "\u2009", "\u202F", "'", "\u2019" };

	for (size_t i = 0; i < VRX_COUNT(certain); i++) {
		if (take_thousand(in, certain[i], whole))
			return true;
	}
	return in->len > 5 && (in->ptr[4] == '.' || in->ptr[4] == ',') &&
	       ascii_is_digit(in->ptr[5]) &&
	       (take_thousand(in, ".", whole) || take_thousand(in, ",", whole));
}

/* A spreadsheet's "E+03". */
static int take_power_of_ten(struct vrx_span *in)
{
	struct vrx_span rest = *in;

	if (!vrx_span_skip(&rest, "E") && !vrx_span_skip(&rest, "e"))
		return 0;

	bool negative = !vrx_span_skip(&rest, "+") && vrx_span_skip(&rest, "-");
	int power = ascii_number(take_digits(&rest));

	if (power < 0 || power > MAX_POWER)
		return 0;
	*in = rest;
	return negative ? -power : power;
}

static bool has_digit(struct vrx_span text)
{
	for (size_t i = 0; i < text.len; i++) {
		if (ascii_is_digit(text.ptr[i]))
			return true;
	}
	return false;
}

/* `doubtful` says that the fraction, as in "1.395", could as well be the last of the thousands. */
static enum vrx_number_status read_number(const struct vrx_field *field, struct vrx_span text,
                                          int64_t *millionths, bool *doubtful)
{
	if (field->type != VRX_NUMBER || !has_digit(text))
		return VRX_NUMBER_NONE;
	text = vrx_span_trim(text);

	struct vrx_span digits = take_digits(&text), fraction = { 0 };
	int64_t whole = digits.len > 0 ? ascii_number(digits) : 0;
	int exponent;

	while (digits.len <= 3 && take_thousands(&text, &whole))
		continue;
	if (vrx_span_skip(&text, ".") || vrx_span_skip(&text, ","))
		fraction = take_digits(&text);

	size_t after_number = text.len;
	int power = digits.len == 1 && whole < 10 ? take_power_of_ten(&text) : 0;
	bool scientific = text.len < after_number;

	if (digits.len + fraction.len == 0 || digits.len > MAX_DIGITS ||
	    !read_unit(field->unit, text, &exponent))
		return VRX_NUMBER_UNREADABLE;
	exponent += power;
	*doubtful =
		!scientific && exponent == 0 && fraction.len == 3 && whole > 0 && digits.len <= 3;

	int64_t value = whole * MILLION, weight = MILLION;

	for (size_t i = 0; i < fraction.len; i++) {
		weight /= 10;
		value += weight * (fraction.ptr[i] - '0');
	}
	for (; exponent > 0; exponent--)
		value *= 10;
	for (; exponent < 0; exponent++)
		value /= 10;
	*millionths = value;
	return VRX_NUMBER_READ;
}

enum vrx_number_status vrx_field_number(const struct vrx_field *field, struct vrx_span text,
                                        int64_t *millionths)
{
	int64_t value;
	bool doubtful;
	enum vrx_number_status status = read_number(field, text, &value, &doubtful);

	if (status != VRX_NUMBER_READ)
		return status;
	if (doubtful && (field->flags & VRX_WHOLE))
		return VRX_NUMBER_AMBIGUOUS;
	*millionths = value;
	return status;
}

/* Of the fields with fractions, only power, CO2 and tank capacity ever pass a thousand. */
static bool can_be_thousands(const struct vrx_field *field, int64_t value)
{
	static const char *const large[] = { "P.2", "V.7", "W" };

	if (field->flags & VRX_WHOLE)
		return field->unit != NULL && value < MILLION * MILLION;
	return value < 10 * MILLION && VRX_NAME_INDEX(large, field->code) >= 0;
}

/* No mass is 1.395 kg, but a database may write 750 kg as 750.000. */
static bool can_be_fraction(const struct vrx_field *field, int64_t value)
{
	return !(field->flags & VRX_WHOLE) || (value % MILLION == 0 && value >= 40 * MILLION);
}

bool number_read(const struct vrx_field *field, struct vrx_span text, struct number *number)
{
	int64_t value;
	bool doubtful;

	if (read_number(field, text, &value, &doubtful) != VRX_NUMBER_READ)
		return false;
	*number = (struct number){ value, value };
	if (doubtful && can_be_thousands(field, value)) {
		number->as_thousands = value * 1000;
		number->as_fraction = can_be_fraction(field, value) ? value : value * 1000;
	}
	return true;
}
