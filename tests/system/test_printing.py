"""Messages as printed letters, and the authorities that they name."""

import base64
import json
import re
import uuid

import pytest
from lxml import html
from selenium.webdriver.common.print_page_options import PrintOptions
from support import cards, until
from support.browser import Browser

LANGUAGES = "en", "de", "fr", "da"
SUBJECTS = {
    "status-request": ("legal status", "rechtlichen Status", "situation légale", "retlige status"),
    "confirmation-request": ("is missing", "Teil II fehlt", "fait défaut", "del II mangler"),
    "confirmation": ("Confirmation for", "Bestätigung für", "Confirmation en", "Bekræftelse til"),
    "refused": ("refused", "Keine Bestätigung", "Refus de confirmation", "Afslag på bekræftelse"),
    "withdrawal-notice": ("withdrawal", "Einziehung", "Avis de retrait", "inddragelse"),
    "rejection-notice": ("was refused", "Ablehnung einer", "Avis de refus", "afslag på fornyet"),
    "return-request": ("for the return", "Rückforderung", "Demande de renvoi", "om tilbagesend"),
    "late": ("for the return", "Rückforderung", "Demande de renvoi", "om tilbagesend"),
    "return-notice": ("Return of", "Rücksendung einer", "Renvoi d", "Tilbagesendelse"),
    "return-refusal": ("Refusal to", "Ablehnung der", "Refus de renvoi", "Afslag på tilbage"),
    "return-acknowledgement": ("Receipt", "Empfangsbestätigung", "Accusé", "Kvittering"),
}
OF_THE_FORMER_STATE = "confirmation", "refused", "return-request", "late", "return-acknowledgement"


def sent(gateway, case, kind):
    """The path of the letter for the last message of this type."""
    entries = gateway.items("/v1/exchanges", case=case["id"], type=kind, direction="out")
    return f"/v1/exchanges/{max(entries, key=lambda e: e['created_at'])['id']}/letter"


def read(gateway, path, **parameters):
    return html.fromstring(gateway.get(path, "clerk", **parameters))


def text(page, path):
    return " ".join(" ".join(e.text_content() for e in page.xpath(path)).split())


def facts(page):
    return {text(row, "th"): text(row, "td") for row in page.xpath("//tr")}


def record(gateway, state, *options):
    """Waits until the gateway has the change, which a user added after it shows."""
    gateway.vrx("authority", *(("set", state, *options) if options else ("remove", state)))
    token = gateway.vrx("user", "add", uuid.uuid4(), "--role", "analyst").out.strip()
    until(lambda: gateway.request("GET", "/v1/gateway", role=token).status == 200)


def confirmation_case(nl, de, action, reason):
    case = de.open_case(nl.register()[1])
    de.act(case, "request-confirmation", reason="lost in a move")
    nl.act(nl.await_case(case, confirmation="pending"), action, reason=reason)
    return de.await_case(case, confirmation="granted" if action == "confirm" else "refused")


def ask_back(nl, de, case, **withdrawal):
    de.await_case(de.act(case, "withdraw", **withdrawal), state="notified")
    nl.act(case, "request-return", reason="needed as evidence")
    return de.await_case(case, state="return-requested")


@pytest.fixture(scope="module")
def letters(union):
    """By kind: the gateway, the case, and the path of its letter."""
    nl, de, _ = union
    for gateway in nl, de:
        for state in "NL", "DE":
            address = "--address", "1 Example Street", "--address", f"1234 Example {state}"
            name = f"Example Vehicle Authority {state}"
            record(gateway, state, "--name", name, *address, "--email", f"{state}@example.org")

    whole = confirmation_case(nl, de, "confirm", "the owner is known to us")
    de.act(ask_back(nl, de, whole, new_plate="XX-AB 123"), "return", tracking="RR 123")
    nl.act(nl.await_case(whole, state="returned"), "acknowledge-return")
    refused = confirmation_case(nl, de, "refuse", "a bank holds Part II")
    de.act(refused, "reject", reasons=["no confirmation", "no proof of purchase"])
    vin, card = nl.register()
    late = ask_back(nl, de, de.open_case(card, cards.part2(vin)), date="2024-08-01")
    de.act(late, "refuse-return", reason="destroyed")

    cases = {"refused": refused, "rejection-notice": refused, "late": late, "return-refusal": late}
    types = {"refused": "confirmation", "late": "return-request"}
    found = {"old-notice": (de, late, sent(de, late, "withdrawal-notice"))}
    for kind in SUBJECTS:
        gateway, case = nl if kind in OF_THE_FORMER_STATE else de, cases.get(kind, whole)
        found[kind] = gateway, case, sent(gateway, case, types.get(kind, kind))
    return found


def letter(letters, kind, lang="en"):
    gateway, _, path = letters[kind]
    return read(gateway, path, lang=lang)


@pytest.mark.parametrize("kind", SUBJECTS)
def test_each_letter_in_each_language(letters, kind):
    gateway, case, path = letters[kind]
    fields = gateway.get("/v1/reference")["fields"]
    labels = next(field["labels"] for field in fields if field["key"] == "E")
    recipient, requests = "DE" if gateway.state == "NL" else "NL", set()
    for lang, subject in zip(LANGUAGES, SUBJECTS[kind]):
        page = letter(letters, kind, lang)
        assert page.get("lang") == lang and subject in text(page, "//h1")
        assert f"Authority {gateway.state} 1 Example Street" in text(page, "//*[@id='sender']")
        assert f"1234 Example {recipient}" in text(page, "//*[@id='recipient']")
        assert [text(dd, ".") for dd in page.xpath("//dd")[1:]] == [case["id"], path.split("/")[3]]
        assert page.xpath("//dd/time/@datetime") == [gateway.get("/v1/gateway")["today"]]
        article = 9 if kind == "status-request" else 5
        assert re.search(rf"le?l? {article}\b.*1999/37/", text(page, "//*[@id='basis']"))
        assert facts(page)[f"(E) {labels[lang]}"] == case["vin"]
        assert case["plate"] in facts(page).values()
        boxes = {"status-request": 12, "confirmation-request": 2}.get(kind, 0)
        assert len(page.xpath("//*[@class='box']")) == boxes
        assert not re.search(r"\(null\)|[{}]", text(page, "//body"))
        requests.add(text(page, "//*[@id='request']"))
    assert len(requests - {""}) == len(LANGUAGES)


def test_every_message_of_a_case_has_a_letter(de):
    messages = de.get("/v1/reference")["messages"]
    assert {m["name"] for m in messages if m["from"] in ("new", "former")} <= set(SUBJECTS)


def test_a_notice_gives_the_certificate_and_the_dates(letters):
    _, case, _ = letters["old-notice"]
    page = letter(letters, "old-notice")
    assert list(facts(page).values()) == [
        *(case["vin"], case["plate"], "Make", "Type", "Tourer", "2 May 2019", "7 June 2020"),
        *("D" + case["vin"][-9:], "handed in, as a smart card", "handed in"),
        *("1 August 2024", "1 October 2024", "3 February 2025", "3 February 2025"),
    ]
    assert "ask us by 3 February 2025." in text(page, "//*[@id='request']")
    for lang, date, country in (
        ("de", "1. August 2024", "Niederlande"),
        ("fr", "1er août 2024", "Pays-Bas"),
        ("da", "1. august 2024", "Nederlandene"),
    ):
        page = letter(letters, "old-notice", lang)
        assert date in facts(page).values() and country in text(page, "//*[@id='recipient']")


@pytest.mark.parametrize(
    "kind, said",
    [
        ("status-request", "(D.3) Commercial description Tourer"),
        (
            "confirmation-request",
            "Part II not handed in Applicant Applicant Example Reason lost in a",
        ),
        ("confirmation", "we confirm that"),
        ("refused", "Reason a bank holds Part II Please do not register"),
        ("withdrawal-notice", "confirmed the applicant’s right New registration number XX-AB 123"),
        ("rejection-notice", "Reason no confirmation Reason no proof of purchase"),
        ("return-request", "within the period"),
        ("late", "although the period of six months is over"),
        ("return-notice", "Tracking number RR 123"),
        ("return-refusal", "Reason destroyed"),
    ],
)
def test_a_letter_says_what_its_message_does(letters, kind, said):
    assert said in text(letter(letters, kind), "//body")


def test_each_letter_prints_on_one_page(letters, tmp_path):
    """From a saved copy, whose own policy must let its style through."""
    driver, a4 = Browser(tmp_path).driver, PrintOptions()
    a4.page_width, a4.page_height = 21.0, 29.7
    try:
        for kind in SUBJECTS:
            for lang in LANGUAGES:
                gateway, _, path = letters[kind]
                saved = tmp_path / f"{kind}-{lang}.html"
                saved.write_bytes(gateway.get(path, lang=lang))
                driver.get(saved.as_uri())
                pdf = base64.b64decode(driver.print_page(a4))
                saved.with_suffix(".pdf").write_bytes(pdf)
                assert len(re.findall(rb"/Type /Page\b", pdf)) == 1, saved
        assert driver.get_log("browser") == []
    finally:
        driver.quit()


def test_what_users_type_stays_text(nl, fr):
    markup = '</table><script>alert("&lt;")</script><img src=x>{}%s'
    record(fr, "NL", "--name", markup, "--address", markup)
    case = fr.open_paper({"E": cards.new_vin(), "D.1": markup}, applicant={"name": markup})
    fr.act(case, "request-confirmation", reason=f"{markup}\r\nab\u202ecd\u0085e")
    answer = fr.request("GET", sent(fr, case, "confirmation-request"), role="clerk")
    page = html.fromstring(answer.body)
    assert page.xpath("//script | //*[@src or @href]") == []
    assert facts(page)["(D.1) Make"] == facts(page)["Applicant"] == markup
    assert facts(page)["Reason"] == f"{markup} ab\ufffdcd\ufffde" and page.xpath("//td//br")
    assert facts(page)["Registration certificate, Part I"] == "handed in, on paper"
    assert text(page, "//*[@id='recipient']") == f"{markup} {markup} Netherlands"
    policy = answer.headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none';") and "unsafe" not in policy


def test_who_gets_which_letter(letters, nl, de):
    _, case, path = letters["return-notice"]
    de.request("GET", path, role="analyst").refused(403)
    de.request("GET", path + "?lang=sv").refused(400)
    nl.request("GET", path).refused(404)
    vin = nl.register()[0]
    de.inquire(vin=vin)
    for other in de.items("/v1/exchanges", vin=vin)[0]["id"], uuid.uuid4(), "x":
        de.request("GET", f"/v1/exchanges/{other}/letter").refused(404)
    de.get(path, "admin")
    last = de.items("/v1/audit", "admin", object=path.split("/")[3], user="admin")
    assert [(entry["action"], entry["detail"]) for entry in last] == [("message-read", "letter")]


def test_a_letter_through_the_life_of_its_message(world):
    nl, de = world.union("NL", "DE")
    body = {"card": cards.to_json(nl.register(part2_issued=False)[1]), "part2": "not-issued"}
    case = de.call("POST", "/v1/cases", body)
    nl.stop()
    path = sent(de, de.act(case, "withdraw"), "withdrawal-notice")
    first = de.get(path)
    page = html.fromstring(first)
    assert page.get("lang") == "en" and "not issued" in facts(page).values()
    assert text(page, "//*[@id='sender']") == "Vehicle registration authority Germany"

    record(de, "NL", "--language", "da")
    assert [read(de, path, lang=lang).get("lang") for lang in ("", "fr")] == ["da", "fr"]
    record(de, "NL")
    de.vrx("peer", "remove", "NL")
    de.vrx("keygen", de.folder / "next")
    de.config.write_text(de.config.read_text().replace("= keys/", "= next/"))
    de.reload()
    assert de.get(path) == first

    change = "UPDATE exchanges SET message = %s WHERE id = %s"
    signed = de.get(path.replace("letter", "message"))
    de.sql(change, signed.replace(b"not-issued", b"presented"), path.split("/")[3])
    de.request("GET", path).refused(500)
    de.sql(change, b"", path.split("/")[3])
    de.request("GET", path).refused(410, "erased")


def test_authorities_are_set_by_command(world):
    de = world.gateway("DE")
    assert de.items("/v1/authorities", "analyst") == []
    de.vrx("authority", "set", "se", "--name", "Example", "--address", "A", "--address", "B")
    de.vrx("authority", "set", "SE", "--email", "a@example.org", "--issues-part2", "no")
    de.vrx("authority", "set", "DE", "--language", "de", "--name", "Example")
    de.vrx("authority", "set", "DE", "--name", "-")
    empty = {"name": None, "address": [], "email": None, "language": None, "issues_part2": None}
    swedish = {"name": "Example", "address": ["A", "B"], "email": "a@example.org"}
    wanted = [
        {**empty, "state": "DE", "language": "de"},
        {**empty, "state": "SE", **swedish, "issues_part2": False},
    ]
    for wrong in (
        ("XX", "--name", "Example"),
        ("SE",),
        ("SE", "--language", "sv"),
        ("SE", "--email", "nobody"),
        ("SE", "--issues-part2", "perhaps"),
        ("SE", "--name", "two\nlines"),
        ("SE", *["--address", "line"] * 7),
    ):
        de.vrx("authority", "set", *wrong, status=2)
    assert de.items("/v1/authorities", "analyst", limit=1) == wanted
    assert json.loads(de.vrx("authority", "list", "--format", "json").out) == wanted
    assert "A, B" in de.vrx("authority", "list").out

    de.vrx("authority", "remove", "SE")
    assert "no authority" in de.vrx("authority", "remove", "SE", status=2).err
    assert de.items("/v1/authorities") == wanted[:1]
    assert [(e["action"], e["detail"]) for e in de.items("/v1/audit", "admin", object="SE")] == [
        ("authority-set", "name address"),
        ("authority-set", "email issues_part2=no"),
        ("authority-removed", None),
    ]


def test_only_a_state_that_is_no_peer_is_one_part_by_its_authority(world):
    nl, de = world.union("NL", "DE")
    record(de, "NL", "--issues-part2", "no")
    case = de.open_paper({"E": cards.new_vin()})
    assert "part2-missing" in case["holds"]
    de.vrx("peer", "remove", "NL")
    record(de, "NL", "--name", "Example")
    assert "part2-missing" not in de.act(case, "override", reason="test")["holds"]
