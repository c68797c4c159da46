"""Cases by letter in the console of a gateway that has no peer and no imported vehicle."""

import datetime

import pytest
from support import cards, until

MARKUP = "<img src=x onerror=alert(1)>"
# Headless Chromium has no print dialog, so this notes what the dialog would have got.
WATCH_PRINTING = """
    const open = window.open;
    window.open = (url) => {
        const tab = open(url);
        tab.print = () => (window.printed = tab.document.body.innerText);
        return tab;
    };
"""


@pytest.fixture(scope="module")
def alone(shared_world):
    return shared_world.gateway("DE")


@pytest.fixture
def desk(browser, alone):
    browser.sign_in(alone, "clerk")
    yield browser
    assert not browser.all("img[src=x]")


def days_ago(gateway, days):
    today = datetime.date.fromisoformat(gateway.get("/v1/gateway")["today"])
    return today - datetime.timedelta(days)


def open_on_paper(desk, state):
    vin = cards.new_vin()
    desk.visit("new")
    desk.choose("#medium-1", "paper")
    desk.choose("[name=from]", state)
    desk.type("E", vin)
    desk.choose("#medium-2", "not-issued")
    desk.type("applicant", MARKUP + "\n")
    desk.await_text(vin, "h1")
    return vin


def record_status(desk, *signals, **values):
    desk.find("[data-action=record-status]").click()
    for box in [f"[value={signal}]" for signal in signals] or ["[name=no-signals]"]:
        desk.find(box).click()
    desk.submit(result="Found", **values)


def withdraw_on_paper(desk, day):
    vin = open_on_paper(desk, "SE")
    record_status(desk, part2_issued="No", reference="query")
    desk.find("[data-action=withdraw]").click()
    desk.set_date("date", day)
    desk.submit()
    return vin


def begin_incoming(desk, record, vin):
    desk.visit("letter")
    desk.choose("[name=from]", "SE")
    desk.choose("[name=record]", record)
    desk.type("E", vin)
    desk.type("reference", MARKUP)


def letters(desk):
    """The type and status of each letter of the case."""
    types = desk.text("#letters [data-title=Letter]").split("\n")
    return list(zip(types, desk.text("#letters [data-title=Status] > .badge").split("\n")))


def test_the_new_state_goes_from_a_card_to_the_return(desk, alone, tmp_path):
    vin = cards.new_vin()
    desk.visit("new")
    desk.upload(1, *cards.save(cards.part1(vin), tmp_path).iterdir())
    desk.await_text("Netherlands is not a peer, so this case goes by letter", "#channel")
    desk.choose("#medium-2", "missing")
    desk.type("applicant", MARKUP + "\n")
    desk.await_text("by letter · Ask for the status", ".heading")
    assert letters(desk) == [("Status request", "Unsent")]
    assert not desk.all(".heading [data-action=record-status]")

    desk.act("request-confirmation", reason="lost")
    desk.act("record-dispatch", reference="post 1")
    record_status(desk, part2_issued="Yes", reference=MARKUP)
    desk.act("record-confirmation", decision="Granted", reference="RDW 7")
    for place in ".facts", ".timeline":
        words = desk.text(f"{place} .clerks-word")
        for reference in MARKUP, "RDW 7":
            assert f"Clerk's word Not a signed answer.\nReference: {reference}" in words
    assert "Status checked" not in desk.text()

    desk.act("withdraw", new_plate="XX-AB 123")
    assert desk.text("#state") == "Withdrawn"
    assert "Send the withdrawal notice" in desk.text(".heading")
    desk.act("record-dispatch", reference="post 2")
    assert desk.text("#state") == "Notified" and "Notice posted" in desk.text(".timeline")
    desk.find("[data-action=record-return-request]").click()
    desk.set_date("date", days_ago(alone, 0))
    desk.submit(reason=MARKUP, reference="RDW 8")
    desk.act("return", tracking="RR1DE")
    desk.act("record-dispatch", reference="post 3")
    desk.act("record-acknowledgement", reference="RDW 9")
    assert desk.text("#state") == "Closed"
    assert [status for _, status in letters(desk)] == ["Posted"] * 4


def test_the_former_state_goes_from_a_request_to_the_return(desk, alone):
    vin = cards.new_vin()
    begin_incoming(desk, "confirmation-request", vin)
    desk.type("applicant", MARKUP + "\n")
    desk.await_text("Decide on the confirmation", ".heading")
    assert f"Reference: {MARKUP}" in desk.text(".facts .clerks-word")
    desk.act("confirm")
    assert not desk.all(".facts .clerks-word")
    desk.act("record-dispatch", reference="post 1")

    begin_incoming(desk, "notice", vin)
    desk.find(".notice.warn a").click()
    desk.find("[data-action=record-notice]").click()
    desk.set_date("date", days_ago(alone, 0))
    desk.submit(new_plate="ABC 123", part2="Missing", reference="TS 2")
    assert desk.text("#state") == "Notified" and "ABC 123" in desk.text(".facts")
    desk.act("review", reason="It is in the national register.")
    desk.act("request-return", reason=MARKUP)
    desk.act("record-dispatch", reference="post 2")
    desk.act("record-return", tracking="RR1SE", reference="TS 3")
    desk.act("acknowledge-return")
    desk.act("record-dispatch", reference="post 3")
    assert desk.text("#state") == "Closed"
    assert [status for _, status in letters(desk)] == ["Posted"] * 3


def test_a_notice_opens_a_case_with_the_date_that_it_gives(desk, alone):
    vin, day = cards.new_vin(), days_ago(alone, 20)
    begin_incoming(desk, "notice", vin)
    assert desk.all("[name=date]:invalid")
    desk.set_date("date", day)
    desk.press("Open the case")
    desk.await_text(vin, "h1")
    assert f"Withdrawn on\n{day}" in desk.text(".facts")
    assert f"Reference: {MARKUP}" in desk.text(".timeline")


def test_a_case_is_found_by_the_reference_that_its_letters_give(desk):
    vin = open_on_paper(desk, "SE")
    reference = desk.text("#our-reference")
    desk.visit("cases")
    desk.type("id", reference + "\n")
    desk.await_text(vin, "h1")


def test_a_record_presumes_nothing_and_a_later_one_replaces_it(desk):
    open_on_paper(desk, "SE")
    for action, unanswered in ("confirmation", ["decision"]), ("status", ["result", "no-signals"]):
        desk.find(f"[data-action=record-{action}]").click()
        invalid = [control.get_attribute("name") for control in desk.all("form [name]:invalid")]
        assert invalid == [*unanswered, "reference"]
        desk.press("Cancel")
    record_status(desk, "stolen", "suspended", reference="first")
    assert "reported stolen" in desk.text(".notice") and "Stolen Suspended" in desk.text(".facts")
    record_status(desk, reference="second")
    assert "Found, no signals" in desk.text(".facts") and "first" not in desk.text(".facts")
    assert "Stolen Suspended" in desk.text(".timeline")
    assert letters(desk) == [("Status request", "Settled")]


def test_unsent_letters_are_listed_by_deadline_and_are_no_failures(desk, alone):
    undated = open_on_paper(desk, "SE")
    later, sooner = (withdraw_on_paper(desk, days_ago(alone, days)) for days in (1, 70))
    desk.visit("work")
    vins = [vin for vin in desk.text("#unsent a").split() if vin in (undated, later, sooner)]
    assert vins == [sooner, later, undated]
    assert "days ago" in desk.text("#unsent tr:first-child .badge.bad")

    desk.visit(f"exchanges?peer=SE&status=unsent&vin={later}")
    assert desk.text("[data-title=Type]") == "Withdrawal notice"
    desk.visit("exchanges")
    assert {"Unsent", "Settled"} <= set(desk.text(".badge").split()) and not desk.all(".bad")


def test_a_letter_prints_with_its_styles_in_the_language_chosen(desk, alone):
    vin, driver = withdraw_on_paper(desk, days_ago(alone, 0)), desk.driver
    console = driver.current_window_handle
    desk.choose("#letters tr:last-child [name=lang]", "fr")
    driver.execute_script(WATCH_PRINTING)
    desk.all("#letters tr:last-child button")[-1].click()
    assert vin in until(lambda: driver.execute_script("return window.printed"))
    (tab,) = until(lambda: set(driver.window_handles) - {console})
    driver.switch_to.window(tab)
    try:
        desk.await_text(vin)
        assert desk.find("html").get_attribute("lang") == "fr"
        assert desk.find("#request").value_of_css_property("font-weight") == "700"
        assert alone.tokens["clerk"] not in driver.current_url
    finally:
        driver.close()
        driver.switch_to.window(console)


@pytest.mark.parametrize("width", [1360, 380])
def test_every_page_loads_and_fits_without_a_peer(desk, width):
    desk.driver.set_window_size(width, 900)
    open_on_paper(desk, "SE")
    pages = [link.get_attribute("hash")[2:] for link in desk.all("nav a")]
    for page in *pages, desk.driver.current_url.split("#/")[1]:
        desk.visit(page)
        assert not desk.all("[role=alert]") and not desk.overflows(), page
    desk.visit("inquiry")
    assert "this gateway has none" in desk.text() and not desk.all("form")
    desk.driver.set_window_size(1360, 900)


def test_a_state_that_has_become_a_peer_gets_no_new_case_by_letter(browser, world):
    gateway = world.gateway("DE")
    browser.sign_in(gateway, "clerk")
    world.standin("NL", gateway)
    browser.visit("new")
    browser.choose("#medium-1", "paper")
    for state, by_letter in ("SE", True), ("NL", False):
        browser.choose("[name=from]", state)
        assert ("goes by letter" in browser.text("#channel")) == by_letter
    browser.visit("letter")
    assert browser.all("option[value=SE]") and not browser.all("option[value=NL]")
