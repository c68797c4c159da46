"""C.5 to C.8 in the extension file D0F1."""

import json

import pytest
from support import cards, codes, decode, pki, vrx
from support.cards import file_a, file_b, person, signed, tlv, update_file

OWNERS = file_b(tlv("A1", person("A7", "First"), person("A8", "Second"), person("A9", "User")))
CARD = signed(pki.signer("NL"), D001=file_a(), D011=OWNERS)
NEW_HOLDER = update_file(CARD["D001"], person("E5", "Thief"))


@pytest.fixture
def update(tmp_path, anchors):
    def run(*settings, signer=pki.signer("NL"), trust=("--trust", anchors), status=0, more=()):
        certificate, key = signer.save(tmp_path / "signer")
        options = [word for setting in settings for word in ("--set", setting)]
        options += ["--key", key, "--cert", certificate, *trust, *more]
        before = cards.load(tmp_path / "card")
        done = vrx("update", tmp_path / "card", *options, status=status)
        assert status == 0 or cards.load(tmp_path / "card") == before
        return done

    return run


def test_the_file_is_as_documented_and_the_issuers_stay_untouched(update, tmp_path):
    folder = cards.save(CARD, tmp_path / "card")
    update("C.5.1=New", "C.8=a", more=["--date", "2021-01-01"])
    update("J.1=AF", "V.10=3", "X=2027-05-01", more=["--date", "2021-01-01"])
    first = tlv("E5", tlv("83", "New")) + tlv("C8", b"\0")
    second = tlv("C9", "AF") + tlv("CA", "3") + tlv("CB", "20270501")
    expected = signed(pki.signer("NL"), D0F1=update_file(CARD["D001"], first, second))
    assert cards.load(folder) == {**CARD, **expected}


def test_an_update_replaces_its_whole_group(update, tmp_path, anchors):
    folder = cards.save(CARD, tmp_path / "card")
    update("C.5.1=Earlier", "C.5.2=E", "C.6.1=X", "C.6.1#2=Y", "C.6.1#3=Z")
    update("C.5.1=Иванов", "C.6.1=Only", "C.7.1=")
    certificate = decode(folder, "--trust", anchors)
    assert certificate["verdict"] == "authentic"
    assert certificate["current"] == {"C.1.1": "Иванов", "C.2.1": "Only", "C.4": "c"}
    assert (certificate["fields"]["C.1.1"], certificate["fields"]["C.5.1"]) == ("Example", "Иванов")
    assert [(u["number"], u["applied"], u["fields"]["C.5.1"]) for u in certificate["updates"]] == [
        (1, True, "Earlier"),
        (2, True, "Иванов"),
    ]
    for shape, now in ("text", "What holds now"), ("xml", "<current"):
        issued, _, current = vrx(
            "decode", folder, "--trust", anchors, "--format", shape
        ).out.partition(now)
        assert "Example" in issued and "Earlier" in issued
        assert "Иванов" in current and "Earlier" not in current


def test_in_part_2_the_codes_mean_owner_and_user(update, tmp_path, anchors):
    folder = cards.save(cards.part2(), tmp_path / "card")
    update("C.5.1=Owner", "C.5.1#2=Other", "C.6.1=User")
    assert decode(folder, "--trust", anchors)["current"] == {
        "C.2.1": "Owner",
        "C.2.1#2": "Other",
        "C.3.1": "User",
    }
    assert "Part II" in update("C.8=a", status=2).err


@pytest.mark.parametrize("shape", ["xml", "json"])
def test_updates_convert_both_ways(shape, tmp_path):
    history = update_file(CARD["D001"], person("E5", "Néw"), person("E6", "X") + person("E6", "Y"))
    card = {"D001": CARD["D001"], "D0F1": history}
    document = vrx("decode", cards.save(card, tmp_path / "in"), "--format", shape).stdout
    vrx("encode", "-", "-o", tmp_path / "out", stdin=document)
    assert cards.load(tmp_path / "out") == card


def test_typed_fields_may_hold_an_update(tmp_path, anchors):
    certificate, key = pki.signer("NL").save(tmp_path / "signer")
    typed = json.dumps({"part": 1, "fields": {"C.1.1": "Old", "C.5.1": "New"}}).encode()
    vrx("encode", "-", "-o", tmp_path / "card", "--key", key, "--cert", certificate, stdin=typed)
    assert decode(tmp_path / "card", "--trust", anchors)["current"] == {"C.1.1": "New"}


STRANGER = pki.Identity("NL", "self-made")
FORGED = {
    "unsigned": ({"D0F1": NEW_HOLDER}, "unsigned"),
    "self-signed": (signed(STRANGER, D0F1=NEW_HOLDER), "untrusted"),
    "by another state": (signed(pki.signer("DE"), D0F1=NEW_HOLDER), "invalid"),
    "from another card": (
        signed(pki.signer("NL"), D0F1=update_file(file_a("OTHER"), person("E5", "Thief"))),
        "invalid",
    ),
    "changed": (
        {**signed(pki.signer("NL"), D0F1=update_file(CARD["D001"])), "D0F1": NEW_HOLDER},
        "invalid",
    ),
    "dated after expiry": (
        signed(
            pki.signer("NL"), D0F1=update_file(CARD["D001"], person("E5", "Thief"), date="20990101")
        ),
        "invalid",
    ),
}


@pytest.mark.parametrize("name", FORGED)
def test_a_forged_update_is_neither_applied_nor_laundered(name, update, tmp_path, anchors):
    files, verdict = FORGED[name]
    certificate = decode(cards.save({**CARD, **files}, tmp_path / "card"), "--trust", anchors)
    assert (certificate["verdict"], certificate["current"]["C.1.1"]) == (verdict, "Example")
    assert [u["applied"] for u in certificate["updates"]] == [False]
    assert verdict in update("C.8=a", status=1).err
    update("C.8=a", trust=(), status=1)


def test_only_the_cards_own_state_may_append(update, tmp_path):
    cards.save(CARD, tmp_path / "card")
    assert "DE" in update("C.8=a", signer=pki.signer("DE"), status=1).err
    assert "DE" in update("C.8=a", signer=pki.signer("DE"), trust=(), status=1).err
    assert "untrusted" in update("C.8=a", signer=STRANGER, status=1).err
    update("C.8=a", trust=())
    update("C.8=b", trust=())


@pytest.mark.parametrize(
    "setting, words",
    [
        ("C.1.1=X", "cannot be updated"),
        ("C.8=x", "a, b or c"),
        ("C.6.1#2=X", "owner 1"),
        ("C.5.1=Łoś", "C.5.1"),
        ("C.5.1", "NAME=VALUE"),
    ],
)
def test_a_bad_update_leaves_the_folder(setting, words, update, tmp_path):
    cards.save(CARD, tmp_path / "card")
    assert words in update(setting, status=2).err


def test_the_2025_proposal_asks_more_of_part_2(update, tmp_path):
    def missing(*rules):
        found = decode(tmp_path / "card", *rules)["findings"]
        return {f["where"] for f in found if f["code"] == "field-missing"}

    cards.save(cards.part2(), tmp_path / "card")
    assert missing() == set() and missing("--rules", "2025") == {"C.2.1", "C.2.3", "J", "J.1"}
    data = file_b(tlv("A1", person("A7", "Owner")), tlv("98", "M1"), template="74")
    cards.save(signed(pki.signer("NL"), D011=data), tmp_path / "card")
    update("J.1=AF")
    assert missing("--rules", "2025") == set()
    assert "field-missing" not in codes(
        decode(cards.save(CARD, tmp_path / "one"), "--rules", "2025")
    )
