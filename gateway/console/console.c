#include "console/console.h"

#include "api/api.h"
#include "embedded_pages.h"
#include "print/letter.h"

#define PREFIX "/console/"

/* Trusted Types make the browser refuse any text that a script would turn into markup. */
#define POLICY                                                                                     \
	"default-src 'none'; script-src 'self'; img-src 'self'; "                                  \
	"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "        \
	"require-trusted-types-for 'script'; trusted-types 'none'"

static const char *media_type_of(const char *name)
{
	static const struct {
		const char *ending, *media_type;
	} kinds[] = {
		{ ".html", "text/html; charset=utf-8" },
		{ ".css", "text/css; charset=utf-8" },
		{ ".js", "text/javascript; charset=utf-8" },
		{ ".svg", "image/svg+xml" },
	};
	const char *ending = strrchr(name, '.');

	for (size_t i = 0; ending != NULL && i < VRX_COUNT(kinds); i++) {
		if (strcmp(ending, kinds[i].ending) == 0)
			return kinds[i].media_type;
	}
	return "application/octet-stream";
}

static const struct embedded_pages_file *page_at(const char *path)
{
	if (strcmp(path, "/") == 0 || strcmp(path, PREFIX) == 0)
		path = PREFIX "index.html";
	if (strncmp(path, PREFIX, strlen(PREFIX)) != 0)
		return NULL;
	for (size_t i = 0; i < VRX_COUNT(embedded_pages); i++) {
		if (strcmp(embedded_pages[i].name, path + strlen(PREFIX)) == 0)
			return &embedded_pages[i];
	}
	return NULL;
}

/* A letter that the console opens inherits the policy, so that names the letters' style sheet. */
static void reply_with_page(struct request *request, const struct embedded_pages_file *page)
{
	struct vrx_buf policy = { 0 };
	struct problem problem;

	vrx_buf_puts(&policy, POLICY "; style-src 'self' ");
	letter_style_source(&policy);
	if (policy.failed) {
		problem_set(&problem, 500, "internal-error", "out of memory");
		reply_problem(request, &problem);
	} else {
		reply_header(request, "Content-Security-Policy", vrx_buf_text(&policy));
		reply_header(request, "Referrer-Policy", "no-referrer");
		reply_header(request, "Cross-Origin-Opener-Policy", "same-origin");
		reply(request, 200, media_type_of(page->name),
		      (struct vrx_span){ page->bytes, page->size });
	}
	vrx_buf_free(&policy);
}

void console_handle(void *gateway, struct request *request)
{
	const struct embedded_pages_file *page = page_at(request->path);
	struct problem problem;

	if (page == NULL) {
		api_handle(gateway, request);
		return;
	}
	request->route = PREFIX "{}";
	if (strcmp(request->method, "GET") != 0) {
		problem_set(&problem, 405, "method-not-allowed", "this route takes GET");
		reply_header(request, "Allow", "GET");
		reply_problem(request, &problem);
		return;
	}
	reply_with_page(request, page);
}
