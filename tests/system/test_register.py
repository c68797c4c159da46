"""vrx register import and export."""

import csv
import io

import pytest

CLEAN = (
    "id,A,B,E,C.1.1,C.4,G,signals,part2_issued\n"
    'k1,XX-1,2019-05-02,VIN1,"Müller, ""Sohn""",a,"1320,5",stolen certificate-stolen,yes\n'
    "k2,XX-2,2020-01-31,VIN2,Søren,,,,no\n"
)
EXPECTED = [
    (
        "k1",
        {
            "A": "XX-1",
            "B": "2019-05-02",
            "E": "VIN1",
            "C.1.1": 'Müller, "Sohn"',
            "C.4": "a",
            "G": "1320,5",
        },
        ["stolen", "certificate-stolen"],
        True,
    ),
    ("k2", {"A": "XX-2", "B": "2020-01-31", "E": "VIN2", "C.1.1": "Søren"}, [], False),
]


def separated(separator):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(csv.reader(io.StringIO(CLEAN)))
    return out.getvalue()


def dated(first, second):
    return CLEAN.replace("2019-05-02", first).replace("2020-01-31", second).encode()


SAVED = {
    "clean": CLEAN.encode(),
    "semicolons and a mark": ("sep=;\r\n" + separated(";")).encode("utf-8-sig"),
    "tabs in UTF-16": separated("\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "code page": separated(";").encode("cp1252"),
    "old Mac line ends": CLEAN.replace("\n", "\r").rstrip().encode(),
    "title and empty rows": (
        "Vehicles, as of May\n,,\n" + CLEAN.replace("\nk2", "\n,,,\n\nk2") + "\n,,\n"
    ).encode(),
    "headers": CLEAN.replace("id,A,B,E,C.1.1", "ID, (a) ,(B) first registered,(E),c.1.1").encode(),
    "repeated header": (CLEAN + CLEAN.splitlines()[0]).encode(),
    "words": CLEAN.replace("stolen certificate-stolen,yes", "Certificate stolen|STOLEN,WAHR")
    .replace(",no", ",0")
    .encode(),
    "Excel's text cells": CLEAN.replace("VIN2", '"=""VIN2"""')
    .replace("XX-2", "\xa0XX-2 ")
    .encode(),
    "points": dated("2.5.2019", "31.01.2020"),
    "day first": dated("02/05/2019", "31/01/2020"),
    "month first": dated("5/2/2019", "1/31/2020 0:00"),
    "short years": dated("02-05-19", "31-01-20"),
    "names": dated("2 Mai 2019", '"Jan 31, 2020"'),
    "other ISO": dated("20190502", "2020/01/31T00:00:00"),
}


@pytest.fixture(scope="module")
def site(shared_world):
    return shared_world.gateway("NL")


@pytest.fixture
def nl(site):
    site.sql("TRUNCATE vehicles")
    return site


def load(gateway, data, *options, status=0):
    data = data.encode() if isinstance(data, str) else data
    return gateway.vrx("register", "import", "-", *options, stdin=data, status=status)


def stored(gateway):
    return gateway.sql("SELECT id, fields, signals, part2_issued FROM vehicles ORDER BY id")


@pytest.mark.parametrize("name", SAVED)
def test_what_spreadsheets_save(name, nl):
    done = load(nl, SAVED[name])
    assert stored(nl) == EXPECTED and "2 added" in done.out
    assert ("windows-1252" in done.err) == (name == "code page")
    assert "0 added, 0 changed" in load(nl, SAVED[name]).out


def test_the_code_page_is_the_states_own_unless_named(world):
    pl = world.gateway("PL", start=False)
    assert "windows-1250" in load(pl, "E,C.1.1\nv1,Łódź\n".encode("cp1250")).err
    load(pl, "E,C.1.1\nv2,Иванов\n".encode("cp1251"), "--encoding", "windows-1251")
    assert [(row[0], row[1]["C.1.1"]) for row in stored(pl)] == [("V1", "Łódź"), ("V2", "Иванов")]


def test_a_date_that_could_be_either(nl):
    data = "E,B\nV,01/02/2024\n"
    said = load(nl, data, status=2).err
    assert "line 2" in said and "--date-order" in said and stored(nl) == []
    for order, date in ("dmy", "2024-02-01"), ("mdy", "2024-01-02"):
        load(nl, data, "--date-order", order)
        assert stored(nl)[0][1]["B"] == date


@pytest.mark.parametrize("filled", [False, True], ids=["empty register", "filled register"])
@pytest.mark.parametrize(
    "data, words",
    [
        (
            'E,C.1.1,B\nV1,"two\nlines",\nV2,,2019-02-30\n,x,\n',
            ["line 4: B", "line 5: E", "2 of 3"],
        ),
        ("E,B\nV1,13/01/2020\nV2,01/13/2020\n", ["line 3", "day first"]),
        ("E,signals\nV1,\nV2,stolne\n", ["line 3: signals"]),
        ("E,part2_issued\nV1,maybe\n", ["line 2: part2_issued"]),
        ("E,A\nV1,1\nV2,2\nv1,3\n", ["lines 2 and 4"]),
        ("E,C.1.1\nV1,Müller, Hans\n", ["line 2", "more cells"]),
        ('E,C.1.1\nV1,"open\nV2,x\n', ["line 2", "never closed"]),
        ("E\n1.23457E+16\n", ["line 2", "rounded"]),
        ("E,(E)\nV,V\n", ["twice"]),
        ("VIN,Plate\nV,P\n", ["no header"]),
        ("", ["no header"]),
        (b"PK\3\4...", ["save it as CSV"]),
        ("E,R\nV1,grün\nV2,grün\n".encode() + b"V3,gr\xfcn\n", ["line 4", "--encoding"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_a_bad_file_changes_nothing(data, words, filled, nl):
    if filled:
        load(nl, CLEAN)
    said = load(nl, data, status=2).err
    assert [word for word in words if word not in said] == []
    assert stored(nl) == (EXPECTED if filled else [])


def test_what_the_file_has_no_column_for_is_kept(nl):
    load(nl, CLEAN)
    done = load(nl, "id,E,G,R,remark\nk1,VIN1,,red,x\n")
    assert "1 changed" in done.out and '"remark"' in done.err
    fields = {**EXPECTED[0][1], "R": "red"}
    del fields["G"]
    assert stored(nl) == [("k1", fields, *EXPECTED[0][2:]), EXPECTED[1]]
    assert nl.sql("SELECT plate_key FROM vehicles WHERE id = 'k1'") == [("XX1",)]


def test_an_export_holds_no_formula_and_comes_back_whole(nl):
    texts = ["=1+1", "+31", "-x", "@a", "'=kept", "'plain", "a;=b", "back\\slash\ttab\r\nline"]
    for n, text in enumerate(texts):
        nl.call("PUT", f"/v1/vehicles/{n}", {"fields": {"E": "V", "C.2.1": "x", "C.2.1#2": text}})
    before, exported = stored(nl), nl.vrx("register", "export").out
    rows = list(csv.DictReader(io.StringIO(exported, newline="")))
    assert [row["C.2.1#2"] for row in rows] == ["'" + t for t in texts[:5]] + texts[5:]
    nl.sql("TRUNCATE vehicles")
    load(nl, exported)
    assert stored(nl) == before


def test_a_vehicle_keeps_its_card_and_updates_through_export_and_import(nl):
    vin, _ = nl.register()
    path = f"/v1/vehicles/{vin}"
    before = nl.call("POST", path + "/updates", {"fields": {"C.5.1": "New", "C.5.2": ""}})
    exported = nl.vrx("register", "export").out
    assert "New" in exported and load(nl, exported) and nl.get(path) == before

    load(nl, exported.replace("Tourer", "Coupé"))
    after = nl.get(path)
    assert (after["fields"]["D.3"], after["has_card"], after["updates"]) == (
        "Coupé",
        False,
        before["updates"],
    )
    nl.call("PUT", path, {"fields": {"E": vin, "C.1.1": "Buyer"}})
    assert (nl.get(path)["updates"], nl.get(path)["current"]) == ([], {"C.1.1": "Buyer"})


def test_rows_across_many_blocks(nl):
    rows = "".join(f"V{n};Ærø {n}\r\n" for n in range(30000))
    for encoding in "utf-8", "utf-16":
        load(nl, f"E;C.1.1\r\n{rows}".encode(encoding))
        assert nl.sql(
            "SELECT count(*) FROM vehicles WHERE fields ->> 'C.1.1' = 'Ærø ' || substr(id, 2)"
        ) == [(30000,)]
        assert "line 30002" in load(nl, f"E;C.1.1\r\n{rows};x".encode(encoding), status=2).err
