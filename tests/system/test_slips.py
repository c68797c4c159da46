"""Clerks who slip, and notices that should not have been sent."""

import datetime
import os
import uuid

import pytest
from support import at_once, cards, pki, until
from support.cards import file_b, person, signed, tlv
from support.standin import elements, notice_body, paper_part

TODAY = datetime.date.today()


@pytest.fixture(scope="module")
def at(shared_world, union):
    """A state that runs another gateway than vrx."""
    return shared_world.standin("AT", union[0])


def asking(gateway, former, card):
    case = gateway.act(gateway.open_case(card), "request-confirmation", reason="lost")
    return former.await_case(case, confirmation="pending")


def refused(nl, de, card):
    case = nl.act(asking(de, nl, card), "refuse", reason="a lender holds it")
    return de.await_case(case, confirmation="refused")


def noticed(nl, sender, vin, case=None, **more):
    receipt = sender.send("withdrawal-notice", notice_body(vin, **more), case or uuid.uuid4())
    return nl.case({"id": receipt["case"]})


def test_a_second_case_for_one_certificate_is_held_and_names_the_first(nl, de):
    vin, card = nl.register(part2_issued=False)
    first, second = de.open_case(card), de.open_paper({"E": vin.lower()})
    assert second["holds"] == ["duplicate-case"] and de.case(first)["holds"] == []
    assert first["id"] in second["hold_reasons"]["duplicate-case"]
    assert [case["holds"] for case in de.items("/v1/cases", vin=vin)] == [[], ["duplicate-case"]]
    de.attempt(second, "withdraw").refused(409, "holds")

    de.act(first, "reject", reasons="opened twice")
    assert de.case(second)["holds"] == [] and de.act(second, "withdraw")


def test_it_is_held_while_the_first_notice_is_still_queued(nl, de):
    vin, card = nl.register(part2_issued=False)
    first, second = de.open_case(card), de.open_case(card)
    mistyped = de.open_paper({"E": vin, "A": first["plate"], "document-number": "typo"})
    for case in second, mistyped:
        de.act(case, "override", reason="before the first was withdrawn")
    nl.stop()
    try:
        assert de.act(first, "withdraw")["state"] == "withdrawn"
        for case in second, mistyped:
            assert "duplicate-case" in de.attempt(case, "withdraw").refused(409, "holds")
            assert f"{first['id']} withdrew it" in de.case(case)["hold_reasons"]["duplicate-case"]
    finally:
        nl.start()
    de.await_case(first, state="notified")


def test_two_clerks_cannot_each_withdraw_the_same_certificate(world, nl, de):
    twin = world.twin(de)
    for _ in range(8):
        card = nl.register(part2_issued=False)[1]
        first, second = de.open_case(card), de.open_case(card)
        de.act(second, "override", reason="the first is a mistake")
        answers = at_once(
            lambda: de.attempt(first, "withdraw"), lambda: twin.attempt(second, "withdraw")
        )
        assert sorted(answer.status for answer in answers) == [200, 409]


def test_a_vehicle_that_came_back_moves_again_with_its_new_certificate(nl, de):
    vin, card = nl.register(part2_issued=False)
    de.await_case(de.act(de.open_case(card), "withdraw"), state="notified")
    nl.call("POST", f"/v1/vehicles/{vin}/clear-export", {"reason": "it is back"})
    _, card = nl.register(
        vin, card=cards.part1(vin, document=tlv("9F38", "NEW")), part2_issued=False
    )
    assert de.open_case(card)["holds"] == []


def test_a_pending_request_shows_the_register_as_it_is_now(nl, de):
    vin, card = nl.register()
    case = asking(de, nl, card)
    assert case["holds"] == []
    nl.register(vin, card=cards.part1(vin, holder="Buyer"), signals=["stolen"])
    (listed,) = nl.items("/v1/cases", vin=vin)
    assert listed["holds"] == nl.case(case)["holds"] == ["stolen", "data-differ"]
    assert "C.1.1" in listed["hold_reasons"]["data-differ"]

    nl.attempt(case, "confirm", holds=[]).refused(409, "holds")
    nl.register(vin, signals=["suspended"])
    confirmed = nl.act(case, "confirm", holds=["suspended"])
    assert confirmed["history"][-1]["detail"] == {"holds": ["suspended"]}


def test_one_vehicle_is_confirmed_to_one_state(nl, de, fr):
    card = nl.register()[1]
    first, second = asking(de, nl, card), asking(fr, nl, card)
    nl.act(first, "confirm")
    assert nl.case(second)["actions"] == ["refuse"]
    assert first["id"] in nl.attempt(second, "confirm").refused(409, "confirmed-elsewhere")

    nl.await_case(de.act(first, "reject", reasons="not sold"), state="rejected")
    nl.act(second, "confirm")
    third = asking(de, nl, card)
    nl.await_case(
        fr.act(fr.await_case(second, confirmation="granted"), "withdraw"), state="notified"
    )
    nl.attempt(third, "confirm").refused(409, "confirmed-elsewhere")


@pytest.mark.parametrize("is_registered", [True, False])
def test_also_when_two_clerks_confirm_at_once(is_registered, world, nl, de, fr):
    twin = world.twin(nl)
    for _ in range(6):
        card = nl.register()[1] if is_registered else cards.part1(cards.new_vin())
        first, second = asking(de, nl, card), asking(fr, nl, card)
        answers = at_once(
            lambda: nl.attempt(first, "confirm"), lambda: twin.attempt(second, "confirm")
        )
        assert sorted(answer.status for answer in answers) == [200, 409]


@pytest.mark.parametrize("detour", ["none", "asked again", "another case"])
def test_a_refusal_stays_a_hold(detour, nl, de):
    vin, card = nl.register()
    case = refused(nl, de, card)
    if detour == "asked again":
        de.act(case, "request-confirmation", reason="please")
    if detour == "another case":
        de.act(case, "reject", reasons="refused")
        case = de.open_case(card)
    case = de.act(case, "present-part2", part2_card=cards.to_json(cards.part2(vin)))
    assert case["holds"] == ["confirmation-refused"]
    de.attempt(case, "withdraw").refused(409, "holds")

    de.act(case, "override", reason="the lender has sent it")
    theirs = nl.await_case(de.act(case, "withdraw"), state="notified")
    assert theirs["holds"] == ["confirmation-refused"] and "review-needed" in nl.events(case)


def test_a_member_that_no_action_has_is_named(nl, de):
    vin, card = nl.register(signals=["stolen", "suspended"], part2_issued=False)
    case = de.open_case(card)
    assert '"hold"' in de.attempt(case, "override", reason="r", hold=["suspended"]).refused(400)
    assert '"holds"' in de.attempt(case, "override", reason="r", holds="suspended").refused(400)
    assert '"Date"' in de.attempt(case, "withdraw", Date="2026-01-01").refused(400)
    released = "reason reasons holds new_plate date tracking vehicle part2_card part2_fields"
    assert de.act(case, "check-status", **dict.fromkeys(released.split()))["holds"] == [
        "stolen",
        "suspended",
    ]


@pytest.mark.parametrize(
    "path, body, slip",
    [
        ("/v1/cases", {"from": "DE", "fields": {"E": "V"}, "part2_field": {}}, "part2_field"),
        ("/v1/cases", {"from": "DE", "fields": {"E": "V"}, "applicant": {"Name": "N"}}, "Name"),
        ("/v1/inquiries", {"vin": "V", "purpose": "p", "state": "DE"}, "state"),
        ("/v1/vehicles/SLIP/updates", {"fields": {"C.8": "a"}, "dated": "2025-01-01"}, "dated"),
    ],
)
def test_so_is_one_that_another_request_has_not(path, body, slip, nl):
    nl.put({"E": "SLIP"})
    assert f'"{slip}"' in nl.request("POST", path, body).refused(400)


def test_match_compares(nl, at):
    plate = uuid.uuid4().hex[:8]
    unlike, like = cards.new_vin(), cards.new_vin()
    nl.put({"E": unlike, "A": "OTHER"})
    nl.put({"E": like, "A": plate.upper()}, signals=["stolen"])
    case = noticed(nl, at, cards.new_vin(), plate=plate)
    nl.attempt(case, "match", vehicle=unlike).refused(409, "vehicle-differs")
    assert "reason" in nl.attempt(case, "match", vehicle=unlike, force=True).refused(400)
    assert "force" in nl.attempt(case, "match", vehicle=unlike, force="no", reason="r").refused(400)
    assert nl.get(f"/v1/vehicles/{unlike}")["exported"] is None
    assert nl.act(case, "match", vehicle=like)["holds"] == ["stolen"]

    case, clerk = noticed(nl, at, cards.new_vin()), {**os.environ, "VRX_TOKEN": nl.tokens["clerk"]}
    forced = ["--vehicle", unlike, "--force", "--reason", "rebuilt"]
    nl.vrx("case", "match", case["id"], *forced, env=clerk)
    assert nl.case(case)["history"][-1]["detail"] == {"reason": "rebuilt", "forced": True}


def test_the_update_with_the_latest_date_holds(nl, de):
    vin = cards.new_vin()
    nl.put({"E": vin, "C.1.1": "First", "C.5.1": "Undated"})
    for date, fields in [
        ("2026-01-10", {"C.5.1": "Latest"}),
        ("2025-03-01", {"C.5.1": "Earlier", "C.5.2": "E", "C.6.1": "Lender"}),
    ]:
        vehicle = nl.call("POST", f"/v1/vehicles/{vin}/updates", {"fields": fields, "date": date})
    assert vehicle["current"] == {"C.1.1": "Latest", "C.2.1": "Lender"}
    assert de.open_paper({"E": vin, "C.1.1": "Earlier"})["status"]["differs"] == ["C.1.1"]
    assert "Earlier" not in nl.vrx("register", "export").out

    issued = nl.call(
        "POST", "/v1/cards/decode", {"card": nl.get(f"/v1/vehicles/{vin}/card")["card"]}
    )
    assert issued["fields"]["C.5.1"] == "Latest"


@pytest.mark.parametrize("medium", ["part2_card", "part2_fields"])
def test_another_cars_part_2_is_no_part_2(medium, nl, de):
    other = cards.new_vin()
    part2 = cards.to_json(cards.part2(other)) if medium == "part2_card" else {"E": other}
    case = de.act(de.open_case(nl.register()[1]), "present-part2", **{medium: part2})
    assert case["holds"] == ["part2-mismatch", "part2-missing"]
    assert "It has another E." in case["hold_reasons"]["part2-mismatch"]
    assert de.act(case, "override", reason="a slip")["holds"] == ["part2-missing"]
    de.attempt(case, "withdraw").refused(409, "part2-missing")

    de.sql("UPDATE cases SET part2 = 'presented' WHERE id = %s", case["id"])  # as 1.0 stored it
    assert de.case(case)["holds"] == ["part2-missing"]
    de.act(case, "request-confirmation", reason="it is another car's")
    nl.act(nl.await_case(case, confirmation="pending"), "confirm")
    de.act(de.await_case(case, confirmation="granted"), "withdraw")
    theirs = nl.await_case(case, state="notified")
    assert (theirs["part2"], len(theirs["parts"]), theirs["holds"]) == ("missing", 1, [])


def test_an_update_noted_on_paper_counts(nl, de):
    vin = cards.new_vin()
    nl.put({"E": vin, "C.1.1": "Buyer", "C.2.1": "Bank"})
    case = de.open_paper(
        {"E": vin, "C.1.1": "Seller", "C.5.1": "Buyer"},
        part2_fields={"E": vin, "C.2.1": "Seller", "C.5.1": "Bank"},
    )
    nl.await_case(de.act(case, "withdraw"), state="notified", holds=[])
    for gateway in nl, de:
        first, second = (gateway.get(f"/v1/cases/{case['id']}/parts/{n}") for n in (1, 2))
        assert (first["current"]["C.1.1"], second["current"]["C.2.1"]) == ("Buyer", "Bank")
        assert first["updates"][0]["applied"] and first["verdict"] == "unsigned"


@pytest.mark.parametrize("noted", [{"C.5.1": "---"}, {"C.5.1": ""}, {"C.5.3": "Street 1"}])
def test_an_empty_box_or_a_new_address_hides_no_name(noted, nl, de):
    vin = nl.put({"E": cards.new_vin(), "C.1.1": "Jansen", "C.1.3": "Street 1"})["id"]
    assert de.open_paper({"E": vin, "C.1.1": "Thief", **noted})["status"]["differs"] == ["C.1.1"]


def test_an_override_ends_when_the_register_has_another_value(nl, de):
    vin = nl.put({"E": cards.new_vin(), "document-number": "0041"})["id"]
    assert (
        de.act(de.open_paper({"E": vin, "document-number": "41"}), "reject", reasons="r")["status"][
            "differs"
        ]
        == []
    )
    case = de.open_paper({"E": vin, "document-number": "14"})
    assert '"0041"' in case["hold_reasons"]["document-superseded"]
    de.act(case, "override", reason="digits swapped")
    nl.put({"E": vin, "document-number": "999"})
    assert "document-superseded" in de.attempt(case, "withdraw").refused(409, "holds")


def test_a_notice_that_is_not_yet_matched_holds_the_next_one(nl, de, at):
    vin = nl.put({"E": cards.new_vin(), "document-number": "42"})["id"]
    first = noticed(nl, at, vin, document="24")
    assert "The VIN is there" in first["hold_reasons"]["vehicle-not-found"]
    case = de.open_paper({"E": vin, "document-number": "42"})
    assert case["holds"] == ["exported"]
    second = nl.await_case(de.act(de.act(case, "override", reason="r"), "withdraw"), vehicle=vin)
    assert first["id"] in second["hold_reasons"]["claimed-twice"]


def test_a_request_shows_that_another_state_was_refused(nl, de, fr):
    card = nl.register()[1]
    first = refused(nl, de, card)
    assert first["id"] in asking(fr, nl, card)["hold_reasons"]["confirmation-refused"]


@pytest.mark.parametrize(
    "on_record, owner, differs",
    [
        ({"C.2.1": "Bank", "C.2.3": "Street"}, "BANK", []),
        ({"C.2.1": "Bank"}, "Thief", ["C.2.1"]),
        ({"C.2.1": "Seller", "C.6.1": "Bank"}, "Seller", ["C.2.1"]),
        ({"C.1.1": "Holder", "C.4": "a"}, "Thief", ["C.2.1"]),
        ({"C.1.1": "Holder", "C.4": "a"}, "Holder", []),
        ({"C.1.1": "Holder", "C.4": "b"}, "Bank", []),
    ],
)
def test_part_2s_owner_is_compared_with_the_registers(on_record, owner, differs, nl, de):
    vin = cards.new_vin()
    nl.put({"E": vin, **on_record}, part2_issued=True)
    part2 = {"E": vin, "C.2.1": owner}
    case = de.act(de.open_paper({"E": vin}), "present-part2", part2_fields=part2)
    assert (case["status"]["differs"], case["holds"]) == (differs, ["data-differ"] * len(differs))
    if differs:
        de.act(case, "override", reason="seen")
    assert nl.await_case(de.act(case, "withdraw"), state="notified")["holds"] == case["holds"]


def test_so_is_the_owner_on_a_card(nl, de):
    vin, card = nl.register()
    nl.call("POST", f"/v1/vehicles/{vin}/updates", {"fields": {"C.6.1": "Bank", "C.7.1": "User"}})
    card = cards.from_json(nl.get(f"/v1/vehicles/{vin}/card")["card"])
    card.update(signed(pki.signer("NL"), D0F1=card["D0F1"]))
    owner = file_b(tlv("A1", person("A7", "Thief")), template="74")
    case = de.open_case(card, {**cards.part2(vin), **signed(pki.signer("NL"), D011=owner)})
    assert "C.2.1" in case["status"]["differs"] and "data-differ" in case["holds"]


def test_a_withdrawal_cannot_be_dated_before_the_certificate(nl, de):
    case = de.open_case(nl.register(part2_issued=False)[1])
    assert "2020-06-07" in de.attempt(case, "withdraw", date="2020-06-06").refused(400)
    assert de.act(case, "withdraw", date="2020-06-07")["withdrawn_on"] == "2020-06-07"


def test_nor_before_the_month_of_a_certificate_that_has_no_day(nl, de):
    vin = nl.put({"E": cards.new_vin()})["id"]
    case = de.open_paper({"E": vin, "I": "2024-06"})
    assert "2024-06-01" in de.attempt(case, "withdraw", date="2024-05-31").refused(400)


def test_a_placeholder_identifies_nothing(nl, at):
    nl.request("PUT", "/v1/vehicles/none", {"fields": {"E": "NULL"}}).refused(400)
    other = nl.put({"E": cards.new_vin(), "A": "NULL", "document-number": "n/a"})["id"]
    case = noticed(nl, at, cards.new_vin(), plate="NULL", document="n/a")
    nl.attempt(case, "match", vehicle=other).refused(409, "vehicle-differs")
    assert noticed(nl, at, other, plate="XX-1", document="1")["holds"] == []


def test_a_card_that_is_no_longer_trusted_stops_the_withdrawal(world):
    nl, de = world.union("NL", "DE")
    case = de.open_case(nl.register(part2_issued=False)[1])
    (de.folder / "trust" / "NL.pem").unlink()
    de.reload()
    assert "card-not-authentic" in de.attempt(case, "withdraw").refused(409, "holds")


def test_a_notice_that_follows_our_refusal_goes_to_a_clerk(nl, at):
    (vin, _), id = nl.register(part2_issued=None), uuid.uuid4()
    at.send("confirmation-request", elements(vin=vin, reason="lost") + paper_part(vin), id)
    nl.act({"id": id}, "refuse", reason="no")
    case = noticed(nl, at, vin, id, part2="missing")
    assert (case["state"], case["holds"]) == ("notified", ["confirmation-refused"])
    assert [c["id"] for c in nl.items("/v1/cases", vin=vin, attention="true")] == [str(id)]


@pytest.mark.parametrize(
    "claim, part2, issued, holds",
    [
        ("not-issued", None, True, ["part2-unaccounted"]),
        ("missing", None, True, ["part2-unaccounted"]),
        ("presented", None, True, ["part2-unaccounted"]),
        ("presented", "OTHER", True, ["part2-mismatch", "part2-unaccounted"]),
        ("presented", "{vin}", True, []),
        ("not-issued", None, False, []),
        ("missing", None, None, []),
    ],
)
def test_so_does_one_that_lacks_a_part_2_which_was_issued(claim, part2, issued, holds, nl, at):
    vin, _ = nl.register(part2_issued=issued)
    parts = paper_part(vin)
    if part2:
        parts += paper_part(part2.format(vin=vin)).replace("part1", "part2")
    case = noticed(nl, at, vin, part2=claim, part=parts)
    assert (case["state"], case["holds"], case["vehicle"]) == ("notified", holds, vin)
    until(lambda: ("review-needed" in nl.events(case)) == bool(holds))


@pytest.mark.parametrize(
    "date",
    [TODAY + datetime.timedelta(days=days) for days in (2, 31)] + [datetime.date(2020, 6, 6)],
)
def test_and_one_whose_date_cannot_be_right(date, nl, at):
    case = noticed(nl, at, nl.register(part2_issued=False)[0], date=date)
    assert (case["withdrawn_on"], case["holds"]) == (str(date), ["date-impossible"])
    assert nl.act(case, "review", reason="asked by telephone")["holds"] == []
