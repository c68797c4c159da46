"""Keys, certificates and revocation lists, made with python3-cryptography."""

import datetime
import functools

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.x509.oid import NameOID

DER, PEM = serialization.Encoding.DER, serialization.Encoding.PEM
USAGES = (
    "digital_signature content_commitment key_encipherment data_encipherment key_agreement "
    "key_cert_sign crl_sign encipher_only decipher_only"
).split()


@functools.cache
def rsa_key(bits=2048, which=0):
    return rsa.generate_private_key(65537, bits)


def days(count):
    return datetime.datetime.utcnow() + datetime.timedelta(days=count)


class Identity:
    """A key and its certificate; self-signed without an issuer."""

    def __init__(self, state, name, issuer=None, key=None, ca=False, usage=None, expires=None):
        self.key = key or ec.generate_private_key(ec.SECP256R1())
        country = [x509.NameAttribute(NameOID.COUNTRY_NAME, state)] if state else []
        self.name = x509.Name([*country, x509.NameAttribute(NameOID.COMMON_NAME, name)])
        usage = usage or (["key_cert_sign", "crl_sign"] if ca else ["digital_signature"])
        self.certificate = (
            x509.CertificateBuilder()
            .subject_name(self.name)
            .issuer_name((issuer or self).name)
            .public_key(self.key.public_key())
            .serial_number(x509.random_serial_number())
            .not_valid_before(datetime.datetime(2010, 1, 1))
            .not_valid_after(expires or days(3650))
            .add_extension(x509.BasicConstraints(ca, None), True)
            .add_extension(x509.KeyUsage(*(u in usage for u in USAGES)), True)
            .sign((issuer or self).key, hashes.SHA256())
        )
        self.der = self.certificate.public_bytes(DER)
        self.pem = self.certificate.public_bytes(PEM)

    @property
    def is_rsa(self):
        return isinstance(self.key, rsa.RSAPrivateKey)

    def sign(self, data, digest=hashes.SHA256):
        if self.is_rsa:
            return self.key.sign(data, padding.PKCS1v15(), digest())
        return self.key.sign(data, ec.ECDSA(digest()))

    def save(self, stem):
        """Writes STEM.crt and STEM.key, and returns their paths."""
        certificate, key = stem.with_suffix(".crt"), stem.with_suffix(".key")
        certificate.write_bytes(self.pem)
        key.touch(0o600)
        plain = serialization.NoEncryption()
        key.write_bytes(self.key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, plain))
        return certificate, key

    def revocation_list(self, *revoked, until=30):
        builder = x509.CertificateRevocationListBuilder(self.name, days(-400), days(until))
        for identity in revoked:
            serial = identity.certificate.serial_number
            builder = builder.add_revoked_certificate(
                x509.RevokedCertificateBuilder(serial, days(-1)).build()
            )
        return builder.sign(self.key, hashes.SHA256())


@functools.cache
def root(state):
    return Identity(state, "card root", ca=True)


@functools.cache
def signer(state):
    return Identity(state, "card signer", root(state), rsa_key())
