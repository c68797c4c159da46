"""Files as people have them, what writing does to a folder, and the limits."""

import base64
import functools
import gzip
import json
import re
import subprocess
import unicodedata
from xml.dom import minidom

import pytest
from support import ROOT, SANITIZED, VRX, cards, decode, national, vrx
from support.cards import AUTHORITY, file_a, tlv

CARD = cards.part1(holder="Müller & Søn")
LONG_NAMES = {
    "D001": "EF.Registration_A",
    "E001": "EF.Signature_A",
    "C001": "EF.C.IA_A.DS",
    "D011": "ef.registration_b.bin",
    "E011": "EF.Signature_B.dat",
    "C011": "EF.C.IA_B.DS.cer",
}
SAVED = {
    "lower case": lambda name, data: (name.lower() + ".BIN", data),
    "the directive's names": lambda name, data: (LONG_NAMES[name], data),
    "hex": lambda name, data: (name, re.sub(b"(.{48})", b"\\1\r\n", data.hex(" ").encode())),
    "hex from Windows": lambda name, data: (name + ".txt", data.hex(":").upper().encode("utf-16")),
    "base64": lambda name, data: (name + ".b64", base64.encodebytes(data)),
    "PEM": lambda name, data: (
        name,
        b"-----BEGIN X-----\n%s-----END X-----\n" % base64.encodebytes(data),
    ),
}


@pytest.mark.parametrize("shape", SAVED)
def test_card_files(shape, tmp_path):
    folder = cards.save(dict(SAVED[shape](*file) for file in CARD.items()), tmp_path / "in")
    cards.save({"README.md": b"notes", "face.jpg": b"\xff", ".DS_Store": b""}, folder)
    vrx("encode", folder, "-o", tmp_path / "out")
    assert cards.load(tmp_path / "out") == CARD
    single = cards.save({"scan": SAVED[shape]("D011", CARD["D011"])[1]}, tmp_path) / "scan"
    assert decode(single)["fields"] == {"J": "M1"}


def test_two_files_for_one_identifier(tmp_path):
    folder = cards.save({**CARD, "EF.Registration_A": file_a()}, tmp_path)
    assert "D001 is given twice" in vrx("decode", folder, status=2).err


def declared(xml, encoding):
    return xml.replace('encoding="UTF-8"', f'encoding="{encoding}"', 1)


XML_SHAPES = {
    "mark": lambda xml: xml.encode("utf-8-sig"),
    "UTF-16": lambda xml: declared(xml, "UTF-16").encode("utf-16"),
    "UTF-16 without a mark": lambda xml: xml.encode("utf-16-be"),
    "UTF-16 in name only": lambda xml: declared(xml, "utf-16").encode(),
    "legacy": lambda xml: declared(xml, "windows-1252").encode("cp1252"),
    "CRLF": lambda xml: ("\r\n" + xml.replace("\n", "\r\n")).encode(),
    "re-indented": lambda xml: minidom.parseString(xml).toprettyxml("\t").encode(),
    "text on its own lines": lambda xml: re.sub(
        r">(?!\n)([^<]+)</(?!unpacked)", r">\n  \1\n</", xml
    ).encode(),
    "prefix": lambda xml: re.sub(
        r"<(/?)(?=[a-z])", r"<\1c:", xml.replace("xmlns=", "xmlns:c=")
    ).encode(),
    "comments": lambda xml: xml.replace("Søn", "S<!-- x -->øn").encode(),
}


@pytest.mark.parametrize("shape", XML_SHAPES)
def test_xml(shape, tmp_path):
    card = {**CARD, "D021": tlv("9F8705", gzip.compress("<A>\r\n é\r\n</A>".encode()))}
    xml = vrx("decode", cards.save(card, tmp_path / "in")).out
    vrx("encode", "-", "-o", tmp_path / "out", stdin=XML_SHAPES[shape](xml))
    assert cards.load(tmp_path / "out") == card


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_json(encoding):
    saved = (ROOT / "schema" / "examples" / "part2.json").read_text().encode(encoding)
    options = ["decode", "-", "--format", "json"]
    if encoding == "cp1252":
        assert "line 9: the byte F6 is not UTF-8" in vrx(*options, stdin=saved, status=2).err
        options += ["--encoding", "windows-1252"]
    assert json.loads(vrx(*options, stdin=saved).out)["fields"]["C.2.1"] == "Beispiel & Söhne"


def encode(folder, fields, *options, status=0):
    typed = json.dumps({"part": 1, "fields": fields}).encode()
    return vrx("encode", "-", "-o", folder, *options, stdin=typed, status=status)


@pytest.mark.parametrize(
    "text, nearest",
    [
        ("Łódź", "Lódz"),
        ("Dvořák", "Dvorák"),
        ("Erdős", "Erdos"),
        ("Ħamrun Ștefan", "Hamrun Stefan"),
    ],
)
def test_a_letter_that_no_card_holds(text, nearest, tmp_path):
    folder = cards.save(CARD, tmp_path)
    assert "C.2.3#2" in encode(folder, {"C.2.1": "x", "C.2.3#2": text}, status=2).err
    assert cards.load(folder) == CARD
    assert "C.1.1" in encode(folder, {"C.1.1": text}, "--transliterate").err
    assert decode(folder)["fields"] == {"C.1.1": nearest}


def test_letters_that_share_no_character_set(tmp_path):
    assert (
        "rest of the text" in encode(tmp_path, {"C.1.1": "Иванов", "D.1": "Citroën"}, status=2).err
    )
    assert (
        "cannot be transliterated"
        in encode(tmp_path, {"C.1.1": "李"}, "--transliterate", status=2).err
    )
    encode(tmp_path, {"C.1.1": "Иванов", "D.1": "Citroën"}, "--transliterate")
    assert decode(tmp_path)["fields"] == {"C.1.1": "Иванов", "D.1": "Citroen"}


def test_typed_fields_are_tidied(tmp_path):
    encode(
        tmp_path,
        {"(c.1.1)": unicodedata.normalize("NFD", "Müller"), "B": "20190502", "C.4": "A", "S.1": 5},
    )
    assert decode(tmp_path)["fields"] == {
        "B": "2019-05-02",
        "C.1.1": "Müller",
        "C.4": "a",
        "S.1": "5",
    }


def test_another_cards_files_do_not_stay_behind(tmp_path):
    cards.save({**CARD, "notes.txt": b"mine"}, tmp_path)
    assert "E001, which is no part of this card" in encode(tmp_path, {"A": "1"}).err
    assert set(cards.load(tmp_path)) == {"D001", "notes.txt"}


def test_files_that_only_look_like_a_cards_are_left_alone(tmp_path):
    others = dict.fromkeys(["2024.xlsx", "face.docx", "cafe.txt", "2026.pem", "D001.xml"], b"mine")
    encode(cards.save(others, tmp_path), {"A": "1"})
    assert others.items() <= cards.load(tmp_path).items()
    assert list(decode(tmp_path)["protection"]) == ["D001"]
    assert (
        "move it away" in encode(cards.save({"2024": b"mine"}, tmp_path), {"A": "2"}, status=2).err
    )
    assert (
        decode(cards.save({"2024.bin": file_a()}, tmp_path) / "2024.bin")["fields"]["D.1"] == "Make"
    )


def test_a_write_that_fails_halfway_is_taken_back(tmp_path):
    cards.save({"D001": b"old", "d011.bin": b"old"}, tmp_path / "out")
    (tmp_path / "out" / "E011").mkdir()
    vrx("encode", cards.save(CARD, tmp_path / "in"), "-o", tmp_path / "out", status=2)
    (tmp_path / "out" / "E011").rmdir()
    assert cards.load(tmp_path / "out") == {"D001": b"old", "d011.bin": b"old"}


def nested(depth):
    return file_a() + functools.reduce(lambda inner, _: tlv("E7", inner), range(depth), b"")


def document(content):
    return (
        b'<certificate xmlns="urn:vrx:certificate:1"><file id="D021">%s</file></certificate>'
        % content
    )


def bomb(size):
    return {"D001": file_a(), "D021": national.dutch_national_file(gzip.compress(b" " * size))}


PAST_LIMITS = {
    "file size": (lambda: {"D001": file_a().ljust(65537, b"\0")}, "64 KiB"),
    "huge file": (lambda: {"D001": bytes(200 << 20)}, "64 KiB"),
    "files": (lambda: {"D001": file_a(), **{f"{n:04X}": b"" for n in range(64)}}, "64 files"),
    "TLV depth": (lambda: {"D001": nested(17)}, "depth limit of 16"),
    "objects": (lambda: {"D001": file_a(), "D021": b"\xc1\0" * 30000}, "20000 data objects"),
    "unpacked": (lambda: bomb((1 << 20) + 1), "1 MiB"),
    "gzip bomb": (lambda: bomb(60 << 20), "1 MiB"),
    "gzip bomb in XML": (
        lambda: document(
            b'<packed tag="C1"><gzip>%s</gzip><unpacked/></packed>'
            % base64.b64encode(gzip.compress(bytes(200 << 20)))
        ),
        "1 MiB",
    ),
    "XML depth": (lambda: document(b"<a>" * 100000), "depth limit of 64"),
    "XML nodes": (lambda: document(b"<a/> " * 800000), "70000 nodes"),
    "attributes": (
        lambda: document(b"<a %s/>" % b" ".join(b'a%d=""' % n for n in range(300000))),
        "256 attributes",
    ),
    "padding": (lambda: document(b'<object tag="C1" pad-before="00x65000"/>' * 9000), "64 KiB"),
    "JSON values": (lambda: b'{"fields": [' + b"{}," * 1300000 + b"{}]}", "50000 values"),
}


@pytest.mark.parametrize("name", PAST_LIMITS)
def test_past_a_limit_is_a_refusal_within_64_mib(name, tmp_path):
    make, words = PAST_LIMITS[name]
    made = make()
    path = (
        cards.save(made, tmp_path)
        if isinstance(made, dict)
        else cards.save({"in": made}, tmp_path) / "in"
    )
    done = subprocess.run(["time", "-f", "%M", VRX, "decode", path], capture_output=True, text=True)
    assert done.returncode == 2 and words in done.stderr
    assert SANITIZED or int(done.stderr.split()[-1]) < 64 << 10


def test_up_to_each_limit_is_taken(tmp_path):
    card = {**bomb(1 << 20), "D001": nested(16).ljust(65536, b"\0"), "D011": AUTHORITY}
    card.update({f"{n:04X}": b"" for n in range(0x20, 0x20 + 61)})
    xml = vrx("decode", cards.save(card, tmp_path / "in")).stdout
    vrx("encode", "-", "-o", tmp_path / "out", stdin=xml)
    assert cards.load(tmp_path / "out") == card and len(card) == 64
