"""The status check, inquiries, and what stands in the way of a withdrawal."""

import os

import pytest
from support import cards, pki, until, vrx
from support.cards import file_b, signed, tlv, update_file


def inquire(gateway, **question):
    answers = gateway.call("POST", "/v1/inquiries", {"purpose": "test", **question}, role="clerk")
    return {answer["state"]: answer for answer in answers["answers"]}


def put(gateway, key, **vehicle):
    gateway.call("PUT", f"/v1/vehicles/{key}", {"part2_issued": False, **vehicle})


def tried(gateway, *parts):
    """A case as it is opened. It is then rejected, so that the next one is no duplicate."""
    case = gateway.open_case(*parts)
    gateway.act(case, "reject", reasons="only a try")
    return case


def test_inquiries_are_blind_to_spelling_and_logged_on_both_sides(nl, de):
    vin = cards.new_vin()
    put(
        nl,
        vin,
        fields={"E": vin, "A": "AB-12/C", "document-number": "N 77", "C.1.1": "Private"},
        signals=["stolen"],
    )
    for question in {"vin": f" {vin.lower()}"}, {"plate": "ab 12-c"}, {"document": "n-77"}:
        answer = inquire(de, to="NL", purpose="roadside <check>", **question)["NL"]
        (vehicle,) = answer["vehicles"]
        assert (answer["result"], vehicle["signals"]) == ("found", ["stolen"])
        assert vehicle["fields"] == {"E": vin, "A": "AB-12/C", "document-number": "N 77"}
        for gateway in nl, de:
            entry = gateway.get(f"/v1/exchanges/{answer['exchange']}")
            assert (entry["user"], entry["purpose"]) == ("clerk", "roadside <check>")
            assert b"Private" not in gateway.get(f"/v1/exchanges/{answer['exchange']}/answer")
    assert {s: a["result"] for s, a in inquire(de, vin=vin).items()} == {
        "FR": "not-found",
        "NL": "found",
    }


@pytest.mark.parametrize(
    "question",
    [
        {"plate": "A"},
        {"to": "NL"},
        {"to": "NL", "vin": "--"},
        {"vin": "V", "purpose": " "},
        {"to": "NL", "vin": "V", "plate": "P"},
    ],
)
def test_a_bad_inquiry(question, de):
    de.request("POST", "/v1/inquiries", {"purpose": "p", **question}).refused(400)


def test_vehicles_that_share_a_chassis_number(nl, de):
    vin = cards.new_vin()
    put(nl, vin + "a", fields={"E": vin, "A": "OLD-1"})
    put(nl, vin + "b", fields={"E": vin, "A": "OLD-2"}, signals=["scrapped"])
    assert len(inquire(de, to="NL", vin=vin)["NL"]["vehicles"]) == 2

    def opened(**fields):
        return de.call("POST", "/v1/cases", {"from": "NL", "fields": {"E": vin, **fields}})

    assert de.act(opened(A="OLD-2"), "reject", reasons="r")["history"][1]["detail"] == {
        "holds": ["scrapped"]
    }
    unclear = opened()
    assert unclear["holds"] == ["scrapped", "vehicle-ambiguous"]
    de.act(unclear, "override", reason="seen")
    theirs = nl.await_case(de.act(unclear, "withdraw"), state="notified")
    assert (theirs["holds"], theirs["vehicle"]) == (["scrapped", "vehicle-ambiguous"], None)

    other = de.act(opened(A="old 1"), "override", reason="seen")
    nl.await_case(de.act(other, "withdraw"), state="notified", vehicle=vin + "a")
    assert nl.get(f"/v1/vehicles/{vin}b")["signals"] == ["scrapped"]
    nl.attempt(unclear, "match", vehicle=vin + "a").refused(409, "already-exported")
    assert nl.act(unclear, "match", vehicle=vin + "b")["holds"] == ["scrapped"]
    assert nl.get(f"/v1/vehicles/{vin}b")["signals"] == ["scrapped", "exported"]


@pytest.mark.parametrize(
    "signal",
    "stolen scrapped exported suspended cancelled certificate-stolen duplicate-issued".split(),
)
def test_each_signal_is_a_hold(signal, nl, de):
    case = de.open_case(nl.register(signals=[signal], part2_issued=False)[1])
    assert case["holds"] == [signal] and signal in de.attempt(case, "withdraw").refused(
        409, "holds"
    )


def test_holds_from_the_documents(nl, de):
    vin, card = nl.register(part2_issued=False)
    stranger = pki.Identity("NL", "self-made")
    assert tried(de, signed(stranger, D001=card["D001"]))["holds"] == ["card-not-authentic"]
    assert tried(de, card, {"D001": cards.part2_file_a(vin)})["holds"] == ["part2-not-authentic"]
    assert tried(de, card, cards.part2(vin, "FR"))["holds"] == ["part2-mismatch"]
    case = de.open_case(card, cards.part2(cards.new_vin()))
    assert case["holds"] == ["part2-mismatch"]
    assert de.act(case, "present-part2", part2_fields={"E": vin.lower()})["holds"] == []


def test_holds_from_the_register(nl, de):
    vin, card = nl.register(part2_issued=False)
    assert tried(de, cards.part1(cards.new_vin()))["holds"] == [
        "vehicle-not-found",
        "part2-missing",
    ]
    assert tried(de, cards.part1(vin, document=tlv("9F38", "OLD")))["holds"] == [
        "document-superseded"
    ]
    swapped = tried(de, {**card, **signed(pki.signer("NL"), D011=file_b(tlv("98", "N1")))})
    assert (swapped["holds"], swapped["status"]["differs"]) == (["data-differ"], ["J"])

    put(
        nl,
        vin,
        fields={
            "E": vin,
            "G": "1320",
            "P.2": "85.0",
            "C.1.1": "EXAMPLE",
            "R": "red",
            "state-name": "NL",
        },
    )
    assert tried(de, card)["holds"] == []


def test_a_stripped_update_shows(nl, de):
    vin, card = nl.register(part2_issued=False)
    nl.call("POST", f"/v1/vehicles/{vin}/updates", {"fields": {"C.6.1": "Lender"}})
    assert tried(de, card)["status"]["differs"] == ["C.2.1"]
    update = update_file(card["D001"], tlv("E6", tlv("83", "Lender")))
    updated = {**card, **signed(pki.signer("NL"), D0F1=update)}
    assert tried(de, updated)["holds"] == []

    nl.call("POST", f"/v1/vehicles/{vin}/updates", {"fields": {"C.6.1": ""}})
    assert tried(de, updated)["status"]["differs"] == ["C.2.1"]


def test_only_the_register_or_the_peers_record_says_that_there_is_no_part_2(nl, de):
    claims = [
        de.call(
            "POST",
            "/v1/cases",
            {"card": cards.to_json(nl.register(part2_issued=issued)[1]), "part2": claim},
        )
        for claim in ("missing", "not-issued")
        for issued in (True, None)
    ]
    for case in claims:
        assert case["holds"] == ["part2-missing"]
        de.attempt(case, "override", reason="the applicant says so").refused(409)
    de.vrx("peer", "set", "NL", "--one-part", "yes")
    de.await_case(claims[3], holds=[])
    assert de.case(claims[2])["holds"] == ["part2-missing"]
    de.vrx("peer", "set", "NL", "--one-part", "no")
    de.await_case(claims[3], holds=["part2-missing"])


def test_a_confirmation_granted_to_another_state(nl, de, fr):
    card = nl.register()[1]
    case = fr.act(fr.open_case(card), "request-confirmation", reason="lost")
    nl.act(nl.await_case(case, confirmation="pending"), "confirm")
    ours = de.open_case(card)
    assert "confirmed-elsewhere" in ours["holds"]
    assert fr.act(fr.await_case(case, confirmation="granted"), "check-status")["holds"] == []
    nl.await_case(fr.act(case, "reject", reasons=["a", "b"]), state="rejected")
    assert de.act(ours, "check-status")["holds"] == ["part2-missing"]


def test_an_override_covers_the_holds_shown_and_no_later_one(nl, de):
    vin, card = nl.register(signals=["suspended"], part2_issued=False)
    case = de.open_case(card)
    de.attempt(case, "override").refused(400)
    overridden = de.act(case, "override", reason="paid")
    assert overridden["holds"] == [] and overridden["history"][-1]["detail"] == {
        "reason": "paid",
        "holds": ["suspended"],
    }

    nl.register(vin, signals=["suspended", "stolen"], part2_issued=False)
    assert de.act(case, "check-status")["holds"] == ["stolen"]
    de.attempt(case, "override", reason="paid", holds=["suspended"]).refused(409)
    for signals in [], ["suspended"]:
        nl.register(vin, signals=signals, part2_issued=False)
        assert de.act(case, "check-status")["holds"] == signals


def test_an_unknown_or_old_status_is_a_hold_until_it_is_asked_again(nl, de):
    vin, card = nl.register(part2_issued=False)
    nl.stop()
    case = de.open_case(card)
    assert case["holds"] == ["status-unknown", "part2-missing"]
    nl.start()
    de.await_case(case, holds=[])

    de.sql("UPDATE cases SET checked_at = checked_at - interval '25 h' WHERE id = %s", case["id"])
    assert de.case(case)["holds"] == ["status-stale"]
    nl.register(vin, signals=["stolen"], part2_issued=False)
    de.sql("UPDATE cases SET check_at = check_at - interval '25 h' WHERE id = %s", case["id"])
    de.await_case(case, holds=["stolen"])


def test_letter_c_data_go_only_to_a_peer_with_that_right(nl, de, fr):
    vin, _ = nl.register()
    nl.call("PUT", f"/v1/vehicles/{vin}/national-data", "<own>é</own>".encode("utf-16"))
    nl.vrx("peer", "set", "FR", "--letter-c", "yes")
    until(
        lambda: inquire(fr, to="NL", vin=vin)["NL"]["vehicles"][0].get("national_data")
        == "<own>é</own>"
    )
    assert "national_data" not in inquire(de, to="NL", vin=vin)["NL"]["vehicles"][0]


def test_the_commands_take_a_case_through(nl, de, tmp_path):
    def at(gateway, *args, status=0):
        return gateway.vrx(
            *args, env={**os.environ, "VRX_TOKEN": gateway.tokens["clerk"]}, status=status
        )

    vin, card = nl.register()
    assert "P-" + vin[-7:] in at(de, "inquire", "--vin", vin, "--purpose", "import").out
    assert (
        "NL: not-found"
        in at(de, "inquire", "--to", "NL", "--plate", "NONE", "--purpose", "p", status=1).out
    )
    opened = at(
        de, "case", "open", "--card", cards.save(card, tmp_path), "--applicant", "A \u202e B"
    ).out
    case = {"id": opened.split()[1]}
    assert "part2-missing" in opened and "\u202e" not in opened
    assert "Article 5(2)" in at(de, "case", "withdraw", case["id"], status=1).err
    at(de, "case", "present-part2", case["id"], "--part2-field", f"E={vin}")
    at(de, "case", "withdraw", case["id"], "--new-plate", "B 1")
    nl.await_case(case, new_plate="B 1")
    at(nl, "case", "request-return", case["id"])
    until(
        lambda: case["id"]
        in at(de, "case", "list", "--attention", "--state", "return-requested").out
    )
    assert "RR1" in at(de, "case", "return", case["id"], "--tracking", "RR1").out
    remote = ["--api", f"http://127.0.0.1:{de.api_port}", "--token", de.tokens["clerk"]]
    assert "certificate-returned" in vrx("case", "show", case["id"], *remote).out
