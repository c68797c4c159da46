"""Another state's gateway, written from docs/protocol.md and exchange.xsd alone."""

import base64
import datetime
import hashlib
import http.client
import http.server
import ssl
import threading
import uuid

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, utils
from lxml import etree

from . import ROOT, pki
from .gateway import Answer

NAMESPACE = "urn:vrx:exchange:1"
DSIG = "http://www.w3.org/2000/09/xmldsig#"
C14N = "http://www.w3.org/2001/10/xml-exc-c14n#"
SIGNATURE = (
    f'<Signature xmlns="{DSIG}"><SignedInfo><CanonicalizationMethod Algorithm="{C14N}"/>'
    '<SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#{kind}-sha256"/>'
    f'<Reference URI="{{uri}}"><Transforms><Transform Algorithm="{DSIG}enveloped-signature"/>'
    f'<Transform Algorithm="{C14N}"/></Transforms>'
    '<DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>'
    "<DigestValue>{digest}</DigestValue></Reference></SignedInfo>"
    "<SignatureValue/>{more}</Signature>"
)


def canonical(element):
    return etree.tostring(element, method="c14n", exclusive=True, with_comments=False)


def digest_of(root):
    return base64.b64encode(hashlib.sha256(canonical(root)).digest()).decode()


def sign(xml, identity, more="", uri=""):
    root = etree.fromstring(xml)
    kind = "rsa" if identity.is_rsa else "ecdsa"
    signature = etree.fromstring(
        SIGNATURE.format(kind=kind, uri=uri, digest=digest_of(root), more=more)
    )
    root.append(signature)
    value = identity.sign(canonical(signature[0]))
    if not identity.is_rsa:
        value = b"".join(n.to_bytes(32, "big") for n in utils.decode_dss_signature(value))
    signature[1].text = base64.b64encode(value)
    return etree.tostring(root)


class Message:
    """A message of vrx's, checked against the schema and against its P-256 certificate."""

    def __init__(self, xml, certificate_pem):
        self.xml, self.root = xml, etree.fromstring(xml)
        etree.XMLSchema(file=str(ROOT / "schema" / "exchange.xsd")).assertValid(self.root)
        signature = self.root[-1]
        value = base64.b64decode(signature[1].text)
        pair = utils.encode_dss_signature(*(int.from_bytes(value[i:][:32], "big") for i in (0, 32)))
        key = x509.load_pem_x509_certificate(certificate_pem).public_key()
        key.verify(pair, canonical(signature[0]), ec.ECDSA(hashes.SHA256()))
        self.digest = signature.findtext(f".//{{{DSIG}}}DigestValue")
        self.root[-2].tail = (self.root[-2].tail or "") + (signature.tail or "")
        self.root.remove(signature)
        assert digest_of(self.root) == self.digest
        self.type = etree.QName(self.root[1]).localname

    def __getitem__(self, name):
        return self.root.findtext(f".//{{{NAMESPACE}}}{name}")

    def all(self, name):
        return [element.text for element in self.root.iter(f"{{{NAMESPACE}}}{name}")]


def elements(**texts):
    names = {name: name.replace("_", "-") for name in texts}
    return "".join(f"<{names[n]}>{t}</{names[n]}>" for n, t in texts.items() if t is not None)


def compose(kind, body, sender, to, case=None, id=None, sent_at=None):
    """A message without its signature."""
    sent_at = (sent_at or datetime.datetime.utcnow()).isoformat() + "Z"
    header = elements(**{"id": id or uuid.uuid4(), "case": case, "from": sender, "to": to})
    content = f"<header>{header}{elements(sent_at=sent_at)}</header><{kind}>{body}</{kind}>"
    return f'<message xmlns="{NAMESPACE}" version="1">{content}</message>'.encode()


def vehicle(fields, signals=(), part2_issued="false", more=""):
    """One match in a status response."""
    texts = "".join(f'<field key="{key}">{text}</field>' for key, text in fields.items())
    told = "".join(elements(signal=signal) for signal in signals)
    return f"<vehicle>{texts}{told}{more}{elements(part2_issued=part2_issued)}</vehicle>"


def paper_part(vin):
    return (
        '<part medium="paper"><certificate xmlns="urn:vrx:certificate:1"><file id="D001">'
        f"<part1-mandatory><vin>{vin}</vin></part1-mandatory></file></certificate></part>"
    )


def notice_body(vin, plate=None, document=None, part=None, date=None, part2="not-issued"):
    date = date or datetime.date.today() - datetime.timedelta(days=1)
    later = date + datetime.timedelta(days=181)
    return elements(
        vin=vin,
        plate=plate,
        document=document,
        part2=part2,
        date=date,
        notify_by=date + datetime.timedelta(days=59),
        request_return_by=later,
        keep_until=later,
    ) + (part or paper_part(vin))


class StandIn:
    """Sends to a gateway, and answers it with `self.answer`, which a test may replace."""

    def __init__(self, folder, state, gateway, signing_key=None):
        self.state, self.gateway, self.received = state, gateway, []
        self.tls = pki.Identity(state, "stand-in tls")
        self.signing = pki.Identity(state, "stand-in signing", key=signing_key)
        self.tls_files = self.tls.save(folder / f"{state}-tls")
        self.answer = self.acknowledge
        self.server = self.listen()

    def their(self, purpose):
        return (self.gateway.folder / "keys" / f"{purpose}.crt").read_bytes()

    def listen(self):
        standin = self

        class Handler(http.server.BaseHTTPRequestHandler):
            protocol_version = "HTTP/1.1"

            def do_POST(self):
                assert self.path == "/v1/messages"
                xml = self.rfile.read(int(self.headers["Content-Length"]))
                message = Message(xml, standin.their("signing"))
                standin.received.append(message)
                status, body = standin.answer(message)
                self.close_connection = status is None
                if status:
                    head = f"HTTP/1.1 {status} -\r\nContent-Length: {len(body)}\r\n\r\n"
                    self.wfile.write(head.encode() + body)

        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(*self.tls_files)
        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        server.handle_error = lambda *_: None
        server.socket = context.wrap_socket(server.socket, True, do_handshake_on_connect=False)
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        return server

    def close(self):
        self.server.shutdown()
        self.server.server_close()

    def describe(self):
        return {
            "version": 1,
            "state": self.state,
            "url": f"https://127.0.0.1:{self.server.server_port}",
            "tls_certificates": [self.tls.pem.decode()],
            "signing_certificates": [self.signing.pem.decode()],
        }

    def compose(self, kind, body="", case=None, id=None, sent_at=None):
        return compose(kind, body, self.state, self.gateway.state, case, id, sent_at)

    def message(self, *args, **options):
        return sign(self.compose(*args, **options), self.signing)

    def acknowledge(self, message, more="", **options):
        kind = "status-response" if message.type == "status-request" else "receipt"
        body = elements(answers_id=message["id"], answers_digest=message.digest) + more
        return 200, self.message(kind, body, message["case"], **options)

    def lists(self, *vehicles):
        """From now on each status request is answered with these."""
        self.answer = lambda message: self.acknowledge(
            message, "".join(vehicles) if message.type == "status-request" else ""
        )

    def connect(self, tls_files=()):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.check_hostname = False
        context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
        context.load_verify_locations(cadata=self.their("tls").decode())
        if tls_files is not None:
            context.load_cert_chain(*(tls_files or self.tls_files))
        port = self.gateway.peer_port
        return http.client.HTTPSConnection("127.0.0.1", port, context=context, timeout=60)

    def post(self, xml, connection=None):
        used = connection or self.connect()
        try:
            used.request("POST", "/v1/messages", xml, {"Content-Type": "application/xml"})
            return Answer(used.getresponse())
        finally:
            if connection is None:
                used.close()

    def send(self, *args, **options):
        """Sends a sound message, and returns the checked answer."""
        answer = self.post(self.message(*args, **options))
        assert answer.status == 200, answer.body
        return Message(answer.body, self.their("signing"))
