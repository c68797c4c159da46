"""The main job: a vehicle moves from NL to DE."""

import subprocess

import pytest
from lxml import etree
from support import cards, until, vrx
from support.standin import Message


@pytest.fixture
def moved(nl, de):
    vin, card = nl.register()
    case = de.act(de.open_case(card, cards.part2(vin)), "withdraw", new_plate="B-XX 1")
    return de.await_case(case, state="notified"), card


def test_a_missing_part_2_needs_the_former_states_confirmation(nl, de):
    vin, card = nl.register()
    case = de.open_case(card, part2=None)
    assert (case["role"], case["peer"], case["vin"]) == ("new", "NL", vin)
    assert (case["state"], case["holds"]) == ("open", ["part2-missing"])
    assert "Article 5(2)" in de.attempt(case, "withdraw").refused(409, "part2-missing")

    de.act(case, "request-confirmation", reason="lost")
    theirs = nl.await_case(case, confirmation="pending")
    assert (theirs["role"], theirs["peer"], theirs["actions"]) == (
        "former",
        "DE",
        ["confirm", "refuse"],
    )
    assert theirs["applicant"] == {"name": "Applicant Example"}
    nl.act(case, "refuse", reason="a lender holds it")
    refused = de.await_case(case, confirmation="refused")
    assert refused["history"][-1]["detail"] == {"reason": "a lender holds it"}
    de.attempt(case, "withdraw").refused(409, "part2-missing")

    de.act(case, "request-confirmation", reason="the loan is paid")
    nl.act(nl.await_case(case, confirmation="pending"), "confirm")
    de.await_case(case, confirmation="granted", holds=[])
    de.act(case, "withdraw", new_plate="B-XX 1")
    ours, theirs = de.await_case(case, state="notified"), nl.await_case(case, state="notified")
    assert ours["deadlines"] == theirs["deadlines"]
    assert nl.get(f"/v1/vehicles/{vin}")["signals"] == ["exported"]

    log = [
        (e["direction"], e["type"], e["status"]) for e in de.items("/v1/exchanges", case=case["id"])
    ]
    asked = [("out", "confirmation-request", "delivered"), ("in", "confirmation", "received")]
    status = ("out", "status-request", "delivered")  # at the start, and at each try to withdraw
    notice = ("out", "withdrawal-notice", "delivered")
    assert log == [status, status, *asked, status, *asked, status, notice]


def test_the_deadlines_of_the_designs_example(nl, de):
    _, card = nl.register(part2_issued=False)
    case = de.act(de.open_case(card), "withdraw", date="2025-12-31")
    assert case["deadlines"] == {
        "notify_by": "2026-03-02",
        "request_return_by": "2026-06-30",
        "keep_until": "2026-06-30",
    }


def test_the_notice_carries_both_parts_and_nl_verifies_them_again(moved, nl, tmp_path):
    case, card = moved
    (entry,) = nl.items("/v1/exchanges", case=case["id"], type="withdrawal-notice")
    notice = etree.fromstring(nl.get(f"/v1/exchanges/{entry['id']}/message"))
    first, _ = notice.iter("{urn:vrx:certificate:1}certificate")
    vrx("encode", "-", "-o", tmp_path, stdin=etree.tostring(first))
    assert cards.load(tmp_path) == card
    assert [part["verdict"] for part in nl.case(case)["parts"]] == ["authentic", "authentic"]
    assert nl.get(f"/v1/cases/{case['id']}/parts/2")["part"] == 2


def test_xmlsec1_accepts_a_stored_message_and_its_receipt(moved, nl, de, tmp_path):
    (entry,) = de.items("/v1/exchanges", case=moved[0]["id"], type="withdrawal-notice")
    read = {}
    for body, author, other in ("message", de, nl), ("answer", nl, de):
        path = f"/v1/exchanges/{entry['id']}/{body}"
        assert nl.get(path) == de.get(path)
        (tmp_path / body).write_bytes(de.get(path))
        for gateway, status in (author, 0), (other, 1):
            key = gateway.folder / "keys" / "signing.crt"
            command = ["xmlsec1", "--verify", "--pubkey-cert-pem", key, tmp_path / body]
            assert subprocess.run(command, capture_output=True).returncode == status
        read[body] = Message(de.get(path), (author.folder / "keys" / "signing.crt").read_bytes())
    assert read["answer"]["answers-id"] == entry["id"] == read["message"]["id"]
    assert read["answer"]["answers-digest"] == read["message"].digest


def test_a_notice_waits_in_the_outbox_through_a_crash(nl, de):
    _, card = nl.register(part2_issued=False)
    case = de.open_case(card)
    nl.stop()
    assert de.act(case, "withdraw")["state"] == "withdrawn"
    until(lambda: de.items("/v1/exchanges", case=case["id"], status="queued")[0]["failure"])
    de.kill()
    nl.start()
    de.start().await_case(case, state="notified")
    assert nl.events(case) == ["certificate-withdrawn"]


def test_a_paper_certificate_with_any_letters(nl, de):
    fields = {"E": cards.new_vin(), "A": "WX 1", "C.1.1": "Łukasz <b>Żółć</b>"}
    nl.call("PUT", "/v1/vehicles/paper%2F1", {"fields": fields, "part2_issued": False})
    case = de.call("POST", "/v1/cases", {"from": "NL", "fields": fields, "part2": "not-issued"})
    assert case["holds"] == []
    theirs = nl.await_case(de.act(case, "withdraw"), state="notified")
    assert (theirs["vehicle"], theirs["holds"]) == ("paper/1", [])
    assert nl.get(f"/v1/cases/{case['id']}/parts/1")["fields"] == fields


def test_lists_come_in_pages(moved, nl, de):
    for _ in range(2):
        de.open_case(nl.register()[1])
    for path in "/v1/exchanges", "/v1/cases":
        whole = [item["id"] for item in de.items(path)]
        assert len(whole) >= 3
        assert [item["id"] for item in de.items(path, limit=2)] == whole
        assert [item["id"] for item in de.items(path, limit=1, order="desc")] == whole[::-1]
        assert de.get(path, limit=len(whole))["next"] is None
