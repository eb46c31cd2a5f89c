"""Questions about PL/SQL among all the ANTLR grammars, and `check` beside bison."""

import subprocess
import time
from collections.abc import Iterator

from benchmarks.harness import (
    ENGINES,
    GRAMMARDB,
    Bench,
    Command,
    Figure,
    median_seconds,
    side_by_side,
)
from grammardb import Repository

COMMANDS = ("keywords", "cycles", "sublanguages", "check", "stats", "similar")
SLOW = "UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b RETURN sum(a % b)"


def run(bench: Bench) -> Iterator[Figure]:
    for engine in ENGINES:
        times = {
            name: median_seconds([*bench.grammardb(engine), name, "PlSql"], 3, int(name == "check"))
            for name in (*COMMANDS, "first")
        }
        slowest = max(times, key=times.__getitem__)
        task = f"the slowest question about PL/SQL (`{slowest}`), cold, {engine}"
        yield Figure(task, times[slowest])

    with Repository.init(bench.scratch / "alone") as alone:
        alone.import_paths(bench.corpus / "antlr/json")
        crowded = _ask_all(Repository(bench.scratch / "embedded"))
        task = "100 questions about JSON among 345 grammars, embedded"
        yield Figure(task, crowded, "the same with JSON alone", _ask_all(alone))

    grammar = bench.corpus / "bison/postgresql-16/postgres16.y"
    check = [*GRAMMARDB, "check", grammar, "--fail-on", "error"]
    ours, bison = side_by_side([check, ["bison", "-o", bench.scratch / "parser.c", grammar]], 9)
    yield Figure("`check postgres16.y`", ours, "bison", bison)

    embedded = bench.grammardb("embedded")
    usual, beside = median_seconds([*embedded, "uses", "while"]), _beside_a_slow_query(embedded)
    yield Figure("`uses while` beside a slow query, embedded", beside, "the same alone", usual)


def _beside_a_slow_query(grammardb: Command) -> float:
    with subprocess.Popen([*grammardb, "cypher", SLOW], stderr=subprocess.DEVNULL) as slow:
        time.sleep(2)
        seconds = median_seconds([*grammardb, "uses", "while"])
        if slow.poll() is not None:
            raise RuntimeError("the slow query ended before the questions did")
        slow.terminate()
    return seconds


def _ask_all(repository: Repository) -> float:
    repository.stats("JSON")
    start = time.perf_counter()
    for name in COMMANDS[:5] * 20:
        getattr(repository, name)("JSON")
    return time.perf_counter() - start
