"""The installed tree, under a prefix that the build never heard of."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from support import ROOT, SANITIZED, VRX, cards, openapi, vrx

pytestmark = pytest.mark.skipif(SANITIZED, reason="a sanitized library needs sanitized users")


def shell(command, **environment):
    env = {**os.environ, **{name: str(value) for name, value in environment.items()}}
    done = subprocess.run(["bash", "-ec", command], capture_output=True, text=True, env=env)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    shell(f"cmake --install {Path(VRX).parent} --prefix {folder} > {folder}.log")
    return folder


@pytest.mark.parametrize(
    "build",
    [
        "cc -Wall -Werror $EXAMPLES/show-card.c -o show-card $(pkg-config --cflags --libs vrx)",
        "cmake -GNinja -B . -S $EXAMPLES && cmake --build .",
    ],
)
def test_the_example_builds_and_runs(build, prefix, tmp_path, anchors):
    (tmp_path / "card.xml").write_text(vrx("decode", cards.save(cards.part1(), tmp_path / "c")).out)
    out = shell(
        f"cd {tmp_path}; {build}; ./show-card card.xml {anchors}/NL.pem",
        EXAMPLES=prefix / "share/vrx/examples",
        CMAKE_PREFIX_PATH=prefix,
        PKG_CONFIG_PATH=prefix / "lib/pkgconfig",
        LD_LIBRARY_PATH=prefix / "lib",
    )
    assert out.endswith("XXXEXAMPLE0000001 authentic\n")


def test_the_library_exports_its_headers_and_no_more(prefix):
    headers = " ".join(path.read_text() for path in (prefix / "include/vrx").iterdir())
    exported = set(
        re.findall(r" [^A] (\w+)", shell(f"nm -D --defined-only {prefix}/lib/libvrx.so"))
    )
    named = set(re.findall(r"\b(vrx_\w+)\(", headers))
    inline = set(
        re.findall(r"(?:static inline [^(]*|typedef [^(;]*|#define )\b(vrx_\w+)\(", headers)
    )
    assert exported == named - inline
    assert "[libvrx.so.1]" in shell(f"readelf -d {prefix}/lib/libvrx.so")
    shell(
        f"for h in {prefix}/include/vrx/*; do cc -std=c11 -fsyntax-only -I{prefix}/include $h; done"
    )


def test_the_program_is_hardened_and_its_unit_finds_it(prefix):
    report = shell(f"readelf -d --dyn-syms -W {prefix}/bin/vrx")
    assert all(mark in report for mark in ("NOW PIE", "__stack_chk_fail", "printf_chk"))
    assert (
        f"ExecStart={prefix}/bin/vrx serve"
        in (prefix / "lib/systemd/system/vrx.service").read_text()
    )


def test_manual_pages_and_completion(prefix):
    manual = (prefix / "share/man/man1/vrx.1").read_text().replace("\\", "")
    assert all(words in manual for words in ("vrx peer add FILE", "--new-plate", "--tls-cert"))
    assert "retention_days" in (prefix / "share/man/man5/vrx.conf.5").read_text()
    for typed, offered in (
        ("ver", "verify"),
        ("peer ex", "export"),
        ("case wi", "withdraw"),
        ("init --sta", "--state"),
    ):
        out = shell(
            f". {prefix}/share/bash-completion/completions/vrx; COMP_WORDS=(vrx {typed});"
            f'COMP_CWORD={len(typed.split())}; _vrx {prefix}/bin/vrx; echo "${{COMPREPLY[@]}}"'
        )
        assert out == offered + "\n"


def test_openapi_has_every_route_with_its_parameters():
    source = (ROOT / "gateway/api/router.c").read_text()
    for name, words in re.findall(r'#define (PAGE|LOG_FILTERS) (".*")', source):
        source = source.replace(name, words)
    routes = {
        (method.lower(), path): set(" ".join(re.findall('"(.*?)"', rest)).split())
        for method, path, rest in re.findall(r'{ "([A-Z]+)", "(/.*?)",([^}]*)}', source)
    }
    assert routes == {
        (method, re.sub(r"{\w+}", "{}", path)): {
            p["name"] for p in operation.get("parameters", []) if p["in"] == "query"
        }
        for path, operations in openapi.PATHS.items()
        for method, operation in operations.items()
        if method != "parameters"
    }
