"""A load that is killed keeps what it had stored at its last checkpoint."""

import subprocess
import sys

import pytest

from grammardb import Progress, Repository
from tests.helpers.workload import assert_whole, write_grammars

# Imports a folder, and dies inside the engine's write of the fourth grammar.
KILLED = """
import os, sys
from grammardb import Repository
from grammardb.storage.graph.embedded import bulk, engine

engine._NODES_PER_BATCH, engine._CHECKPOINT_SHARE = 1, 1e9
engine._CHECKPOINT_SECONDS = float(sys.argv[2])
store = bulk.store_symbols

def store_and_die(database, versions, keywords):
    starts = store(database, versions, keywords)
    if versions[0].version["grammar"] == "G3":
        os._exit(9)
    return starts

bulk.store_symbols = store_and_die
Repository(sys.argv[1]).import_paths(sys.argv[1])
"""


class Totals(Progress):
    total = None

    def step(self, task, done, total):
        self.total = total


@pytest.mark.parametrize(
    ("seconds", "damaged", "stored_again"), [(0, False, 2), (1000, False, 4), (1000, True, 5)]
)
def test_only_the_work_since_the_checkpoint_is_done_again(embedded, seconds, damaged, stored_again):
    embedded.import_paths(write_grammars(embedded.path, 0, count=1))
    write_grammars(embedded.path, 0, count=5)
    command = [sys.executable, "-c", KILLED, embedded.path, str(seconds)]
    assert subprocess.run(command).returncode == 9
    copy = embedded.path / ".grammardb/checkpoint"
    if damaged:
        (copy / "schema.json").write_text("{}")
    with Repository(embedded.path, progress=(progress := Totals())) as repository:
        repository.uses("mark")
        assert progress.total == stored_again
        assert len(assert_whole(repository)) == 5
    assert not copy.exists()
