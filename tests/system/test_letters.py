"""Paper may have any letters in any mix. A card's XML gives its text back, or says why not."""

import json
import uuid

import pytest
from lxml import etree
from support import cards, decode, vrx
from support.standin import notice_body

UTF8, LATIN, GREEK = (f' encoding="{name}"' for name in ("UTF-8", "ISO-8859-1", "ISO-8859-7"))
POLISH, STREET = "Łukasz Żółć", "Straße 1"


def certificate(name, address, vin="XXXEXAMPLE0000001", more="", after="", **marks):
    mark = {"template": "", "holder": "", "surname": "", "street": "", **marks}
    return (
        '<certificate xmlns="urn:vrx:certificate:1"><file id="D001">'
        f"<part1-mandatory{mark['template']}>{more}<personal-data><holder{mark['holder']}>"
        f"<surname{mark['surname']}>{name}</surname><address{mark['street']}>{address}</address>"
        f"</holder></personal-data><vin>{vin}</vin></part1-mandatory></file>{after}</certificate>"
    )


def declares(number):
    return f"<character-set>ISO-8859-{number}</character-set>"


PAPERS = {
    "marked beside unmarked": (POLISH, STREET, {"surname": UTF8}),
    "unmarked": (POLISH, STREET, {}),
    "Greek beside ß": ("Παπαδόπουλος", STREET, {}),
    "four scripts": ("Иванов Őry 李", "Οδός Ħamrun 🚗", {}),
    "a mark on the group": (POLISH, STREET, {"holder": UTF8}),
    "two marks": ("Παπαδόπουλος", STREET, {"surname": GREEK, "street": LATIN}),
    "a mark that does not fit": (POLISH, STREET, {"template": LATIN}),
    "a set that does not fit": (POLISH, STREET, {"more": declares(7)}),
    "UTF-8 that passes for Cyrillic": ("Müller", "Köln", {"more": declares(5), "template": UTF8}),
    "Greek that passes for UTF-8": ("ΓΈ", "1", {}),
    "accents on their own": ("Rene\u0301", STREET, {}),
}


@pytest.fixture(scope="module")
def gateway(shared_world):
    return shared_world.gateway("NL")


@pytest.fixture(scope="module")
def peer(shared_world, gateway):
    return shared_world.standin("DE", gateway)


def register(gateway, **fields):
    vin = cards.new_vin()
    body = {"fields": {"E": vin, "A": vin[-7:], **fields}, "part2_issued": False}
    gateway.call("PUT", f"/v1/vehicles/{vin}", body)
    return vin


def notify(gateway, peer, vin, xml):
    body = notice_body(vin, part=f'<part medium="paper">{xml}</part>')
    return gateway.case({"id": peer.send("withdrawal-notice", body, uuid.uuid4())["case"]})


def assert_part_has(gateway, case, name, address):
    path = f"/v1/cases/{case['id']}/parts/1"
    fields = gateway.get(path)["fields"]
    assert (fields["C.1.1"], fields["C.1.3"]) == (name, address)
    xml = etree.fromstring(gateway.call("GET", path, headers={"Accept": "application/xml"}))
    assert (xml.findtext(".//{*}surname"), xml.findtext(".//{*}address")) == (name, address)
    text = gateway.call("GET", path, headers={"Accept": "text/plain"}).decode()
    assert name in text and address in text


@pytest.mark.parametrize("kind", PAPERS)
def test_a_peers_paper_comes_back_unchanged(kind, gateway, peer):
    name, address, options = PAPERS[kind]
    vin = register(gateway, **{"C.1.1": name, "C.1.3": address})
    case = notify(gateway, peer, vin, certificate(name, address, vin, **options))
    assert (case["vehicle"], case["holds"]) == (vin, [])
    assert_part_has(gateway, case, name, address)


@pytest.mark.parametrize("noticed, differs", [("ΨŁ 1", False), ("ΩŁ 1", True)])
def test_a_paper_is_compared_by_its_letters(noticed, differs, gateway, peer):
    xml = certificate("A", STREET, "ΨŁ 1").replace("<vin>", f"<vin{UTF8}>")
    assert ("data-differ" in notify(gateway, peer, noticed, xml)["holds"]) == differs


def test_each_file_of_a_paper_has_its_own_letters(gateway, peer):
    after = (
        '<file id="D011"><part1-optional><personal-data><owner><surname>Dvořák</surname></owner>'
        '</personal-data></part1-optional></file><file id="D0F1"><part1-updates><update>'
        "<date>2024-01-02</date><bodywork>Ψυγείο Größe</bodywork></update></part1-updates></file>"
    )
    vin = register(gateway)
    case = notify(gateway, peer, vin, certificate("Иванов", "1", vin, after=after))
    part = gateway.get(f"/v1/cases/{case['id']}/parts/1")
    assert (part["fields"]["C.1.1"], part["fields"]["C.2.1"]) == ("Иванов", "Dvořák")
    assert part["updates"][0]["fields"] == {"J.1": "Ψυγείο Größe"}


def test_a_paper_may_still_give_bytes(gateway, peer):
    vin = register(gateway)
    case = notify(gateway, peer, vin, certificate("4DFC", STREET, vin, surname=' form="hex"'))
    assert_part_has(gateway, case, "Mü", STREET)


def test_a_card_that_is_called_paper_keeps_its_bytes(gateway, peer):
    vin = cards.new_vin()
    card = gateway.register(vin, card=cards.part1(vin, holder="Müller"))[1]
    body, headers = {"card": cards.to_json(card)}, {"Accept": "application/xml"}
    xml = gateway.call("POST", "/v1/cards/decode", body, headers=headers).decode()
    assert notify(gateway, peer, vin, xml.partition("?>")[2])["verdict"] == "authentic"


def test_a_paper_that_was_stored_as_it_came(gateway, peer):
    vin = register(gateway)
    xml = certificate(POLISH, STREET, vin, surname=UTF8)
    case = notify(gateway, peer, vin, xml)
    gateway.sql("UPDATE case_parts SET xml = %s WHERE case_id = %s", xml, case["id"])
    assert_part_has(gateway, case, POLISH, STREET)


@pytest.mark.parametrize("name, address", sorted({paper[:2] for paper in PAPERS.values()}))
def test_typed_paper_comes_back_unchanged(name, address, gateway, peer):
    fields = {"E": cards.new_vin(), "C.1.1": name, "C.1.3": address}
    case = gateway.call("POST", "/v1/cases", {"from": "DE", "fields": fields})
    assert_part_has(gateway, case, name, address)


def encode(xml, folder, status=0):
    return vrx("encode", "-", "-o", folder / "card", stdin=xml.encode(), status=status)


@pytest.mark.parametrize(
    "name, address, options, on_card",
    [
        (POLISH, STREET, {"surname": UTF8}, "utf-8"),
        (POLISH, STREET, {"holder": UTF8}, "utf-8"),
        ("Παπαδόπουλος", "Οδός 1", {"surname": GREEK, "street": GREEK}, "iso8859-7"),
        ("Παπαδόπουλος", "Οδός 1", {"template": GREEK}, "iso8859-7"),
        ("Šimek", STREET, {"surname": ' encoding="windows-1252"'}, "cp1252"),
    ],
)
def test_a_cards_marks_give_its_text_back(name, address, options, on_card, tmp_path):
    encode(certificate(name, address, **options), tmp_path)
    data = (tmp_path / "card" / "D001").read_bytes()
    assert name.encode(on_card) in data and address.encode(on_card) in data
    fields = decode(tmp_path / "card")["fields"]
    assert (fields["C.1.1"], fields["C.1.3"]) == (name, address)


def test_a_field_that_follows_another_into_utf8_is_named(tmp_path):
    done = encode(certificate(POLISH, STREET, surname=UTF8), tmp_path)
    assert "C.1.3: written in UTF-8" in done.err


@pytest.mark.parametrize(
    "name, address, options",
    [
        (POLISH, STREET, {"surname": UTF8, "street": LATIN}),
        (POLISH, "DF", {"template": UTF8, "street": ' form="hex"'}),
        (POLISH, STREET, {"surname": ' form="xml"'}),
        ("Παπαδόπουλος", STREET, {"surname": GREEK, "more": declares(1)}),
        ("Müller", "1", {"template": UTF8, "more": declares(5)}),
    ],
)
def test_a_card_that_would_be_garbled_is_refused(name, address, options, tmp_path):
    done = encode(certificate(name, address, **options), tmp_path, status=2)
    assert "line 1: C.1.1: the text would be read back as" in done.err


def test_a_states_own_text_that_will_be_misread_is_named(tmp_path):
    own = f'<object tag="9F50" form="text"{GREEK}>Οδός</object>'
    assert "tag 9F50" in encode(certificate("A", "1", more=own), tmp_path).err


def test_the_character_sets_still_bind_a_card(tmp_path):
    assert "U+0141" in encode(certificate(POLISH, STREET), tmp_path, status=2).err
    assert "U+0141" in encode(json.dumps({"fields": {"C.1.1": POLISH}}), tmp_path, status=2).err
