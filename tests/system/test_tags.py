"""Each tag of Tables 2, 3, 5 and 6 of Directive 2003/127/EC against its code.

The tags are from Chapter III.11 of each annex, and the codes from Chapters II.5 and II.6.
"""

import json

import pytest
from lxml import etree
from support import cards, decode, vrx
from support.cards import AUTHORITY, tlv

DOCUMENT = """
    9F33=state-name 9F34=designation 9F35=authority 9F36=issuing-authority 9F37=-
    9F38=document-number 81=A 82=B
"""
VEHICLE = "A3/87=D.1 A3/88=D.2 A3/89=D.3 8A=E"
PERSONS = """
    A1/A7/83=C.2.1 A1/A7/84=C.2.2 A1/A7/85=C.2.3 A1/A8/83=C.2.1#2 A1/A8/84=C.2.2#2 A1/A8/85=C.2.3#2
    A1/A9/83=C.3.1 A1/A9/84=C.3.2 A1/A9/85=C.3.3
"""
TABLE_2 = f"""
    80=- {DOCUMENT} A1/A2/83=C.1.1 A1/A2/84=C.1.2 A1/A2/85=C.1.3 A1/86=C.4 {VEHICLE}
    A4/8B=F.1 8C=G 8D=H 8E=I 8F=K A5/90=P.1 A5/91=P.2 A5/92=P.3 93=Q A6/94=S.1 A6/95=S.2
"""
TABLE_3 = f"""
    80=- {PERSONS} A4/96=F.2 A4/97=F.3 98=J 99=L 9A=M
    AD/9F1F=N.1 AD/9F20=N.2 AD/9F21=N.3 AD/9F22=N.4 AD/9F23=N.5 AE/9B=O.1 AE/9C=O.2
    A5/9D=P.4 A5/9E=P.5 9F24=R 9F25=T AF/9F26=U.1 AF/9F27=U.2 AF/9F28=U.3
    B0/9F29=V.1 B0/9F2A=V.2 B0/9F2B=V.3 B0/9F2C=V.4 B0/9F2D=V.5 B0/9F2E=V.6 B0/9F2F=V.7
    B0/9F30=V.8 B0/9F31=V.9 9F32=W
"""
TABLE_5 = f"80=- {DOCUMENT} {VEHICLE} 8F=K"
TABLE_6 = f"80=- {PERSONS} 98=J"
SPECIAL = {
    "-": (b"\0", None),
    "B": ("20010203", "2001-02-03"),
    "I": ("20040506", "2004-05-06"),
    "C.4": (b"\1", "b"),
}


def build(template, table):
    """The file, in which each field holds its own path; and the fields that it must give."""
    tree, fields = {}, {}
    for path, code in (entry.split("=") for entry in table.split()):
        *groups, tag = path.split("/")
        place = tree
        for group in groups:
            place = place.setdefault(group, {})
        place[tag], fields[code] = SPECIAL.get(code, (path, path))

    def write(objects):
        return b"".join(tlv(t, write(v) if isinstance(v, dict) else v) for t, v in objects.items())

    del fields["-"]
    return AUTHORITY + tlv(template, write(tree)), fields


@pytest.mark.parametrize(
    "part, a, b",
    [(1, ("71", TABLE_2), ("72", TABLE_3)), (2, ("73", TABLE_5), ("74", TABLE_6))],
    ids=["I", "II"],
)
def test_both_ways(part, a, b, tmp_path):
    (file_a, fields_a), (file_b, fields_b) = build(*a), build(*b)
    card, fields = {"D001": file_a, "D011": file_b}, {**fields_a, **fields_b}
    certificate = decode(cards.save(card, tmp_path / "in"))
    assert (certificate["part"], certificate["fields"], certificate["national"]) == (
        part,
        fields,
        [],
    )

    xml = etree.fromstring(vrx("decode", tmp_path / "in").stdout)
    coded = [(e.get("code"), e.text) for e in xml.iterfind("{*}file//*[@code]") if len(e) == 0]
    assert coded == [
        (key.partition("#")[0], text) for key, text in fields.items() if key[0].isupper()
    ]

    typed = json.dumps({"part": part, "fields": dict(reversed(fields.items()))})
    vrx("encode", "-", "-o", tmp_path / "out", stdin=typed.encode())
    assert cards.load(tmp_path / "out") == card
