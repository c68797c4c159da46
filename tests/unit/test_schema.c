/* Holds schema/certificate.xsd against the field table, in both directions. */
#include <stdio.h>

#include <libxml/parser.h>
#include <libxml/xpath.h>

#include <vrx/field.h>

#include "unit.h"

static xmlXPathContext *schema;

/* The string value of an XPath expression. It lasts until the next call. */
VRX_PRINTF(1) static const char *ask(const char *format, ...)
{
	static char answer[128];
	char path[512];
	va_list args;

	va_start(args, format);
	vsnprintf(path, sizeof(path), format, args);
	va_end(args);

	xmlXPathObject *found = xmlXPathEvalExpression((const xmlChar *)path, schema);
	xmlChar *text = xmlXPathCastToString(found);

	snprintf(answer, sizeof(answer), "%s", (const char *)text);
	xmlFree(text);
	xmlXPathFreeObject(found);
	return answer;
}

#define ELEMENTS "/*/*[local-name()='complexType'][@name='%s']//*[local-name()='element']"
#define NAMED ELEMENTS "[@name='%s']"

static size_t count_children(size_t index)
{
	size_t count = 0;
	int depth = vrx_field_at(index)->depth;

	for (const struct vrx_field *row; (row = vrx_field_at(++index)) && row->depth > depth;)
		count += row->depth == depth + 1;
	return count;
}

TEST(each_row_is_declared_and_nothing_else)
{
	char types[8][128] = { "File" }, expected[16];
	size_t templates = 0;
	const struct vrx_field *row;

	for (size_t i = 0; (row = vrx_field_at(i)) != NULL; i++) {
		if (row->depth == 0)
			continue;

		const char *parent = types[row->depth - 1];

		snprintf(expected, sizeof(expected), "%X", row->tag);
		assert_string_equal(ask(NAMED "/@*[local-name()='tag']", parent, row->name),
		                    expected);
		assert_string_equal(ask(NAMED "/@*[local-name()='code']", parent, row->name),
		                    row->code ? row->code : "");
		snprintf(types[row->depth], sizeof(types[0]), "%s",
		         ask(NAMED "/@type", parent, row->name));
		snprintf(expected, sizeof(expected), "%zu", count_children(i));
		if (row->type == VRX_GROUP)
			assert_string_equal(ask("count(" ELEMENTS ")", types[row->depth]),
			                    expected);
		templates += row->depth == 1 && row->tag != 0x78;
	}
	snprintf(expected, sizeof(expected), "%zu", templates + 1);
	assert_string_equal(ask("count(" ELEMENTS ")", "File"), expected);
}

int main(void)
{
	const struct CMUnitTest tests[] = { cmocka_unit_test(
		each_row_is_declared_and_nothing_else) };
	xmlDoc *doc = xmlReadFile(SOURCE_DIR "/schema/certificate.xsd", NULL, XML_PARSE_NONET);

	schema = xmlXPathNewContext(doc);

	int failures = cmocka_run_group_tests(tests, NULL, NULL);

	xmlXPathFreeContext(schema);
	xmlFreeDoc(doc);
	return failures;
}
