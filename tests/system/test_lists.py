"""Lists of withdrawal notices, to and from states that run no vrx."""

import csv
import datetime
import io
import os
import re
import subprocess
from pathlib import Path

import pytest
from support import VRX, at_once, cards, live, until

HEADER = "E,A,new_plate,withdrawn_on\n"
# In last month, and with a day that cannot be taken for a month.
DAY = (datetime.date.today().replace(day=1) - datetime.timedelta(1)).replace(day=24)
NEXT_DAY = DAY + datetime.timedelta(1)


@pytest.fixture(scope="module")
def dk(shared_world):
    return shared_world.gateway("DK")


def vehicle(gateway, fields=(), **more):
    vin = cards.new_vin()
    gateway.put({"E": vin, "A": vin[-7:], **dict(fields)}, **more)
    return vin


def line(vin, day=DAY, new_plate="EL 12345"):
    return f"{vin},{vin[-7:]},{new_plate},{day}\n"


def take(gateway, text, *options, **more):
    data = text if isinstance(text, bytes) else text.encode()
    return gateway.vrx("notices", "import", "-", "--from", "NO", *options, stdin=data, **more)


def counts(done):
    """Marked exported, for a clerk, known already."""
    found = re.search(r"(\d+) marked exported, (\d+) for a clerk, (\d+) known already", done.out)
    return tuple(map(int, found.groups()))


def cases_of(gateway, vin):
    return gateway.items("/v1/cases", vin=vin)


def exported_to(gateway, key):
    return gateway.sql("SELECT exported ->> 'to' FROM vehicles WHERE id = %s", key)[0][0]


def count(gateway, rows):
    return gateway.sql(f"SELECT count(*) FROM {rows}")[0][0]


def everything(gateway):
    tables = "cases", "events", "exchanges", "vehicles WHERE exported IS NOT NULL"
    return [count(gateway, rows) for rows in tables]


def audited(gateway, action):
    return gateway.sql("SELECT object, detail FROM audit WHERE action = %s ORDER BY id", action)


def test_a_match_is_marked_and_the_rest_goes_to_a_clerk(dk, tmp_path):
    clean, stolen = vehicle(dk), vehicle(dk, signals=["stolen"])
    unknown, twins = cards.new_vin(), vehicle(dk)
    dk.put({"E": twins, "A": twins[-7:]}, key=f"twin-{twins}")
    sheet = tmp_path / "march.csv"
    sheet.write_text(HEADER + "".join(map(line, (clean, stolen, unknown, twins))))

    done = dk.vrx("notices", "import", sheet, "--from", "NO")
    assert counts(done) == (1, 3, 0)
    case = dk.case(cases_of(dk, clean)[0])
    assert (case["role"], case["peer"], case["channel"]) == ("former", "NO", "letter")
    assert (case["state"], case["holds"]) == ("notified", [])
    assert (case["new_plate"], case["withdrawn_on"]) == ("EL 12345", str(DAY))
    assert case["history"][0]["recorded"]
    assert case["history"][0]["detail"]["reference"] == "march.csv"
    assert (exported_to(dk, clean), exported_to(dk, twins)) == ("NO", None)
    waiting = {case["id"] for case in dk.items("/v1/cases", attention="true")}
    holds = {stolen: "stolen", unknown: "vehicle-not-found", twins: "vehicle-ambiguous"}
    for vin, hold in holds.items():
        (case,) = cases_of(dk, vin)
        assert hold in case["holds"] and case["id"] in waiting and case["id"] in done.out
    assert audited(dk, "notices-imported")[-1] == ("NO", f"march.csv: {done.out.splitlines()[-1]}")


def test_the_same_list_twice_makes_nothing_twice(dk):
    known, unknown = vehicle(dk), cards.new_vin()
    text = HEADER + line(known) + line(unknown) + line(known.lower()) + line(unknown)
    assert counts(take(dk, text)) == (1, 1, 2)
    before = everything(dk)
    assert counts(take(dk, text, "--reference", "sent again")) == (0, 0, 4)
    done = take(dk, HEADER + line(known, new_plate="EL 54321"))
    assert counts(done) == (0, 0, 1) and "but with the new plate EL 12345" in done.out
    assert everything(dk) == before


def test_a_row_that_was_sorted_above_the_header_is_read(dk):
    vin = vehicle(dk)
    done = take(dk, f"List 3/2026,,,\n4711,AB 1,EL 1,{DAY}\n{HEADER}{line(vin)}")
    assert counts(done) == (1, 1, 0) and "4711" in done.out
    sheet = f"4712,AB 2\nE,A\n{cards.new_vin()},AB 3\n".encode()
    assert "line 1: this row above" in dk.vrx("register", "import", "-", stdin=sheet).err


def test_two_imports_at_once_make_nothing_twice(dk):
    text = HEADER + "".join(line(cards.new_vin()) for _ in range(100))
    before = count(dk, "cases")
    one, other = map(counts, at_once(lambda: take(dk, text), lambda: take(dk, text)))
    assert one[1] + other[1] == 100 == count(dk, "cases") - before


def test_a_killed_import_is_finished_by_the_next(world, tmp_path):
    dk, total = world.gateway("DK", start=False), 1000
    vins = [cards.new_vin() for _ in range(total)]
    register = "E,A\n" + "".join(f"{vin},{vin[-7:]}\n" for vin in vins)
    dk.vrx("register", "import", "-", stdin=register.encode())
    sheet = tmp_path / "list.csv"
    sheet.write_text(HEADER + "".join(map(line, vins)))
    command = ["notices", "import", sheet, "--from", "NO"]
    with subprocess.Popen([VRX, *command, "--config", dk.config]) as process:
        until(lambda: count(dk, "cases") > 0, 100)
        process.kill()

    marked, for_clerk, known = counts(dk.vrx(*command))
    assert (marked + known, for_clerk) == (total, 0) and known > 0
    assert count(dk, "cases") == count(dk, "vehicles WHERE exported IS NOT NULL") == total


def test_a_dry_run_foretells_the_import_and_changes_nothing(dk):
    clean, stolen = vehicle(dk), vehicle(dk, signals=["stolen"])
    text = HEADER + line(clean) + line(stolen) + line(clean) + line(clean, NEXT_DAY)
    before = everything(dk)
    dry = take(dk, text, "--dry-run")
    assert everything(dk) == before
    assert dry.out.splitlines()[:4] == [
        f"line 2: {clean}: marked exported",
        f"line 3: {stolen}: for a clerk: stolen",
        f"line 4: {clean}: known already",
        f"line 5: {clean}: for a clerk: claimed-twice",
    ]
    assert counts(dry) == counts(take(dk, text)) == (1, 2, 1)


def test_a_notice_goes_to_the_running_case(dk):
    vin = vehicle(dk)
    letter = {"channel": "letter", "record": "confirmation-request", "reference": "NO-7"}
    asked = dk.open_paper({"E": vin, "A": vin[-7:]}, "NO", **letter)
    take(dk, HEADER + line(vin))
    assert [(case["id"], case["state"]) for case in cases_of(dk, vin)] == [
        (asked["id"], "notified")
    ]


def test_a_live_register_is_asked_and_waited_for(world, tmp_path):
    adapter = live.Adapter(tmp_path)
    dk, early, late = world.gateway("DK", adapter.settings), cards.new_vin(), cards.new_vin()
    for vin in early, late:
        adapter.put(vin, vin)
    text = f"{HEADER}{early},P-{early[-7:]},EL 1,{DAY}\n"
    assert take(dk, text).out.endswith("0 known already, 1 waiting for the register\n")

    world.callback(adapter.start().stop)
    text += f"{late},P-{late[-7:]},EL 2,{DAY}\n" + "".join(
        line(cards.new_vin()) for _ in range(100)
    )
    assert counts(take(dk, text)) == (1, 100, 1)
    dk.await_case(cases_of(dk, early)[0], 60, vehicle=early, holds=[])


def test_bad_rows_are_named_and_nothing_changes(dk):
    future = datetime.date.today() + datetime.timedelta(3)
    bad = {
        f",AB1,EL1,{DAY}": "E: the VIN is missing",
        f"1.23457E+16,AB1,EL1,{DAY}": "E: a spreadsheet has rounded",
        f"V1,AB1,EL1,{future}": "withdrawn_on: .* future",
        "V2,AB1,EL1,": "withdrawn_on: the date is missing",
        "V3,AB1,EL1,2025-03": "withdrawn_on: .* no day",
        "V4,AB1,EL1,2025-02-30": "withdrawn_on: ",
        "V5,AB1,EL1,45740": "withdrawn_on: .* day number",
        f"V6,AB1,EL\x071,{DAY}": '"new_plate" holds a control character',
        f"V7,AB1,{'X' * 201},{DAY}": '"new_plate" passes the limit',
        "V8,AB1": "the row has too few cells",
    }
    text = HEADER + line(vehicle(dk)) + "\n".join(bad) + "\n"
    before = everything(dk)
    *named, last = take(dk, text, status=2).err.splitlines()
    assert len(named) == len(bad) and "10 of 11 rows are bad. Nothing was imported" in last
    for number, (said, expected) in enumerate(zip(named, bad.values()), 3):
        assert re.match(f"-: line {number}: {expected}", said), said
    assert everything(dk) == before


@pytest.mark.parametrize("missing", ["A", "new_plate", "withdrawn_on"])
def test_a_missing_column_is_named(dk, missing):
    done = take(dk, HEADER.replace(missing, "other") + line("V1"), status=2)
    assert f'line 1: the column "{missing}" is missing' in done.err


SAVED = {
    "semicolons and a mark": (
        "\ufeffE;A;new_plate;withdrawn_on\r\n{};{};{};{:%d.%m.%Y}\r\n",
        "utf8",
    ),
    "Unicode text": ("E\tA\tnew_plate\twithdrawn_on\r\n{}\t{}\t{}\t{:%m/%d/%Y}\r\n", "utf-16"),
    "a code page": (HEADER + '"{}","{}","{}","{:%Y-%m-%d} 00:00:00"\n', "cp1252"),
    "a title and a total": (
        "March,,,\n,,,\n(E) VIN,a,New plate,Withdrawn on\n{},{},{},{:%d %b %Y}\n,,,\nTotal,1,,\n",
        "utf8",
    ),
    "another order, and more columns": (
        'withdrawn_on|C.1|new_plate|B|signals|A|E\n{3:%Y%m%d}|Example|="{2}"|soon|?|{1}| {0} \n',
        "utf8",
    ),
}


@pytest.mark.parametrize("form, encoding", SAVED.values(), ids=SAVED)
def test_however_a_spreadsheet_saves_it(dk, form, encoding):
    vin = vehicle(dk)
    assert counts(take(dk, form.format(vin, vin[-7:], "ÆØ 1", DAY).encode(encoding))) == (1, 0, 0)
    (case,) = cases_of(dk, vin)
    assert (case["plate"], case["new_plate"], case["withdrawn_on"]) == (vin[-7:], "ÆØ 1", str(DAY))


def test_options_settle_what_the_file_leaves_open(dk):
    vin = vehicle(dk)
    data = (HEADER + line(vin, "01/02/2024", "ŁÓ 1")).encode("cp1250")
    assert "line 2: withdrawn_on: day and month cannot be told" in take(dk, data, status=2).err
    take(dk, data, "--date-order", "mdy", "--encoding", "windows-1250")
    (case,) = cases_of(dk, vin)
    assert (case["withdrawn_on"], case["new_plate"]) == ("2024-01-02", "ŁÓ 1")


def test_the_document_number_tells_twins_apart(dk):
    vin = vehicle(dk, {"document-number": "0000001"})
    dk.put({"E": vin, "A": vin[-7:], "document-number": "0000002"}, key=f"twin-{vin}")
    take(dk, "Document number," + HEADER + "0000002," + line(vin))
    assert (exported_to(dk, vin), exported_to(dk, f"twin-{vin}")) == (None, "NO")


def test_a_list_needs_another_state_and_a_reference(world):
    dk = world.gateway("DK", start=False)
    dk.admit(world.gateway("NO", start=False))
    assert "NO is a peer" in take(dk, HEADER + line("V1"), status=2).err
    assert "--reference" in take(dk, HEADER, "--reference", "x" * 201, status=2).err
    for options, said in {
        (): "--to is needed",
        ("--to", "XY"): "a state's code",
        ("--to", "dk"): "our own state",
        ("--to", "SE", "--record-sent", " "): "--record-sent",
    }.items():
        done = dk.vrx("notices", "export", *options, status=2)
        assert said in done.err and done.out == ""


def withdrawn(gateway, state, new_plate="AB 12 345", fields=()):
    vin = cards.new_vin()
    fields = {"E": vin, "A": vin[-7:], **dict(fields)}
    case = gateway.open_paper(fields, state, channel="letter")
    gateway.act(case, "record-status", result="found", part2_issued=False, reference="query 1")
    return gateway.act(case, "withdraw", new_plate=new_plate, date=str(DAY))


def listed(gateway, state, *options):
    done = gateway.vrx("notices", "export", "--to", state, *options)
    return list(csv.DictReader(io.StringIO(done.out, newline="")))


def vins(rows):
    return [row["E"] for row in rows]


def test_export_prints_the_unsent_notices_and_records_on_request(dk):
    first, posted = withdrawn(dk, "SE", fields={"document-number": "007"}), withdrawn(dk, "SE")
    second, elsewhere = withdrawn(dk, "SE", None), withdrawn(dk, "FI")
    dk.open_paper({"E": cards.new_vin()}, "SE", channel="letter")
    dk.act(posted, "record-dispatch", reference="by post")
    same = {"withdrawn_on": str(DAY)}
    expected = [
        {
            "E": case["vin"],
            "A": case["plate"],
            "document-number": number,
            "new_plate": plate,
            **same,
        }
        for case, number, plate in ((first, "007", "AB 12 345"), (second, "", ""))
    ]
    assert listed(dk, "SE") == expected and dk.case(first)["state"] == "withdrawn"

    assert listed(dk, "SE", "--record-sent", "SE-03") == expected
    for case in map(dk.case, (first, second)):
        assert case["state"] == "notified" and case["letters"][-1]["status"] == "posted"
        assert case["history"][-1]["detail"]["reference"] == "SE-03"
    assert audited(dk, "notices-exported")[-1] == ("SE", "SE-03")
    assert listed(dk, "SE") == listed(dk, "SE", "--record-sent", "SE-04") == []
    assert vins(listed(dk, "FI")) == [elsewhere["vin"]]


def test_the_same_reference_gives_the_whole_list_again(dk):
    """As after a run that was killed when it had recorded the first of two."""
    first, second = withdrawn(dk, "AT"), withdrawn(dk, "AT")
    history = dk.act(first, "record-dispatch", reference="AT-03")["history"]
    assert vins(listed(dk, "AT", "--record-sent", "AT-03")) == [first["vin"], second["vin"]]
    assert dk.case(first)["history"] == history and dk.case(second)["state"] == "notified"


def test_a_list_posts_no_other_letter(dk):
    case = withdrawn(dk, "BE")
    dk.act(case, "record-return-request", date=str(NEXT_DAY), reference="BE-1")
    dk.act(case, "return", tracking="RR 1")
    assert vins(listed(dk, "BE", "--record-sent", "BE-03")) == [case["vin"]]
    letters = {letter["type"]: letter["status"] for letter in dk.case(case)["letters"]}
    assert (letters["withdrawal-notice"], letters["return-notice"]) == ("posted", "unsent")


def test_an_export_that_is_cut_off_loses_none(dk):
    def start(**options):
        command = [VRX, "notices", "export", "--to", "IT", "--record-sent", "IT-03"]
        return subprocess.Popen([*command, "--config", dk.config], **options)

    case = withdrawn(dk, "IT")
    with Path("/dev/full").open("w") as full:
        assert start(stdout=full).wait(60) == 2
    with start(stdout=subprocess.PIPE) as process:
        assert os.read(process.stdout.fileno(), 2) == b"E,"
        process.stdout.close()
        assert process.wait(60) == 2
    with start(stdout=subprocess.PIPE) as process:
        assert os.read(process.stdout.fileno(), 2) == b"E,"
        process.kill()
    assert vins(listed(dk, "IT")) == [case["vin"]]


def test_a_long_list_has_each_notice_once_and_in_order(world):
    dk = world.gateway("DK", "[api]\nrate = 0")
    cases = [withdrawn(dk, "SE") for _ in range(205)]
    dk.stop()
    assert vins(listed(dk, "SE", "--record-sent", "SE-03")) == [case["vin"] for case in cases]
    assert count(dk, "cases WHERE state = 'notified'") == len(cases)


def test_the_other_state_reads_back_what_was_exported(dk, world):
    plates = ["=1+1", "+49", "-A", "@SUM(A1)", "'=A1", 'A,"B";C', "Ø 1"]
    cases = [withdrawn(dk, "PL", plate, {"A": "=A1", "document-number": "01"}) for plate in plates]
    cells = [cell for row in listed(dk, "PL") for cell in row.values()]
    assert len(cells) == 5 * len(plates) and not any(cell[0] in "=+-@" for cell in cells)

    pl = world.gateway("PL", start=False)
    sheet = dk.vrx("notices", "export", "--to", "PL").stdout
    assert "note" not in pl.vrx("notices", "import", "-", "--from", "DK", stdin=sheet).err
    assert set(pl.sql("SELECT vin, plate, document, new_plate, withdrawn_on FROM cases")) == {
        (case["vin"], "=A1", "01", plate, DAY) for case, plate in zip(cases, plates)
    }
