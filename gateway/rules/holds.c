#include "rules/holds.h"

const char *const hold_names[HOLD_COUNT] = {
	[HOLD_STOLEN] = "stolen",
	[HOLD_SCRAPPED] = "scrapped",
	[HOLD_EXPORTED] = "exported",
	[HOLD_SUSPENDED] = "suspended",
	[HOLD_CANCELLED] = "cancelled",
	[HOLD_CERTIFICATE_STOLEN] = "certificate-stolen",
	[HOLD_DUPLICATE_ISSUED] = "duplicate-issued",
	[HOLD_VEHICLE_NOT_FOUND] = "vehicle-not-found",
	[HOLD_VEHICLE_AMBIGUOUS] = "vehicle-ambiguous",
	[HOLD_DOCUMENT_SUPERSEDED] = "document-superseded",
	[HOLD_DATA_DIFFER] = "data-differ",
	[HOLD_CONFIRMED_ELSEWHERE] = "confirmed-elsewhere",
	[HOLD_CLAIMED_TWICE] = "claimed-twice",
	[HOLD_CARD_NOT_AUTHENTIC] = "card-not-authentic",
	[HOLD_PART2_NOT_AUTHENTIC] = "part2-not-authentic",
	[HOLD_PART2_MISMATCH] = "part2-mismatch",
	[HOLD_STATUS_UNKNOWN] = "status-unknown",
	[HOLD_STATUS_STALE] = "status-stale",
	[HOLD_PART2_MISSING] = "part2-missing",
};

const char *const hold_explanations[HOLD_COUNT] = {
	[HOLD_STOLEN] = "The vehicle is reported stolen.",
	[HOLD_SCRAPPED] = "The vehicle is recorded as scrapped.",
	[HOLD_EXPORTED] = "The vehicle is already recorded as exported.",
	[HOLD_SUSPENDED] = "The registration is suspended.",
	[HOLD_CANCELLED] = "The registration is cancelled.",
	[HOLD_CERTIFICATE_STOLEN] = "The certificate is reported stolen.",
	[HOLD_DUPLICATE_ISSUED] = "A duplicate of the certificate has been issued.",
	[HOLD_VEHICLE_NOT_FOUND] = "No vehicle in the register matches the certificate.",
	[HOLD_VEHICLE_AMBIGUOUS] = "Several vehicles in the register match the certificate.",
	[HOLD_DOCUMENT_SUPERSEDED] = "The register has another document number for this vehicle.",
	[HOLD_DATA_DIFFER] = "The certificate's data differ from those on record.",
	[HOLD_CONFIRMED_ELSEWHERE] = "Another state holds a confirmation for this vehicle.",
	[HOLD_CLAIMED_TWICE] = "Another case has already withdrawn this certificate.",
	[HOLD_CARD_NOT_AUTHENTIC] = "The Part I card does not verify as authentic.",
	[HOLD_PART2_NOT_AUTHENTIC] = "The Part II card does not verify as authentic.",
	[HOLD_PART2_MISMATCH] = "Part II does not match Part I.",
	[HOLD_STATUS_UNKNOWN] = "The former state has not yet answered. It is being asked again.",
	[HOLD_STATUS_STALE] =
		"The former state's answer is more than a day old. It is being asked again.",
	[HOLD_PART2_MISSING] =
		"Part II is missing, and the former state has not confirmed the applicant's right. This cannot be overridden.",
};
