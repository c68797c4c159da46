"""After the withdrawal: the mark in the register, returns, deadlines and closing."""

import datetime

from support import cards, pki, until
from support.standin import elements

SHARED = "state", "confirmation", "deadlines", "withdrawn_on"


def withdrawn(nl, new, card=None, **body):
    case = new.open_case(card or nl.register(part2_issued=False)[1])
    if case["holds"]:
        new.act(case, "override", reason="test")
    return new.await_case(new.act(case, "withdraw", **body), state="notified")


def agreed(nl, de, case, state):
    ours, theirs = de.await_case(case, state=state), nl.await_case(case, state=state)
    assert [ours[name] for name in SHARED] == [theirs[name] for name in SHARED]
    return ours


def days_ago(count):
    return str(datetime.date.today() - datetime.timedelta(days=count))


def test_a_return_in_time_cannot_be_refused(nl, de):
    case = withdrawn(nl, de)
    assert case["deadlines"]["keep_until"] in de.attempt(case, "close").refused(409, "keep-until")
    nl.act(case, "request-return", reason="evidence")
    asked = agreed(nl, de, case, "return-requested")
    assert (asked["return"]["late"], asked["actions"]) == (False, ["return"])
    de.attempt(case, "return").refused(400)
    de.act(case, "return", tracking="RR 123")
    agreed(nl, de, case, "returned")
    assert nl.act(case, "acknowledge-return")["return"]["tracking"] == "RR 123"
    assert agreed(nl, de, case, "closed")["actions"] == nl.case(case)["actions"] == []


def test_a_late_request_is_delivered_and_marked(nl, de):
    case = withdrawn(nl, de, date=days_ago(200))
    assert nl.case(case)["state"] == "closed"
    assert de.events(case).count("deadline-passed") == 2
    nl.act(case, "request-return")
    assert agreed(nl, de, case, "return-requested")["return"]["late"]
    assert de.act(case, "refuse-return", reason="destroyed")["state"] == "notified"
    nl.await_case(case, state="closed")
    de.act(case, "close")

    nl.act(case, "request-return")
    de.act(agreed(nl, de, case, "return-requested"), "return", tracking="found after all")
    agreed(nl, de, case, "returned")


def test_a_withdrawal_is_never_in_the_future(nl, de):
    case = de.open_case(nl.register(part2_issued=False)[1])
    for date in days_ago(-2), "31.12.2025", 20251231:
        de.attempt(case, "withdraw", date=date).refused(400)


def test_cases_are_listed_by_what_is_due_and_close_by_themselves(nl, de):
    later, sooner = withdrawn(nl, de, date=days_ago(100)), withdrawn(nl, de, date=days_ago(176))
    due = [case["id"] for case in nl.items("/v1/cases", due_by=days_ago(-120), limit=1)]
    assert due.index(sooner["id"]) < due.index(later["id"])
    assert later["id"] not in [case["id"] for case in nl.items("/v1/cases", due_by=days_ago(-30))]
    assert nl.events(sooner)[-1] == "deadline-near" and "deadline-near" not in nl.events(later)

    columns = "request_return_by", "keep_until", "wake_on"
    nl.sql(
        f"UPDATE cases SET {', '.join(f'{c} = {c} - 30' for c in columns)} WHERE id = %s",
        sooner["id"],
    )
    nl.await_case(sooner, state="closed")
    assert nl.events(sooner)[-2:] == ["deadline-passed", "case-closed"]


def test_only_an_explicit_act_clears_exported(nl, de):
    vin, card = nl.register(part2_issued=False)
    case, path = withdrawn(nl, de, card), f"/v1/vehicles/{vin}"
    nl.call("PUT", path, {"fields": {"E": vin}, "signals": []})
    nl.vrx("register", "import", "-", stdin=f"E,signals\n{vin},suspended\n".encode())
    assert nl.get(path)["signals"] == ["exported", "suspended"]
    assert nl.get(path)["exported"]["case"] == case["id"]
    nl.request("POST", path + "/clear-export", {}).refused(400)
    assert nl.call("POST", path + "/clear-export", {"reason": "back"})["signals"] == ["suspended"]
    assert nl.get(path)["exported"] is None


def test_a_notice_without_a_vehicle_and_a_second_claim_go_before_a_clerk(nl, de, fr):
    vin, card = nl.register(part2_issued=False)
    first, second = withdrawn(nl, de, card), withdrawn(nl, fr, card)
    stray = withdrawn(nl, de, cards.part1(vin, document=b"", plate=cards.tlv("81", "ELSE")))
    assert nl.get(f"/v1/vehicles/{vin}")["exported"]["to"] == "DE"
    waiting = {
        case["id"]: case["holds"] for case in nl.items("/v1/cases", attention="true", vin=vin)
    }
    assert waiting == {second["id"]: ["claimed-twice"], stray["id"]: ["vehicle-not-found"]}
    assert "review-needed" in nl.events(second) and "review-needed" not in nl.events(first)
    nl.act(second, "review", reason="passed to the police")
    assert [case["id"] for case in nl.items("/v1/cases", attention="true", vin=vin)] == [
        stray["id"]
    ]


def test_each_states_holidays_count_for_its_own_acts(world, tmp_path):
    (tmp_path / "NL").write_text("NL 2026-06-30\nNL 07-01\n")
    (tmp_path / "DE").write_text("DE 2026-03-02\n")
    nl, de = (world.gateway(s, f"[gateway]\nholidays = {tmp_path / s}") for s in ("NL", "DE"))
    nl.admit(de)
    de.admit(nl)
    case = withdrawn(nl, de, date="2025-12-31")
    expected = {
        "notify_by": "2026-03-03",
        "request_return_by": "2026-07-02",
        "keep_until": "2026-07-02",
    }
    assert case["deadlines"] == nl.case(case)["deadlines"] == expected


def test_the_day_is_that_of_the_states_time_zone(world):
    gateways = [
        world.gateway("NL", f"[gateway]\ntime_zone = Etc/GMT{zone}") for zone in ("-14", "+12")
    ]
    east, west = (gateway.get("/v1/gateway")["today"] for gateway in gateways)
    assert east > west


def test_a_request_that_overtakes_the_receipt_and_is_late_only_in_arriving(world):
    de = world.gateway("DE")
    nl = world.standin("NL", de, "--one-part", "yes")
    case = de.open_case(cards.part1())
    de.act(case, "override", reason="test")
    nl.answer = lambda message: (None, b"")
    de.act(case, "withdraw", date="2025-12-31")
    until(lambda: nl.received[-1].type == "withdrawal-notice")
    nl.send(
        "return-request", elements(date="2026-07-01", request_return_by="2026-07-01"), case["id"]
    )
    assert de.case(case)["return"]["late"] is False

    nl.answer = nl.acknowledge
    after = until(lambda: (seen := de.case(case))["notified_on"] and seen)
    assert (after["state"], after["deadlines"]["keep_until"]) == ("return-requested", "2026-07-01")
    nl.send("confirmation", elements(decision="granted"), case["id"])
    assert (de.case(case)["confirmation"], de.case(case)["history"][-1]["what"]) == (
        "none",
        "message-crossed",
    )


def test_the_register_gives_a_vehicle_as_card_files(world, tmp_path):
    certificate, key = pki.signer("NL").save(tmp_path / "card")
    nl = world.gateway("NL", f"[cards]\nsigning_cert = {certificate}\nsigning_key = {key}")
    vin, card = nl.register()
    nl.call(
        "PUT", "/v1/vehicles/typed", {"fields": {"E": "T", "C.1.1": "Old", "J": "M1", "J.1": "AF"}}
    )

    def issued(key):
        files = nl.get(f"/v1/vehicles/{key}/card")["card"]
        return files, nl.call("POST", "/v1/cards/decode", {"card": files})

    for key in vin, "typed":
        nl.call("POST", f"/v1/vehicles/{key}/updates", {"fields": {"C.5.1": "New"}})
        nl.call("PUT", f"/v1/vehicles/{key}/national-data", b"<own/>")
        assert nl.get(f"/v1/vehicles/{key}/national-data") == b"<own/>"
        _, seen = issued(key)
        assert (seen["verdict"], seen["current"]["C.1.1"]) == ("authentic", "New")
        assert (seen["national"][0]["text"], seen["protection"]["D0F2"]) == ("<own/>", "signature")
    files, _ = issued(vin)
    assert card.items() <= cards.from_json(files).items()

    nl.call("PUT", "/v1/vehicles/copy", {"card": files})
    nl.call("POST", "/v1/vehicles/copy/updates", {"fields": {"C.5.1": "Łoś"}})
    assert "C.5.1" in nl.request("GET", "/v1/vehicles/copy/card").refused(422)
    files = nl.get("/v1/vehicles/copy/card", transliterate="true")["card"]
    history = nl.call("POST", "/v1/cards/decode", {"card": files})["updates"]
    assert [update["fields"]["C.5.1"] for update in history] == ["New", "Los"]
    del files["E0F1"]
    nl.request("PUT", "/v1/vehicles/copy", {"card": files}).refused(422)
    nl.request("POST", "/v1/vehicles/copy/updates", {"fields": {"A": "1"}}).refused(400)
    nl.request("PUT", "/v1/vehicles/copy/national-data", b"<!DOCTYPE a><a/>").refused(400)
