"""vrx init, peer, user, migrate and serve."""

import hashlib
import json
import os
import signal

import pytest
from support import cards, pki, until, vrx
from support.postgres import query


def test_two_states_join_on_private_databases(world):
    nl, de = world.union("NL", "DE", conninfo="")
    _, card = nl.register(part2_issued=False)
    case = de.act(de.open_case(card), "withdraw")
    nl.await_case(case, state="notified")

    pid_file = nl.folder / "postgres" / "data" / "postmaster.pid"
    lines = pid_file.read_text().splitlines()
    assert lines[5] == "", "it must listen on no TCP address"
    os.kill(int(lines[0]), signal.SIGKILL)
    until(lambda: pid_file.exists() and pid_file.read_text().split()[:1] != lines[:1], 60)
    nl.await_case(case, state="notified")

    nl.stop()
    assert not pid_file.exists()
    assert nl.start().case(case)["state"] == "notified"


def test_the_private_database_syncs(world):
    gateway = world.gateway("NL", conninfo="")
    folder = os.open(gateway.folder / "postgres", os.O_RDONLY)
    assert query(f"host=/proc/self/fd/{folder} user=vrx dbname=vrx", "SHOW fsync") == [("on",)]
    os.close(folder)


def test_keys_from_an_existing_pki(world, tmp_path):
    authority = pki.Identity("NL", "national CA", ca=True)
    options = []
    for purpose, key in ("tls", pki.rsa_key()), ("signing", pki.rsa_key(which=1)):
        files = pki.Identity("NL", purpose, authority, key).save(tmp_path / purpose)
        files[0].write_bytes(files[0].read_bytes() + authority.pem)
        options += [f"--{purpose}-cert", files[0], f"--{purpose}-key", files[1]]
    nl, de = world.gateway("NL", init=options), world.gateway("DE")
    nl.admit(de)
    de.admit(nl)
    _, card = nl.register()
    case = de.act(de.open_case(card), "request-confirmation", reason="lost")
    nl.act(nl.await_case(case, confirmation="pending"), "confirm")
    de.await_case(case, confirmation="granted")
    assert not (nl.folder / "keys").exists()


def test_init_leaves_a_gateway_alone_and_a_failure_leaves_none(nl, tmp_path):
    before = nl.config.read_bytes()
    assert "exists" in nl.vrx("init", "--state", "NL", status=2).err
    assert nl.config.read_bytes() == before
    assert (nl.folder / "keys" / "signing.key").stat().st_mode & 0o077 == 0

    command = ["init", "--state", "DE", "--config", tmp_path / "vrx.conf"]
    assert "another state" in vrx(*command, "--database", nl.conninfo, status=2).err
    assert "beyond loopback" in vrx(*command, "--api", "192.0.2.1:8080", status=2).err
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_only_a_tokens_hash_is_stored(nl):
    token = nl.vrx("user", "add", "desk 7", "--role", "clerk").out.strip()
    digest = hashlib.sha256(token.encode()).hexdigest()
    assert nl.sql("SELECT token_hash FROM users WHERE name = 'desk 7'") == [(digest,)]
    assert nl.get("/v1/gateway", token)["user"] == {"name": "desk 7", "role": "clerk"}
    assert "exists" in nl.vrx("user", "add", "desk 7", "--role", "admin", status=2).err

    renewed = nl.vrx("user", "renew", "desk 7").out.strip()
    until(lambda: nl.request("GET", "/v1/gateway", role=token).status == 401, 5)
    assert nl.request("GET", "/v1/gateway", role=renewed).status == 200
    nl.vrx("user", "remove", "desk 7")
    until(lambda: nl.request("GET", "/v1/gateway", role=renewed).status == 401, 5)
    assert "desk 7" not in nl.vrx("user", "list").out


@pytest.mark.parametrize(
    "change, words",
    [
        ({"state": "FR"}, "another state's"),
        ({"state": "NL"}, "our own state"),
        ({"url": "http://127.0.0.1:1"}, "URL"),
        ({"tls_certificates": ["junk"]}, "tls_certificates"),
    ],
)
def test_a_bad_description_changes_no_peer(change, words, nl, de):
    before = nl.vrx("peer", "list", "--format", "json").out
    description = json.dumps({**de.describe(), **change}).encode()
    assert words in nl.vrx("peer", "add", "-", stdin=description, status=2).err
    assert nl.vrx("peer", "list", "--format", "json").out == before


def test_an_export_holds_no_secret(nl):
    assert "PRIVATE" not in nl.vrx("peer", "export").out


def test_migrate_again_changes_nothing(nl):
    vin, _ = nl.register()
    assert "up to date" in nl.vrx("migrate").out
    assert nl.get(f"/v1/vehicles/{vin}")["fields"]["E"] == vin


def test_the_process_log_holds_no_personal_data(nl, de):
    vin = cards.new_vin()
    _, card = nl.register(vin, card=cards.part1(vin, holder="Secretname"), part2_issued=False)
    nl.await_case(de.act(de.open_case(card), "withdraw"), state="notified")
    de.request("POST", "/v1/cases", {"from": "NL", "fields": {"B": "Secretname"}}).refused(400)
    for gateway in nl, de:
        log = gateway.log.read_text()
        assert all("time" in json.loads(line) for line in log.splitlines())
        for secret in "Secretname", "Applicant", vin, *gateway.tokens.values():
            assert secret not in log
