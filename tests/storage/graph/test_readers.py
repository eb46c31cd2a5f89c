"""Readers share the embedded graph, and a writer gets its turn."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from grammardb import Progress, Repository
from grammardb.storage.graph.embedded.lock import GraphLock
from tests.helpers.support import EXAMPLES


class Waiting(Progress):
    def __init__(self):
        self.told = threading.Event()

    def say(self, message):
        self.told.set()


def test_a_question_is_answered_while_another_runs(embedded, cli):
    embedded.import_paths(EXAMPLES / "imp/v1")
    rows = embedded._stores.read_consistently(lambda _: cli.json("uses", "while"))
    assert [row["rule"] for row in rows] == ["statement"]


def test_threads_may_ask_at_once(embedded):
    embedded.import_paths(EXAMPLES / "imp/v1")

    def ask(_):
        with Repository(embedded.path) as own:
            return [len(own.uses("while")) for _ in range(5)]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(4))) == [[1] * 5] * 4


def test_a_writer_waits_for_readers_and_later_readers_wait_for_it(tmp_path, monkeypatch):
    monkeypatch.setattr("grammardb.storage.graph.embedded.lock._SILENT_SECONDS", 0.05)
    graph, events = tmp_path / "graph", []

    def enter(name, progress):
        with GraphLock(graph, progress) as lock:
            lock.exclude_readers() if name == "writer" else lock.admit_readers()
            time.sleep(0.05)
            events.append(name)

    with ThreadPoolExecutor(2) as pool, GraphLock(graph, Progress()) as first:
        first.admit_readers()
        for name in ("writer", "later reader"):
            pool.submit(enter, name, progress := Waiting())
            assert progress.told.wait(30)
        events.append("first reader")
    assert events == ["first reader", "writer", "later reader"]


@pytest.mark.parametrize("content", ["", '{"a'])
def test_what_a_killed_reader_leaves_does_no_harm(embedded, content):
    embedded.import_paths(EXAMPLES / "imp/v1")
    folder = embedded.path / ".grammardb"
    sealed = (folder / "graph.seal").read_text()
    for name in ("statistics.json", "last-tx-id.bin.tmp"):
        (folder / "graph" / name).write_text(content)
    assert len(embedded.uses("while")) == 1
    assert (folder / "graph.seal").read_text() == sealed
