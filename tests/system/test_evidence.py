"""The hash chain, a case's evidence, and erasure."""

import base64
import hashlib
import json
import subprocess
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from support import cards, pki, until
from support.postgres import query
from support.standin import elements, notice_body

TABLES = "exchanges", "audit", "seals", "checkpoints", "unsealed"


def sealed(gateway):
    until(lambda: gateway.sql("TABLE unsealed") == [], 5)
    return gateway


def verify(gateway, *options, status=0):
    return gateway.vrx("log", "verify", *options, status=status).out


@pytest.fixture(scope="module")
def finished(shared_world):
    """A stopped gateway whose log has entries of each kind, under several checkpoints."""
    gateway = shared_world.gateway("NL")
    peer = shared_world.standin("DE", gateway)
    for _ in range(3):
        peer.send("withdrawal-notice", notice_body(gateway.register()[0]), uuid.uuid4())
        peer.send("status-request", elements(purpose="p", user="u", vin="V"))
        sealed(gateway)
    case = gateway.open_case(cards.part1(state="DE"))
    peer.answer = lambda message: (400, b"")
    gateway.act(case, "reject", reasons="waits")
    until(lambda: gateway.items("/v1/exchanges", status="parked"))
    sealed(gateway).stop()
    for table in TABLES:
        gateway.sql(f"CREATE TABLE saved_{table} AS TABLE {table}")
    return gateway


@pytest.fixture
def log(finished):
    """The same, to be tampered with by one who turns the triggers off."""
    finished.tamper = lambda sql: finished.sql(f"SET session_replication_role = replica; {sql}")
    assert "intact" in verify(finished)
    yield finished
    for table in TABLES:
        finished.tamper(
            f"DELETE FROM {table}; INSERT INTO {table} OVERRIDING SYSTEM VALUE TABLE saved_{table}"
        )


def entry(log, kind, type, nth=0):
    sql = """SELECT number, id::text FROM seals JOIN exchanges ON id = exchange
        WHERE kind = %s AND type = %s ORDER BY 1"""
    return log.sql(sql, kind, type)[nth]


CHANGES = [
    "message = overlay(message PLACING 'X' FROM 300)",
    "answer = answer || ' '",
    "created_at = created_at - interval '1 microsecond'",
    "answered_at = NULL",
    "peer = 'FR'",
    "vin_key = 'HIDDEN'",
    "status = 'refused'",
    "case_id = gen_random_uuid()",
    "purpose = 'other'",
    "actor = 'somebody'",
    "message = ''",
]


@pytest.mark.parametrize("type", ["withdrawal-notice", "status-request"])
@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_row(change, type, log):
    number, id = entry(log, "message", type, 1)
    log.tamper(f"UPDATE exchanges SET {change} WHERE id = '{id}'")
    assert f"entry {number} (message {id}) was changed" in verify(log, status=1)


def test_a_changed_message_that_still_waits(log):
    number, id = entry(log, "queued", "rejection-notice")
    log.tamper(f"UPDATE exchanges SET {CHANGES[0]} WHERE id = '{id}'")
    assert f"entry {number} " in verify(log, status=1)


def test_a_changed_audit_record(log):
    log.tamper("UPDATE audit SET actor = 'nobody' WHERE id = 3")
    assert "(audit record 3) was changed" in verify(log, status=1)


def test_a_deleted_row_with_and_without_its_seal(log):
    number, id = entry(log, "message", "withdrawal-notice", 1)
    log.tamper(f"DELETE FROM exchanges WHERE id = '{id}'")
    assert f"entry {number} (message {id}) was removed" in verify(log, status=1)
    log.tamper(f"DELETE FROM seals WHERE number = {number}")
    assert f"entry {number} was removed" in verify(log, status=1)


@pytest.mark.parametrize(
    "table, key, column", [("seals", "number", "exchange"), ("exchanges", "id::text", "created_at")]
)
def test_swapped_rows(table, key, column, log):
    first, second = (entry(log, "message", "withdrawal-notice", n) for n in (0, 2))
    both = (first[0], second[0]) if table == "seals" else (first[1], second[1])
    other = f"SELECT {column} FROM {table} o WHERE o.{key} IN {both} AND o.{key} <> t.{key}"
    log.tamper(f"UPDATE {table} t SET {column} = ({other}) WHERE {key} IN {both}")
    assert f"entry {first[0]} " in verify(log, status=1)


def test_a_row_that_was_slipped_in(log):
    log.tamper(
        "INSERT INTO audit (id, actor, action) OVERRIDING SYSTEM VALUE VALUES (999, 'x', 'y')"
    )
    assert "audit record 999 is not in the chain" in verify(log, status=1)


def test_checkpoints_cannot_be_forged_or_left_out(log, tmp_path):
    ((first, number, hash, at),) = log.sql(
        "SELECT first, number, hash, at FROM checkpoints ORDER BY 1 OFFSET 1 LIMIT 1"
    )
    forger = pki.Identity("NL", "vrx NL signing")
    text = f"vrx log checkpoint NL {first} {number} {hash} {at}".encode()
    signature = base64.b64encode(forger.key.sign(text, ec.ECDSA(hashes.SHA256()))).decode()
    log.tamper(f"UPDATE checkpoints SET signature = '{signature}' WHERE first = {first}")
    assert "signature does not match" in verify(log, status=1)

    fingerprint = hashlib.sha256(forger.der).hexdigest().upper()
    log.tamper(f"UPDATE checkpoints SET signer = '{fingerprint}' WHERE first = {first}")
    assert "unknown key" in verify(log, status=1)
    assert "intact" in verify(log, "--cert", forger.save(tmp_path / "forger")[0])

    log.tamper(f"DELETE FROM checkpoints WHERE first = {first}")
    assert f"entry {first}: the checkpoint" in verify(log, status=1)


def test_a_log_that_was_cut_short_needs_a_checkpoint_kept_elsewhere(log, tmp_path):
    kept = tmp_path / "checkpoint.json"
    kept.write_text(log.vrx("log", "checkpoint").out)
    first = json.loads(kept.read_text())["first"]
    assert "intact" in verify(log, "--checkpoint", kept)
    for table, column in ("exchanges", "exchange"), ("audit", "audit"):
        log.tamper(
            f"DELETE FROM {table} WHERE id IN (SELECT {column} FROM seals WHERE number >= {first})"
        )
    log.tamper(
        f"DELETE FROM seals WHERE number >= {first};"
        f"DELETE FROM checkpoints WHERE number >= {first}"
    )
    assert "intact" in verify(log)
    assert f"cut short: entry {first} " in verify(log, "--checkpoint", kept, status=1)


def test_several_processes_make_one_chain(world):
    gateway = world.gateway("NL")
    processes = [gateway, world.twin(gateway), world.twin(gateway)]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda n: processes[n % 3].request("GET", f"/v1/vehicles/{n}"), range(1500)))
    assert "1504 entries" in verify(sealed(gateway))


def test_a_cases_evidence_checks_with_xmlsec1_alone(nl, de, tmp_path):
    vin, card = nl.register()
    case = de.act(de.open_case(card), "request-confirmation", reason="lost")
    nl.act(nl.await_case(case, confirmation="pending"), "confirm")
    de.act(de.await_case(case, confirmation="granted"), "withdraw")
    de.await_case(case, state="notified")
    de.vrx("log", "export", case["id"], "-o", tmp_path)
    lines = [line.split() for line in (tmp_path / "README.txt").read_text().splitlines()]
    commands = [words for words in lines if words[:1] == ["xmlsec1"]]
    assert len(commands) == 10 == len(list(tmp_path.glob("*.xml")))
    for command in commands:
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert "not empty" in de.vrx("log", "export", case["id"], "-o", tmp_path, status=2).err


def test_retention(world, postgres):
    nl = world.gateway("NL")
    de = world.standin("DE", nl)
    nl.sql(
        """CREATE FUNCTION age() RETURNS trigger LANGUAGE plpgsql AS
        'BEGIN NEW.created_at := NEW.created_at - interval ''40 days''; RETURN NEW; END';
        CREATE TRIGGER age BEFORE INSERT ON exchanges FOR EACH ROW EXECUTE FUNCTION age()"""
    )
    vin = cards.new_vin()
    paper = {
        "from": "DE",
        "fields": {"E": vin, "C.1.1": "Erasable"},
        "applicant": {"name": "Erasable"},
    }
    ours = nl.act(nl.call("POST", "/v1/cases", paper), "reject", reasons="Erasable")
    running = nl.call(
        "POST", "/v1/cases", json.loads(json.dumps(paper).replace("Erasable", "Needed"))
    )
    rejection = de.message("rejection-notice", elements(vin=vin, reason="Erasable"), uuid.uuid4())
    receipt = de.post(rejection).body
    inquiries = [
        de.message("status-request", elements(purpose="Erasable", user="u", vin="V"))
        for _ in range(120)
    ]
    connection = de.connect()
    assert {de.post(inquiry, connection).status for inquiry in inquiries} == {200}
    de.post(b"Erasable").refused(400)
    until(lambda: nl.sql("TABLE outbox") == [])
    nl.sql(
        "DROP TRIGGER age ON exchanges;"
        "UPDATE cases SET finished_at = finished_at - interval '40 days'"
    )
    de.send("status-request", elements(purpose="Recent", user="u", vin="V"))
    statistics = sealed(nl).get("/v1/statistics")

    def has(word):
        dump = postgres.run("pg_dump", "--data-only", nl.conninfo)
        return word in dump or word.encode().hex() in dump

    nl.stop()
    sealed(nl.start()).call("GET", "/v1/events?wait=2&after=999")
    assert has("Erasable"), "nothing is erased by default"
    nl.stop()
    nl.configure("[log]\nretention_days = 30")
    nl.start()
    until(lambda: not has("Erasable"))
    assert has("Recent") and nl.case(running)["applicant"] == {"name": "Needed"}
    assert nl.get(f"/v1/cases/{running['id']}/parts/1")["fields"]["C.1.1"] == "Needed"
    assert (nl.case(ours)["state"], nl.case(ours)["applicant"]) == ("rejected", None)
    assert sealed(nl).get("/v1/statistics") == statistics and "intact" in verify(nl)
    assert de.post(rejection).body == receipt
    de.post(inquiries[0]).refused(410, "erased")
    nl.request("GET", f"/v1/exchanges/{nl.items('/v1/exchanges')[0]['id']}/message").refused(410)

    query(nl.conninfo, "UPDATE exchanges SET message = 'invented' WHERE message = ''")
    assert "was changed" in verify(nl, status=1)
