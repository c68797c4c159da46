/* The columns of a case, and of what is loaded with it. For this folder alone. */
#ifndef STORE_CASE_RECORDS_H
#define STORE_CASE_RECORDS_H

#include "store/cases.h"
#include "store/vehicle_record.h"

/* clang-format off */

#define CASE_FILE(FIRST, AND, AS, T) \
	FIRST(T, id, TEXT) \
	AND(T, version, NUMBER) \
	AND(T, peer, TEXT) \
	AND(T, role, CHOICE(side_names)) \
	AND(T, state, CHOICE(state_names)) \
	AND(T, confirmation, CHOICE(confirmation_names)) \
	AND(T, part2, CHOICE(part2_names)) \
	AND(T, part2_issued, CHOICE(knowledge_names)) \
	AND(T, vin, TEXT) \
	AND(T, plate, TEXT_OR_NULL) \
	AND(T, document, TEXT_OR_NULL) \
	AND(T, vehicle, TEXT_OR_NULL) \
	AND(T, applicant, TEXT_OR_NULL) \
	AND(T, new_plate, TEXT_OR_NULL) \
	AND(T, tracking, TEXT_OR_NULL) \
	AND(T, holds, HOLDS) \
	AND(T, overridden, HOLDS) \
	AND(T, withdrawn_on, DATE) \
	AND(T, notified_on, DATE) \
	AND(T, notify_by, DATE) \
	AND(T, request_return_by, DATE) \
	AND(T, keep_until, DATE) \
	AND(T, return_requested_on, DATE) \
	AND(T, returned_on, DATE) \
	AND(T, closed_when_asked, FLAG) \
	AND(T, warnings, INT) \
	AND(T, failed_checks, INT) \
	AND(T, created_at, INSTANT) \
	AND(T, checked_at, INSTANT) \
	AND(T, check_at, INSTANT) \
	AND(T, finished_at, INSTANT) \
	AND(T, parts, JSON) \
	AND(T, differs, JSON) \
	AND(T, history, JSON) \
	AND(T, hold_notes, JSON) \
	AND(T, channel, LATE_CHOICE(channel_names)) \
	AND(T, letters, JSON) \
	AND(T, vin_key, TEXT) \
	AND(T, plate_key, TEXT_OR_NULL) \
	AND(T, wake_on, DATE) \
	AND(T, due, DATE) \
	AND(T, attention, FLAG)
RECORD(case_file, CASE_FILE);

/* It only ever grows, so it tells whether a claim has been added. */
#define CLAIMS "sum((withdrawn_on IS NOT NULL)::integer + (confirmation = 'granted')::integer)"
#define WAS_REFUSED \
	"confirmation IN ('pending', 'refused') AND history @> '[{\"what\": \"confirmation-refused\"}]'"

#define RIVAL(FIRST, AND, AS, T) \
	FIRST(T, id, TEXT) \
	AND(T, peer, TEXT) \
	AND(T, state, CHOICE(state_names)) \
	AND(T, confirmation, CHOICE(confirmation_names)) \
	AND(T, vehicle, TEXT_OR_NULL) \
	AND(T, vin, TEXT) \
	AND(T, plate, TEXT_OR_NULL) \
	AND(T, document, TEXT_OR_NULL) \
	AND(T, withdrawn_on, DATE) \
	AND(T, created_at, INSTANT) \
	AND(T, attention, FLAG) \
	AND(T, new_plate, TEXT_OR_NULL) \
	AND(T, holds, HOLDS) \
	AND(T, channel, LATE_CHOICE(channel_names)) \
	AS(T, was_refused, FLAG, WAS_REFUSED) \
	AS(T, claims, NUMBER, CLAIMS " OVER ()")
RECORD(rival, RIVAL);

#define STORED_PART(FIRST, AND, AS, T) \
	FIRST(T, part, INT) \
	AND(T, medium, TEXT) \
	AND(T, xml, TEXT)
RECORD(stored_part, STORED_PART);

#define EARLIER_MESSAGE(FIRST, AND, AS, T) \
	FIRST(T, direction, TEXT) \
	AND(T, peer, TEXT) \
	AND(T, digest, TEXT_OR_NULL) \
	AND(T, answer_signer, TEXT_OR_NULL) \
	AS(T, answer, TEXT_OR_NULL, "convert_from(answer, 'UTF8')")
RECORD(earlier_message, EARLIER_MESSAGE);

#define LOADED_CASE(FIRST, AND, AS, T) \
	FIRST(T, file, ROW(case_file)) \
	AND(T, parts, ROWS(stored_part)) \
	AND(T, earlier, ROW(earlier_message)) \
	AND(T, vehicles, ROWS(vehicle_row)) \
	AND(T, rivals, ROWS(rival)) \
	AND(T, peer_is_silent, FLAG)
RECORD(loaded_case, LOADED_CASE);

#define CASE_PAGE(FIRST, AND, AS, T) \
	FIRST(T, items, ROWS(loaded_case)) \
	AND(T, next, TEXT_OR_NULL)
RECORD(case_page, CASE_PAGE);

#define DUE_CASES(FIRST, AND, AS, T) \
	FIRST(T, check, JSON) \
	AND(T, wake, JSON)
RECORD(due_cases, DUE_CASES);

/* clang-format on */

#endif
