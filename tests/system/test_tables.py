"""The gateway's tables, held against the schemas, the manual and the database."""

import re
import subprocess
from pathlib import Path

import pytest
from lxml import etree
from support import ROOT, VRX, openapi, vrx

SCHEMAS = openapi.DOCUMENT["components"]["schemas"]
XSD = etree.parse(str(ROOT / "schema" / "exchange.xsd"))


@pytest.fixture(scope="module")
def gateway(shared_world):
    return shared_world.gateway("NL")


@pytest.fixture(scope="module")
def reference(gateway):
    return gateway.get("/v1/reference")


def names(rows):
    return [row["name"] for row in rows]


def coded(cell):
    return re.findall("`([^`]+)`", cell)


def manual(page, heading):
    """The rows of the tables whose first heading is this, by each name in their first cell."""
    found = {}
    for table in re.findall(r"(?:^\|.*\n)+", (ROOT / "docs" / page).read_text(), re.M):
        header, _, *rows = (
            [cell.strip() for cell in line[1:-1].split("|")] for line in table.splitlines()
        )
        if header[0] == heading:
            found.update({name: row[1:] for row in rows for name in coded(row[0])})
    return found


def agree(ours, theirs, file):
    lacks, extra = set(ours) - set(theirs), set(theirs) - set(ours)
    assert not lacks, f"{file} lacks {lacks}"
    assert not extra, f"{file} has {extra}, which the gateway does not"


def in_xsd(path):
    return XSD.xpath(path, namespaces={"xs": "http://www.w3.org/2001/XMLSchema"})


def test_actions(reference):
    actions = reference["actions"]
    described = manual("procedure.md", "Action") | manual("cases-by-letter.md", "Record")
    agree(names(actions), described, "docs/procedure.md or docs/cases-by-letter.md")
    members = {name for action in actions for name in names(action["members"])}
    body = openapi.PATHS["/v1/cases/{id}/{action}"]["post"]["requestBody"]
    properties = body["content"]["application/json"]["schema"]["properties"]
    agree(members, properties, "schema/openapi.yaml")
    agree(names(actions), SCHEMAS["Action"]["enum"], "schema/openapi.yaml")

    usage = vrx("case", "--help").out
    for action in actions:
        by, start, _, takes = described[action["name"]]
        assert by == action["role"] and f"  {action['name']} " in usage
        assert set(coded(takes)) & members == set(names(action["members"])), action["name"]
        assert set(coded(start)) & set(SCHEMAS["CaseState"]["enum"]) <= set(action["states"])


def test_messages(reference):
    messages, described = reference["messages"], manual("protocol.md", "Message")
    agree(names(messages), in_xsd("//xs:choice/xs:element/@name"), "schema/exchange.xsd")
    senders = {"any": "any", "new state": "new", "former state": "former"}
    answers = {name for row in described.values() for name in coded(row[2])}
    assert {m["name"]: m["from"] for m in messages} == {
        **{name: senders[row[0]] for name, row in described.items()},
        **dict.fromkeys(answers, "answer"),
    }
    for message in messages:
        (kind,) = in_xsd(f"//xs:choice/xs:element[@name='{message['name']}']/@type")
        identifies = in_xsd(f"//xs:complexType[@name='{kind}']//xs:group[@ref='Identity']")
        assert message["opens_case"] == bool(identifies)


def test_holds_signals_and_events(reference):
    agree(names(reference["holds"]), manual("procedure.md", "Hold"), "docs/procedure.md")
    agree(names(reference["events"]), manual("api.md", "`type`"), "docs/api.md")
    assert reference["signals"] == SCHEMAS["Signal"]["enum"]
    assert reference["signals"] == in_xsd("//xs:simpleType[@name='Signal']//xs:enumeration/@value")
    assert reference["signals"] == coded(manual("register.md", "Header")["signals"][0])


def test_settings(reference):
    page = (ROOT / "docs" / "configuration.md").read_text()
    described = {
        (section, name): row[0].strip("`")
        for section in re.findall(r"^\| `\[(\w+)\]` \| Default", page, re.M)
        for name, row in manual("configuration.md", f"`[{section}]`").items()
    }
    defaults = {(s["section"], s["name"]): s["default"] for s in reference["settings"]}
    agree(defaults, described, "docs/configuration.md")
    assert all(default in (None, described[key]) for key, default in defaults.items())


def test_a_name_stands_in_at_most_two_files(reference):
    """Three are also the names of members: a case's confirmation and return, an inquiry's match."""
    sources = {path: path.read_text() for path in (ROOT / "gateway").rglob("*.[ch]")}
    for name in {*names(reference["actions"] + reference["messages"])} - {
        "confirmation",
        "return",
        "match",
    }:
        assert len([p for p, text in sources.items() if re.search(f"[\"']{name}[\"']", text)]) <= 2


def test_every_column_of_a_case_is_in_its_record(gateway):
    text = (ROOT / "gateway" / "store" / "case_records.h").read_text()
    listed = re.findall(r"\(T, (\w+)", text[: text.index("RECORD(case_file")])
    columns = "SELECT column_name FROM information_schema.columns WHERE table_name = 'cases'"
    stored = {name for (name,) in gateway.sql(columns + " AND is_generated = 'NEVER'")}
    agree(stored - {"erased_at"}, listed, "gateway/store/case_records.h")


def test_every_statement_fits_the_schema(world):
    def prepare():
        program = Path(VRX).with_name("prepare_statements")
        return subprocess.run([program, nl.conninfo], capture_output=True, text=True)

    nl = world.gateway("NL", start=False)
    done = prepare()
    assert done.returncode == 0, done.stdout
    written = "".join(path.read_text() for path in (ROOT / "gateway" / "store").glob("*.c"))
    assert int(done.stdout.split()[0]) >= len(re.findall(r"\b(txn_add(_plain)?|SQL)\(", written))

    nl.sql("ALTER TABLE cases RENAME tracking TO trakcing")
    done = prepare()
    assert done.returncode == 1 and 'column "tracking"' in done.stdout
