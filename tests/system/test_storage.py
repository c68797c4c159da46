"""Migrations, what earlier releases stored, and backups."""

import concurrent.futures
import json
import shutil
import subprocess

import pytest
from support import ROOT, cards, decode, until, vrx
from support.postgres import PROGRAMS, query
from support.standin import Message

RELEASES = sorted((ROOT / "tests" / "fixtures").glob("*.*/"))


def postgres_tool(program, *args):
    subprocess.run([PROGRAMS / program, *args], check=True, stdout=subprocess.DEVNULL)


def move_to(gateway, conninfo):
    gateway.config.write_text(gateway.config.read_text().replace(gateway.conninfo, conninfo))
    gateway.conninfo = conninfo


@pytest.fixture
def blank(world):
    """A gateway whose database is empty."""
    gateway = world.gateway("NL", start=False)
    move_to(gateway, world.postgres.new_database())
    return gateway


def test_several_processes_migrate_at_once(blank):
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        list(pool.map(blank.vrx, ["migrate"] * 4))
    assert blank.sql("SELECT state FROM gateway") == [("NL",)]


def test_a_migration_that_fails_leaves_nothing(blank):
    blank.sql("CREATE TABLE seals ()")
    assert "seals" in blank.vrx("migrate", status=2).err
    assert blank.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'") == [("seals",)]


def test_a_newer_schema_is_refused(world):
    nl = world.gateway("NL", start=False)
    nl.sql("INSERT INTO migrations VALUES (999, 'later')")
    for command in "serve", "migrate":
        assert "999" in nl.vrx(command, status=2).err


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_what_a_release_stored_opens_whole(release, world, tmp_path):
    nl = world.gateway("NL", start=False)
    stored = world.postgres.new_database()
    postgres_tool("psql", "-X", "-vON_ERROR_STOP=1", "-f", release / "database.sql", stored)
    shutil.copy(release / "signing.crt", nl.folder / "old.crt")
    shutil.copy(release / "root.pem", nl.folder / "trust" / "NL.pem")
    shutil.copy(release / "holidays", nl.folder)
    places = dict(conninfo=stored, api_port=nl.api_port, peer_port=nl.peer_port)
    nl.config.write_text((release / "vrx.conf").read_text().format(**places))
    nl.conninfo = stored
    nl.vrx("migrate")
    nl.vrx("log", "verify", "--checkpoint", release / "checkpoint.json")
    nl.tokens["registry"] = nl.vrx("user", "renew", "registry").out.strip()
    nl.start()

    for path, then in json.loads((release / "answers.json").read_text()).items():
        now = nl.get(path)
        assert {name: now[name] for name in then} == then
    for entry in nl.items("/v1/exchanges", direction="out"):
        xml = nl.get(f"/v1/exchanges/{entry['id']}/message")
        assert Message(xml, (release / "signing.crt").read_bytes()).type == entry["type"]
    vrx("encode", release / "certificate.xml", "-o", tmp_path / "card")
    card = decode(tmp_path / "card", "--trust", release / "root.pem")
    assert (card["verdict"], card["current"]["C.1.1"]) == ("authentic", "Späterer")


def test_what_1_0_stored_is_found_by_shape_and_by_date(world):
    """The rows are written as that release wrote them, before the migration."""
    nl, de = world.gateway("NL", start=False), world.gateway("DE")
    stored = world.postgres.new_database()
    postgres_tool("psql", "-X", "-vON_ERROR_STOP=1", "-f", RELEASES[0] / "database.sql", stored)
    move_to(nl, stored)
    updates = [
        {"number": 1, "date": "2026-01-10", "fields": {"C.5.1": "Latest"}},
        {"number": 2, "date": "2025-01-10", "fields": {"C.5.1": "Old", "C.5.2": "O", "X": "x"}},
    ]
    fields = {"E": "XXXEXAMPLEOOOOI05", "A": "ΙΚΧ-1234"}
    nl.sql(
        "INSERT INTO vehicles (id, vin_key, plate_key, fields, signals)"
        " VALUES ('odd', 'XXXEXAMPLEOOOOI05', 'ΙΚΧ1234', %s, '{stolen}')",
        json.dumps(fields),
    )
    nl.sql(
        "INSERT INTO vehicles (id, vin_key, fields, updates, flat)"
        " VALUES ('late', 'L1', %s, %s, %s)",
        *map(json.dumps, [{"E": "L1"}, updates, {"E": "L1", **updates[1]["fields"]}]),
    )
    nl.sql(
        "INSERT INTO exchanges (id, direction, peer, status, answered_at, plate_key)"
        " VALUES (gen_random_uuid(), 'in', 'DE', 'received', now(), 'ΙΚΧ1234')"
    )
    versions = "SELECT xmin::text FROM vehicles WHERE id <> 'late' ORDER BY id"
    before = nl.sql(versions)
    nl.vrx("migrate")
    assert nl.sql(versions) == before
    assert nl.sql("SELECT flat FROM vehicles WHERE id = 'late'") == [
        ({"E": "L1", "C.5.1": "Latest", "X": "x"},)
    ]

    nl.tokens["registry"] = nl.vrx("user", "renew", "registry").out.strip()
    nl.start().admit(de)
    de.admit(nl)
    assert len(nl.items("/v1/exchanges", plate="IKX-1234")) == 1
    for question in {"plate": "IKX-1234"}, {"vin": "XXXEXAMPLE0000105"}:
        assert [vehicle["fields"] for vehicle in de.inquire(**question)["vehicles"]] == [fields]


def test_a_restored_backup_gets_its_lost_messages_again(world):
    """By the steps of docs/operations.md."""
    nl, de = world.union("NL", "DE")
    before, after = (de.open_case(nl.register()[1]) for _ in range(2))
    began, dump = "2026-01-01T00:00:00Z", nl.folder / "vrx.dump"
    de.act(before, "request-confirmation", reason="lost")
    nl.await_case(before, confirmation="pending")
    postgres_tool("pg_dump", "--format=custom", "--file", dump, nl.conninfo)
    de.act(after, "request-confirmation", reason="lost")
    nl.act(nl.await_case(after, confirmation="pending"), "confirm")
    de.await_case(
        de.act(de.await_case(after, confirmation="granted"), "withdraw"), state="notified"
    )
    nl.stop()

    move_to(nl, world.postgres.new_database())
    postgres_tool("pg_restore", "--no-owner", "--single-transaction", "-d", nl.conninfo, dump)
    assert query(nl.conninfo, "SELECT id::text FROM cases") == [(before["id"],)]
    assert "3 messages" in de.vrx("peer", "resend", "NL", "--since", began).err
    until(lambda: de.sql("SELECT 1 FROM outbox WHERE attempts > 0"))
    nl.start().await_case(after, state="notified")
    assert nl.get(f"/v1/vehicles/{after['vin']}")["exported"]["to"] == "DE"
    until(lambda: de.sql("TABLE outbox") == [])
    assert nl.events(before) == ["confirmation-requested"]
    assert de.events(after).count("notice-acknowledged") == 1
    for gateway in nl, de:
        until(lambda: gateway.sql("TABLE unsealed") == [])
        gateway.vrx("log", "verify")


def test_a_message_that_is_refused_when_sent_again_shows_as_parked(world):
    de = world.gateway("DE")
    nl = world.standin("NL", de)
    case = de.act(de.open_case(cards.part1()), "reject", reasons=["forged"])
    until(lambda: de.sql("TABLE outbox") == de.sql("TABLE unsealed") == [])
    nl.answer = lambda message: (409, b'{"detail": "no such case"}')
    de.vrx("peer", "resend", "NL", "--since", "2026-01-01T00:00:00Z")
    (parked,) = until(lambda: de.items("/v1/exchanges", status="parked"))
    assert (parked["case"], parked["detail"]) == (case["id"], "HTTP 409: no such case")
    nl.answer = nl.acknowledge
    de.call("POST", f"/v1/exchanges/{parked['id']}/resend", role="admin")
    until(lambda: de.sql("TABLE outbox") == de.sql("TABLE unsealed") == [])
    de.vrx("log", "verify")
