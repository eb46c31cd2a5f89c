"""Reads give the same answers through `sqlite3` as through SQLAlchemy."""

import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from grammardb import NotFoundError, Repository, RepositoryError
from grammardb.storage.catalog import reading
from tests.helpers.support import RELEASED

COLD_READS = """
import sys, grammardb
with grammardb.Repository(sys.argv[1]) as repository:
    repository.versions(), repository.dmg("Imp@first"), repository.sources("Imp@2")
    repository.log("Imp"), repository.labels("Imp"), repository.tree("three")
    repository.source_paths(), repository.uses("skip", grammars="Imp@1")
sys.exit("sqlalchemy" in sys.modules)
"""


@pytest.fixture(scope="module")
def restored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("restored")
    Repository.restore(RELEASED / "0007.backup", folder).close()
    return folder


def test_reading_a_current_catalog_does_not_import_sqlalchemy(restored):
    subprocess.run([sys.executable, "-c", COLD_READS, restored], check=True)


def test_both_connections_agree(restored):
    with Repository(restored) as repository:
        stores = repository._stores
        with stores.reading() as direct, stores.catalog().reading() as full:
            assert isinstance(direct, sqlite3.Connection)
            for query in (reading.state, reading.versions, reading.latest, reading.owners):
                assert query(direct) == query(full)
            assert reading.resolve(direct, "imp@first") == reading.resolve(full, "IMP@1")


@pytest.mark.parametrize("which", ["", "0", "01", "3", "١", "9" * 30, "a\0\udcff", "1' OR '1"])
def test_an_unknown_version_is_refused_with_the_known_ones(restored, which):
    with Repository(restored) as repository, pytest.raises(NotFoundError, match="has 1, first, 2"):
        repository.version(f"Imp@{which}")


def test_a_damaged_page_is_named(restored, tmp_path):
    (folder := tmp_path / ".grammardb").mkdir()
    for name in ("settings.json", "catalog.sqlite"):
        (folder / name).write_bytes((restored / ".grammardb" / name).read_bytes())
    with closing(sqlite3.connect(file := folder / "catalog.sqlite")) as connection:
        [(page,)] = connection.execute("SELECT rootpage FROM sqlite_master WHERE name = 'versions'")
    with file.open("r+b") as pages:
        pages.seek((page - 1) * 4096)
        pages.write(b"rubbish")
    with pytest.raises(RepositoryError, match=r"catalog\.sqlite is damaged.*restore"):
        Repository(tmp_path).versions()
