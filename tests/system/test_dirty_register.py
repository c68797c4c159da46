"""Registers as national systems export them: damaged, with totals, placeholders and odd dates."""

import base64

import pytest
from support import cards
from support.cards import tlv

V1, V2, V3 = (f"XXXEXAMPLE000001{n}" for n in (1, 2, 3))
WHOLE = f"E,A,D.1,signals\n{V1},XX-1,Exemplar,\n{V2},XX-2,Exemplar,stolen suspended\n"


@pytest.fixture
def nl(union):
    union[0].sql("DELETE FROM vehicles")
    return union[0]


def load(gateway, data, *options, status=0):
    return gateway.vrx("register", "import", "-", *options, stdin=data.encode(), status=status)


def column(gateway, key):
    return [row[0] for row in gateway.sql("SELECT fields ->> %s FROM vehicles ORDER BY id", key)]


def signals(gateway):
    return [row[0] for row in gateway.sql("SELECT signals FROM vehicles ORDER BY id")]


def differs(gateway, vin, fields):
    case = gateway.call("POST", "/v1/cases", {"from": "NL", "fields": {"E": vin, **fields}})
    assert ("data-differ" in case["holds"]) == bool(case["status"]["differs"])
    return sorted(case["status"]["differs"])


DAMAGED = {
    "stray quotes": (f'E,signals,D.3\n{V1},,"Roadster\n{V2},stolen,Van\n{V3},,16"\n', "2: cell 3"),
    "in two rows": (f'E;D.3;signals\n{V1};"Roadster;stolen\n{V2};16";\n', "2: cell 2"),
    "before the VIN": (f'D.3\tE\tsignals\n"Van\t{V1}\tstolen\n16"\t{V2}\t\n', "2: cell 1"),
    "chassis numbers": ('E,signals,x\n4711,,"a\n4712,stolen,b"\n', "2: cell 3"),
    "in the VIN": (f'E\n"{V1}\n{V2}"\n', "2: cell 1"),
    "in the header": (f'E,signals,"x\n{V1},stolen,16"\n{V2},,\n', "1: cell 3"),
    "not doubled": (f'"E","D.3","signals"\n"{V1}","Wheel 16"","stolen"\n', "2: a quotation"),
    "at a row's end": (f'E,R,D.3\n"{V1}","","16""\n"{V2}","",""\n', "2: a quotation"),
    "backslash": (f'E;D.3;R;signals\n"{V1}";"Wheel 16\\"";"RED";"stolen"\n', "2: a quotation"),
    "backslashes": (f'E,D.3\n{V1},"The \\"Van\\" 2"\n', "2: a quotation"),
    "cut": (WHOLE[: WHOLE.rindex("mplar")], "3: the row has too few"),
    "cut in quotes": (f'E,signals\n{V1},\n{V2},"stolen', "3: a quotation mark is never"),
    "cut after a comma": (WHOLE[: WHOLE.rindex("stolen")], "3 has no line end"),
    "cut between signals": (WHOLE[: WHOLE.rindex(" suspended")], "3 has no line end"),
    "cut in a signal": (WHOLE[:-4], "3: signals"),
    "short row": (f"E,A,signals\n{V2},XX-2\n{V1},XX-1,\n", "2: the row has too few"),
    "shifted row": (f"E,D.3,signals,x\n{V1},a,,\n{V2},a,,stolen,\n", "3: the row has more"),
    "masked signals": (f"E,signals\n{V2},#####\n", "2: signals"),
    "no such day": (f"E,B\n{V1},20190230\n", "2: B"),
    "day number": (f"E,B\n{V1},43598\n", '2: B: "43598" looks like a spreadsheet\'s day number'),
    "either order": (f"E,B\n{V1},02012020\n", "2: B: day and month"),
    "holder": (f"E,C.1,part2_issued\n{V1},Erika Example,no\n", '1: the column "C.1"'),
    "owner": (f"E,(C.2) Owner,C.2.3\n{V1},Bank,Street\n", '1: the column "(C.2) Owner"'),
    "user": (f"E;c3\n{V1};Erika\n", '1: the column "c3"'),
    **{
        f"VIN {vin}": (f"E,A\n{V1},XX-1\n{vin},XX-2\n", "3: E: the VIN is missing")
        for vin in ("NULL", "-", "\\N", "n/a", "0", "0" * 17, "X" * 17, "unbekannt")
    },
}


@pytest.mark.parametrize("name", DAMAGED)
def test_a_damaged_file_is_refused_by_its_line(name, nl):
    data, words = DAMAGED[name]
    load(nl, WHOLE)
    before = nl.sql("SELECT * FROM vehicles ORDER BY id")
    assert f"line {words}" in load(nl, data, status=2).err
    assert nl.sql("SELECT * FROM vehicles ORDER BY id") == before


@pytest.mark.parametrize(
    "cell, text",
    [
        ('"Street 1\n1234 AB, Town"', "Street 1\n1234 AB, Town"),
        ('"c/o X, Street 1\r\n75001, Paris"', "c/o X, Street 1\r\n75001, Paris"),
        ('"The ""Mill"",\nTown"', 'The "Mill",\nTown'),
        ('"C:\\"', "C:\\"),
        ('"a\\""b"', 'a\\"b'),
        ('Wheel 16"', 'Wheel 16"'),
        ('"The "Mill" Inn"', 'The "Mill" Inn'),
    ],
)
def test_sound_cells_are_read(cell, text, nl):
    assert load(nl, f"E,C.1.3,signals\n{V1},{cell},stolen\n{V2},x,\n").err == ""
    assert (column(nl, "C.1.3"), signals(nl)) == ([text, "x"], [["stolen"], []])
    assert "0 added, 0 changed" in load(nl, nl.vrx("register", "export").out).out


def test_a_last_line_without_its_end_is_noted(nl):
    assert "line 2: the last line has no line end" in load(nl, f"E,D.1\n{V1},Exe").err
    load(nl, WHOLE)
    load(nl, f'E,signals\n{V2},""')
    assert signals(nl) == [[], []]


@pytest.mark.parametrize(
    "row",
    [",Total,,2605,", ",Summe:,,2605,0", "Grand total,2,,2605,", "Σύνολο,,,2605,", "(2 rows)"],
)
def test_a_total_is_left_out(row, nl):
    done = load(nl, f"A,E,C.1.1,G,signals\nSUM 123,4711,Total,1395,stolen\nX,{V1},Null,1,\n{row}\n")
    assert "line 4" in done.err and "total" in done.err and "2 vehicles" in done.out
    assert (column(nl, "E"), column(nl, "C.1.1")) == (["4711", V1], ["Total", "Null"])


@pytest.mark.parametrize("options", [(), ("--date-order", "dmy")])
def test_eight_digits_with_the_day_first(options, nl):
    load(nl, f"E,B\n{V1},13052019\n{V2},02012020\n", *options)
    assert column(nl, "B") == ["2019-05-13", "2020-01-02"]


def test_placeholders_for_dates_and_flags(nl):
    cells = ["NULL", "0", "00000000", "0000-00-00", "-", "\\N", "0001-01-01 00:00:00"]
    rows = "".join(f"V{n},{cell},NULL,\\N\n" for n, cell in enumerate(cells))
    load(nl, "E,B,signals,part2_issued\n" + rows)
    assert (
        nl.sql("SELECT fields - 'E', signals, part2_issued FROM vehicles") == [({}, [], None)] * 7
    )


@pytest.mark.parametrize("date", ["00070314", "2919-05-13"])
def test_a_year_that_cannot_be_right_is_noted(date, nl):
    assert "line 2: B: the date" in load(nl, f"E,B\n{V1},{date}\n").err


def test_dates_without_a_day(nl, de):
    load(nl, f"E,B,part2_issued\n{V1},19710000,no\n{V2},19740600,no\n{V3},20190513,no\n")
    exported = nl.vrx("register", "export").out
    nl.sql("DELETE FROM vehicles")
    load(nl, exported)
    assert column(nl, "B") == ["1971", "1974-06", "2019-05-13"]
    assert differs(de, V1, {"B": "1971-08-09"}) == differs(de, V2, {"B": "1974-06-30"}) == []
    assert differs(de, V3, {"B": "2019-05"}) == []
    assert differs(de, V1, {"B": "1972-01-01"}) == differs(de, V2, {"B": "1974-07-01"}) == ["B"]

    put = nl.call("PUT", f"/v1/vehicles/{V3}", {"fields": {"E": V3, "B": "06/1974", "I": "NULL"}})
    assert put["fields"] == {"E": V3, "B": "1974-06"}
    assert tlv("82", "19740600") in base64.b64decode(
        nl.get(f"/v1/vehicles/{V3}/card")["card"]["D001"]
    )


def test_a_card_with_such_dates_stays_through_export_and_import(nl):
    nl.register(V1, card=cards.part1(V1, first=tlv("82", "19710000"), issued=tlv("8E", "0" * 8)))
    assert "0 changed" in load(nl, nl.vrx("register", "export").out).out
    assert nl.get(f"/v1/vehicles/{V1}")["has_card"]


def test_placeholders_and_spellings_are_no_difference(nl, de):
    load(nl, f"E;D.2;P.1;P.2;G;K;V.7;C.1.1\n{V1};---;1,598;96 / 5500;1.395;NULL;*******;Null\n")
    shown = {"D.2": "AB1", "P.1": "1598 cm3", "P.2": "96 kW", "G": "1395 kg", "K": "e1*1"}
    assert differs(de, V1, {**shown, "V.7": "120"}) == []
    other = {"C.1.1": "Other", "G": "1396", "P.1": "1968", "P.2": "97 kW"}
    assert differs(de, V1, other) == sorted(other)


def test_a_decimal_point_counts_beside_an_engine_speed(nl, de):
    nl.call("PUT", f"/v1/vehicles/{V1}", {"fields": {"E": V1, "P.2": "9.6 / 5500"}})
    assert differs(de, V1, {"P.2": "96 / 5500"}) == ["P.2"]


def test_holidays_with_points(world, tmp_path):
    (tmp_path / "holidays").write_text("DE 26.03.2027 Karfreitag\n")
    de = world.gateway("DE", f"[gateway]\nholidays = {tmp_path / 'holidays'}")
    assert de.is_ready()


def test_rows_that_were_sorted_above_the_header_are_read(nl):
    vin = cards.new_vin()
    assert "3 vehicles" in load(nl, f"Export 7,\n{vin},\n17,stolen\nE,signals\n18,\n").out
    assert nl.get("/v1/vehicles/17")["signals"] == ["stolen"]


def test_a_signal_does_not_move_to_another_vin_with_its_id(nl):
    load(nl, "id,E,signals\nr1,V1,stolen\nr2,V2,\n")
    assert "line 2 gives another VIN" in load(nl, "id,E\nr1,V2\nr2,V1\n", status=2).err
    notes = load(nl, "id,E,signals\nr1,V2,\nr2,V1,stolen\n").err
    assert "1 of the vehicles lost a signal" in notes and "2 of the vehicles got another" in notes


def test_what_an_import_takes_away_or_cannot_find_again_is_noted(nl):
    vin = nl.put({"E": cards.new_vin(), "C.1.1": "Jansen"})["id"]
    nl.call("POST", f"/v1/vehicles/{vin}/updates", {"fields": {"C.5.1": "New"}})
    assert "lost their updates" in load(nl, f"E,C.1.1\n{vin},Other\n").err
    assert "does not look like a VIN" in load(nl, f"E,signals\n{vin} (2),stolen\n").err
    assert "signals" in load(nl, f"E,signals\n{vin},...\n", status=2).err


def test_a_databases_null_is_no_update(nl, de):
    vin = cards.new_vin()
    load(nl, f"E,C.1.1,C.5.1,C.5.3,part2_issued\n{vin},Jansen,NULL,NULL,nie\n")
    assert de.open_paper({"E": vin, "C.1.1": "Jansen"})["holds"] == []
