/* The handlers, by the file that holds them. */
#ifndef API_HANDLERS_H
#define API_HANDLERS_H

#include "api/call.h"

/* cards.c */
handler decode_card, encode_card;

/* Answers with a card that is filled in but not yet examined, in the format that is asked for. */
void answer_with_card(struct call *call, struct examined *x);

/* The encoder's `notice`, with a JSON array as its context. */
void collect_notice(void *array, const char *message);

/* vehicles.c */
handler put_vehicle, get_vehicle, update_vehicle, clear_export;
handler put_national_data, get_national_data;

/* Loads the vehicle of the route, recording the look, and calls `then`. */
typedef void vehicle_handler(struct call *call, const struct vehicle_row *row);
void load_vehicle(struct call *call, bool whole, const char *look, vehicle_handler *then);

/* reference.c */
handler get_reference;

/* vehicle_card.c */
handler get_vehicle_card;

/* cases.c */
handler open_case, act_on_case, get_case, get_case_part, list_cases;

/* inquiries.c */
handler inquire;

/* events.c */
handler list_events;

/* exchanges.c */
handler list_exchanges, get_exchange, get_message, get_answer, resend_message;

/* The message of the route. False once the call has been answered. */
VRX_MUST_USE bool find_message_id(struct call *call, struct id *id);
void answer_erased(struct call *call);

/* printing.c */
handler get_letter;

/* statistics.c */
handler get_statistics, list_audit;

/* metrics.c */
handler get_metrics;

/* health.c */
handler get_health, get_readiness, get_gateway, list_peers, list_authorities;

#endif
