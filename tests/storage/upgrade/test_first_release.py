"""Versions that the first release stored gain their precedence.

That release wrote `first.backup` and `first.sqlite.gz`: a Bison grammar `ops` with a label and both
trees of `n+n*n`, its extract `part`, and an ANTLR grammar `P` whose lexer is in another folder.
"""

import gzip
import os
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import grammardb
from grammardb import Progress, Repository
from grammardb.dmg import codec
from grammardb.storage.catalog import dmgs
from tests.helpers.command import Reader

HERE = Path(__file__).parent
LEVELS = {"ops": (1, 2, 3, None), "part": (1, 2, 3, None), "P": (3, 2, None)}
CHOICES = (
    "MATCH (:Symbol {grammar: 'ops'})-[c:CHOICE]->() WHERE c.precedence IS NOT NULL "
    "RETURN c.associativity AS side ORDER BY c.precedence"
)


class Recorder(Progress):
    def __init__(self):
        self.steps, self.messages = [], []

    def step(self, task, done, total):
        self.steps.append((task, done, total))

    def say(self, message):
        self.messages.append(message)


@pytest.fixture
def old(tmp_path):
    """The catalog file of a repository of the first release."""
    (folder := tmp_path / ".grammardb").mkdir()
    (folder / "settings.json").write_text('{"format": 1, "neo4j": null, "catalog": null}')
    file = folder / "catalog.sqlite"
    file.write_bytes(gzip.decompress((HERE / "first.sqlite.gz").read_bytes()))
    return file


def sql(file, statement):
    with closing(sqlite3.connect(file)) as connection, connection:
        return connection.execute(statement).fetchall()


def levels(repository):
    return {ref: grammardb.definitions(repository.dmg(ref), "e")[0].precedence for ref in LEVELS}


def test_a_restored_backup_has_precedence(catalog, tmp_path):
    with Repository.restore(HERE / "first.backup", tmp_path, catalog=catalog) as repository:
        assert levels(repository) == LEVELS
        assert [row["side"] for row in repository.cypher(CHOICES)] == ["nonassoc", "left", "left"]
        assert [repository.tree(name).text for name in ("tree0", "tree1")] == ["n + n * n"] * 2
        assert [label.text for label in repository.labels("ops")] == ["Ausdruck"]
        [file] = repository.write_sources("ops", tmp_path / "ops.y")
        [result] = repository.import_paths(file, reread=True)
        assert (result.status, result.news) == ("unchanged", ())
        assert repository.verify() == []


def test_sources_are_read_once_and_the_stored_dmgs_are_kept(old, tmp_path):
    stored = sql(old, "SELECT grammar, dmg FROM versions")
    for steps in (4, 0):
        with Repository(tmp_path, progress=(progress := Recorder())) as repository:
            assert levels(repository) == LEVELS
            assert all(repository.dmg(ref).nodes == codec.decode(d).nodes for ref, d in stored)
        assert progress.steps == [("Reading stored sources", done, 3) for done in range(steps)]
    with Repository(tmp_path) as repository, repository._stores.reading() as connection:
        for ref, data in stored:
            own = dmgs.stored(connection, repository.version(ref))[0]
            assert dmgs.document(connection, own) == codec.document_of(data)


def test_a_source_that_is_refused_today_stays_as_stored(old, tmp_path):
    sql(old, "UPDATE versions SET format = 'lark' WHERE grammar = 'P'")
    with Repository(tmp_path, progress=(progress := Recorder())) as repository:
        assert levels(repository) == LEVELS | {"P": (None, None, None)}
    assert progress.messages[-1].startswith("P@1 stays as it was stored, without precedence")


def test_a_read_only_repository_answers_from_a_copy_that_is_made_once(old, tmp_path):
    before, reader = old.read_bytes(), Reader(tmp_path)
    environment = {**os.environ, "GRAMMARDB_CACHE": str(tmp_path / "cache")}
    old.chmod(0o444)
    old.parent.chmod(0o555)
    try:
        first, second = (reader("cypher", CHOICES, "--csv", env=environment) for _ in range(2))
        refusal = reader("tag", "ops", "v1", status=1, env=environment).stderr
    finally:
        old.parent.chmod(0o755)
    assert first.stdout.split() == second.stdout.split() == ["side", "nonassoc", "left", "left"]
    assert "using a copy" in first.stderr
    assert second.stderr == ""
    assert f"{old.parent} is read-only" in refusal
    assert old.read_bytes() == before
