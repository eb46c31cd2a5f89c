import multiprocessing
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import pytest

from grammardb import Repository
from tests.helpers.workload import RULES, assert_whole, write_grammar

USERS = 8
READERS, WRITERS, EDITIONS = 32, 4, 3


def work(folder, user, settings, barrier):
    """One user's imports: a file that all have, an edition of a shared grammar, and their own."""
    barrier.wait()
    home = folder / f"user{user}" if settings else folder
    with Repository.init(home, **settings) as repository:
        results = []
        for path, name in (
            (folder / "Same.g4", None),
            (write_grammar(folder / f"user{user}", "Shared", user), "Shared"),
            (write_grammar(folder, f"Own{user}", user), None),
        ):
            results += repository.import_paths(path, name=name)
            uses = repository.uses("mark", grammars=results[-1].grammar)
            assert len(uses) == RULES and len({use.version for use in uses}) == 1
    return [(r.grammar, r.version) for r in results if r.status == "added"]


@pytest.mark.timeout(300)
@pytest.mark.parametrize("team", [False, True], ids=["sqlite-embedded", "postgres-neo4j"])
def test_eight_users_at_once_lose_and_double_nothing(team, tmp_path, request):
    fixtures = {"catalog": "postgres_url", "neo4j": "neo4j_uri"} if team else {}
    settings = {option: request.getfixturevalue(name) for option, name in fixtures.items()}
    write_grammar(tmp_path, "Same", 0)
    context = multiprocessing.get_context("spawn")
    with context.Manager() as manager, ProcessPoolExecutor(USERS, context) as pool:
        barrier = manager.Barrier(USERS)
        jobs = [pool.submit(work, tmp_path, user, settings, barrier) for user in range(USERS)]
        added = [version for job in jobs for version in job.result()]
    wanted = [("Same", 1), *((f"Own{n}", 1) for n in range(USERS))]
    wanted += [("Shared", number + 1) for number in range(USERS)]
    assert sorted(added) == sorted(wanted)
    with Repository.init(tmp_path, **settings) as repository:
        assert assert_whole(repository) == set(wanted)
        history = repository.log("Shared")
    assert [entry.parent for entry in history] == [*range(USERS - 1, 0, -1), None]
    assert len({entry.digest for entry in history}) == USERS


def keep_reading(folder, settings, barrier, done):
    """Ask until the writers are done. Each answer has whole versions, and none goes back."""
    seen = {}
    with Repository.init(folder, **settings) as repository:
        barrier.wait()
        while not done.is_set():
            counts = Counter((use.grammar, use.version) for use in repository.uses("mark"))
            assert set(counts.values()) == {RULES} and len(dict(counts.keys())) == len(counts)
            assert all(dict(counts.keys())[name] >= number for name, number in seen.items())
            seen = dict(counts.keys())
    return bool(seen)


def keep_writing(folder, settings, barrier, user):
    with Repository.init(folder, **settings) as repository:
        barrier.wait()
        for edition in range(EDITIONS):
            repository.import_paths(write_grammar(folder, f"Own{user}", edition))


@pytest.mark.timeout(900)
@pytest.mark.parametrize("team", [False, True], ids=["sqlite-embedded", "postgres-neo4j"])
def test_32_readers_and_4_writers_see_no_half_and_lose_nothing(team, tmp_path, request):
    fixtures = {"catalog": "postgres_url", "neo4j": "neo4j_uri"} if team else {}
    settings = {option: request.getfixturevalue(name) for option, name in fixtures.items()}
    with Repository.init(tmp_path, **settings) as repository:
        repository.import_paths(write_grammar(tmp_path, "First", 0))
    context = multiprocessing.get_context("spawn")
    with context.Manager() as manager, ProcessPoolExecutor(READERS + WRITERS, context) as pool:
        shared, done = (tmp_path, settings, manager.Barrier(READERS + WRITERS)), manager.Event()
        readers = [pool.submit(keep_reading, *shared, done) for _ in range(READERS)]
        try:
            for writer in [pool.submit(keep_writing, *shared, user) for user in range(WRITERS)]:
                writer.result()
        finally:
            done.set()
        assert all(reader.result() for reader in readers)
    wanted = {(f"Own{user}", n + 1) for user in range(WRITERS) for n in range(EDITIONS)}
    with Repository.init(tmp_path, **settings) as repository:
        assert assert_whole(repository) == {("First", 1), *wanted}
