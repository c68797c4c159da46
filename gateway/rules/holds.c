#include "rules/holds.h"

/* clang-format off */
const struct hold_kind hold_kinds[HOLD_COUNT] = {
	[HOLD_STOLEN] = { "stolen", FROM_SIGNAL, .explanation =
		"The vehicle is reported stolen." },
	[HOLD_SCRAPPED] = { "scrapped", FROM_SIGNAL, .explanation =
		"The vehicle is recorded as scrapped." },
	[HOLD_EXPORTED] = { "exported", FROM_SIGNAL, .explanation =
		"The vehicle is already recorded as exported." },
	[HOLD_SUSPENDED] = { "suspended", FROM_SIGNAL, .explanation =
		"The registration is suspended." },
	[HOLD_CANCELLED] = { "cancelled", FROM_SIGNAL, .explanation =
		"The registration is cancelled." },
	[HOLD_CERTIFICATE_STOLEN] = { "certificate-stolen", FROM_SIGNAL, .explanation =
		"The certificate is reported stolen." },
	[HOLD_DUPLICATE_ISSUED] = { "duplicate-issued", FROM_SIGNAL, .explanation =
		"A duplicate of the certificate has been issued." },
	[HOLD_SIGNAL_UNKNOWN] = { "signal-unknown", FROM_SIGNAL, .explanation =
		"The former register has a signal that vrx does not know." },
	[HOLD_REGISTER_UNAVAILABLE] = { "register-unavailable", FROM_CASE, .explanation =
		"Our register could not be asked about the vehicle, and the case waits for it.",
		.is_final = true },
	[HOLD_VEHICLE_NOT_FOUND] = { "vehicle-not-found", FROM_REGISTER, .explanation =
		"No vehicle in the register matches the certificate." },
	[HOLD_VEHICLE_AMBIGUOUS] = { "vehicle-ambiguous", FROM_REGISTER, .explanation =
		"Several vehicles in the register match the certificate." },
	[HOLD_DOCUMENT_SUPERSEDED] = { "document-superseded", FROM_REGISTER, .explanation =
		"The register has another document number for this vehicle." },
	[HOLD_DATA_DIFFER] = { "data-differ", FROM_REGISTER, .explanation =
		"The certificate's data differ from those on record." },
	[HOLD_CONFIRMED_ELSEWHERE] = { "confirmed-elsewhere", FROM_REGISTER, .explanation =
		"Another state holds a confirmation for this vehicle." },
	[HOLD_CLAIMED_TWICE] = { "claimed-twice", FROM_REGISTER, .explanation =
		"Another case has already withdrawn this certificate." },
	[HOLD_CARD_NOT_AUTHENTIC] = { "card-not-authentic", FROM_PART1, .explanation =
		"The Part I card does not verify as authentic." },
	[HOLD_PART2_NOT_AUTHENTIC] = { "part2-not-authentic", FROM_PART2, .explanation =
		"The Part II card does not verify as authentic." },
	[HOLD_PART2_MISMATCH] = { "part2-mismatch", FROM_PART2, .explanation =
		"Part II does not match Part I." },
	[HOLD_DUPLICATE_CASE] = { "duplicate-case", FROM_CASE, .explanation =
		"We have another case for this certificate." },
	[HOLD_CONFIRMATION_REFUSED] = { "confirmation-refused", FROM_CASE, .explanation =
		"The former state has refused to confirm the applicant's right." },
	[HOLD_PART2_UNACCOUNTED] = { "part2-unaccounted", FROM_CASE, .explanation =
		"Part II was issued, but it was neither handed in nor stood in for by our confirmation." },
	[HOLD_DATE_IMPOSSIBLE] = { "date-impossible", FROM_CASE, .explanation =
		"The notice's date of withdrawal cannot be right." },
	[HOLD_STATUS_UNUSABLE] = { "status-unusable", FROM_CASE, .explanation =
		"The former state's last answer could not be used." },
	[HOLD_STATUS_UNKNOWN] = { "status-unknown", FROM_CASE, .explanation =
		"The former state has not yet answered. It is being asked again.",
		.by_letter = "No status has been recorded. Ask the former state, and record its answer." },
	[HOLD_STATUS_STALE] = { "status-stale", FROM_CASE, .explanation =
		"The former state's answer is more than a day old. It is being asked again.",
		.by_letter = "The recorded status is too old. Ask the former state again." },
	[HOLD_PART2_MISSING] = { "part2-missing", FROM_CASE, .explanation =
		"Part II is missing, and the former state has not confirmed the applicant's right. This cannot be overridden.",
		.is_final = true },
};
/* clang-format on */

_Static_assert(HOLD_COUNT <= 64, "a set has 64 bits");

bool hold_by_name(const char *name, enum hold *hold)
{
	for (*hold = 0; name != NULL && *hold < HOLD_COUNT; ++*hold) {
		if (strcmp(hold_kinds[*hold].name, name) == 0)
			return true;
	}
	return false;
}

struct holds holds_from(enum hold_source source)
{
	struct holds set = { 0 };

	for (enum hold hold = 0; hold < HOLD_COUNT; hold++)
		holds_add_if(&set, hold, hold_kinds[hold].source == source);
	return set;
}

struct holds holds_overridable(struct holds set)
{
	for (enum hold hold = 0; hold < HOLD_COUNT; hold++) {
		if (hold_kinds[hold].is_final)
			holds_remove(&set, hold);
	}
	return set;
}

struct holds holds_of_signals(struct signals signals)
{
	struct holds set = { 0 };
	enum hold hold;

	for (int signal = 0; signal < SIGNAL_COUNT; signal++) {
		if (signals.has[signal] && hold_by_name(signal_names[signal], &hold))
			holds_add(&set, hold);
	}
	return set;
}

bool holds_from_json(const json_t *names, struct holds *set)
{
	bool known = json_is_array(names);
	enum hold hold;

	*set = (struct holds){ 0 };
	for (size_t i = 0; i < json_array_size(names); i++) {
		if (hold_by_name(json_string_value(json_array_get(names, i)), &hold))
			holds_add(set, hold);
		else
			known = false;
	}
	return known;
}

json_t *json_of_holds(struct holds set)
{
	json_t *names = json_array();

	EACH_HOLD (hold, set)
		names = json_plus(names, json_string(hold_kinds[hold].name));
	return names;
}
