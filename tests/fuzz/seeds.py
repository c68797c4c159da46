"""Writes each fuzz target's first inputs, and the keys that the targets load."""

import hashlib
import json
import sys
import uuid
from pathlib import Path

from support import ROOT, cards, chip, national, pki, standin, vrx

SEPARATOR = b"|#|"
corpus = Path(sys.argv[1])


def add(target, *seeds):
    (corpus / target).mkdir(parents=True, exist_ok=True)
    for seed in seeds:
        (corpus / target / hashlib.sha1(seed).hexdigest()).write_bytes(seed)


def add_cards():
    (corpus / "root.crt").write_bytes(pki.root("NL").pem)
    plain = cards.part1()
    update = cards.update_file(plain["D001"], cards.person("E5", "Néw"), cards.tlv("C8", b"\1"))
    dutch = national.dutch_card(corpus)
    samples = [
        plain,
        cards.part2(),
        {**plain, **cards.signed(pki.signer("NL"), D0F1=update)},
        dutch,
    ]
    samples += [national.serbian_card(), {"D001": cards.file_a(holder="é\0") + bytes(3)}]
    samples += [{**plain, **files} for files in national.signature_shapes(plain["D001"]).values()]
    for card in samples:
        add("card", SEPARATOR.join(bytes.fromhex(name) + data for name, data in card.items()))
    for card in samples[:6]:
        saved = json.dumps({"card": cards.to_json(card)}).encode()
        add(
            "document",
            *(vrx("decode", "-", "--format", f, stdin=saved).stdout for f in ("xml", "json")),
        )
    add("document", plain["D001"], plain["D001"].hex(" ").encode())
    add("document", *(path.read_bytes() for path in (ROOT / "schema" / "examples").iterdir()))
    for habits in {}, {"t0": True}, {"allocation": 400, "ending": "6282"}:
        add("reader", SEPARATOR.join(chip.Chip(dutch, **habits).answers_to_a_whole_reading()))


def add_messages():
    key = pki.Identity("DE", "signing")
    key.save(corpus / "signing")
    answered = standin.elements(answers_id=uuid.uuid4(), answers_digest="A" * 43 + "=")
    vehicle = '<field key="A">DE</field><signal>stolen</signal><differs>E</differs>'
    bodies = {
        "ping": "",
        "withdrawal-notice": standin.notice_body("V", "P", "D"),
        "confirmation-request": standin.elements(vin="V", reason="r") + standin.paper_part("V"),
        "rejection-notice": standin.elements(vin="V", reason="r"),
        "status-response": f"{answered}<vehicle>{vehicle}"
        "<national-data>PGEvPg==</national-data></vehicle>",
    }
    for kind, body in bodies.items():
        add("message", standin.sign(standin.compose(kind, body, "DE", "NL", uuid.uuid4()), key))


def add_texts():
    root = pki.root("NL")
    add("text", root.pem, root.der, root.revocation_list(root).public_bytes(pki.PEM))
    add("text", b"[AT D021]\n9F50 = due date ; note\n", b"DE 10-03 Einheit\nNL;2026-04-27\n")
    add("text", b"1.234,5 kg", b"2026-01-31", b"2026-01-31T12:00:00.5Z", "België/Belgique".encode())
    add(
        "sheet", b'Title\r\nid;(E);B;C.4;signals;part2_issued\r\n1;"V""1";31/01/20;a;stolen;yes\r\n'
    )
    add(
        "sheet",
        "E\tH\tC.1.1\nV\t2 May 2019\tMüller\n".encode("utf-16"),
        b"E,I\n\xe9,01-02-2020 0:00",
        b"E,A,new_plate,withdrawn_on\nV1,AB1,'=1,24.3.25\n",
    )


corpus.mkdir(exist_ok=True)
add_cards()
add_messages()
add_texts()
