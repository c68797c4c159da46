"""Large registers and long logs."""

import hashlib
import json
import random
import time
import uuid

from support import ROOT, until
from tools import UNLIMITED, bound, http, load, psql, row, timed, timed_command

COLUMNS = "E,A,document-number,B,I,C.1.1,C.1.2,C.1.3,D.1,D.2,D.3,F.1,G,P.1,P.2,P.3,S.1\n"
REST = "2019-05-02,2020-06-07,Example,A,1 Example Street,Make,Type,Tourer,1850,1320,1498,85,B,5\n"

# A year of messages with 26 peers, two to a case. Their bodies are left out, to save disk.
LOG = """INSERT INTO exchanges (id, created_at, answered_at, direction, peer, type, status, case_id,
        vin, vin_key, plate, plate_key, attempts)
    SELECT md5('id' || n)::uuid, at, at + n %% 997 * interval '0.2 ms', 'out',
        substr('ATBEBGCYCZDEDKEEESFIFRGRHRHUIEITLTLULVMTPLPTROSESISK', n %% 26 * 2 + 1, 2),
        (ARRAY['status-request', 'withdrawal-notice', 'confirmation'])[n %% 3 + 1], 'delivered',
        hash::uuid, left(hash, 17), left(hash, 17), right(hash, 8), right(hash, 8), 1
    FROM generate_series(0, %(count)s - 1) n, upper(md5((n / 2)::text)) hash,
        LATERAL (SELECT timestamptz '2025-01-01Z' + n * (interval '364 days' / %(count)s)) t (at)"""
VEHICLES = """INSERT INTO vehicles (id, vin_key, plate_key, fields)
    SELECT left(hash, 17), left(hash, 17), right(hash, 8),
        jsonb_build_object('E', left(hash, 17), 'A', right(hash, 8))
    FROM generate_series(0, %(count)s - 1) n, upper(md5(n::text)) hash"""


def hash_of(n):
    return hashlib.md5(str(n).encode()).hexdigest().upper()


def importing(world, count=1000000):
    nl, other = world.gateway("NL", start=False), world.gateway("NL", start=False)
    sheet, dump = world.folder / "vehicles.csv", world.folder / "vehicles.copy"
    with open(sheet, "w") as file:
        file.write(COLUMNS)
        file.writelines(f"{h[:17]},{h[-8:]},{h[9:21]},{REST}" for h in map(hash_of, range(count)))
    seconds, peak = timed_command(nl, "register", "import", sheet)
    ((size,),) = nl.sql("SELECT pg_total_relation_size('vehicles')")
    psql(nl.conninfo, f"\\copy vehicles TO '{dump}'")
    theirs = timed(psql, other.conninfo, f"\\copy vehicles FROM '{dump}'")
    row("Import", seconds, theirs, "s", at_most=2, note=f"{size / count:.0f} bytes a vehicle")
    bound("Memory of the import", peak, 64, "MiB")


def listing(world, count=100000):
    """A list whose every row matches a vehicle of the register."""
    nl, sheet = world.gateway("NL", start=False), world.folder / "notices.csv"
    fill(nl, "vehicles", VEHICLES, count)
    with open(sheet, "w") as file:
        file.write("E,A,new_plate,withdrawn_on\n")
        file.writelines(
            f"{h[:17]},{h[-8:]},{h[9:16]},2025-03-24\n" for h in map(hash_of, range(count))
        )
    for name, options in ("dry run", ["--dry-run"]), ("import", []):
        seconds, peak = timed_command(nl, "notices", "import", sheet, "--from", "NO", *options)
        bound(f"A list of {count:,} rows, {name} in {seconds} s", peak, 64, "MiB")
    assert nl.sql("SELECT count(exported) FROM vehicles") == [(count,)]


def fill(gateway, table, sql, count):
    """Without triggers, and with the indexes built afterwards, which is many times faster."""
    indexes = gateway.sql("SELECT indexname, indexdef FROM pg_indexes WHERE tablename = %s", table)
    steps = ["SET session_replication_role = replica; SET maintenance_work_mem = '1GB'"]
    steps += [f"ALTER TABLE {table} DROP CONSTRAINT {table}_pkey"]
    steps += [f"DROP INDEX IF EXISTS {name}" for name, _ in indexes]
    steps += [sql % {"count": count}, *(definition for _, definition in indexes)]
    steps += [f"ALTER TABLE {table} ADD PRIMARY KEY USING INDEX {table}_pkey", f"ANALYZE {table}"]
    gateway.sql(";".join(steps))


def upgrading(world, count=3000000):
    """From release 1.0, with vehicles as wide as those of the import."""
    nl = world.gateway("NL", start=False)
    nl.sql("DROP SCHEMA public, analysis CASCADE; CREATE SCHEMA public")
    psql(nl.conninfo, f"\\i {ROOT}/tests/fixtures/1.0/database.sql")
    rest = json.dumps(dict(zip(COLUMNS.strip().split(",")[3:], REST.strip().split(","))))
    fill(nl, "vehicles", VEHICLES.replace("jsonb_build", f"'{rest}' || jsonb_build"), count)
    nl.sql("VACUUM vehicles")
    ours = timed(nl.vrx, "migrate")
    theirs = timed(nl.sql, "REINDEX INDEX vehicles_vin_key_idx")
    row(f"Upgrade of {count:,} vehicles", ours, theirs, "s", at_most=3)


def look_ups(world, count):
    """The median milliseconds of each kind of request, one at a time, each for another key."""
    nl, found = world.gateway("NL", UNLIMITED, start=False), {}
    fill(nl, "exchanges", LOG, count)
    fill(nl, "vehicles", VEHICLES, count)
    nl.sql("SELECT count_exchanges(array_agg(id)) FROM exchanges GROUP BY created_at::date")
    nl.sql("VACUUM ANALYZE exchange_counts")
    de = world.standin("DE", nl.start())

    def day(h):
        return f"2025-{int(h, 16) % 11 + 1:02}-{int(h[:4], 16) % 28 + 1:02}"

    for name, path in {
        "vehicle by id": lambda h: f"/v1/vehicles/{h[:17]}",
        "log by VIN": lambda h: f"/v1/exchanges?vin={h[:17]}",
        "log by plate": lambda h: f"/v1/exchanges?plate={h[-8:]}",
        "log by case": lambda h: f"/v1/exchanges?case={uuid.UUID(h)}",
        "log page": lambda h: f"/v1/exchanges?limit=50&since={day(h)}",
        "log page of a peer": lambda h: f"/v1/exchanges?limit=50&peer=IT&since={day(h)}",
    }.items():
        hashes = map(hash_of, random.sample(range(count // 2), 1000))
        requests = [http(path(h), token=nl.tokens["registry"]) for h in hashes]
        found[name] = load(requests, nl.api_port, 1000, connections=1)
    for name, key in ("vin", slice(17)), ("plate", slice(-8, None)):
        hashes = map(hash_of, random.sample(range(count), 1000))
        bodies = (f"<purpose>test</purpose><user>u</user><{name}>{h[key]}</{name}>" for h in hashes)
        requests = [http("/v1/messages", de.message("status-request", body)) for body in bodies]
        found[f"status request by {name}"] = load(
            requests, nl.peer_port, 1000, "tls", *de.tls_files, connections=1
        )
    for by in "month", "day":
        path = f"/v1/statistics?by={by}&since=2025-01-01&until=2025-12-31"
        bound(f"A year's statistics by {by} at {count:,}", timed(nl.call, "GET", path), 1, "s")
    return found


def sizes(world):
    small, large = look_ups(world, 1000000), look_ups(world, 10000000)
    for name in small:
        note = f"p99 {large[name]['p99']:.2f} against {small[name]['p99']:.2f} ms"
        row(f"{name}, 10 million", large[name]["median"], small[name]["median"], "ms", 2, note=note)


def chain(world):
    for count in 100000, 1000000:
        nl = world.gateway("NL", UNLIMITED, start=False)
        fill(nl, "exchanges", LOG, count)
        nl.sql("INSERT INTO unsealed (kind, exchange) SELECT 'message', id FROM exchanges")
        start = time.monotonic()
        nl.start()
        until(lambda: time.sleep(0.2) or not nl.sql("SELECT 1 FROM unsealed LIMIT 1"), 3600)
        rate = count / (time.monotonic() - start)
        seconds, peak = timed_command(nl, "log", "verify")
        print(f"{count:,} entries: sealed {rate:,.0f}/s; verified in {seconds} s, {peak:.1f} MiB")
