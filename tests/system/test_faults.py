"""A short fault run. tests/faults makes the long one."""

from faults.run import run


def test_no_message_is_lost_or_applied_twice(tmp_path):
    violations, happened = run(150, 1, tmp_path)
    assert violations == {}
    for fault in (
        "kill_gateway",
        "kill_postgresql",
        "hang_peer",
        "promote_standby",
        "answers dropped",
        "messages repeated",
    ):
        assert happened[fault] > 0


def test_the_check_fails_without_deduplication(tmp_path):
    violations, _ = run(30, 1, tmp_path, deduplicate=False)
    assert "a message was accepted twice" in violations
    assert "the messages were not applied exactly once and in order" in violations
