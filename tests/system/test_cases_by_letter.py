"""One gateway with no peer does its Article 5 work by letter."""

import datetime
import json
import os
import subprocess

import pytest
from support import at_once, cards, live, until, vrx

REFERENCE = {"reference": "SE 2026/17"}


@pytest.fixture(scope="module")
def de(shared_world):
    return shared_world.gateway("DE")


def days_ago(gateway, days):
    today = datetime.date.fromisoformat(gateway.get("/v1/gateway")["today"])
    return str(today - datetime.timedelta(days))


def opened(gateway, state="SE", **more):
    fields = {"E": cards.new_vin(), "A": "ABC123"}
    return gateway.open_paper(fields, state, channel="letter", **more)


def record(gateway, case, what, **body):
    return gateway.act(case, f"record-{what}", **REFERENCE, **body)


def cleared(gateway, state="SE"):
    case = opened(gateway, state)
    return record(gateway, case, "status", result="found", signals=[], part2_issued=False)


def letters(case):
    return [(letter["type"], letter["status"]) for letter in case["letters"]]


def written(gateway, vin, what="notice", plate="B-X 1", **more):
    """Norway writes about one of our vehicles."""
    body = {"channel": "letter", "record": what, "from": "NO", "fields": {"E": vin, "A": plate}}
    dated = {"date": days_ago(gateway, 3)} if what == "notice" else {}
    return gateway.request("POST", "/v1/cases", {**body, **dated, **REFERENCE, **more})


def ours(gateway, **more):
    vin = cards.new_vin()
    gateway.put({"E": vin, "A": "B-X 1"}, **more)
    return vin


def test_the_new_state_from_the_card_to_the_return(de, tmp_path):
    case = de.open_case(cards.part1(cards.new_vin(), "NL"), channel="letter")
    assert (case["channel"], case["verdict"], case["status"]) == ("letter", "authentic", None)
    assert case["holds"] == ["status-unknown", "part2-missing"]
    case = record(de, case, "status", result="found", signals=[], part2_issued=True)
    assert case["holds"] == ["part2-missing"] and case["status"]["recorded"]
    de.attempt(case, "withdraw").refused(409)

    de.act(case, "request-confirmation", reason="lost")
    record(de, case, "dispatch")
    assert record(de, case, "confirmation", decision="granted")["holds"] == []
    case = de.act(case, "withdraw", new_plate="B-N 1", date=days_ago(de, 2))
    assert case["state"] == "withdrawn"
    assert case["letters"][-1]["due"] == case["deadlines"]["notify_by"] == case["due"]
    assert case["id"] in [c["id"] for c in de.items("/v1/cases", attention="true")]
    case = record(de, case, "dispatch", date=days_ago(de, 1))
    assert (case["state"], case["notified_on"]) == ("notified", days_ago(de, 1))
    assert case["id"] not in [c["id"] for c in de.items("/v1/cases", attention="true")]

    assert not record(de, case, "return-request", date=days_ago(de, 0))["return"]["late"]
    assert de.act(case, "return", tracking="RR1")["state"] == "returned"
    case = record(de, case, "acknowledgement")
    assert case["state"] == "closed"
    assert letters(case) == [
        ("status-request", "settled"),
        ("confirmation-request", "posted"),
        ("withdrawal-notice", "posted"),
        ("return-notice", "settled"),
    ]

    logged = de.items("/v1/exchanges", case=case["id"])
    assert [(e["type"], e["status"]) for e in logged] == letters(case)
    assert {e["attempts"] for e in logged} == {0} and de.sql("SELECT * FROM outbox") == []
    for entry in logged:
        (tmp_path / "xml").write_bytes(de.get(f"/v1/exchanges/{entry['id']}/message"))
        key = de.folder / "keys" / "signing.crt"
        command = ["xmlsec1", "--verify", "--enabled-key-data", "key-name", "--pubkey-cert-pem"]
        subprocess.run([*command, key, tmp_path / "xml"], check=True, capture_output=True)


def test_the_former_state_from_the_request_to_the_return(de):
    vin = ours(de, part2_issued=True)
    case = written(de, vin, "confirmation-request", reason="lost").json
    assert (case["role"], case["confirmation"], case["holds"]) == ("former", "pending", [])
    assert letters(de.act(case, "confirm")) == [("confirmation", "unsent")]
    record(de, case, "dispatch")

    again = written(de, vin, new_plate="AB 12345", part2="missing").json
    assert (again["id"], again["state"], again["holds"]) == (case["id"], "notified", [])
    assert de.get(f"/v1/vehicles/{vin}")["signals"] == ["exported"]
    case = de.act(case, "request-return")
    assert case["letters"][-1]["due"] == case["deadlines"]["request_return_by"]
    assert record(de, case, "return", tracking="RR2")["return"]["tracking"] == "RR2"
    assert de.act(case, "acknowledge-return")["state"] == "closed"
    assert letters(record(de, case, "dispatch")) == [
        ("confirmation", "posted"),
        ("return-request", "settled"),
        ("return-acknowledgement", "posted"),
    ]


def test_the_former_state_with_no_copy_of_its_register(world):
    adapter = live.Adapter(world.folder).start()
    world.callback(adapter.stop)
    de, vin, other = world.gateway("DE", adapter.settings), cards.new_vin(), cards.new_vin()
    adapter.put("4711", vin, "--plate", "B-X 1")
    adapter.put("4712", other, "--plate", "B-X 1", "--signal", "stolen")
    de.act(written(de, vin, "confirmation-request").json, "confirm")
    case = written(de, vin).json
    assert (case["vehicle"], case["confirmation"], case["holds"]) == ("4711", "granted", [])
    de.act(case, "request-return")
    record(de, case, "return")
    assert de.act(case, "acknowledge-return")["state"] == "closed"

    adapter.stop()
    case = written(de, other).json
    assert (case["state"], case["holds"]) == ("notified", ["register-unavailable"])
    written(de, other).refused(409, "already-recorded")
    later = [written(de, other, **{"from": state}).json for state in ("SE", "FI", "PL")]
    adapter.start()
    de.await_case(case, vehicle="4712", holds=["stolen"])
    for rival in later:
        until(lambda: "claimed-twice" in de.case(rival)["holds"])
    assert de.get("/v1/vehicles/4712")["exported"]["to"] == "NO"
    assert {event["channel"] for event in de.items("/v1/events")} == {"letter"}
    assert de.sql("SELECT * FROM vehicles") == []


def test_the_way_is_named(de):
    body = {"from": "SE", "fields": {"E": cards.new_vin()}}
    assert '"channel": "letter"' in de.request("POST", "/v1/cases", body).refused(422)
    assert "letter" in de.request("POST", "/v1/cases", {**body, "channel": "post"}).refused(400)
    own = {**body, "from": "DE", "channel": "letter"}
    de.request("POST", "/v1/cases", own).refused(422, "own-state")


def test_a_forged_card_is_held(de):
    card = cards.part1(cards.new_vin(), "NL")
    card["D001"] = card["D001"].replace(b"Tourer", b"Tourex")
    case = de.open_case(card, channel="letter")
    case = record(de, case, "status", result="found", part2_issued=False)
    assert case["holds"] == ["card-not-authentic"]


def test_a_later_status_replaces_an_earlier_one(de):
    case = opened(de)
    for said, holds in (
        (dict(result="found", signals=["stolen"], part2_issued=False), ["stolen"]),
        (dict(result="not-found", signals=[]), ["vehicle-not-found", "part2-missing"]),
        (dict(result="found", signals=[], part2_issued=False), []),
    ):
        case = record(de, case, "status", **said)
        assert case["holds"] == holds
    kept = [entry for entry in case["history"] if entry["what"] == "status-recorded"]
    assert [entry["detail"]["signals"] for entry in kept] == [["stolen"], [], []]
    assert all(e["recorded"] and e["detail"]["reference"] == "SE 2026/17" for e in kept)
    events = [e for e in de.items("/v1/events") if e.get("case") == case["id"]]
    assert [e.get("recorded") for e in events] == [None, True, True, True]


def test_a_signal_is_not_lost_by_a_slip_or_a_new_case(de):
    first = record(de, opened(de), "status", result="found", signals=["stolen"])
    slip = de.attempt(first, "record-status", result="found", **REFERENCE)
    assert '"signals"' in slip.refused(400)
    de.act(first, "reject", reasons=["stolen"])
    again = de.open_paper({"E": first["vin"]}, "SE", channel="letter")
    assert first["id"] in again["hold_reasons"]["stolen"]
    assert "stolen" not in record(de, again, "status", result="found", signals=[])["holds"]


def test_a_later_refusal_takes_a_confirmation_back(de):
    case = record(de, opened(de), "status", result="found", part2_issued=True)
    assert record(de, case, "confirmation", decision="granted")["holds"] == []
    assert "part2-missing" in record(de, case, "confirmation", decision="refused")["holds"]
    de.attempt(case, "withdraw").refused(409)
    assert record(de, case, "confirmation", decision="granted")["holds"] == []


def test_a_recorded_status_goes_stale(world):
    de = world.gateway("DE", "[cases]\nrecorded_status_days = 3")
    case = cleared(de)
    for hours, holds in (71, []), (73, ["status-stale"]):
        de.sql("UPDATE cases SET checked_at = now() - %s * interval '1 hour'", hours)
        assert de.case(case)["holds"] == holds
    de.attempt(case, "withdraw").refused(409)
    assert letters(de.act(case, "check-status"))[-1] == ("status-request", "unsent")
    de.attempt(case, "check-status").refused(409, "letter-waits")


@pytest.mark.parametrize(
    "body, named",
    [
        ({"result": "found"}, "reference"),
        ({"result": "found", "reference": " "}, "reference"),
        ({**REFERENCE}, "result"),
        ({**REFERENCE, "result": "yes"}, "result"),
        ({**REFERENCE, "result": "found", "signals": ["stolne"]}, "signals"),
        ({**REFERENCE, "result": "found", "signals": "stolen"}, "signals"),
        ({**REFERENCE, "result": "found", "signal": ["stolen"]}, "signal"),
        ({**REFERENCE, "result": "found", "part2_issued": "no"}, "part2_issued"),
        ({**REFERENCE, "result": "not-found", "part2_issued": False}, "part2_issued"),
    ],
)
def test_a_slip_in_a_record_is_named(de, body, named):
    case = opened(de)
    assert f'"{named}"' in de.attempt(case, "record-status", **body).refused(400)
    assert de.case(case) == case


def test_dates_on_records(de):
    case = de.act(cleared(de), "withdraw", date=days_ago(de, 200))
    for action in "record-dispatch", "record-return-request":
        for day in days_ago(de, 201), days_ago(de, -1):
            assert '"date"' in de.attempt(case, action, date=day, **REFERENCE).refused(400)
    record(de, case, "dispatch")
    de.attempt(case, "record-dispatch", **REFERENCE).refused(409, "no-letters")
    assert [e["late"] for e in de.items("/v1/events") if e["type"] == "notice-acknowledged"][-1]
    assert not record(de, case, "return-request", date=days_ago(de, 100))["return"]["late"]

    case = de.act(cleared(de), "withdraw", date=days_ago(de, 200))
    assert record(de, case, "return-request", date=days_ago(de, 0))["return"]["late"]
    assert ("return-refusal", "unsent") in letters(de.act(case, "refuse-return"))


def test_a_rejection_settles_the_questions(de):
    case = de.act(opened(de), "request-confirmation", reason="lost")
    assert letters(de.act(case, "reject", reasons=["unfit"])) == [
        ("status-request", "settled"),
        ("confirmation-request", "settled"),
        ("rejection-notice", "unsent"),
    ]


def test_a_refusal_that_was_never_posted_gives_way_to_the_confirmation(de):
    vin = ours(de)
    de.act(written(de, vin, "confirmation-request").json, "refuse", reason="a lender has it")
    case = de.act(written(de, vin, "confirmation-request").json, "confirm")
    assert letters(case) == [("confirmation", "settled"), ("confirmation", "unsent")]


def test_notices_that_need_a_clerk(de):
    assert written(de, ours(de, signals=["stolen"])).json["holds"] == ["stolen"]
    assert written(de, cards.new_vin()).json["holds"] == ["vehicle-not-found"]
    vin = ours(de, part2_issued=True)
    assert written(de, vin, part2="missing").json["holds"] == ["part2-unaccounted"]
    case = written(de, ours(de, part2_issued=True)).json
    assert (case["part2"], case["holds"]) == ("untold", [])


def test_a_notice_is_recorded_once(de):
    vin = ours(de)
    answers = at_once(*[lambda: written(de, vin)] * 4)
    assert sorted(answer.status for answer in answers) == [201, 409, 409, 409]
    assert len(de.items("/v1/cases", vin=vin)) == 1
    assert "claimed-twice" in written(de, vin, **{"from": "SE"}).json["holds"]


def test_a_rejection_and_a_refusal_come_by_post(de):
    case = written(de, ours(de), "confirmation-request").json
    de.act(case, "confirm")
    case = record(de, case, "rejection", reason="unfit")
    assert (case["state"], letters(case)) == ("rejected", [("confirmation", "settled")])
    case = de.act(written(de, ours(de)).json, "request-return")
    assert record(de, case, "return-refusal")["state"] == "notified"


def test_records_are_in_the_evidence_chain(world):
    de = world.gateway("DE")
    case = de.act(cleared(de), "withdraw")
    record(de, case, "dispatch")
    audit = de.items("/v1/audit", "admin", object=case["id"])
    said = [json.loads(entry["detail"]) for entry in audit if entry["action"] == "case-record"]
    assert [(s["action"], s["reference"]) for s in said] == [
        ("record-status", "SE 2026/17"),
        ("record-dispatch", "SE 2026/17"),
    ]
    until(lambda: de.sql("SELECT * FROM unsealed") == [])
    de.vrx("log", "verify")
    de.vrx("log", "export", case["id"], "-o", world.folder / "bundle")
    told = (world.folder / "bundle" / "README.txt").read_text().partition("clerks recorded")[2]
    assert told.count("SE 2026/17") == 2 and "record-dispatch" in told
    (row,) = de.get("/v1/statistics", section="totals")["totals"]
    assert (row["messages"], row["failures"]) == (2, 0)
    de.sql("UPDATE audit SET detail = replace(detail, '2026/17', '2026/18')")
    de.vrx("log", "verify", status=1)


def test_a_state_becomes_a_peer(world):
    de, nl = world.gateway("DE"), world.gateway("NL")
    running = cleared(de, "NL")
    de.admit(nl)
    nl.admit(de)
    body = {"from": "NL", "fields": {"E": cards.new_vin()}, "channel": "letter"}
    de.request("POST", "/v1/cases", body).refused(422, "is-peer")
    signed = de.open_case(nl.register()[1])
    for what, said in ("status", {"result": "found"}), ("confirmation", {"decision": "granted"}):
        de.attempt(signed, f"record-{what}", **REFERENCE, **said).refused(409, "wrong-channel")

    assert de.act(running, "withdraw")["state"] == "withdrawn"
    assert record(de, running, "dispatch")["state"] == "notified"
    assert nl.items("/v1/exchanges", vin=running["vin"]) == []
    assert [c["id"] for c in de.items("/v1/cases", channel="letter")] == [running["id"]]
    assert [c["id"] for c in de.items("/v1/cases", channel="network")] == [signed["id"]]


def test_the_command_line(de):
    def case(*args, **options):
        env = {**os.environ, "VRX_TOKEN": de.tokens["clerk"]}
        return vrx("case", *args, "--config", de.config, env=env, **options)

    vin = ours(de)
    mine = ("--field", f"E={vin}", "--field", "A=B-X 1", "--from", "NO", "--reference", "NO 1")
    shown = case("open", "--record", "notice", *mine, "--date", days_ago(de, 1)).out
    assert "notified" in shown and "CLERK'S WORD" in shown and "NO 1" in shown

    id = opened(de)["id"]
    said = ("--result", "found", "--signal", "stolen", "--part2-issued", "no", "--reference", "Q")
    case("record-status", id, *said)
    assert de.case({"id": id})["holds"] == ["stolen"]
    case("record-status", id, *said[:3], "none", *said[4:])
    assert de.case({"id": id})["holds"] == []
    assert id in case("list", "--channel", "letter").out

    assert "no letter waits" in case("letter", id, status=2).err
    case("check-status", id)
    assert "ABC123" in case("letter", id).out
    case("request-confirmation", id, "--reason", "left on a ferry")
    assert "--type confirmation-request" in case("letter", id, status=2).err
    page = case("letter", id, "--type", "confirmation-request", "--lang", "da").out
    assert "left on a ferry" in page and 'lang="da"' in page
