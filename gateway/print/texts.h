/* All that a letter says, in each language. Labels of fields are in the field table. */
#ifndef PRINT_TEXTS_H
#define PRINT_TEXTS_H

#include <vrx/field.h>
#include <vrx/message.h>

/* By enum vrx_language. */
typedef const char *const phrase[VRX_LANGUAGE_COUNT];

/* A question of a reply form. */
struct question {
	phrase text;
	phrase *boxes;
	size_t box_count;
};

/* One kind of letter. In `request`, {} stands for the last day to ask for the return. */
struct wording {
	phrase *basis;
	phrase subject, statement, request;
	phrase date_label;           /* if the message has a date */
	const struct question *form; /* up to one without boxes; NULL for no form */
};

/* NULL for a message that no case sends. */
const struct wording *wording_of(const struct vrx_message *message);

extern const struct common_texts {
	phrase code, authority, date, case_id, message_id, basis, greeting, closing, signature;
	phrase part1, part2, on_card, on_paper, handed_in, missing, excused, not_issued;
	phrase new_plate, applicant, tracking, reason, notify_by, request_return_by, keep_until;
	phrase reply, remarks, their_reference;
	phrase after_day, after_first_day, months[12];
} common_texts;

/* For a state's code. A state without a translation has its English name. */
const char *country_name(const char *code, enum vrx_language language);

#endif
