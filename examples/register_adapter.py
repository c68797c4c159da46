#!/usr/bin/python3
"""A register in one SQL table, which answers vrx's look-ups and takes its events.

docs/live-register.md shows how to run it. It listens on loopback alone.
"""

import argparse
import contextlib
import hashlib
import hmac
import json
import re
import sqlite3
import time
import unicodedata
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, Iterator

Json = dict[str, Any]

SCHEMA = """
CREATE TABLE IF NOT EXISTS vehicles (
    id text PRIMARY KEY, vin text NOT NULL, plate text, document text, holder text,
    signals text NOT NULL, -- with blanks between them
    part2_issued boolean, exported_to text,
    vin_key text NOT NULL, plate_key text, document_key text);
CREATE INDEX IF NOT EXISTS by_vin ON vehicles (vin_key);
CREATE INDEX IF NOT EXISTS by_plate ON vehicles (plate_key);
CREATE INDEX IF NOT EXISTS by_document ON vehicles (document_key);
CREATE TABLE IF NOT EXISTS events (id integer PRIMARY KEY, type text NOT NULL, case_id text);
"""
FIND = {
    "vin": "SELECT * FROM vehicles WHERE vin_key = ?",
    "plate": "SELECT * FROM vehicles WHERE plate_key = ?",
    "document": "SELECT * FROM vehicles WHERE document_key = ?",
}
COLUMNS = {"E": "vin", "A": "plate", "document-number": "document", "C.1.1": "holder"}
LOOK_ALIKES = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧАВЕЅІЈКМНОРСТУХ", "ABEZHIKMNOPTYXABESIJKMHOPCTYX")
MAX_BODY = 1 << 20
MAX_SIGNATURE_AGE = 300  # seconds


def key(kind: str, text: str | None) -> str | None:
    """The same for every spelling. A miss here would make a stolen vehicle "not found"."""
    if text is None:
        return None
    letters = filter(str.isalnum, unicodedata.normalize("NFKD", text).upper())
    shape = "".join(letters).translate(LOOK_ALIKES)
    if kind == "vin":
        return shape.translate(str.maketrans("IOQ", "100"))
    return shape.lstrip("0") if kind == "document" else shape


@contextlib.contextmanager
def transaction(path: Path, mode: str = "rw") -> Iterator[sqlite3.Connection]:
    address = f"{path.resolve().as_uri()}?mode={mode}"
    with contextlib.closing(sqlite3.connect(address, uri=True)) as db, db:
        db.row_factory = sqlite3.Row
        yield db


def describe(row: sqlite3.Row) -> Json:
    return {
        "id": row["id"],
        "fields": {code: row[column] for code, column in COLUMNS.items() if row[column]},
        "signals": row["signals"].split() + (["exported"] if row["exported_to"] else []),
        "part2_issued": None if row["part2_issued"] is None else bool(row["part2_issued"]),
    }


def look_up(db: sqlite3.Connection, question: Json) -> Json:
    ((kind, text),) = question.items()
    return {"vehicles": [describe(row) for row in db.execute(FIND[kind], [key(kind, text)])]}


def take_events(db: sqlite3.Connection, page: Json) -> Json:
    """An event can come twice. Its id is kept in the same transaction as its effect."""
    for event in page["items"]:
        is_new = db.execute(
            "INSERT INTO events VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
            [int(event["id"]), event["type"], event.get("case")],
        ).rowcount
        if is_new and event["type"] in ("certificate-withdrawn", "vehicle-exported"):
            db.execute(
                "UPDATE vehicles SET exported_to = ? WHERE id = ?",
                [event["peer"], event.get("vehicle")],
            )
    return {}


def is_signed(secret: bytes, header: str, body: bytes) -> bool:
    parts = re.fullmatch(r"t=([0-9]{1,12}),v1=([0-9a-f]{64})", header)
    if parts is None or abs(time.time() - int(parts[1])) > MAX_SIGNATURE_AGE:
        return False
    expected = hmac.new(secret, parts[1].encode() + b"." + body, hashlib.sha256)
    return hmac.compare_digest(expected.hexdigest(), parts[2])


class Server(ThreadingHTTPServer):
    request_queue_size = 256

    def __init__(self, port: int, database: Path, token: bytes, secret: bytes) -> None:
        super().__init__(("127.0.0.1", port), Handler)
        self.database, self.token, self.secret = database, token, secret


class Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 30

    def work(self) -> tuple[int, Json]:
        length = int(self.headers.get("Content-Length", 0))
        if not 0 <= length <= MAX_BODY:
            return 413, {"error": "too large"}
        body = self.rfile.read(length)
        bearer = self.headers.get("Authorization", "").encode()
        if not hmac.compare_digest(bearer, b"Bearer " + self.server.token):
            return 401, {"error": "wrong token"}
        route = {"/lookup": look_up, "/events": take_events}.get(self.path)
        if route is None:
            return 404, {"error": "no such path"}
        signature = self.headers.get("Vrx-Signature", "")
        if route is take_events and not is_signed(self.server.secret, signature, body):
            return 403, {"error": "wrong signature"}
        with transaction(self.server.database) as db:
            return 200, route(db, json.loads(body))

    def do_POST(self) -> None:
        """A failure must never be answered with an empty list of vehicles."""
        try:
            status, answer = self.work()
        except (ValueError, KeyError, TypeError, AttributeError):
            status, answer = 400, {"error": "malformed"}
        except sqlite3.Error:
            status, answer = 503, {"error": "the database is away"}
        body = json.dumps(answer).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


def put(args: argparse.Namespace) -> None:
    issued = None if args.part2_issued is None else args.part2_issued == "yes"
    row = [args.id, args.vin, args.plate, args.document, args.holder, " ".join(args.signal), issued]
    keys = [key(kind, getattr(args, kind)) for kind in FIND]
    with transaction(args.database) as db:
        db.execute("REPLACE INTO vehicles VALUES (?, ?, ?, ?, ?, ?, ?, NULL, ?, ?, ?)", row + keys)


def serve(args: argparse.Namespace) -> None:
    token, secret = (path.read_bytes().strip() for path in (args.token_file, args.secret_file))
    Server(args.port, args.database, token, secret).serve_forever()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("database", type=Path)
    commands = parser.add_subparsers(required=True)
    putting = commands.add_parser("put", help="add or replace a vehicle")
    putting.set_defaults(run=put)
    for name in "id", "vin", "--plate", "--document", "--holder":
        putting.add_argument(name)
    putting.add_argument("--signal", action="append", default=[])
    putting.add_argument("--part2-issued", choices=["yes", "no"])
    serving = commands.add_parser("serve", help="answer on /lookup and /events")
    serving.set_defaults(run=serve)
    serving.add_argument("--port", type=int, default=8090)
    serving.add_argument("--token-file", type=Path, required=True)
    serving.add_argument("--secret-file", type=Path, required=True)
    args = parser.parse_args()
    with transaction(args.database, "rwc") as db:
        db.executescript(SCHEMA)
    args.run(args)


if __name__ == "__main__":
    main()
