"""A real `vrx serve`, made with the commands that an operator would use."""

import copy
import http.client
import json
import signal
import subprocess
import urllib.parse

from . import VRX, cards, pki, until, vrx
from .postgres import free_port, query

ROLES = ("admin", "registry", "clerk", "analyst")


class Answer:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()
        self.media_type = self.headers.get_content_type()
        self.json = (
            json.loads(self.body) if self.media_type.endswith("json") and self.body else None
        )

    def refused(self, status, code=None):
        """Checks that this is a problem by RFC 9457, and returns its detail."""
        assert (self.status, self.media_type) == (status, "application/problem+json"), self.body
        assert self.json["status"] == status and code in (None, self.json["code"]), self.body
        return self.json["detail"]


class Api:
    """The local API at a port, with a token for each role."""

    watch = None  # sees each answer
    connect = http.client.HTTPConnection

    def __init__(self, port, tokens):
        self.api_port, self.tokens = port, tokens

    def request(self, method, path, body=None, role="registry", headers=(), timeout=60):
        headers = dict(headers)
        if role:
            headers["Authorization"] = "Bearer " + self.tokens.get(role, role)
        if body is not None and not isinstance(body, bytes):
            body, headers["Content-Type"] = json.dumps(body).encode(), "application/json"
        connection = self.connect("127.0.0.1", self.api_port, timeout=timeout)
        try:
            connection.request(method, path, body, headers)
            answer = Answer(connection.getresponse())
        finally:
            connection.close()
        if Api.watch:
            Api.watch(method, path, answer)
        return answer

    def call(self, method, path, body=None, **options):
        answer = self.request(method, path, body, **options)
        assert answer.status in (200, 201), answer.body
        return answer.json if answer.json is not None else answer.body

    def get(self, path, role="registry", **parameters):
        return self.call("GET", f"{path}?{urllib.parse.urlencode(parameters)}", role=role)

    def items(self, path, role="registry", **parameters):
        """All pages of a list."""
        found, parameters = [], {"limit": 1000, **parameters}
        while True:
            page = self.get(path, role, **parameters)
            found += page["items"]
            if page["next"] is None:
                return found
            parameters["after"] = page["next"]

    def register(self, vin=None, state="NL", card=None, key=None, **more):
        """Puts a vehicle into the register as its card, and returns VIN and card."""
        vin = vin or cards.new_vin()
        card = card or cards.part1(vin, state)
        body = {"card": cards.to_json(card), "part2_issued": True, **more}
        self.call("PUT", f"/v1/vehicles/{key or vin}", body)
        return vin, card

    def put(self, fields, key=None, **more):
        """Puts a vehicle into the register as fields. Unless `more` says so, it has no Part II."""
        body = {"fields": fields, "part2_issued": False, **more}
        return self.call("PUT", f"/v1/vehicles/{urllib.parse.quote(key or fields['E'])}", body)

    def open_paper(self, fields, state="NL", **more):
        return self.call("POST", "/v1/cases", {"from": state, "fields": fields, **more})

    def inquire(self, state="NL", **question):
        body = {"to": state, "purpose": "test", **question}
        return self.call("POST", "/v1/inquiries", body)["answers"][0]

    def open_case(self, card, part2=None, **more):
        body = {"card": cards.to_json(card), "applicant": {"name": "Applicant Example"}}
        if part2:
            body.update(part2="presented", part2_card=cards.to_json(part2))
        return self.call("POST", "/v1/cases", {**body, **more}, role="clerk")

    def attempt(self, case, action, **body):
        return self.request("POST", f"/v1/cases/{case['id']}/{action}", body, role="clerk")

    def act(self, case, action, **body):
        answer = self.attempt(case, action, **body)
        assert answer.status == 200, answer.body
        return answer.json

    def case(self, case):
        return self.get(f"/v1/cases/{case['id']}")

    def await_case(self, case, seconds=30, **wanted):
        def look():
            seen = self.request("GET", f"/v1/cases/{case['id']}").json
            return all(seen.get(name) == value for name, value in wanted.items()) and seen

        return until(look, seconds)

    def events(self, case):
        return [e["type"] for e in self.items("/v1/events") if e.get("case") == case["id"]]


class Gateway(Api):
    """Without a conninfo it has its private database."""

    def __init__(self, folder, state, conninfo=None, settings="", init=()):
        super().__init__(free_port(), {})
        self.folder, self.state, self.conninfo = folder, state, conninfo
        self.peer_port, self.process = free_port(), None
        self.config, self.log = folder / "vrx.conf", folder / "serve.log"
        self.vrx(
            "init",
            *("--state", state, "--url", f"https://127.0.0.1:{self.peer_port}"),
            *("--api", f"127.0.0.1:{self.api_port}", *init),
            *(("--database", conninfo) if conninfo else ()),
        )
        for code in cards.STATE_NAMES:
            (folder / "trust" / f"{code}.pem").write_bytes(pki.root(code).pem)
        self.configure(settings if "heartbeat" in settings else settings + QUIET)

    def vrx(self, *args, **options):
        return vrx(*args, "--config", self.config, **options)

    def configure(self, settings):
        with open(self.config, "a") as file:
            file.write(f"\n{settings}\n")

    def twin(self, name):
        """A second process of this gateway, on ports of its own."""
        twin = copy.copy(self)
        twin.api_port, twin.peer_port, twin.process = free_port(), free_port(), None
        twin.config, twin.log = self.folder / f"{name}.conf", self.folder / f"{name}.log"
        text = self.config.read_text()
        for old, new in (self.api_port, twin.api_port), (self.peer_port, twin.peer_port):
            text = text.replace(f"listen = 127.0.0.1:{old}", f"listen = 127.0.0.1:{new}")
        twin.config.write_text(text)
        return twin

    def add_users(self, roles=ROLES):
        for role in roles:
            self.tokens[role] = self.vrx("user", "add", role, "--role", role).out.strip()
        return self

    def describe(self):
        return json.loads(self.vrx("peer", "export").out)

    def admit(self, peer, *options, **changes):
        description = json.dumps({**peer.describe(), **changes}).encode()
        self.vrx("peer", "add", "-", *options, stdin=description)
        # A case without a VIN is refused either way, but as peer-unknown until the news is in.
        probe = {"from": peer.state, "fields": {"A": "X"}}
        until(lambda: not self.process or self.request("POST", "/v1/cases", probe).status != 422)

    def sql(self, sql, *values):
        return query(self.conninfo, sql, *values)

    def is_ready(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            return self.request("GET", "/readyz", role=None).status == 200
        except OSError:
            return False

    def start(self, wait=True, **options):
        with open(self.log, "a") as log:
            command = [VRX, "serve", "--config", self.config]
            self.process = subprocess.Popen(command, stdout=log, stderr=log, **options)
        if wait:
            until(self.is_ready, 60)
        return self

    def stop(self):
        """A clean exit also says that no sanitizer has found anything."""
        if self.process:
            process, self.process = self.process, None
            process.send_signal(signal.SIGTERM)
            process.send_signal(signal.SIGCONT)
            assert process.wait(60) == 0, self.log.read_text()[-6000:]

    def logged(self, event):
        lines = self.log.read_text().splitlines()
        return [json.loads(line) for line in lines if f'"event":"{event}"' in line]

    def reload(self, outcome="reloaded"):
        before = len(self.logged(outcome))
        self.process.send_signal(signal.SIGHUP)
        return until(lambda: self.logged(outcome)[before:])[0]

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process = None


QUIET = "\n[exchange]\nheartbeat_seconds = 0"
