/* Rows from the database: what is unknown, missing or of another kind is an error. */
#include "runtime/process_log.h"
#include "store/cases.h"
#include "store/directory.h"
#include "unit.h"

static struct db_result value(const char *json)
{
	return (struct db_result){ DB_OK, vrx_str(json), NULL };
}

TEST(nested_rows_are_read_into_their_structs)
{
	struct db_result result = value(
		"{\"version\": 7, \"users\": null, \"authorities\": null,"
		" \"peers\": [{\"state\": \"NL\", \"url\": \"u\","
		" \"one_part\": true, \"letter_c\": false, \"may_send\": null,"
		" \"certificates\": [{\"purpose\": \"tls\", \"pem\": \"a\"}, {\"purpose\": \"tls\", \"pem\": \"b\"}]}]}");
	struct storage storage = { 0 };
	struct directory_rows rows;
	struct problem problem;

	assert_true(read_directory_rows(&result, &rows, &storage, &problem));
	assert_true(rows.version == 7 && rows.users.count == 0 && rows.peers.count == 1);
	assert_true(rows.peers.items[0].one_part && rows.peers.items[0].may_send == NULL);
	assert_string_equal(rows.peers.items[0].certificates.items[1].pem, "b");

	result = value(NULL);
	assert_true(read_directory_rows(&result, &rows, &storage, &problem) && rows.version == 0);
	result.status = DB_UNAVAILABLE;
	assert_false(read_directory_rows(&result, &rows, &storage, &problem));
	assert_int_equal(problem.status, 503);
	storage_free(&storage);
}

TEST(a_row_that_does_not_fit_is_an_error_that_names_the_column)
{
	static const char *const rows[][2] = {
		{ "{\"part\": 1, \"medium\": \"card\", \"xlm\": \"x\"}",
		  "the column xml is missing" },
		{ "{\"part\": 1, \"medium\": \"card\", \"xml\": \"x\", \"more\": 1}",
		  "an unknown column" },
		{ "{\"part\": 1, \"medium\": null, \"xml\": \"x\"}", "the column medium is NULL" },
		{ "{\"part\": \"1\", \"medium\": \"card\", \"xml\": \"x\"}",
		  "the column part has a value of another" },
	};
	struct storage storage = { 0 };

	log_set_level(LEVEL_SILENT);
	for (size_t i = 0; i < VRX_COUNT(rows); i++) {
		struct db_result result = value(rows[i][0]);
		struct stored_part part;
		struct problem problem;

		assert_false(read_stored_part(&result, &part, &storage, &problem));
		assert_true(problem.status == 500 && part.medium == NULL);
		assert_non_null(strstr(problem.detail, rows[i][1]));
	}
	storage_free(&storage);
}

TEST(each_signal_is_a_hold_of_its_name)
{
	for (int signal = 0; signal < SIGNAL_COUNT; signal++) {
		enum hold hold;

		assert_true(hold_by_name(signal_names[signal], &hold));
		assert_int_equal(hold_kinds[hold].source, FROM_SIGNAL);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(nested_rows_are_read_into_their_structs),
		cmocka_unit_test(a_row_that_does_not_fit_is_an_error_that_names_the_column),
		cmocka_unit_test(each_signal_is_a_hold_of_its_name),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
