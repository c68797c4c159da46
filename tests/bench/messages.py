"""Messages between gateways."""

import base64
import json
import os
import re
import time
import uuid

import psycopg2.extras
from support import cards, pki, until
from support.postgres import PROGRAMS
from support.standin import compose, digest_of, elements, etree, notice_body, sign
from tools import UNLIMITED, bound, http, latency, load, mebibytes, output, row

PEERS = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT PL PT RO SE SI SK".split()


def fill_register(gateway, vins):
    sheet = gateway.folder / "register.csv"
    rows = (f"{vin},P-{vin[-7:]},D{vin[-9:]},Example\n" for vin in vins)
    sheet.write_text("E,A,document-number,C.1.1\n" + "".join(rows))
    gateway.vrx("register", "import", sheet)


def pgbench(gateway):
    """Inserts a second, of a row as large as the gateway's mean message with its answer."""
    ((size,),) = gateway.sql("SELECT avg(length(message) + length(answer))::int FROM exchanges")
    gateway.sql("CREATE TABLE baseline (id uuid PRIMARY KEY, body text COMPRESSION lz4)")
    script, text = gateway.folder / "insert.sql", base64.b64encode(os.urandom(size)).decode()
    script.write_text("INSERT INTO baseline VALUES (gen_random_uuid(), :body)")
    options = "-n", "-Mprepared", "-c32", "-T5", "-f", script, f"-Dbody={text[:size]}"
    report = output(PROGRAMS / "pgbench", *options, gateway.conninfo)
    return float(re.search(r"tps = ([\d.]+)", report)[1])


def disk(gateway, count):
    ((size,),) = gateway.sql("SELECT pg_database_size(current_database())")
    return size / count


def notices(world, count=12000):
    nl, vins = world.gateway("NL", UNLIMITED), [cards.new_vin() for _ in range(count)]
    de, requests = world.standin("DE", nl), []
    fill_register(nl, vins)
    for vin in vins:
        card = {"card": cards.to_json(cards.part1(vin))}
        xml = nl.call("POST", "/v1/cards/decode", card, headers={"Accept": "application/xml"})
        part = f'<part medium="card">{xml.decode().partition("?>")[2]}</part>'
        message = de.message("withdrawal-notice", notice_body(vin, part=part), uuid.uuid4())
        requests.append(http("/v1/messages", message))
    watch, before = [nl.process, world.postgres.process], disk(nl, count)
    found = load(requests, nl.peer_port, count, "tls", *de.tls_files, watch=watch)
    ((waiting,),) = nl.sql("SELECT count(*) FROM unsealed")
    assert nl.sql("SELECT count(*) FROM vehicles WHERE exported IS NOT NULL") == [(count,)]
    note = "{}; CPU {:.0f} µs in vrx, {:.0f} µs in PostgreSQL".format(latency(found), *found["cpu"])
    note += f"; {len(message):,} bytes each, {disk(nl, count) - before:,.0f} on disk"
    row("Incoming notices", found["rate"], pgbench(nl), "a second", None, 0.4, note)
    bound("Sealing lags by", waiting / found["rate"], 5, "s")


def inquiry_load(world):
    nl, de = world.union("NL", "DE", settings=UNLIMITED)
    vins = [cards.new_vin() for _ in range(20000)]
    fill_register(nl, vins)
    bodies = [{"to": "NL", "vin": vin, "purpose": "re-registration"} for vin in vins]
    until(lambda: "P-" + vins[0][-7:] in str(de.call("POST", "/v1/inquiries", bodies[0])))
    token = de.tokens["clerk"]
    return nl, de, [http("/v1/inquiries", json.dumps(body).encode(), token) for body in bodies]


def inquiries(world, count=15000):
    nl, de, requests = inquiry_load(world)
    watch, before = [de.process, nl.process, world.postgres.process], disk(nl, count)
    found = load(requests, de.api_port, count, watch=watch)
    assert de.sql("SELECT count(*) FROM exchanges WHERE status = 'delivered'") >= [(count,)]
    note = "{}; CPU {:.0f} µs asking, {:.0f} µs answering, {:.0f} µs in PostgreSQL".format(
        latency(found), *found["cpu"]
    )
    note += f"; {disk(nl, count) - before:,.0f} bytes on disk"
    row("Inquiries", found["rate"], pgbench(nl), "a second", None, 0.2, note)


def backlog(world, count=100000):
    """Rejection notices are put straight into the outbox of a gateway that is stopped."""
    nl, de = world.union("NL", "DE", settings=UNLIMITED)
    de.stop()
    identity = pki.Identity("DE", "signing")
    key = (de.folder / "keys" / "signing.key").read_bytes()
    identity.key = pki.serialization.load_pem_private_key(key, None)
    ((signer,),) = de.sql(
        "SELECT fingerprint FROM certificates WHERE state = 'DE' AND purpose = 'signing'"
    )

    def entry():
        id, case = str(uuid.uuid4()), str(uuid.uuid4())
        body = elements(vin=cards.new_vin(), reason="example")
        xml = compose("rejection-notice", body, "DE", "NL", case, id)
        return id, case, digest_of(etree.fromstring(xml)), signer, sign(xml, identity)

    with psycopg2.connect(de.conninfo) as connection:
        psycopg2.extras.execute_values(
            connection.cursor(),
            "INSERT INTO exchanges (direction, peer, type, status, id, case_id, digest, signer,"
            " message) VALUES %s",
            (entry() for _ in range(count)),
            "('out', 'NL', 'rejection-notice', 'queued', %s, %s, %s, %s, %s)",
        )
    connection.close()
    de.sql("INSERT INTO outbox (id, peer, case_id) SELECT id, peer, case_id FROM exchanges")
    de.start()
    until(lambda: time.sleep(1) or not de.sql("SELECT 1 FROM outbox LIMIT 1"), 3600)
    fifths = de.sql(
        "SELECT count(*) / date_part('epoch', max(answered_at) - min(answered_at)) FROM (SELECT"
        " answered_at, ntile(5) OVER (ORDER BY answered_at) AS fifth FROM exchanges"
        " WHERE status = 'delivered') e GROUP BY fifth ORDER BY fifth"
    )
    print(f"Backlog of {count:,}, a second in each fifth:", *(f"{r:,.0f}" for r, in fifths))


def memory(world):
    nl = world.gateway("NL", UNLIMITED)
    peers = [world.standin(state, nl) for state in PEERS]
    time.sleep(2)
    bound("Memory when idle", mebibytes(nl), 32, "MiB")
    held = [(peers[n % 26], peers[n % 26].connect()) for n in range(1000)]
    for peer, connection in held:
        assert peer.post(peer.message("ping"), connection).status == 200
    bound("Memory with 1,000 connections of 26 peers", mebibytes(nl), 200, "MiB")
    for peer, connection in held:
        assert peer.post(peer.message("ping"), connection).status == 200
        connection.close()


def soak(world, minutes=10):
    """Bursts of inquiries, with a second's rest between them."""
    nl, de, requests = inquiry_load(world)
    start, seen, total = time.monotonic(), [], 0
    for minute in range(1, minutes + 1):
        while time.monotonic() < start + 60 * minute:
            load(requests[total % len(requests) :][:200], de.api_port, 200)
            total += 200
            time.sleep(1)
        seen.append(f"{mebibytes(de):.1f}/{mebibytes(nl):.1f}")
    print(f"Soak of {total:,} inquiries, MiB asking/answering after each minute:", *seen)
