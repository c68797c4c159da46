"""The network between two states: it spreads, drops, repeats, delays and hangs messages."""

import collections
import contextlib
import http.client
import http.server
import random
import re
import ssl
import threading
import time


def tls_context(protocol, gateway):
    context = ssl.SSLContext(protocol)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    context.load_cert_chain(*(gateway.folder / "keys" / name for name in ("tls.crt", "tls.key")))
    return context


class Relay(http.server.ThreadingHTTPServer):
    """Stands for `receivers`, with their key, and calls them with the key of `sender`."""

    request_queue_size = 256

    def __init__(self, sender, receivers, seed, share):
        super().__init__(("127.0.0.1", 0), Handler)
        server = tls_context(ssl.PROTOCOL_TLS_SERVER, receivers[0])
        self.socket = server.wrap_socket(self.socket, True, do_handshake_on_connect=False)
        self.client = tls_context(ssl.PROTOCOL_TLS_CLIENT, sender)
        self.ports, self.random = [r.peer_port for r in receivers], random.Random(seed)
        self.share, self.hung_until = share, 0
        self.recent, self.counts = collections.deque(maxlen=200), collections.Counter()
        self.receipts = collections.defaultdict(set)  # a message's id: the ids of its answers
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def handle_error(self, *_):
        """A gateway that is killed breaks its connections."""

    def happens(self, fault):
        happens = self.random.random() < self.share
        self.counts[fault] += happens
        return happens


class Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def setup(self):
        super().setup()
        self.upstream = [
            http.client.HTTPSConnection("127.0.0.1", port, context=self.server.client, timeout=20)
            for port in self.server.ports
        ]

    def forward(self, xml):
        for connection in self.server.random.sample(self.upstream, 2):
            try:
                connection.request("POST", self.path, xml)
                response = connection.getresponse()
                answer = response.read()
            except (OSError, http.client.HTTPException):
                connection.close()
                continue
            if response.status == 200:
                asked, answered = (re.search(b"<id>(.*?)<", x)[1].decode() for x in (xml, answer))
                self.server.receipts[asked].add(answered)
            return response.status, answer
        raise ConnectionError

    def do_POST(self):
        relay, size = self.server, int(self.headers["Content-Length"])
        xml = self.rfile.read(size)
        if len(xml) < size:
            raise ConnectionError
        time.sleep(max(0, relay.hung_until - time.monotonic()))
        if relay.recent and relay.happens("old messages replayed"):
            with contextlib.suppress(ConnectionError):
                self.forward(relay.random.choice(relay.recent))
        status, answer = self.forward(xml)
        relay.recent.append(xml)
        if relay.happens("messages repeated"):
            status, answer = self.forward(xml)
        self.close_connection = relay.happens("answers dropped")
        if not self.close_connection:
            self.wfile.write(
                b"HTTP/1.1 %d -\r\nContent-Length: %d\r\n\r\n%s" % (status, len(answer), answer)
            )
