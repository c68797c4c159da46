"""What a status check makes of a peer that is slow, silent or wrong."""

import threading
import time

import pytest
from support import cards, pki
from support.standin import elements, sign, vehicle


@pytest.fixture
def de(world):
    return world.gateway("DE")


@pytest.fixture
def nl(world, de):
    return world.standin("NL", de)


@pytest.fixture
def fields():
    return {"E": cards.new_vin(), "A": "XX-1-X", "document-number": "77", "G": "1320 kg"}


def steps(case):
    return [step["what"] for step in case["history"]]


def notices(gateway):
    return gateway.items("/v1/exchanges", type="withdrawal-notice")


def test_a_theft_after_the_status_check_stops_the_withdrawal(nl, de, fields):
    nl.lists(vehicle(fields))
    case = de.open_paper(fields)
    nl.lists(vehicle(fields, ["stolen"]))
    assert case["holds"] == [] and "stolen" in de.attempt(case, "withdraw").refused(409, "holds")
    assert (de.case(case)["holds"], notices(de)) == (["stolen"], [])

    nl.lists(vehicle(fields))
    assert "status-unanswered" not in steps(de.act(case, "withdraw"))


@pytest.mark.parametrize("reply", [(None, b""), (503, b"{}"), (502, b"<html>"), (429, b"")])
def test_without_an_answer_one_of_the_last_day_serves_and_the_history_says_so(
    reply, nl, de, fields
):
    nl.lists(vehicle(fields))
    case = de.open_paper(fields)
    nl.answer = lambda message: reply
    remark = de.act(case, "withdraw")["history"][-2]
    assert remark["what"] == "status-unanswered"
    assert remark["detail"]["checked_at"] == case["status"]["checked_at"]


def test_without_an_answer_an_older_one_does_not_serve(nl, de, fields):
    nl.lists(vehicle(fields))
    case = de.open_paper(fields)
    nl.answer = lambda message: (None, b"")
    de.sql("UPDATE cases SET checked_at = checked_at - interval '25 h'")
    assert "status-stale" in de.attempt(case, "withdraw").refused(409, "holds")


def test_only_a_peer_that_was_silent_within_the_minute_is_not_waited_for(nl, de):
    nl.lists(vehicle({}))
    hung, impatient, later, after_error = (de.open_paper({"E": cards.new_vin()}) for _ in range(4))

    def slowly_stolen(message):
        time.sleep(1.5)
        is_status = message.type == "status-request"
        return nl.acknowledge(message, vehicle({}, ["stolen"]) if is_status else "")

    over = threading.Event()
    nl.answer = lambda message: over.wait(30) and (None, b"")
    assert "status-unanswered" in steps(de.act(hung, "withdraw"))
    nl.answer = slowly_stolen
    over.set()
    assert "status-unanswered" in steps(de.act(impatient, "withdraw"))

    de.sql(
        "UPDATE exchanges SET created_at = created_at - interval '1 min' WHERE failure <> %s",
        "not-awaited",
    )
    assert "stolen" in de.attempt(later, "withdraw").refused(409, "holds")

    nl.answer = lambda message: (503, b"")
    assert de.inquire(vin="V")["result"] == "unavailable"
    nl.answer = slowly_stolen
    assert "stolen" in de.attempt(after_error, "withdraw").refused(409, "holds")


def test_a_silent_peer_that_is_back_is_still_heard(nl, de, fields):
    nl.lists(vehicle(fields))
    case = de.open_paper(fields)
    nl.answer = lambda message: (None, b"")
    assert de.inquire(vin="V")["result"] == "unavailable"
    asked = len(nl.received)
    nl.lists(vehicle(fields, ["stolen"]))
    answer = de.attempt(case, "withdraw")
    assert nl.received[asked].type == "status-request"
    assert answer.status == 409 or "status-unanswered" in steps(answer.json)


def forged(nl, message):
    body = elements(answers_id=message["id"], answers_digest=message.digest) + vehicle({})
    unsigned = nl.compose("status-response", body, message["case"])
    return 200, sign(unsigned, pki.Identity("NL", "stranger"))


UNUSABLE = {
    "not valid by exchange.xsd": lambda nl, m: nl.acknowledge(m, vehicle({}, part2_issued="nein")),
    "signature does not verify": forged,
    "not the one for this message": lambda nl, m: nl.acknowledge(nl.received[0], vehicle({})),
    "line 1": lambda nl, m: (200, b"<html>Please sign in"),
    "limit of 4 MiB": lambda nl, m: (200, b" " * (5 << 20)),
    "HTTP 403: not for you": lambda nl, m: (403, b'{"detail": "not for you"}'),
}


@pytest.mark.parametrize("why", UNUSABLE)
def test_an_answer_that_cannot_be_used_is_a_hold_that_says_why(why, nl, de, fields):
    nl.lists(vehicle(fields))
    case = de.open_paper(fields)
    nl.answer = lambda message: UNUSABLE[why](nl, message)
    assert "status-unusable" in de.attempt(case, "withdraw").refused(409, "holds")
    assert why in de.case(case)["hold_reasons"]["status-unusable"]

    nl.answer = lambda message: (None, b"")
    assert "status-unusable" in de.attempt(case, "withdraw").refused(409, "holds")
    nl.lists(vehicle(fields))
    assert de.act(case, "check-status")["holds"] == []


def test_a_clerk_may_override_an_unusable_answer(nl, de, fields):
    nl.lists(vehicle(fields))
    case = de.open_paper(fields)
    nl.answer = lambda message: (400, b'{"detail": "request %s"}' % message["id"].encode())
    de.act(de.act(case, "check-status"), "override", reason="asked by telephone")
    assert de.act(case, "withdraw")["state"] == "withdrawn"


def test_known_signals_count_beside_one_that_is_unknown(nl, de, fields):
    nl.lists(vehicle(fields, ["wanted &lt;abroad&gt;", "stolen"]))
    case = de.open_paper(fields)
    assert case["holds"] == ["stolen", "signal-unknown"]
    assert '"wanted <abroad>"' in case["hold_reasons"]["signal-unknown"]
    answer = de.inquire(vin=fields["E"])
    assert answer["result"] == "found"
    assert answer["vehicles"][0]["signals"] == ["wanted <abroad>", "stolen"]

    de.act(case, "override", reason="seen")
    nl.lists(vehicle(fields, ["wanted &lt;abroad&gt;", "stolen", "seized"]))
    assert de.act(case, "check-status")["holds"] == ["signal-unknown"]


def test_a_signal_counts_in_an_answer_that_is_otherwise_unusable(nl, de, fields):
    nl.lists(vehicle(fields, ["stolen"], more="<colour>red</colour>"))
    case = de.open_paper(fields)
    assert case["holds"] == ["stolen", "status-unusable", "status-unknown", "part2-missing"]
    assert "colour" in case["hold_reasons"]["status-unusable"]
    answer = de.inquire(vin=fields["E"])
    assert (answer["result"], answer["vehicles"][0]["signals"]) == ("unavailable", ["stolen"])
    assert b"<colour>" in de.get(f"/v1/exchanges/{answer['exchange']}/answer")

    nl.lists(vehicle(fields, more="<colour>red</colour>"))
    assert "stolen" in de.act(case, "check-status")["holds"]


@pytest.mark.parametrize(
    "told, holds",
    [
        ({"E": "XXXEXAMPLE0000999"}, ["data-differ", "part2-missing"]),
        ({"A": "YY-2-Y"}, ["data-differ"]),
        ({"document-number": "78"}, ["document-superseded"]),
        ({"G": "1230"}, ["data-differ"]),
        ({"G": "1320", "A": "xx1x", "R": "red", "own-key": "1"}, []),
    ],
)
def test_we_compare_too(told, holds, nl, de, fields):
    nl.lists(vehicle({**fields, **told}))
    case = de.open_paper(fields)
    assert (case["holds"], case["status"]["differs"]) == (holds, list(told) if holds else [])


def test_an_inquiry_marks_a_vehicle_that_was_not_asked_for(nl, de, fields):
    nl.lists(vehicle(fields), vehicle({"E": "OTHER", "A": "X-X-1X"}), vehicle({}))
    assert [v["match"] for v in de.inquire(vin=fields["E"])["vehicles"]] == ["exact", "other", None]


def test_part_2s_owner_is_not_taken_as_compared_until_the_register_has_answered(nl, de, fields):
    nl.lists(vehicle(fields, part2_issued="true"))
    case = de.open_paper(fields)
    nl.answer = lambda message: (None, b"")
    de.act(case, "present-part2", part2_fields={"E": fields["E"], "C.2.1": "Somebody"})
    assert "status-unknown" in de.attempt(case, "withdraw").refused(409, "holds")
