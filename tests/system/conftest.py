import pytest
from support import cards, openapi, pki
from support.browser import Browser
from support.gateway import Api
from support.postgres import Postgres
from support.world import World

Api.watch = openapi.check


@pytest.fixture(scope="session")
def postgres():
    server = Postgres(settings="autovacuum = off")
    yield server
    server.remove()


@pytest.fixture
def world(tmp_path, postgres):
    """For gateways that one test has to itself."""
    with World(tmp_path, postgres) as made:
        yield made


@pytest.fixture(scope="module")
def shared_world(tmp_path_factory, postgres):
    with World(tmp_path_factory.mktemp("world"), postgres) as made:
        yield made


@pytest.fixture(scope="module")
def union(shared_world):
    return shared_world.union("NL", "DE", "FR")


@pytest.fixture
def nl(union):
    return union[0]


@pytest.fixture
def de(union):
    return union[1]


@pytest.fixture
def fr(union):
    return union[2]


@pytest.fixture(scope="session")
def anchors(tmp_path_factory):
    """A folder with each test state's card root."""
    folder = tmp_path_factory.mktemp("anchors")
    for state in cards.STATE_NAMES:
        (folder / f"{state}.pem").write_bytes(pki.root(state).pem)
    return folder


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    started = Browser(tmp_path_factory.mktemp("chromium"))
    yield started
    started.driver.quit()


@pytest.fixture
def browser(chromium):
    yield chromium
    assert chromium.complaints() == []
