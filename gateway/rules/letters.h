/* The messages of a case by letter, which wait for a clerk to post them. */
#ifndef RULES_LETTERS_H
#define RULES_LETTERS_H

#include "rules/step.h"

/* The same words are a letter's status in the log. A letter is settled if its answer came, or
 * its question lapsed, before it was posted. */
#define LETTER_UNSENT "unsent"
#define LETTER_POSTED "posted"
#define LETTER_SETTLED "settled"

/* Notes the step's message, once that has its id. It replaces one of its type that still waits. */
void letter_add(struct step *step);

bool letter_waits(const struct case_file *c, enum vrx_message_type type);
bool letters_wait(const struct case_file *c);

/* Each does nothing unless such a letter waits. */
void letter_close(struct step *step, enum vrx_message_type type, const char *status);
void letters_settle_preliminaries(struct step *step);

/* The earliest day by which a waiting letter must go, or 0. */
vrx_date letters_due(const struct case_file *c);

/* The letters, each with its `due`. */
json_t *letters_view(const struct case_file *c);

/* Has the former state asked for the status: over the network, or by a letter. */
void case_want_status(struct step *step);

#endif
