"""Schema 0007 compresses what an older catalog holds, and loses nothing if it is interrupted."""

import gzip
import os
import random
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from hashlib import sha256

import pytest
from sqlalchemy import Engine, event

from grammardb import Progress, Repository, RepositoryError
from grammardb.storage.catalog.integrity import damage
from tests.helpers.support import RELEASED

TEXTS = [random.Random(0).randbytes(8000).hex().encode() + b"%d" % n for n in range(70)]
KILLED_MIDWAY = """
import os, signal, sys, grammardb
class Killer(grammardb.Progress):
    def step(self, task, done, total):
        if done == 60:
            os.kill(os.getpid(), signal.SIGKILL)
grammardb.Repository(sys.argv[1], progress=Killer()).versions()
"""


@pytest.fixture
def old(tmp_path):
    """A catalog of schema 0006, in which the grammar `long` has a version for each of `TEXTS`."""
    (folder := tmp_path / ".grammardb").mkdir()
    (folder / "settings.json").write_text('{"format": 1, "neo4j": null, "catalog": null}')
    file = folder / "catalog.sqlite"
    file.write_bytes(gzip.decompress((RELEASED / "0006.sqlite.gz").read_bytes()))
    with closing(sqlite3.connect(file)) as connection, connection:
        connection.execute("INSERT INTO grammars VALUES ('long', ?, NULL)", [len(TEXTS)])
        for number, text in enumerate(TEXTS, 1):
            key = sha256(text)
            connection.execute(
                "INSERT INTO versions SELECT 'long', ?, ?, ?, path, format, given_starts, rules, "
                "message, author, created, NULL, dmg, NULL, NULL FROM versions "
                "WHERE grammar = 'sum'",
                [number, number - 1 or None, sha256(key.digest()).hexdigest()],
            )
            connection.execute("INSERT INTO blobs VALUES (?, ?)", [key.hexdigest(), text])
            source = "INSERT INTO sources VALUES ('long', ?, 0, 'long.cfg', ?)"
            connection.execute(source, [number, key.hexdigest()])
    return file


def texts(repository):
    return [repository.sources(f"long@{number}")["long.cfg"] for number in range(1, 71)]


def damaged(repository):
    rows = damage(repository._stores.catalog(), Progress())
    return [(row.grammar, row.version, row.kind) for row in rows]


def test_the_file_shrinks_with_progress(old, tmp_path):
    before, steps = old.stat().st_size, []

    class Steps(Progress):
        def step(self, *step):
            steps.append(step)

    with Repository(tmp_path, progress=Steps()) as repository:
        assert texts(repository) == TEXTS
        assert repository.dmg("long@70") == repository.dmg("sum")
        assert damaged(repository) == []
    assert steps[-1] == ("Compressing the catalog", 75, 75)
    assert old.stat().st_size < before / 4


def test_damaged_rows_stay_damaged_and_harm_no_others(old, tmp_path):
    with closing(sqlite3.connect(old)) as connection, connection:
        connection.execute("UPDATE versions SET dmg = substr(dmg, 2) WHERE number = 5")
        connection.execute("UPDATE versions SET dmg = 'text' WHERE number = 6")
        connection.execute("UPDATE blobs SET content = x'00' WHERE content = ?", [TEXTS[0]])
        connection.execute("DELETE FROM blobs WHERE content = ?", [TEXTS[8]])
    with Repository(tmp_path) as repository:
        assert damaged(repository) == [
            ("long", 1, "source"),
            ("long", 5, "dmg"),
            ("long", 6, "dmg"),
            ("long", 9, "source"),
        ]
        assert [repository.sources(f"long@{n}")["long.cfg"] for n in range(2, 9)] == TEXTS[1:8]


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_kill_loses_nothing(old, tmp_path):
    done = subprocess.run([sys.executable, "-c", KILLED_MIDWAY, tmp_path])
    assert done.returncode == -signal.SIGKILL
    with Repository(tmp_path) as repository:
        assert texts(repository) == TEXTS


def test_a_full_disk_loses_nothing(old, tmp_path):
    before = old.read_bytes()

    def limit(connection, _):
        connection.execute(f"PRAGMA max_page_count = {len(before) // 4096 + 2}")

    event.listen(Engine, "connect", limit)
    try:
        with Repository(tmp_path) as repository, pytest.raises(RepositoryError, match="full"):
            repository.versions()
    finally:
        event.remove(Engine, "connect", limit)
    assert old.read_bytes() == before
    with Repository(tmp_path) as repository:
        assert texts(repository) == TEXTS
