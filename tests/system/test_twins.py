"""Vehicles that share a VIN, and numbers that only look alike."""

import os
import uuid

import pytest
from support import cards
from support.standin import notice_body


def chassis_number():
    return str(uuid.uuid4().int)[:9]


def test_a_twins_signal_holds_the_case_and_says_whose_it_is(nl, de):
    vin, card = nl.register(part2_issued=False)
    nl.put({"E": vin, "A": "CLONE-1", "D.1": "Other make"}, vin + "b", signals=["stolen"])
    case = de.open_case(card)
    assert case["holds"] == ["stolen"]
    assert "another vehicle with this VIN (plate CLONE-1" in case["hold_reasons"]["stolen"]
    assert (
        "CLONE-1"
        in de.act(case, "override", reason="r")["history"][-1]["detail"]["notes"]["stolen"]
    )

    theirs = nl.await_case(de.act(case, "withdraw"), state="notified")
    assert (theirs["vehicle"], theirs["holds"]) == (vin, ["stolen"])
    assert f"id {vin}b" in theirs["hold_reasons"]["stolen"]


def test_an_override_for_the_twin_does_not_cover_the_vehicle_itself(nl, de):
    vin, card = nl.register(part2_issued=False)
    nl.put({"E": vin, "A": "CLONE-2"}, vin + "b", signals=["stolen"])
    case = de.act(de.open_case(card), "override", reason="the clone is known")
    nl.register(vin, part2_issued=False, signals=["stolen"])
    assert "stolen" in de.attempt(case, "withdraw").refused(409, "holds")
    assert "also on another vehicle" in de.case(case)["hold_reasons"]["stolen"]


@pytest.mark.parametrize(
    "ours, theirs, typed, holds",
    [
        ("Opel", "Ford", {"A": "OLD-1"}, []),
        ("Opel", "Ford", {"D.1": "OPEL"}, []),
        ("Opel", "opel", {"A": "OLD-1"}, ["stolen"]),
        ("Opel", "", {"A": "OLD-1", "D.1": "Opel"}, ["stolen"]),
        ("", "Ford", {"A": "OLD-1"}, ["stolen"]),
        ("", "Ford", {"A": "OLD-1", "D.1": "Opel"}, []),
        ("Mercedes", "Mercedes-Benz", {"A": "OLD-1"}, ["stolen"]),
        ("Lada", "ЛАДА", {"A": "OLD-1"}, ["stolen"]),
        ("VW", "Volkswagen", {"A": "OLD-1"}, ["stolen"]),
        ("Opel", "Ford", {"A": "OLD-1", "D.1": "Ford"}, ["stolen", "data-differ"]),
        ("Opel", "Ford", {}, ["stolen", "vehicle-ambiguous"]),
    ],
)
def test_a_chassis_number_is_shared_only_within_a_make(ours, theirs, typed, holds, nl, de):
    number = chassis_number()
    nl.put({"E": number, "A": "OLD-1", "D.1": ours}, number + "a")
    nl.put({"E": number, "A": "OLD-2", "D.1": theirs}, number + "b", signals=["stolen"])
    assert de.open_paper({"E": number, **typed})["holds"] == holds


def test_a_stolen_twin_is_not_lost_among_more_than_one_answer_lists(nl, de):
    number = chassis_number()
    for n in range(60):
        nl.put({"E": number, "A": f"N-{n}"}, f"{number}-{n:02}")
    nl.put({"E": number, "A": "LAST"}, f"{number}-z", signals=["stolen"])
    assert de.open_paper({"E": number, "A": "N-59"})["holds"] == ["stolen"]

    for n in range(59):
        nl.put({"E": number, "A": f"N-{n}"}, f"{number}-{n:02}", signals=["scrapped"])
    holds = de.open_paper({"E": number, "A": "N-59"})["holds"]
    assert holds[:3] == ["stolen", "scrapped", "vehicle-ambiguous"]


def test_a_notice_does_not_mark_another_makes_chassis_number(world):
    nl = world.gateway("NL")
    de = world.standin("DE", nl)
    nl.put({"E": "4711", "D.1": "Ford"})
    part = (
        '<part medium="paper"><certificate xmlns="urn:vrx:certificate:1"><file id="D001">'
        "<part1-mandatory><vehicle><make>Opel</make></vehicle><vin>4711</vin></part1-mandatory>"
        "</file></certificate></part>"
    )
    receipt = de.send("withdrawal-notice", notice_body("4711", part=part), uuid.uuid4())
    case = nl.case({"id": receipt["case"]})
    assert (case["vehicle"], case["holds"]) == (None, ["vehicle-not-found"])


LOOK_ALIKES = """id,E,A,document-number,signals,part2_issued
k1,XXXEXAMPLE0000101,ΙΚΧ-1234,ΑΒ 77,stolen,no
k2,XXXEXAMPLE0000102,СА 1234 ВХ,,stolen,no
k3,ХХХЕХАМРLЕ0000103,XX-103-X,,stolen,no
k4,XXXEXAMPLE0000104,XX-104-X,,stolen,no
k5,XXXEXAMPLEOOOOI05,XX-105-X,,stolen,no
k6,XXXEXAMPLE0000111,B-NO 123,,stolen,no
k7,XXXEXAMPLE0000112,BN-O 123,,,no
k8,XXXEXAMPLE0000113,BÖ-A 1,,stolen,no
k9,XXXEXAMPLE0000114,BO-A 1,,,no
k10,XXXEXAMPLE0000115,MÜ-A 2,,stolen,no
"""


@pytest.fixture(scope="module")
def look_alikes(union):
    union[0].vrx("register", "import", "-", stdin=LOOK_ALIKES.encode())


@pytest.mark.parametrize(
    "question, found",
    [
        ({"plate": "IKX-1234"}, {"ΙΚΧ-1234": "exact"}),
        ({"plate": "ικχ 1234"}, {"ΙΚΧ-1234": "exact"}),
        ({"plate": "CA1234BX"}, {"СА 1234 ВХ": "exact"}),
        ({"plate": "CA1234VX"}, {}),
        ({"plate": "ΧΧ-104-Χ"}, {"XX-104-X": "exact"}),
        ({"plate": "XX-IO4-X"}, {}),
        ({"document": "AB77"}, {"ΙΚΧ-1234": "exact"}),
        ({"vin": "XXXEXAMPLE0000103"}, {"XX-103-X": "exact"}),
        ({"vin": "XXXEXAMPLEOOOOI04"}, {"XX-104-X": "exact"}),
        ({"vin": "XXXEXAMPLE0000105"}, {"XX-105-X": "exact"}),
        ({"vin": "XXXEXAMPLEΟОQ0Ι05"}, {"XX-105-X": "exact"}),
        ({"plate": "BN-O 123"}, {"BN-O 123": "exact"}),
        ({"plate": "BO-A 1"}, {"BO-A 1": "exact"}),
        ({"plate": "BO\u0308-A 1"}, {"BÖ-A 1": "exact"}),
        ({"plate": "BNO123"}, {"B-NO 123": "exact", "BN-O 123": "exact"}),
        ({"plate": "BOA1"}, {"BÖ-A 1": "near", "BO-A 1": "exact"}),
        ({"plate": "MU-A 2"}, {"MÜ-A 2": "near"}),
    ],
)
def test_letters_match_by_their_shape(question, found, look_alikes, de):
    assert {v["fields"]["A"]: v["match"] for v in de.inquire(**question)["vehicles"]} == found


def test_the_command_marks_a_near_match(look_alikes, de):
    clerk = {**os.environ, "VRX_TOKEN": de.tokens["clerk"]}
    asked = de.vrx("inquire", "--to", "NL", "--plate", "MU-A 2", "--purpose", "p", env=clerk)
    assert "only a near match" in asked.out


@pytest.mark.parametrize(
    "vin, plate, holds",
    [
        ("XXXEXAMPLE0000103", "", ["stolen"]),
        ("XXXEXAMPLEOOOOI04", "", ["stolen"]),
        ("XXXEXAMPLE0000105", "", ["stolen"]),
        ("XXXEXAMPLE0000101", "IKX-1234", ["stolen"]),
        ("XXXEXAMPLE0000112", "B-NO 123", ["data-differ"]),
        ("XXXEXAMPLE0000114", "BÖ-A 1", ["data-differ"]),
        ("XXXEXAMPLE0000112", "BN O 123", []),
        ("XXXEXAMPLE0000112", "BNO123", []),
    ],
)
def test_a_case_compares_by_shape_too(vin, plate, holds, look_alikes, de):
    case = de.open_paper({"E": vin, "A": plate})
    de.act(case, "reject", reasons="only a try")
    assert case["holds"] == holds


def test_a_look_alike_vin_goes_through_the_whole_procedure(nl, de):
    digits = str(uuid.uuid4().int)[:10]
    nl.put({"E": f"ΧΧΧ10ΑΒ{digits}", "A": f"ΙΚΧ-{digits}"}, digits, part2_issued=True)
    case = de.open_paper(
        {"E": f"XXXIOAB{digits}", "A": f"IKX-{digits}"},
        part2_fields={"E": f"XXX10AB{digits}", "A": f"ΙΚΧ {digits}"},
    )
    theirs = nl.await_case(de.act(case, "withdraw"), state="notified")
    assert (theirs["vehicle"], theirs["holds"]) == (digits, [])
    for path in "/v1/cases", "/v1/exchanges":
        assert nl.items(path, vin=f"XXX10AB{digits}") == nl.items(path, plate=f"ΙΚΧ{digits}") != []


def test_the_database_and_the_comparison_know_the_same_shapes(nl, de):
    """The pairs are those that Unicode's list of confusable characters has for these capitals."""
    pairs = "ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΥY ΧX АA ВB ЕE ЅS ІI ЈJ КK МM НH ОO РP СC ТT УY ХX"
    foreign, latin = ("".join(pair[i] for pair in pairs.split()) for i in (0, 1))
    vin = cards.new_vin()
    nl.put({"E": vin, "A": foreign})
    assert [v["match"] for v in de.inquire(plate=latin)["vehicles"]] == ["exact"]
    assert de.open_paper({"E": vin, "A": latin})["holds"] == []
