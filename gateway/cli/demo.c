#include "cli/demo/demo.h"
#include "cli/cardfiles.h"

/* What is wrong with the arguments is said before anything is started. */
static bool read_inputs(const struct args *args, struct examined *x, struct vrx_error *err)
{
	struct vrx_encode_options options = encode_options_from(args);
	struct examiner examiner;
	bool ok = examiner_from(&examiner, args, err) &&
	          (arg(args, "card") == NULL ||
	           card_examine(x, arg(args, "card"), &examiner, &options, err));

	examiner_free(&examiner);
	return ok;
}

static bool keep_running(struct demo *demo, struct vrx_error *err)
{
	fflush(stdout);
	fputs("\nAdding cases to explore...\n", stderr);
	if (!add_sample_cases(demo, err) || !demo_describe(demo, err))
		return false;
	puts("\nEach link signs in to a state's console:");
	for (const struct demo_gateway *p = demo->gateways; p < demo->gateways + PLACE_COUNT; p++)
		printf("   %s  %s/#token=%s\n", p->state, vrx_buf_text(&p->api.url),
		       p->tokens[ROLE_ADMIN].text);
	printf("\nThe gateways run until Ctrl-C. Their addresses and tokens are in\n%s/demo.json\n",
	       demo->folder.text);
	demo_linger(demo);
	return true;
}

static enum exit_status run(struct args *args, struct vrx_error *err)
{
	enum exit_status status = EXIT_TROUBLE;
	struct examined x = { 0 };
	struct demo demo = { 0 };

	if (read_inputs(args, &x, err)) {
		fputs("Starting PostgreSQL and the gateways of NL, DE and FR...\n", stderr);
		if (demo_set(&demo, arg(args, "dir"), arg_list(args, "trust"), err))
			status = walk_through(&demo, &x.card, err);
	}
	if (status == EXIT_OK && arg(args, "keep") != NULL)
		status = status_of(keep_running(&demo, err));
	fflush(stdout);
	demo_strike(&demo);
	examined_free(&x);
	return status;
}

const struct command demo_command = {
	"demo",
	"[--dir DIR] [--keep] [--card CARD] [--trust PATH]...",
	"Re-register a vehicle between real gateways on this machine.",
	0,
	0,
	run,
	.options =
		(const struct option_spec[]){
			{ "dir", "DIR",
	                  "a new or empty folder to work in (default: a temporary one)", 0 },
			{ "keep", NULL,
	                  "add cases for the console, write DIR/demo.json, and stay up until Ctrl-C",
	                  0 },
			{ "card", "CARD",
	                  "a Part I card of NL, DE or FR (default: one made for the demo)", 0 },
			TRUST_OPTION,
			{ 0 },
		},
};
