"""GRAMMARDB_TEST_KILLS=50 gives the long form."""

import json
import os
import random
import resource
import signal
import subprocess
import time
from contextlib import contextmanager, suppress

import pytest

from grammardb import Repository
from tests.helpers.workload import GRAMMARS, RULES, assert_whole, write_grammar, write_grammars

KILLS = int(os.environ.get("GRAMMARDB_TEST_KILLS", "3"))


@contextmanager
def importing(cli, edition):
    """A running import. Its output goes to files, which workers that outlive it cannot block."""
    folder = write_grammars(cli.folder / "grammars", edition)
    with (cli.folder / "out").open("w") as out, (cli.folder / "err").open("w") as err:
        command = cli.line("import", folder, "--json")
        process = subprocess.Popen(command, cwd=cli.folder, stdout=out, stderr=err, process_group=0)
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    assert "Traceback" not in (cli.folder / "err").read_text()


def reported(cli):
    with suppress(ValueError):
        return {
            (row["grammar"], row["version"]) for row in json.loads((cli.folder / "out").read_text())
        }
    return set()


def seconds_of_an_import(cli):
    start = time.monotonic()
    with importing(cli, 0) as process:
        assert process.wait() == 0
    return time.monotonic() - start


@pytest.mark.timeout(60 + 30 * KILLS)
def test_a_killed_import_loses_nothing_and_shows_no_half(repo, engine, cli, request):
    chance, seconds = random.Random(0), seconds_of_an_import(cli)
    kept = {("G0", 1)}
    for edition in range(1, KILLS + 1):
        for version in repo.versions(all_versions=True):  # to keep each round short
            if (version.grammar, version.version) not in kept:
                repo.remove(version.ref)
        with importing(cli, edition) as process:
            # The first fifth goes to starting Python, and some imports are to finish.
            with suppress(subprocess.TimeoutExpired):
                process.wait(chance.uniform(0.2, 1.1) * seconds)
            process.kill()
            process.wait()
            if engine:
                assert_no_half_in_neo4j(request.getfixturevalue("neo4j_driver"))
            assert assert_whole(repo) >= kept | reported(cli)
    repo.import_paths(cli.folder / "grammars")
    assert len(repo.uses(f"e{KILLS}")) == GRAMMARS * RULES


def assert_no_half_in_neo4j(driver):
    """What another client sees before any command has mended anything."""
    # Neo4j's indexes lag while it applies a commit, and the killed client may have sent one.
    while len(driver.execute_query("SHOW TRANSACTIONS YIELD transactionId").records) > 1:
        time.sleep(0.02)
    records, _, _ = driver.execute_query(
        "MATCH (v:Version) RETURN COUNT { (:Symbol {grammar: v.grammar, version: v.number, "
        "name: 'mark'})<-[:PART]-() }"
    )
    assert {record[0] for record in records} == {RULES}


def test_ctrl_c_ends_an_import_quietly(embedded, cli):
    seconds = seconds_of_an_import(cli)
    for edition, share in enumerate((0.4, 0.7), 1):
        with importing(cli, edition) as process:
            time.sleep(share * seconds)
            os.killpg(process.pid, signal.SIGINT)
            assert process.wait(60) in (0, 130, -signal.SIGINT)
        assert_whole(embedded)


@pytest.mark.skipif(KILLS < 50, reason="in the long form only: it starts a server twice")
@pytest.mark.timeout(300)
def test_neo4j_is_killed_during_an_import(cli, tmp_path):
    with Repository.init(tmp_path, neo4j="local") as repository:
        try:
            server = repository.server_status().pid
            with importing(cli, 0) as process:
                while process.poll() is None and len(repository.versions()) < GRAMMARS:
                    time.sleep(0.02)
                time.sleep(0.5)
                os.kill(server, signal.SIGKILL)
                process.wait()
            assert len(assert_whole(repository)) == GRAMMARS
        finally:
            repository.stop_server()


def refused_import(cli, room, *arguments):
    """The error output of an import whose files cannot grow past `room` bytes.

    That limit fails writes as a full disk does, and needs no privilege.
    """

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    return cli("import", *arguments, status=1, preexec_fn=limit).stderr


@pytest.mark.parametrize("room", [0, 100_000, 400_000])
def test_a_write_that_the_disk_refuses_loses_nothing(embedded, cli, room):
    embedded.import_paths(write_grammars(cli.folder / "grammars", 0, count=1))
    folder = write_grammars(cli.folder / "grammars", 1, count=24)
    assert "error:" in refused_import(cli, room, folder, "--jobs", 1)
    assert ("G0", 1) in assert_whole(embedded)
    embedded.import_paths(folder)
    assert len(assert_whole(embedded)) == 25


def test_pages_that_the_disk_refuses_after_the_commit_are_noticed(embedded, cli):
    """The limit leaves room for the catalog and the engine's log, but not for the largest file."""
    embedded.import_paths(write_grammars(cli.folder / "grammars", 0, count=24))
    small = write_grammar(cli.folder / "more", "More", 0)
    room = max(path.stat().st_size for path in cli.folder.glob(".grammardb/graph/*.bucket"))
    assert "not every page was written" in refused_import(cli, room, small)
    assert len(assert_whole(embedded)) == 25
