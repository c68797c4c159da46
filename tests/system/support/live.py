"""Live registers on loopback: the example adapter, and a mock that says what a test wants."""

import contextlib
import json
import socket
import sqlite3
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from . import ROOT, until
from .postgres import free_port

TOKEN, SECRET = "token-of-the-register", "secret-shared-with-the-register"


def secret_file(path, text):
    path.touch(0o600)
    path.write_text(text + "\n")
    return path


def settings(folder, url, lookup=True, notify=False):
    token, secret = secret_file(folder / "token", TOKEN), secret_file(folder / "secret", SECRET)
    text = "[register]\n"
    if lookup:
        text += f"lookup_url = {url}/lookup\nlookup_token_file = {token}\n"
    if notify:
        text += f"notify_url = {url}/events\nnotify_token_file = {token}\n"
        text += f"notify_secret_file = {secret}\n"
    return text


class Adapter:
    def __init__(self, folder):
        self.folder, self.port, self.process = folder, free_port(), None
        self.database = folder / "register.db"
        self.command = [sys.executable, ROOT / "examples" / "register_adapter.py", self.database]
        self.settings = settings(folder, f"http://127.0.0.1:{self.port}", notify=True)

    def put(self, key, vin, *options):
        """With the plate and number that cards.part1 gives this VIN."""
        more = "--plate", "P-" + vin[-7:], "--document", "D" + vin[-9:], "--part2-issued", "no"
        subprocess.run([*self.command, "put", key, vin, *more, *options], check=True)

    def sql(self, sql):
        with contextlib.closing(sqlite3.connect(self.database)) as db:
            return db.execute(sql).fetchall()

    def listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def start(self):
        files = "--token-file", self.folder / "token", "--secret-file", self.folder / "secret"
        self.process = subprocess.Popen([*self.command, "serve", "--port", str(self.port), *files])
        until(self.listens)
        return self

    def stop(self):
        self.process.terminate()
        self.process.wait()


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        mock, body = self.server, self.rfile.read(int(self.headers["Content-Length"]))
        status, answer = mock.answer(json.loads(body))
        mock.calls.append((self.headers, body, status))
        answer = answer if isinstance(answer, bytes) else json.dumps(answer).encode()
        with contextlib.suppress(OSError):
            self.send_response(status)
            self.send_header("Location", self.path)
            self.send_header("Content-Length", str(len(answer)))
            self.end_headers()
            self.wfile.write(answer)

    def log_message(self, *args):
        pass


class Mock(ThreadingHTTPServer):
    """`answer` takes the question, and returns a status and a body."""

    request_queue_size = 64

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.url = ("https://localhost" if tls else "http://127.0.0.1") + f":{self.server_port}"
        self.calls = []
        self.has()
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def says(self, status, body):
        self.answer = lambda question: (status, body)

    def has(self, *vehicles):
        self.says(200, {"vehicles": vehicles})

    def close(self):
        self.shutdown()
        self.server_close()
