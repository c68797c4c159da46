"""Queries, statistics, the analyst's blindness, and the audit."""

import contextlib
import csv
import datetime
import io
import json
import os
import socket
import statistics
import uuid

import psycopg2
import pytest
from support import SANITIZED, cards, until
from support.postgres import Postgres, query
from support.standin import elements

CSV = {"Accept": "text/csv"}
FILL = """INSERT INTO exchanges
        (id, created_at, answered_at, direction, peer, type, status, attempts, vin)
    SELECT gen_random_uuid(), at, at + n %% 1000 * interval '1 ms', 'out', 'IT', 'confirmation',
        CASE WHEN n %% 50 = 0 THEN 'failed' ELSE 'delivered' END,
        1 + (n %% 10 = 0)::integer, 'V' || n
    FROM generate_series(1, %s) n, LATERAL (SELECT timestamptz '2025-03-31 22:30Z' AS at) t"""


def rows_of(answer):
    return list(csv.DictReader(io.StringIO(answer.decode(), newline="")))


@pytest.fixture(scope="module")
def history(union):
    """DE takes three vehicles from NL, one of them with a late notice, and gives one to FR."""
    nl, de, fr = union
    cases = []
    for age in 0, 10, 100:
        vin = cards.new_vin()
        _, card = nl.register(vin, card=cards.part1(vin, holder="Secretname"))
        case = de.act(de.open_case(card), "request-confirmation", reason="Secretname lost it")
        if age == 0:
            nl.act(nl.await_case(case, confirmation="pending"), "refuse", reason="no")
            de.act(
                de.await_case(case, confirmation="refused"), "request-confirmation", reason="again"
            )
        nl.act(nl.await_case(case, confirmation="pending"), "confirm")
        date = str(datetime.date.today() - datetime.timedelta(days=age))
        de.act(de.await_case(case, confirmation="granted"), "withdraw", date=date)
        cases.append(de.await_case(case, state="notified"))
    nl.act(cases[0], "request-return")
    de.act(de.await_case(cases[0], state="return-requested"), "return", tracking="T")
    fr.await_case(
        fr.act(fr.open_case(de.register(state="DE", part2_issued=False)[1]), "withdraw"),
        state="notified",
    )
    de.call("POST", "/v1/inquiries", {"to": "NL", "plate": "=1+1", "purpose": "@Secretname"})
    for waiting in "outbox", "unsealed", "events WHERE number IS NULL":
        until(lambda: de.sql(f"SELECT 1 FROM {waiting}") == [])
    return cases


def test_each_filter(history, de):
    def count(**filters):
        return len(de.items("/v1/exchanges", "analyst", **filters))

    today, case = de.get("/v1/gateway")["today"], history[1]
    assert count() == count(since=today, until=today) == 23
    assert (count(peer="fr"), count(type="confirmation"), count(direction="in")) == (3, 4, 8)
    assert (
        count(case=case["id"])
        == count(vin=case["vin"].lower())
        == count(plate=case["plate"].replace("-", " "))
        == 5
    )
    assert (
        count(status="parked")
        == count(until="2020-01-01")
        == count(since="2999-01-01T00:00:00+02:00")
        == 0
    )
    middle = de.items("/v1/exchanges")[7]["created_at"]
    assert (count(until=middle), count(since=middle)) == (7, 16)


def test_statistics_of_the_procedure(history, de):
    found = de.get("/v1/statistics", "analyst", by="day")
    assert found["flows"] == [
        {"from": "DE", "to": "FR", "vehicles": 1},
        {"from": "NL", "to": "DE", "vehicles": 3},
    ]
    assert found["cases"][1] == {
        **dict(
            period=de.get("/v1/gateway")["today"], peer="NL", role="new", opened=3, rejections=0
        ),
        **dict(
            confirmations_granted=3,
            confirmations_refused=1,
            withdrawals=3,
            notices_in_time=2,
            notices_late=1,
        ),
        **dict(returns_requested=1, returns_requested_late=0, returns=1),
    }
    assert [row["messages"] for row in found["totals"]] == [23]
    (row,) = rows_of(
        de.call("GET", "/v1/statistics?section=exchanges&type=confirmation", headers=CSV)
    )
    assert (row["peer"], row["direction"], row["messages"]) == ("NL", "in", "4")


def test_statistics_of_times_failures_and_availability(world):
    de = world.gateway("DE")
    de.sql(FILL, 3000)
    de.sql(
        "INSERT INTO heartbeats (peer, available) SELECT 'IT', n > 1 FROM generate_series(1, 4) n"
    )
    until(lambda: de.sql("TABLE unsealed") == [])
    times = [n % 1000 for n in range(1, 3001) if n % 50]
    for by, period in ("day", "2025-04-01"), ("month", "2025-04"):  # in Berlin it is past midnight
        found = de.get("/v1/statistics", by=by, since="2025-04-01", until="2025-04-01")
        for (row,) in found["exchanges"], found["totals"]:
            assert (row["period"], row["messages"], row["failures"], row["retries"]) == (
                period,
                3000,
                60,
                300,
            )
            assert row["median_ms"] == pytest.approx(statistics.median(times), rel=0.05)
            assert row["p99_ms"] == pytest.approx(statistics.quantiles(times, n=100)[98], rel=0.05)
    assert de.get("/v1/statistics", until="2025-03-31")["totals"] == []
    assert (
        de.get("/v1/statistics", section="availability")["availability"][0]["availability"] == 0.75
    )


def test_csv_has_no_formula(history, de):
    row = rows_of(de.call("GET", "/v1/exchanges?order=desc", headers=CSV))[0]
    assert (row["plate"], row["purpose"]) == ("'=1+1", "'@Secretname")


def test_a_large_export_streams(world):
    de = world.gateway("DE")
    de.sql(f"SET session_replication_role = replica; {FILL}; ANALYZE exchanges", 60000)

    def peak():
        status = open(f"/proc/{de.process.pid}/status").read()
        return int(status.partition("VmHWM:")[2].split()[0])

    with socket.create_connection(("127.0.0.1", de.api_port)) as leaving:
        token = de.tokens["analyst"]
        leaving.sendall(
            f"GET /v1/exchanges HTTP/1.1\r\nAccept: text/csv\r\n"
            f"Authorization: Bearer {token}\r\n\r\n".encode()
        )
        assert leaving.recv(12) == b"HTTP/1.1 200"
    before = peak()
    out = de.vrx("log", "query", "--format", "csv", "--token", de.tokens["analyst"]).stdout
    assert len({row["vin"] for row in rows_of(out)}) == 60000 and len(out) > 7 << 20
    assert SANITIZED or peak() - before < 5 << 10


def test_a_refused_message_is_logged_up_to_a_bound(world):
    nl = world.gateway("NL")
    de = world.standin("DE", nl)
    de.post(
        de.message("rejection-notice", elements(vin="V", reason="x" * 200000), uuid.uuid4())
    ).refused(400)
    (entry,) = nl.items("/v1/exchanges", status="refused")
    assert (entry["peer"], entry["failure"]) == ("DE", "bad-request") and "reason" in entry[
        "detail"
    ]
    assert len(nl.get(f"/v1/exchanges/{entry['id']}/message")) == 65536


def test_an_analyst_sees_no_personal_data_by_any_route_or_view(history, de):
    id = de.items("/v1/exchanges")[-1]["id"]
    for path in "/v1/exchanges", f"/v1/exchanges/{id}", "/v1/statistics?section=cases", "/v1/peers":
        for headers in {}, CSV:
            body = de.request("GET", path, role="analyst", headers=headers).body
            assert b"NL" in body and b"Secretname" not in body and b"Applicant" not in body

    role = "bi_" + uuid.uuid4().hex
    de.sql(f"CREATE ROLE {role} LOGIN IN ROLE vrx_analyst")
    conninfo = f"{de.conninfo} user={role}"
    readable = query(
        conninfo,
        "SELECT table_schema || '.' || table_name FROM information_schema.tables"
        " WHERE table_schema IN ('public', 'analysis')",
    )
    assert len(readable) == 5
    everything = str([query(conninfo, f"TABLE {view}") for view, in readable])
    assert (
        history[0]["vin"] in everything
        and "Secretname" not in everything
        and "Applicant" not in everything
    )
    for sql in "TABLE public.exchanges", "DELETE FROM analysis.cases", "SELECT number_events()":
        with pytest.raises(psycopg2.errors.InsufficientPrivilege):
            query(conninfo, sql)


def test_analysts_go_to_the_replica_and_hold_up_no_exchange(world):
    primary = Postgres()
    world.callback(primary.remove)
    replica = Postgres(primary)
    world.callback(replica.remove)
    nl = world.gateway("NL", f"[database]\nreplica = {replica.conninfo()}", primary.conninfo())
    de = world.standin("DE", nl)
    de.send("ping")
    until(lambda: (nl.request("GET", "/v1/statistics", role="analyst").json.get("totals")))
    replica.stop()
    nl.request("GET", "/v1/exchanges", role="analyst").refused(503)
    de.send("ping")


def test_analysts_that_wait_take_no_connection_from_the_exchange(world):
    nl = world.gateway("NL", "[database]\nconnections = 1")
    de = world.standin("DE", nl)
    with contextlib.closing(psycopg2.connect(nl.conninfo)) as blocker:
        blocker.cursor().execute("LOCK heartbeat_counts")
        for _ in range(4):
            with pytest.raises(TimeoutError):
                nl.request("GET", "/v1/statistics", role="analyst", timeout=0.2)
        de.send("ping")


def test_looks_actions_and_changes_are_recorded(history, de):
    case = history[1]
    message = de.items("/v1/exchanges", case=case["id"])[0]["id"]
    de.get(f"/v1/cases/{case['id']}/parts/1", "clerk")
    de.get(f"/v1/exchanges/{message}/message", "admin")
    de.vrx("register", "export")
    records = de.items("/v1/audit", "admin", limit=7)
    assert {
        (r["user"], r["action"], r["detail"]) for r in records if r["object"] == case["id"]
    } == {
        ("clerk", "case-action", "open"),
        ("clerk", "case-action", "request-confirmation"),
        ("clerk", "case-action", "withdraw"),
        ("registry", "case-read", None),
        ("clerk", "part-read", "1"),
    }
    assert [r["user"] for r in de.items("/v1/audit", "admin", object=message)] == ["admin"]
    by_shell = {r["action"] for r in records if r["user"].startswith("shell:")}
    assert by_shell == {"user-added", "peer-added", "peer-certificate", "register-exported"}


def test_the_commands(history, de):
    def log(*args):
        return de.vrx("log", *args, env={**os.environ, "VRX_TOKEN": de.tokens["analyst"]}).out

    assert log("query", "--peer", "FR").count("FR") == 3
    assert len(json.loads(log("query", "--format", "json", "--limit", "5"))) == 5
    assert "notices_late" in log("stats", "--by", "day")
    assert (
        log("stats", "--section", "flows", "--format", "csv")
        == "from,to,vehicles\r\nDE,FR,1\r\nNL,DE,3\r\n"
    )
