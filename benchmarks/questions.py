"""Questions about PL/SQL among all the ANTLR grammars, and `check` beside bison."""

import time
from collections.abc import Iterator

from benchmarks.harness import ENGINES, GRAMMARDB, Bench, Figure, median_seconds
from grammardb import Repository

COMMANDS = ("keywords", "cycles", "sublanguages", "check", "stats", "similar")


def run(bench: Bench) -> Iterator[Figure]:
    for engine in ENGINES:
        times = {
            name: median_seconds([*bench.grammardb(engine), name, "PlSql"], 3, int(name == "check"))
            for name in COMMANDS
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
    ours = median_seconds([*GRAMMARDB, "check", grammar, "--fail-on", "error"])
    bison = median_seconds(["bison", "-o", bench.scratch / "parser.c", grammar], 3)
    yield Figure("`check postgres16.y`", ours, "bison", bison)


def _ask_all(repository: Repository) -> float:
    repository.stats("JSON")
    start = time.perf_counter()
    for name in COMMANDS[:5] * 20:
        getattr(repository, name)("JSON")
    return time.perf_counter() - start
