#include "cli/notices_options.h"

#include "rules/arguments.h"

bool arg_other_state(const struct args *args, const char *name, const struct site *site,
                     const char **code, struct vrx_error *err)
{
	const char *given;

	if (!arg_needed(args, name, &given, err))
		return false;

	const struct vrx_state *state = vrx_state_by_name(vrx_str(given));

	if (state == NULL)
		return vrx_fail(err, VRX_MALFORMED, "--%s must be a state's code, such as SE",
		                name);
	*code = state->code;
	return state != site->config.state ||
	       vrx_fail(err, VRX_MALFORMED, "--%s is %s, which is our own state", name, *code);
}

bool check_reference(const char *text, const char *option, struct vrx_error *err)
{
	json_t *value = json_string(text);
	struct problem problem;
	const char *taken;
	bool ok = value != NULL
	                  ? argument_text(value, "reference", MAX_NAME, REQUIRED, &taken, &problem)
	                  : refuse_input(&problem, "the reference is not UTF-8");

	json_decref(value);
	return ok ||
	       vrx_fail(err, VRX_MALFORMED, "%s; give another with --%s", problem.detail, option);
}
