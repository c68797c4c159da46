"""vrx decode and encode."""

import json
import shutil

import pytest
from lxml import etree
from support import ROOT, cards, codes, decode, pki, vrx
from support.cards import AUTHORITY, file_a, file_b, person, tlv

SCHEMA = etree.XMLSchema(file=str(ROOT / "schema" / "certificate.xsd"))
EXAMPLES = ROOT / "schema" / "examples"
PLAIN_ATTRIBUTES = {"id", "part", "code"}


def round_trip(card, tmp_path):
    """Returns the XML, once it has proved valid and has given every file back."""
    shutil.rmtree(tmp_path / "in", ignore_errors=True)
    xml = vrx("decode", cards.save(card, tmp_path / "in")).stdout
    SCHEMA.assertValid(etree.fromstring(xml))
    vrx("encode", "-", "-o", tmp_path / "out", stdin=xml)
    assert cards.load(tmp_path / "out") == card
    return xml


def test_json_has_the_shape_of_the_interface(tmp_path, anchors):
    certificate = decode(cards.save(cards.part1(), tmp_path), "--trust", anchors)
    assert (certificate["part"], certificate["state"]) == (1, "NL")
    assert certificate["verdict"] == "authentic"
    expected = {"A": "P-0000001", "B": "2019-05-02", "C.4": "c", "P.2": "85,00 kW", "J": "M1"}
    assert expected.items() <= certificate["fields"].items()
    assert certificate["values"] == {
        "F.1": 1850,
        "G": 1320,
        "P.1": 1498,
        "P.2": 85,
        "S.1": 5,
        "S.2": 0,
    }
    assert certificate["current"] == {
        "C.1.1": "Example",
        "C.1.2": "A",
        "C.1.3": "1 Example Street",
        "C.4": "c",
    }


def test_a_plain_card_needs_no_layout_attributes(tmp_path):
    root = etree.fromstring(round_trip(cards.part1(), tmp_path))
    root.remove(root[-1])
    assert {name for element in root.iter() for name in element.attrib} == PLAIN_ATTRIBUTES
    assert root.find(".//{*}vin").attrib == {"code": "E"}


ODD_CARDS = {
    "part 2": cards.part2(),
    "unknown tags": {"D001": file_a(more=tlv("9F50", b"\0\1") + tlv("BF20", tlv("C1", "x")))},
    "constructed tag with other bytes": {"D001": file_a(more=tlv("BF20", b"\x81\x7f"))},
    "unknown files": {"D001": file_a(), "B001": b"\x81\x7f", "D031": file_b(), "0001": b""},
    "other order": {"D001": file_a(version=b"", more=tlv("80", b"\0"))},
    "no 78 object": {"D001": file_a()[len(AUTHORITY) :]},
    "no character set": {"D001": file_a(holder="Müller", character_set=b"")},
    "long lengths": {"D001": file_a(plate=b"\x81\x82\x00\x02AB")},
    "padding": {"D001": b"\0" + file_a(plate=b"\xff\0" + tlv("81", "A"), more=b"\0") + bytes(99)},
    "repeated field": {"D001": file_a(more=tlv("8A", "SECOND"))},
    "blanks": {"D001": file_a(holder="  two  blanks ", plate=tlv("81", "   "))},
    "markup": {"D001": file_a(holder="<a b='c'>&amp;]]>\"")},
    "controls": {"D001": file_a(holder="a\r\nb\t\0\x1b[2J\x7f")},
    "undefined bytes": {"D001": file_a(holder=b"\x81\xff")},
    "date as text": {"D001": file_a(first=tlv("82", "2019-05-02"), issued=tlv("8E", "00000000"))},
    "many owners": {"D001": file_a(), "D011": file_b(tlv("A1", *[person("A7", n) for n in "XYZ"]))},
}


@pytest.mark.parametrize("name", ODD_CARDS)
def test_every_byte_survives_the_round_trip(name, tmp_path):
    round_trip(ODD_CARDS[name], tmp_path)


def test_the_signature_survives_the_round_trip_but_not_an_edit(tmp_path, anchors):
    xml = round_trip(cards.part1(), tmp_path)
    assert "authentic" in vrx("verify", "-", "--trust", anchors, stdin=xml).out
    for old, new in (b">Example<", b">Exemple<"), (b">M1<", b">M2<"), (b">c<", b">a<"):
        edited = xml.replace(old, new)
        assert edited != xml
        assert "invalid" in vrx("verify", "-", "--trust", anchors, stdin=edited, status=1).out


def test_a_verdict_in_the_document_is_not_believed(tmp_path, anchors):
    xml = vrx("decode", cards.save({"D001": file_a()}, tmp_path)).stdout
    forged = xml.replace(b'verdict="unsigned"', b'verdict="authentic"')
    assert forged != xml
    assert "unsigned" in vrx("verify", "-", "--trust", anchors, stdin=forged, status=1).out


def test_a_hand_written_document_gives_the_plain_form(tmp_path):
    xml = b"""<certificate xmlns="urn:vrx:certificate:1"><file id="D001"><part1-mandatory>
        <vin>V</vin><first-registration-date>2019-05-02</first-registration-date>
        <personal-data><ownership>b</ownership></personal-data>
        </part1-mandatory></file></certificate>"""
    vrx("encode", "-", "-o", tmp_path, stdin=xml)
    objects = [
        ("80", b"\0"),
        ("9F37", b"\0"),
        ("82", "20190502"),
        ("A1", tlv("86", b"\1")),
        ("8A", "V"),
    ]
    assert cards.load(tmp_path) == {"D001": AUTHORITY + tlv("71", *(tlv(*o) for o in objects))}


def test_json_encodes_to_the_same_bytes_as_the_card(tmp_path):
    card = {"D001": file_a(holder="Müller"), "D011": file_b()}
    certificate = decode(cards.save(card, tmp_path / "in"))
    vrx("encode", "-", "-o", tmp_path / "out", stdin=json.dumps(certificate).encode())
    assert cards.load(tmp_path / "out") == card


@pytest.mark.parametrize("name, part", [("part1.xml", 1), ("part2.json", 2)])
@pytest.mark.parametrize("key", [None, pki.rsa_key()], ids=["ecdsa", "rsa"])
def test_the_examples_can_be_signed(name, part, key, tmp_path, anchors):
    signer = pki.Identity("DE", "signer", pki.root("DE"), key)
    certificate, secret = signer.save(tmp_path / "signer")
    vrx("encode", EXAMPLES / name, "-o", tmp_path / "card", "--key", secret, "--cert", certificate)
    found = decode(tmp_path / "card", "--trust", anchors)
    assert (found["verdict"], found["state"], found["part"]) == ("authentic", "DE", part)
    assert codes(found, "warning") == {"crl-missing", "file-b-untied"}
    if key:  # PKCS #1 v1.5 has one right answer
        card = cards.load(tmp_path / "card")
        assert card == cards.signed(signer, D001=card["D001"], D011=card["D011"])


def test_the_example_is_valid_by_the_schema():
    SCHEMA.assertValid(etree.parse(str(EXAMPLES / "part1.xml")))


def test_text_shows_every_field_and_no_control(tmp_path):
    folder = cards.save({"D001": file_a(holder="\x1b[2JX"), "D011": file_b()}, tmp_path)
    text = vrx("decode", folder, "--format", "text").out
    assert "\x1b" not in text and "␛[2JX" in text
    for key, value in decode(folder)["fields"].items():
        assert key == "C.1.1" or value in text


@pytest.mark.parametrize(
    "data, words",
    [
        (file_a()[:-3], "D001: byte 15: the length runs past the end"),
        (file_a()[:17], "D001: byte 15: the data are truncated"),
        (AUTHORITY + tlv("71", b"\x81\x05AB"), "D001: byte 17: the length runs past the end"),
        (AUTHORITY + b"\x71\x84\xff\xff\xff\xff", "D001: byte 15"),
        (file_b(), "neither template 71"),
        (b"", "neither template 71"),
    ],
    ids=["cut value", "cut length", "long field", "huge length", "file B", "empty"],
)
def test_bad_tlv_is_refused_with_its_place(data, words, tmp_path):
    done = vrx("decode", cards.save({"D001": data}, tmp_path), status=2)
    assert words in done.err and done.out == ""


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("<certificate", '<!DOCTYPE c [<!ENTITY e "x">]><certificate', "DOCTYPE"),
        ("</certificate>", "", "line"),
        ('<vin code="E">', '<vin code="A">', 'its code is not "A"'),
        ('<vin code="E">', '<vin hidden="x">', 'no attribute "hidden"'),
        ('<vin code="E">', '<vin xmlns:x="u" x:shown="x">', 'no attribute "shown"'),
        ("<authority>", "<shown>x</shown><authority>", "<shown>: no such element"),
        ("<authority>", '<object tag="8A" form="text">X</object><authority>', "written as <vin>"),
        ("<authority>", "stray<authority>", "takes elements, not text"),
        (">2019-05-02</first", ">2019-02-30</first", 'B: "2019-02-30" is not a date'),
        (">a</ownership", ">d</ownership", 'C.4: "d" is not a, b or c'),
        ('part="1"', 'part="2"', "of part 1"),
        ('id="D011"', 'id="D001"', "given twice"),
    ],
)
def test_bad_xml_is_refused_and_writes_nothing(old, new, words, tmp_path):
    xml = (EXAMPLES / "part1.xml").read_text()
    assert old in xml
    edited = xml.replace(old, new).encode()
    assert words in vrx("encode", "-", "-o", tmp_path / "card", stdin=edited, status=2).err
    assert not (tmp_path / "card").exists()


@pytest.mark.parametrize(
    "args, words",
    [
        (["decode"], "missing"),
        (["decode", "x", "--format", "pdf"], "--format"),
        (["decode", "no-such-card"], "no-such-card"),
        (["encode", EXAMPLES / "part1.xml"], "--output"),
        (["verify", "x", "--frobnicate"], "--frobnicate"),
        (["frobnicate"], "unknown"),
    ],
)
def test_bad_usage_has_status_2(args, words):
    assert words in vrx(*args, status=2).err
