"""What a peer can and cannot make a gateway do. The stand-in signs without vrx's code."""

import base64
import contextlib
import copy
import datetime
import http.client
import signal
import uuid

import psycopg2
import pytest
from lxml import etree
from support import cards, pki, until
from support.gateway import Answer
from support.standin import DSIG, Message, elements, notice_body, sign


@pytest.fixture(scope="module")
def gateway(shared_world):
    return shared_world.gateway("NL")


@pytest.fixture(scope="module")
def peer(shared_world, gateway):
    return shared_world.standin("DE", gateway)


@pytest.fixture(scope="module")
def other(shared_world, gateway):
    return shared_world.standin("FR", gateway, signing_key=pki.rsa_key())


@pytest.fixture
def notice(gateway, peer):
    """An unsigned notice that would mark a vehicle. The test must leave the gateway unchanged."""
    vin, _ = gateway.register()
    tables = "cases", "events", "vehicles", "exchanges WHERE status <> 'refused'"
    before = [gateway.sql(f"SELECT * FROM {table}") for table in tables]
    yield peer.compose("withdrawal-notice", notice_body(vin), uuid.uuid4())
    assert [gateway.sql(f"SELECT * FROM {table}") for table in tables] == before


@pytest.mark.parametrize("sender", ["peer", "other"])
def test_a_sound_notice_is_stored_byte_for_byte(sender, gateway, request):
    sender = request.getfixturevalue(sender)
    vin, _ = gateway.register()
    xml = b"<!-- not signed -->\r\n" + sender.message(
        "withdrawal-notice", notice_body(vin), uuid.uuid4()
    )
    answer = sender.post(xml)
    receipt = Message(answer.body, sender.their("signing"))
    assert (receipt.type, receipt["from"], receipt["to"]) == ("receipt", "NL", sender.state)
    assert receipt["answers-digest"].encode() in xml
    assert gateway.get(f"/v1/exchanges/{receipt['answers-id']}/message") == xml
    assert gateway.get(f"/v1/exchanges/{receipt['answers-id']}/answer") == answer.body
    assert gateway.get(f"/v1/vehicles/{vin}")["exported"]["to"] == sender.state


def test_a_repeat_gets_the_first_receipt_and_other_content_none(gateway, peer):
    id, case = uuid.uuid4(), uuid.uuid4()
    vin, _ = gateway.register(part2_issued=False)
    unsigned = peer.compose("withdrawal-notice", notice_body(vin), case, id)
    first, again = sign(unsigned, peer.signing), sign(unsigned, peer.signing)
    assert first != again
    assert peer.post(first).body == peer.post(first).body == peer.post(again).body
    assert gateway.get(f"/v1/exchanges/{id}")["repeats"] == 2
    assert gateway.events({"id": str(case)}) == ["certificate-withdrawn"]
    peer.post(peer.message("ping", id=id)).refused(409, "id-reused")
    assert gateway.get(f"/v1/exchanges/{id}/message") == first


def test_no_certificate_and_an_unknown_one_fail_the_handshake(notice, peer, tmp_path):
    stranger = pki.Identity("DE", "stand-in tls").save(tmp_path / "stranger")
    for files in None, stranger, peer.signing.save(tmp_path / "signing"):
        with pytest.raises(OSError):
            peer.post(sign(notice, peer.signing), peer.connect(files))


def test_plain_http_gets_no_answer(notice, gateway, peer):
    connection = http.client.HTTPConnection("127.0.0.1", gateway.peer_port, timeout=10)
    with pytest.raises((OSError, http.client.HTTPException)):
        peer.post(sign(notice, peer.signing), connection)


def test_certificate_key_and_sender_must_be_one_peers(notice, peer, other):
    assert "FR" in other.post(sign(notice, other.signing)).refused(403, "wrong-sender")
    other.post(sign(notice, peer.signing)).refused(401, "bad-signature")
    peer.post(sign(notice, other.signing)).refused(401, "bad-signature")
    peer.post(sign(notice, peer.tls)).refused(401, "bad-signature")
    misdirected = notice.replace(b"<to>NL", b"<to>FR")
    peer.post(sign(misdirected, peer.signing)).refused(403, "wrong-recipient")


def test_a_changed_or_unsigned_message(notice, peer):
    signed = sign(notice, peer.signing)
    peer.post(signed.replace(b"not-issued", b"presented")).refused(401, "bad-signature")
    assert "exchange.xsd" in peer.post(notice).refused(400)


def test_a_key_in_the_message_is_not_used(notice, peer):
    forger = pki.Identity("DE", "stand-in signing", key=pki.rsa_key(which=1))
    modulus = base64.b64encode(forger.key.public_key().public_numbers().n.to_bytes(256, "big"))
    value = f"<Modulus>{modulus.decode()}</Modulus><Exponent>AQAB</Exponent>"
    certificate = f"<X509Certificate>{base64.b64encode(forger.der).decode()}</X509Certificate>"
    for key in (
        f"<KeyValue><RSAKeyValue>{value}</RSAKeyValue></KeyValue>",
        f"<X509Data>{certificate}</X509Data>",
    ):
        peer.post(sign(notice, forger, f"<KeyInfo>{key}</KeyInfo>")).refused(401, "bad-signature")


def test_a_wrapped_signature(notice, peer):
    """A ping that was really signed is hidden in a notice that was not."""
    ping = etree.fromstring(peer.message("ping"))
    for hiding_place in "Object", "KeyInfo":
        forged, signature = etree.fromstring(notice), copy.deepcopy(ping[-1])
        etree.SubElement(signature, f"{{{DSIG}}}{hiding_place}").append(copy.deepcopy(ping))
        forged.append(signature)
        peer.post(etree.tostring(forged)).refused(401, "bad-signature")


@pytest.mark.parametrize("uri", ["#part", "#xpointer(/*/*[1])", "file:///dev/null"])
def test_a_signature_over_anything_but_the_whole(uri, notice, peer):
    assert "URI" in peer.post(sign(notice, peer.signing, uri=uri)).refused(401, "bad-signature")


def test_a_second_signature(notice, peer):
    peer.post(sign(sign(notice, peer.signing), peer.signing)).refused(400)


@pytest.mark.parametrize(
    "spoil, words",
    [
        (lambda xml: b'<!DOCTYPE m [<!ENTITY e "x">]>' + xml, "DOCTYPE"),
        (lambda xml: xml[:-20], "line"),
        (lambda xml: xml + b"\0junk", "UTF-8"),
        (lambda xml: xml.decode().encode("utf-16"), "UTF-8"),
        (lambda xml: xml.replace(b'version="1"', b'version="2"'), "version"),
        (lambda xml: b"", "empty"),
    ],
)
def test_bad_xml(spoil, words, notice, peer):
    assert words in peer.post(spoil(sign(notice, peer.signing))).refused(400)


def test_a_comment_cannot_cut_a_signed_value_short(gateway, peer):
    vin, _ = gateway.register()
    xml = peer.message("status-request", elements(purpose="p", user="u", vin=vin + "9"))
    answer = peer.post(xml.replace(vin.encode(), vin.encode() + b"<!---->"))
    assert Message(answer.body, peer.their("signing")).all("vehicle") == []


def test_a_case_takes_messages_from_its_own_peer_in_its_own_role(gateway, peer, other):
    vin, case = gateway.register()[0], uuid.uuid4()
    peer.send("withdrawal-notice", notice_body(vin), case)
    before = gateway.case({"id": case})
    tracking = elements(tracking="1")
    other.post(other.message("return-notice", tracking, case)).refused(403, "not-your-case")
    peer.post(peer.message("return-acknowledgement", "", case)).refused(409, "wrong-role")
    peer.post(peer.message("return-notice", tracking, uuid.uuid4())).refused(409, "case-unknown")
    peer.post(peer.message("return-notice", tracking)).refused(400)
    assert gateway.case({"id": case}) == before


@pytest.mark.parametrize("medium", ["card", "paper"])
def test_a_forged_card_in_a_notice_is_kept_and_shown(medium, gateway, peer):
    vin, card = gateway.register(part2_issued=False)
    body = {"card": cards.to_json({**card, "D001": cards.file_a(vin, "Thief")})}
    xml = gateway.call("POST", "/v1/cards/decode", body, headers={"Accept": "application/xml"})
    part = f'<part medium="{medium}">{xml.decode().partition("?>")[2]}</part>'
    receipt = peer.send("withdrawal-notice", notice_body(vin, part=part), uuid.uuid4())
    case = gateway.case({"id": receipt["case"]})
    assert (case["verdict"], case["holds"]) == ("invalid", ["card-not-authentic"])


@pytest.mark.parametrize("fault", ["other key", "other message", "other digest", "no XML"])
def test_only_a_verified_receipt_ends_the_sending(fault, gateway, peer, other):
    def answer(message):
        id = uuid.uuid4() if fault == "other message" else message["id"]
        digest = "A" * 43 + "=" if fault == "other digest" else message.digest
        receipt = peer.compose("receipt", elements(answers_id=id, answers_digest=digest))
        key = other.signing if fault == "other key" else peer.signing
        return 200, b"OK" if fault == "no XML" else sign(receipt, key)

    case = gateway.open_case(cards.part1(cards.new_vin(), "DE"))
    peer.answer = answer
    gateway.act(case, "reject", reasons=["test"])

    def entry():
        return gateway.items("/v1/exchanges", case=case["id"], type="rejection-notice")[0]

    until(lambda: entry()["failure"] == "bad-answer")
    assert entry()["status"] == "queued"
    peer.answer = peer.acknowledge
    until(lambda: entry()["status"] == "delivered")


def test_a_notices_dates_are_taken_only_within_reason(gateway, peer):
    body = notice_body(gateway.register()[0], date=datetime.date(2025, 12, 31))
    receipt = peer.send("withdrawal-notice", body.replace(">2026-", ">2999-"), uuid.uuid4())
    assert receipt["request-return-by"] == "2026-06-30"
    assert gateway.case({"id": receipt["case"]})["deadlines"]["keep_until"] == "2026-06-30"


def test_nothing_is_sent_to_a_server_with_another_certificate(world):
    gateway = world.gateway("NL")
    real, impostor = world.standin("DE", gateway), world.standin("FR", gateway)
    gateway.admit(real, url=impostor.describe()["url"])
    case = gateway.open_case(cards.part1(state="DE"))
    assert "status-unknown" in case["holds"] and impostor.received == []


def test_a_locked_row_and_a_repeat_hold_up_none_that_came_with_them(world):
    """The gateway is stopped while they arrive, so that it takes them in one turn."""
    nl = world.gateway("NL")
    de = world.standin("DE", nl)
    vins = [nl.register()[0] for _ in range(8)]
    notices = [de.message("withdrawal-notice", notice_body(vin), uuid.uuid4()) for vin in vins]
    held = [de.connect() for _ in notices + notices[-1:]]
    for connection in held:
        assert de.post(de.message("ping"), connection).status == 200
    with contextlib.closing(psycopg2.connect(nl.conninfo)) as blocker:
        blocker.cursor().execute("SELECT FROM vehicles WHERE id = %s FOR UPDATE", vins[:1])
        nl.process.send_signal(signal.SIGSTOP)
        for connection, xml in zip(held, notices + notices[-1:]):
            connection.request("POST", "/v1/messages", xml)
        nl.process.send_signal(signal.SIGCONT)
        answers = [Answer(connection.getresponse()) for connection in held[1:]]
        assert {answer.status for answer in answers} == {200}
        assert answers[-1].body == answers[-2].body
        assert nl.sql("SELECT count(*) FROM cases") == [(7,)]
    assert held[0].getresponse().status == 200
    assert nl.sql("SELECT count(*) FROM vehicles WHERE exported IS NOT NULL") == [(8,)]
