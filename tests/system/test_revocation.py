"""Changes of a CA's key, and the scope of revocation lists. The right results are RFC 5280's."""

import subprocess

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.x509 import ReasonFlags as Why
from support import cards, codes, decode, pki
from support.cards import file_a, signed
from support.pki import PEM, Identity, days

CLEAR = "authentic", set()
REVOKED = "revoked", {"signer-revoked"}
MISSING = "authentic", {"crl-missing"}
STALE = "authentic", {"crl-stale"}
DOUBTED = "authentic", {"crl-unverified"}
HERE, THERE = ([x509.UniformResourceIdentifier(f"http://crl.invalid/{n}")] for n in "12")
UNKNOWN = x509.UnrecognizedExtension(x509.ObjectIdentifier("2.999.1"), b"\5\0")
SOME = frozenset([Why.key_compromise, Why.ca_compromise])
OTHERS = frozenset(Why) - SOME - {Why.unspecified, Why.remove_from_crl}


def key_id(identity):
    return x509.AuthorityKeyIdentifier.from_issuer_public_key(identity.key.public_key())


def party(name, issuer=None, more=(), **options):
    """An identity whose certificate has key identifiers, and `more` extensions."""
    made = Identity("NL", name, issuer, **options)
    plain = made.certificate
    builder = x509.CertificateBuilder(
        plain.issuer,
        plain.subject,
        plain.public_key(),
        plain.serial_number,
        plain.not_valid_before,
        plain.not_valid_after,
        list(plain.extensions),
    )
    own = x509.SubjectKeyIdentifier.from_public_key(plain.public_key())
    for extension in own, key_id(issuer or made), *more:
        builder = builder.add_extension(extension, False)
    made.certificate = builder.sign((issuer or made).key, hashes.SHA256())
    made.der, made.pem = (made.certificate.public_bytes(shape) for shape in (pki.DER, PEM))
    return made


def entry(identity, reason=None, critical=()):
    builder = x509.RevokedCertificateBuilder(identity.certificate.serial_number, days(-50))
    if reason:
        builder = builder.add_extension(x509.CRLReason(reason), False)
    for extension in critical:
        builder = builder.add_extension(extension, True)
    return builder.build()


def crl(issuer, *entries, number=1, base=None, critical=(), until=30, **scope):
    """A list; the higher its number, the later its date."""
    builder = x509.CertificateRevocationListBuilder(issuer.name, days(number - 40), days(until))
    builder = builder.add_extension(x509.CRLNumber(number), False)
    builder = builder.add_extension(key_id(issuer), False)
    if base:
        builder = builder.add_extension(x509.DeltaCRLIndicator(base), True)
    for extension in [*critical, *([scope_of(**scope)] if scope else [])]:
        builder = builder.add_extension(extension, True)
    for one in entries:
        builder = builder.add_revoked_certificate(entry(one) if isinstance(one, Identity) else one)
    return builder.sign(issuer.key, hashes.SHA256()).public_bytes(PEM)


def scope_of(point=None, users=False, cas=False, reasons=None, indirect=False, attributes=False):
    return x509.IssuingDistributionPoint(point, None, users, cas, reasons, indirect, attributes)


def points(name=None, issuer=None):
    issuer = issuer and [x509.DirectoryName(issuer.name)]
    return [x509.CRLDistributionPoints([x509.DistributionPoint(name, None, None, issuer)])]


OLD, NEW, THIRD = (party("root", ca=True) for _ in range(3))
NEW_BY_OLD = party("root", OLD, key=NEW.key, ca=True)
OLD_BY_NEW = party("root", NEW, key=OLD.key, ca=True)
THIRD_BY_NEW = party("root", NEW, key=THIRD.key, ca=True)
BARE_LINK = Identity("NL", "root", OLD, key=NEW.key, ca=True)
BARE_BACK_LINK = Identity("NL", "root", NEW, key=OLD.key, ca=True)
SIGNER, YOUNG = party("signer", OLD, points(HERE)), party("signer", NEW)
LAPSED = party("signer", OLD, expires=days(-39.5))
MIDDLE, NEW_MIDDLE = (party("intermediate", OLD, ca=True) for _ in range(2))
LEAF = party("signer", MIDDLE)
LIST_KEY, IDLE_KEY = party("root", OLD, usage=["crl_sign"]), party("root", OLD)
AGENT = party("list agent", OLD, usage=["crl_sign"])
DELEGATED = party("signer", OLD, points(issuer=AGENT))
FOREIGN = Identity("FR", "root", ca=True)
IMPOSTOR = party("root", FOREIGN, ca=True)

OF_OLD = [x509.CertificateIssuer([x509.DirectoryName(OLD.name)])]
HOLD, RELEASE = entry(SIGNER, Why.certificate_hold), entry(SIGNER, Why.remove_from_crl)
BEFORE, AFTER = crl(OLD), crl(NEW, SIGNER, number=2)

# The signer, what is held beside the old root, and the result.
CASES = {
    "a link to the new key": (SIGNER, [NEW_BY_OLD, BEFORE, AFTER], REVOKED),
    "a link and both roots": (SIGNER, [NEW, NEW_BY_OLD, BEFORE, AFTER], REVOKED),
    "a link to the old key": (SIGNER, [NEW, OLD_BY_NEW, BEFORE, AFTER], REVOKED),
    "both links": (SIGNER, [NEW, OLD_BY_NEW, NEW_BY_OLD, BEFORE, AFTER], REVOKED),
    "a link without key identifiers": (SIGNER, [BARE_LINK, BEFORE, AFTER], REVOKED),
    "a link back without them": (SIGNER, [NEW, BARE_BACK_LINK, BEFORE, AFTER], REVOKED),
    "two changes of key": (SIGNER, [NEW_BY_OLD, THIRD_BY_NEW, crl(THIRD, SIGNER)], REVOKED),
    "the old key revokes": (YOUNG, [NEW_BY_OLD, crl(NEW), crl(OLD, YOUNG)], REVOKED),
    "the old root revokes": (YOUNG, [NEW, OLD_BY_NEW, crl(NEW), crl(OLD, YOUNG)], REVOKED),
    "the new key clears": (SIGNER, [NEW_BY_OLD, crl(OLD, until=-1), crl(NEW, number=2)], CLEAR),
    "no link": (SIGNER, [NEW, BEFORE, AFTER], DOUBTED),
    "no link and no new root": (SIGNER, [BEFORE, AFTER], DOUBTED),
    "no link and no old list": (SIGNER, [NEW, AFTER], ("authentic", MISSING[1] | DOUBTED[1])),
    "no link, so no clearing": (SIGNER, [NEW, crl(NEW)], MISSING),
    "a revoked link": (SIGNER, [NEW_BY_OLD, crl(OLD, NEW_BY_OLD), AFTER], DOUBTED),
    "a link that has served": (
        YOUNG,
        [NEW, NEW_BY_OLD, crl(NEW), crl(OLD, entry(NEW_BY_OLD, Why.superseded))],
        CLEAR,
    ),
    "a link that is needed": (
        YOUNG,
        [NEW_BY_OLD, crl(NEW), crl(OLD, entry(NEW_BY_OLD, Why.superseded))],
        REVOKED,
    ),
    "the old key is compromised": (
        SIGNER,
        [NEW, OLD_BY_NEW, BEFORE, crl(NEW, entry(OLD_BY_NEW, Why.ca_compromise))],
        REVOKED,
    ),
    "a namesake of another state": (
        SIGNER,
        [FOREIGN, IMPOSTOR, BEFORE, crl(IMPOSTOR, SIGNER)],
        DOUBTED,
    ),
    "a key for lists alone": (SIGNER, [LIST_KEY, BEFORE, crl(LIST_KEY, SIGNER)], REVOKED),
    "a key that is not for lists": (SIGNER, [IDLE_KEY, crl(IDLE_KEY)], MISSING),
    "an intermediate's new key": (
        LEAF,
        [MIDDLE, NEW_MIDDLE, BEFORE, crl(MIDDLE), crl(NEW_MIDDLE, LEAF)],
        REVOKED,
    ),
    "the new key revokes an intermediate": (
        LEAF,
        [MIDDLE, NEW_BY_OLD, BEFORE, crl(MIDDLE), crl(NEW, MIDDLE)],
        REVOKED,
    ),
    "its distribution point": (SIGNER, [crl(OLD, point=HERE)], CLEAR),
    "another distribution point": (SIGNER, [crl(OLD, point=THERE)], MISSING),
    "a point that it does not name": (LAPSED, [crl(OLD, point=HERE)], MISSING),
    "its point under the new key": (SIGNER, [NEW_BY_OLD, crl(NEW, point=HERE)], CLEAR),
    "another point is no fresher": (SIGNER, [crl(OLD, until=-1), crl(OLD, point=THERE)], STALE),
    "another point still revokes": (SIGNER, [BEFORE, crl(OLD, SIGNER, point=THERE)], REVOKED),
    "only users": (SIGNER, [crl(OLD, users=True)], CLEAR),
    "only CAs": (SIGNER, [crl(OLD, cas=True)], MISSING),
    "only attribute certificates": (SIGNER, [crl(OLD, attributes=True)], MISSING),
    "only users, for a CA": (LEAF, [MIDDLE, crl(OLD, users=True), crl(MIDDLE)], MISSING),
    "only CAs, for a CA": (LEAF, [MIDDLE, crl(OLD, cas=True), crl(MIDDLE)], CLEAR),
    "a CA is revoked": (LEAF, [MIDDLE, crl(OLD, MIDDLE, cas=True), crl(MIDDLE)], REVOKED),
    "some reasons": (SIGNER, [crl(OLD, reasons=SOME)], MISSING),
    "some reasons revoke": (SIGNER, [crl(OLD, SIGNER, reasons=SOME)], REVOKED),
    "all reasons in two": (SIGNER, [crl(OLD, reasons=SOME), crl(OLD, reasons=OTHERS)], CLEAR),
    "one of the two is stale": (
        SIGNER,
        [crl(OLD, reasons=SOME), crl(OLD, reasons=OTHERS, until=-1)],
        STALE,
    ),
    "a delta alone": (SIGNER, [crl(OLD, number=2, base=1)], MISSING),
    "a delta alone revokes": (SIGNER, [crl(OLD, SIGNER, number=2, base=1)], REVOKED),
    "a delta renews its base": (SIGNER, [crl(OLD, until=-1), crl(OLD, number=2, base=1)], CLEAR),
    "a delta of a later base": (SIGNER, [crl(OLD, until=-1), crl(OLD, number=3, base=2)], STALE),
    "a delta of another scope": (
        SIGNER,
        [crl(OLD, until=-1), crl(OLD, number=2, base=1, point=THERE)],
        STALE,
    ),
    "a hold": (SIGNER, [BEFORE, crl(OLD, HOLD, number=2)], REVOKED),
    "a delta lifts a hold": (SIGNER, [crl(OLD, HOLD), crl(OLD, RELEASE, number=2, base=1)], CLEAR),
    "a later list lifts a hold": (SIGNER, [crl(OLD, HOLD), crl(OLD, number=2)], CLEAR),
    "a silent delta does not": (SIGNER, [crl(OLD, HOLD), crl(OLD, number=2, base=1)], REVOKED),
    "nor one without its base": (
        SIGNER,
        [crl(OLD, HOLD), crl(OLD, RELEASE, number=3, base=2)],
        REVOKED,
    ),
    "nor another scope": (SIGNER, [crl(OLD, HOLD), crl(OLD, number=2, reasons=SOME)], REVOKED),
    "nor another key": (SIGNER, [NEW, crl(OLD, HOLD), crl(NEW, number=2)], REVOKED),
    "nor a list after the expiry": (
        LAPSED,
        [crl(OLD, entry(LAPSED, Why.certificate_hold)), crl(OLD, number=2)],
        REVOKED,
    ),
    "held again": (
        SIGNER,
        [crl(OLD, HOLD), crl(OLD, RELEASE, number=2, base=1), crl(OLD, HOLD, number=3, base=1)],
        REVOKED,
    ),
    "a compromise is never lifted": (
        SIGNER,
        [crl(OLD, entry(SIGNER, Why.key_compromise)), crl(OLD, RELEASE, number=2, base=1)],
        REVOKED,
    ),
    "an unknown critical extension": (SIGNER, [crl(OLD, critical=[UNKNOWN])], MISSING),
    "one in another entry": (SIGNER, [crl(OLD, entry(MIDDLE, critical=[UNKNOWN]))], MISSING),
    "one in its entry": (SIGNER, [crl(OLD, entry(SIGNER, critical=[UNKNOWN]))], REVOKED),
    "one in a delta": (
        SIGNER,
        [crl(OLD, until=-1), crl(OLD, number=2, base=1, critical=[UNKNOWN])],
        STALE,
    ),
    "a scope that cannot be read": (
        SIGNER,
        [crl(OLD, critical=[x509.UnrecognizedExtension(scope_of(HERE).oid, b"\5\0")])],
        MISSING,
    ),
    "an indirect list clears": (DELEGATED, [AGENT, crl(AGENT, indirect=True)], CLEAR),
    "an indirect list revokes": (
        DELEGATED,
        [AGENT, BEFORE, crl(AGENT, entry(DELEGATED, critical=OF_OLD), indirect=True)],
        REVOKED,
    ),
    "its serial under another issuer": (
        DELEGATED,
        [AGENT, crl(AGENT, DELEGATED, indirect=True)],
        CLEAR,
    ),
    "an agent that it does not name": (
        SIGNER,
        [AGENT, BEFORE, crl(AGENT, entry(SIGNER, critical=OF_OLD), indirect=True)],
        DOUBTED,
    ),
    "nor does that agent clear": (SIGNER, [AGENT, crl(AGENT, indirect=True)], MISSING),
}


def judge(card, held, folder):
    files = {f"{n:02}.pem": getattr(item, "pem", item) for n, item in enumerate(held)}
    trust = cards.save(files, folder / "trust")
    certificate = decode(cards.save(card, folder / "card"), "--trust", trust)
    return certificate["verdict"], codes(certificate) - {"signer-expired"}


@pytest.mark.parametrize("name", CASES)
def test_lists_in_either_order(name, tmp_path):
    signer, held, result = CASES[name]
    card = signed(signer, D001=file_a())
    assert judge(card, [OLD, *held], tmp_path) == result
    assert judge(card, [*reversed(held), OLD], tmp_path) == result


def test_the_old_root_is_no_longer_held(tmp_path):
    card = signed(SIGNER, D001=file_a())
    assert judge(card, [NEW, OLD_BY_NEW, BEFORE, AFTER], tmp_path) == REVOKED


def test_a_link_on_the_card_counts_and_a_stranger_does_not(tmp_path):
    card = {**signed(SIGNER, D001=file_a()), "C001": SIGNER.der + NEW_BY_OLD.der}
    assert judge(card, [OLD, BEFORE, AFTER], tmp_path / "link") == REVOKED
    card["C001"] = SIGNER.der + NEW.der + OLD_BY_NEW.der
    assert judge(card, [OLD, crl(NEW)], tmp_path / "stranger") == MISSING


@pytest.mark.parametrize(
    "name, says",
    [
        ("its distribution point", "OK"),
        ("another distribution point", "different CRL scope"),
        ("only CAs", "different CRL scope"),
        ("some reasons", "unable to get certificate CRL"),
        ("all reasons in two", "OK"),
        ("an unknown critical extension", "unhandled critical CRL extension"),
        ("a link to the new key", "certificate revoked"),
        ("an indirect list revokes", "certificate revoked"),
    ],
)
def test_openssl_reads_the_samples_the_same_way(name, says, tmp_path):
    signer, held, _ = CASES[name]
    lists = [item for item in held if isinstance(item, bytes)]
    others = [item.pem for item in held if isinstance(item, Identity)]
    files = {"root": OLD.pem, "signer": signer.pem, "others": b"".join([*others, MIDDLE.pem])}
    cards.save({**files, "lists": lists[-1] if "revoked" in says else b"".join(lists)}, tmp_path)
    command = "openssl verify -crl_check -extended_crl -CAfile root -untrusted others"
    done = subprocess.run(
        [*command.split(), "-CRLfile", "lists", "signer"], cwd=tmp_path, capture_output=True
    )
    assert says in (done.stdout + done.stderr).decode()
