"""The console, in headless Chromium."""

import subprocess

import pytest
from support import VRX, cards, until, vrx

MARKUP = "<img src=x onerror=alert(1)>"
PAGES = {
    "new": "New case",
    "letter": "Incoming letter",
    "work": "To do",
    "cases": "Cases",
    "inquiry": "Inquiry",
    "statistics": "Statistics",
    "exchanges": "Exchanges",
    "operations": "Operations",
}


def test_a_card_goes_from_upload_to_acknowledged_notice(browser, nl, de, tmp_path):
    vin = cards.new_vin()
    _, card = nl.register(vin, card=cards.part1(vin, holder=MARKUP))
    browser.sign_in(de, "clerk")
    assert "token" not in browser.driver.current_url
    browser.visit("new")
    browser.upload(1, *cards.save(card, tmp_path).iterdir())
    browser.await_text("Authentic.")
    assert MARKUP in browser.text(".part-1 .front") and browser.text(".mark") == "NL"
    browser.choose("#medium-2", "missing")
    browser.type("applicant", MARKUP + "\n")
    browser.await_text("Part II missing.")
    assert not browser.all("[data-action=withdraw]")
    browser.act("request-confirmation", reason=MARKUP)
    (case,) = de.items("/v1/cases", vin=vin)
    nl.await_case(case, confirmation="pending")

    browser.sign_in(nl, "clerk")
    browser.await_text("Decide on the confirmation")
    browser.find(f"a[href$='{case['id']}']").click()
    for place in ".front", ".facts", ".timeline":
        browser.await_text(MARKUP, place)
    assert not browser.all("img[src=x]")
    browser.act("confirm")

    browser.sign_in(de, "clerk")
    browser.visit(f"cases/{case['id']}")
    browser.act("withdraw", new_plate="XX-AB 123")
    browser.await_text("Notice acknowledged", ".timeline")
    assert browser.text("#state") == "Notified"

    browser.sign_in(nl, "clerk")
    browser.visit(f"cases/{case['id']}")
    assert browser.text("#state") == "Notified" and "XX-AB 123" in browser.text(".facts")
    assert nl.get(f"/v1/vehicles/{vin}")["signals"] == ["exported"]


def test_paper_is_typed_and_an_override_covers_only_the_holds_shown(browser, nl, de, tmp_path):
    vin, card = nl.register(signals=["suspended"])
    browser.sign_in(de, "clerk")
    browser.visit("new")
    browser.choose("#medium-1", "paper")
    browser.choose("[name=from]", "NL")
    browser.type("E", vin)
    browser.choose("[name=labels]", "da")
    assert "Køretøjets identifikationsnummer" in browser.text()
    browser.choose("[name=labels]", "en")
    xml = tmp_path / "part2.xml"
    xml.write_text(vrx("decode", cards.save(cards.part2(vin), tmp_path / "card")).out)
    browser.upload(2, xml)
    browser.await_text("Authentic.")
    browser.type("applicant", "Example\n")
    browser.find("[data-action=override]").click()

    (case,) = de.items("/v1/cases", vin=vin)
    nl.register(vin, card=card, signals=["suspended", "stolen"])
    de.act(case, "check-status")
    browser.type("reason", "lifted\n")
    browser.await_text("Holds overridden", ".timeline")
    assert de.case(case)["holds"] == ["stolen"] and "reported stolen" in browser.text()


@pytest.mark.parametrize("width", [1360, 380])
def test_every_page_loads_and_fits(browser, nl, de, width):
    vin, card = nl.register()
    case = de.open_case(card, cards.part2(vin))
    browser.driver.set_window_size(width, 900)
    browser.sign_in(de, "admin")
    for page, title in {**PAGES, f"cases/{case['id']}": vin}.items():
        assert browser.visit(page) == title
        assert not browser.all("[role=alert]") and not browser.overflows(), page
    browser.driver.set_window_size(1360, 900)


def test_an_inquiry_shows_each_state_s_answer(browser, nl, de):
    vin, _ = nl.register(signals=["stolen"])
    browser.sign_in(de, "clerk")
    browser.visit("inquiry")
    browser.type("number", vin)
    browser.type("purpose", "import check\n")
    browser.await_text("Stolen")
    assert {"France Not found", "Netherlands Found"} <= set(browser.text("h2").split("\n"))


def test_an_analyst_filters_by_url_and_downloads(browser, nl, de, fr):
    vin, card = fr.register(state="FR")
    de.open_case(card)
    other, card = nl.register()
    de.open_case(card)
    until(lambda: de.get("/v1/statistics", peer="FR")["totals"])
    browser.sign_in(de, "analyst")
    assert browser.text("nav a").split() == ["Statistics", "Exchanges", "Operations"]
    assert browser.visit("cases") == "No such page"

    browser.visit("statistics?by=day&peer=FR")
    assert browser.all("canvas") and "Netherlands" not in browser.text("table")
    browser.press("CSV")
    until((browser.downloads / "exchanges.csv").exists)
    (browser.downloads / "exchanges.csv").unlink()

    browser.visit("exchanges")
    browser.choose("[name=peer]", "FR")
    browser.press("Apply")
    until(lambda: vin in browser.text() and other not in browser.text())
    assert browser.driver.current_url.endswith("#/exchanges?peer=FR")
    browser.press("Download CSV")
    until((browser.downloads / "exchanges.csv").exists)
    saved = (browser.downloads / "exchanges.csv").read_text()
    assert vin in saved and other not in saved


def test_an_operator_sends_a_parked_message_again(browser, de, fr):
    case = de.open_case(fr.register(state="FR")[1])
    fr.vrx("peer", "set", "DE", "--may-send", "status-request")
    browser.sign_in(de, "admin")
    de.act(case, "reject", reasons="a test")
    until(lambda: de.items("/v1/exchanges", status="parked"))
    fr.vrx("peer", "set", "DE", "--may-send", "all")
    browser.visit("operations")
    assert "Rejection notice" in browser.text()
    browser.press("Send again")
    browser.await_text("No message is parked")
    until(lambda: de.items("/v1/exchanges", type="rejection-notice", status="delivered"))


def test_the_demo_s_link_signs_in_to_work_of_every_kind(browser):
    with subprocess.Popen([VRX, "demo", "--keep"], stdout=subprocess.PIPE, text=True) as demo:
        try:
            links = (line.split() for line in demo.stdout if "#token=" in line)
            browser.driver.get(next(link for state, link in links if state == "DE"))
            browser.await_text("Germany", "header")
            browser.find(".tiles")
            counts = [int(count) for count in browser.text(".tiles strong").split()]
            assert len(counts) == 5 and min(counts) >= 2
        finally:
            demo.terminate()
    assert demo.returncode == 0


def test_a_wrong_token_is_told_and_signing_out_forgets(browser, de):
    browser.sign_in(de, "clerk")
    browser.press("Sign out")
    assert browser.driver.execute_script("return sessionStorage.length") == 0
    browser.type("token", "wrong\n")
    browser.await_text("unknown or revoked", "[role=alert]")
    assert ["401" in complaint for complaint in browser.complaints()] == [True]
    browser.find("[name=token]").clear()
    browser.type("token", de.tokens["clerk"] + "\n")
    browser.await_text("To do", "h1")


def test_pages_come_with_a_strict_policy(de):
    policy = de.request("GET", "/", role=None).headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy
    assert de.request("GET", "/console/main.js", role=None).media_type == "text/javascript"
    de.request("GET", "/console/absent.js", role=None).refused(404)
    de.request("POST", "/", role=None).refused(405)


def test_the_reference_and_the_gateway_s_certificates(de):
    reference = de.get("/v1/reference", "analyst")
    fields = {(field["part"], field["key"]): field for field in reference["fields"]}
    assert len(fields) == len(reference["fields"]) and (2, "P.2") not in fields
    assert fields[1, "P.2"]["unit"] == "kW" and fields[1, "D.1"]["labels"]["fr"] == "Marque"
    assert [fields[part, "C.5.1"]["group"]["en"] for part in (1, 2)] == ["New holder", "New owner"]
    assert {"code": "DE", "mark": "D", "name": "Germany"} in reference["states"]
    certificates = de.get("/v1/gateway", "analyst")["certificates"]
    assert [c["purpose"] for c in certificates] == ["tls", "signing"] + ["trust"] * 4
    assert all(c["name"] and c["expires_on"] for c in certificates)
