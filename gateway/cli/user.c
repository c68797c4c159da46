#include <vrx/text.h>

#include "cli/setup.h"
#include "store/directory.h"
#include "store/journal.h"

enum {
	MAX_USER_NAME = 64
};

/* A name goes to peers with each inquiry. A colon is kept for those who work from the shell. */
static bool check_name(const char *name, struct vrx_error *err)
{
	struct vrx_span text = vrx_str(name);

	if (text.len > 0 && text.len <= MAX_USER_NAME && vrx_xml_can_carry(text) &&
	    strpbrk(name, ":\t\r\n") == NULL && vrx_span_trim(text).len == text.len)
		return true;
	return vrx_fail(err, VRX_MALFORMED,
	                "a user's name is 1 to %d bytes of text, without a colon", MAX_USER_NAME);
}

bool user_create(struct site *site, const char *name, enum role role, struct token *token,
                 struct vrx_error *err)
{
	struct txn *txn = txn_new(site->db);

	*token = token_new();
	store_add_user(txn, name, role_names[role], token_hash(vrx_str(token->text)).text);
	store_audit(txn, site->operator, "user-added", name, role_names[role]);
	return txn_wait(txn, NULL, err) ||
	       (err->fault == VRX_MALFORMED &&
	        vrx_fail(err, VRX_MALFORMED, "%s exists; vrx user renew gives a new token", name));
}

static void print_token(const struct token *token)
{
	puts(token->text);
	fputs("The token is shown only this once.\n", stderr);
}

static enum exit_status run_add(struct args *args, struct vrx_error *err)
{
	const char *name = args->words.items[0], *given;
	struct site site = { 0 };
	struct token token;
	int role;
	bool ok = check_name(name, err) && arg_needed(args, "role", &given, err) &&
	          arg_choice(args, "role", role_names, ROLE_COUNT, &role, err) &&
	          site_open(&site, config_path(args), false, err) &&
	          user_create(&site, name, (enum role)role, &token, err);

	if (ok)
		print_token(&token);
	site_close(&site);
	return status_of(ok);
}

/* Gives the user this token, or removes the user for NULL. */
static bool change_user(struct args *args, const struct token *token, struct vrx_error *err)
{
	const char *name = args->words.items[0];
	struct site site = { 0 };
	bool ok = check_name(name, err) && site_open(&site, config_path(args), false, err);

	if (ok) {
		struct txn *txn = txn_new(site.db);

		if (token != NULL)
			store_set_token(txn, name, token_hash(vrx_str(token->text)).text);
		else
			store_remove_user(txn, name);
		store_audit(txn, site.operator, token ? "token-renewed" : "user-removed", name,
		            NULL);
		ok = txn_wait(txn, NULL, err) ||
		     (err->fault == VRX_MALFORMED &&
		      vrx_fail(err, VRX_MALFORMED, "there is no user %s", name));
	}
	site_close(&site);
	return ok;
}

static enum exit_status run_renew(struct args *args, struct vrx_error *err)
{
	struct token token = token_new();

	if (!change_user(args, &token, err))
		return EXIT_TROUBLE;
	print_token(&token);
	return EXIT_OK;
}

static enum exit_status run_remove(struct args *args, struct vrx_error *err)
{
	return status_of(change_user(args, NULL, err));
}

static enum exit_status run_list(struct args *args, struct vrx_error *err)
{
	static const struct column columns[] = {
		{ "NAME", "name" }, { "ROLE", "role" }, { "SINCE", "created_at" }, { 0 }
	};

	return site_list(args, store_list_users, columns, err);
}

const struct command user_add_command = {
	"user add",
	"NAME --role ROLE [--config FILE]",
	"Add a user of the API, and print the token.",
	1,
	1,
	run_add,
	.options = (const struct option_spec[]){ CONFIG_OPTION,
	                                         { "role", "ROLE",
	                                           "admin, registry, clerk or analyst", 0 },
	                                         { 0 } },
};

const struct command user_renew_command = {
	"user renew",
	"NAME [--config FILE]",
	"Revoke a user's token, and print a new one.",
	1,
	1,
	run_renew,
	.options = (const struct option_spec[]){ CONFIG_OPTION, { 0 } },
};

const struct command user_list_command = {
	"user list",
	"[--config FILE]",
	"List the users.",
	0,
	0,
	run_list,
	.options = (const struct option_spec[]){ CONFIG_OPTION, LIST_FORMAT_OPTION, { 0 } },
};

const struct command user_remove_command = {
	"user remove",
	"NAME [--config FILE]",
	"Remove a user, and so revoke the token.",
	1,
	1,
	run_remove,
	.options = (const struct option_spec[]){ CONFIG_OPTION, { 0 } },
};
