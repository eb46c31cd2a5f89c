import os
from pathlib import Path

import neo4j
import pytest

from grammardb import Repository
from tests.helpers.command import Command
from tests.helpers.neo4j_server import VARIANT, neo4j_server
from tests.helpers.postgres_server import empty_database, postgres_server
from tests.helpers.support import EXAMPLES

# `make test-quick` leaves out the tests with these markers, and the slow ones.
MARKER_OF_FIXTURE = {
    "neo4j_address": "server",
    "postgres_address": "server",
    "jars": "server",
    "browser": "browser",
    "corpus": "corpus",
}
# These fixtures ask for a server only while they run, so the parameter has to show it.
SERVER_PARAMETERS = {("engine", "neo4j"), ("catalog", "postgres")}
# Parts of the IDs of tests that take many seconds, or start many processes.
SLOW = (
    "tests/cli/test_commands.py",
    "tests/cli/test_output_files.py",
    "tests/cli/test_trees.py",
    "tests/importing/test_random_histories.py",
    "tests/notations/readers/test_limits.py",
    "tests/storage/faults/",
    "tests/storage/graph/test_stopping.py",
    "test_every_command_runs_and_prints_what_is_shown",
    "test_random_grammars_come_back_the_same",
)
# Parts of the IDs of the trials that only `make test-long` runs.
LONG = (
    "test_32_readers_and_4_writers",
    "test_the_corpus_has_larks_sets",
    "test_deltas.py::test_a_kill_loses_nothing",
    "test_random_changes_keep_every_version_and_leave_no_blob_behind[postgres]",
    "test_a_chain_of_ten_thousand_rules_is_stored",
    "test_a_hundred_brackets_are_read_and_used[g.",
    "test_a_hundred_brackets_are_read_and_used[iso",
    "test_a_hundred_brackets_are_read_and_used[w",
    "test_a_killed_import_loses_nothing_and_shows_no_half[neo4j]",
    "test_a_write_that_the_disk_refuses_loses_nothing[0]",
    "test_a_write_that_the_disk_refuses_loses_nothing[400000]",
    "test_every_notation_is_told_by_its_content",
    "test_it_survives_a_kill_a_move_and_the_loss_of_its_port_and_then_stops",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark each test by what it needs."""
    for item in items:
        fixtures = getattr(item, "fixturenames", ())
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        for fixture, marker in MARKER_OF_FIXTURE.items():
            if fixture in fixtures:
                item.add_marker(marker)
        if any(parameters.get(name) == value for name, value in SERVER_PARAMETERS):
            item.add_marker("server")
        if any(part in item.nodeid for part in SLOW):
            item.add_marker("slow")
        if any(part in item.nodeid for part in LONG) and not os.environ.get("GRAMMARDB_TEST_LONG"):
            item.add_marker(pytest.mark.skip(reason="in the long form only"))
        # These share a server that takes long to start.
        if "test_local_server.py" in item.nodeid:
            item.add_marker(pytest.mark.xdist_group("local"))
            item.add_marker("server")
            continue
        # Tests erase the Neo4j that they share, so those that use it run in one process.
        if "neo4j" in item.nodeid or "neo4j_address" in fixtures:
            item.add_marker(pytest.mark.xdist_group("neo4j"))
            item.add_marker("neo4j_server")
            item.add_marker("server")


@pytest.fixture(autouse=True)
def clean_environment(monkeypatch):
    for name in ("GRAMMARDB_REPO", "FORCE_COLOR", "NO_COLOR"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(scope="session")
def corpus():
    if folder := os.environ.get("GRAMMARDB_CORPUS"):
        return Path(folder).resolve()
    return pytest.skip("GRAMMARDB_CORPUS does not name a folder of real grammars with their facts")


@pytest.fixture(scope="session")
def neo4j_address(tmp_path_factory):
    with neo4j_server(tmp_path_factory.mktemp("neo4j"), VARIANT) as address:
        yield address


@pytest.fixture
def neo4j_driver(neo4j_address, monkeypatch):
    """A driver for an empty database, whose password is in the environment."""
    monkeypatch.setenv("NEO4J_PASSWORD", neo4j_address.password or "")
    auth = (neo4j_address.user, neo4j_address.password)
    with neo4j.GraphDatabase.driver(neo4j_address.uri, auth=auth) as driver:
        driver.execute_query("MATCH (n) DETACH DELETE n")
        yield driver


@pytest.fixture
def neo4j_uri(neo4j_address, neo4j_driver):
    return neo4j_address.uri


@pytest.fixture(scope="session")
def postgres_address():
    with postgres_server() as address:
        yield address


@pytest.fixture
def postgres_url(postgres_address, monkeypatch):
    """The URL of an empty database, whose password is in the environment."""
    url, password = postgres_address
    if password:
        monkeypatch.setenv("PGPASSWORD", password)
    with empty_database(url) as fresh:
        yield fresh


@pytest.fixture(params=["sqlite", "postgres"])
def catalog(request):
    """What `init` takes for each catalog."""
    return request.getfixturevalue("postgres_url") if request.param == "postgres" else None


@pytest.fixture
def cataloged(catalog, tmp_path):
    """An empty repository with an embedded graph, on each catalog."""
    with Repository.init(tmp_path, catalog=catalog) as repository:
        yield repository


@pytest.fixture(params=["embedded", "neo4j"])
def engine(request):
    """What `init` takes for each engine."""
    return request.getfixturevalue("neo4j_uri") if request.param == "neo4j" else None


@pytest.fixture
def repo(engine, tmp_path):
    """An empty repository, on each engine."""
    with Repository.init(tmp_path, neo4j=engine) as repository:
        yield repository


@pytest.fixture
def examples(repo):
    """The examples on each engine, with the two Imp files as versions of one grammar."""
    repo.import_paths(EXAMPLES / "imp/v1")
    repo.import_paths(EXAMPLES / "imp/v2", name="Imp")
    repo.import_paths(EXAMPLES)
    return repo


@pytest.fixture
def embedded(tmp_path):
    """An empty repository, for tests to which the engine makes no difference."""
    with Repository.init(tmp_path) as repository:
        yield repository


@pytest.fixture
def cli(tmp_path):
    return Command(tmp_path)
