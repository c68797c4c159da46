/* What was found out about a certificate: its verdict, its findings, what protects each file. */
#ifndef VRX_REPORT_H
#define VRX_REPORT_H

#include <vrx/certificate.h>

/* From best to worst. A card gets the worst that applies. */
enum vrx_verdict {
	VRX_AUTHENTIC,
	VRX_UNTRUSTED,
	VRX_UNSIGNED,
	VRX_REVOKED,
	VRX_INVALID,
};

enum vrx_level {
	VRX_INFO,
	VRX_WARNING,
	VRX_ERROR,
};

struct vrx_finding {
	enum vrx_level level;
	const char *code;  /* stable; docs/verification.md lists them */
	const char *where; /* a file identifier or the key of a field */
	const char *message;
};

/* What vouches for a file under a trust anchor of the card's state. */
enum vrx_protection {
	VRX_BY_SIGNATURE = 1 << 0,
	VRX_BY_SECURITY_OBJECT = 1 << 1,
	VRX_BY_ANCHOR = 1 << 2, /* a signature or certificate that was itself checked */
};

struct vrx_report {
	enum vrx_verdict verdict;
	char state[3];      /* empty if it cannot be told */
	bool updates_apply; /* the update file verifies under an anchor of the card's state */
	bool b_tied_to_a;   /* something signed names both files */
	uint8_t protection[VRX_MAX_FILES]; /* enum vrx_protection, in the order of the card's files
	                                    */
	size_t finding_count;
	struct vrx_finding *findings;
	struct vrx_arena arena;
};

void vrx_report_free(struct vrx_report *report);

const char *vrx_verdict_name(enum vrx_verdict verdict);
const char *vrx_level_name(enum vrx_level level);

/* "signature", "security-object", "signature+security-object", "anchor" or "none". */
const char *vrx_protection_name(unsigned protection);

enum vrx_rules {
	VRX_RULES_2003, /* Directive 2003/127/EC */
	VRX_RULES_2025, /* with Part II as the proposal COM(2025) 179 has it */
};

/* Adds the certificate's departures from the rules. They never change the verdict. */
VRX_MUST_USE bool vrx_check_rules(const struct vrx_certificate *certificate, enum vrx_rules rules,
                                  struct vrx_report *report, struct vrx_error *err);

/* Adds the error "parts-differ" for each field on which the parts disagree, and counts them. */
size_t vrx_compare_parts(const struct vrx_fields *part1, const struct vrx_fields *part2,
                         struct vrx_report *report);

#endif
