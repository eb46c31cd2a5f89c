"""Importing the ANTLR grammars."""

from collections.abc import Iterator
from statistics import median

from benchmarks.harness import ENGINES, JAVA, Bench, Figure, antlr_jar, median_seconds

ROUNDS = 3


def run(bench: Bench) -> Iterator[Figure]:
    facts = sorted((bench.corpus / "antlr").rglob("*.facts.json"))
    entries = [str(path).removesuffix(".facts.json") for path in facts]
    loader = JAVA / "LoadGrammars.java"
    antlr = median_seconds(["java", "-cp", antlr_jar(), loader, *entries], ROUNDS)
    for engine in ENGINES:
        rounds = [[build.import_cost(engine) for build in bench.builds] for _ in range(ROUNDS)]
        ours, *theirs = (median(c.seconds for c in costs) for costs in zip(*rounds, strict=True))
        megabytes = max(costs[0].megabytes for costs in rounds)
        task = f"`import` {len(entries)} ANTLR grammars, {engine} ({megabytes:.0f} MB)"
        yield Figure(task, ours, "the ANTLR tool loads them", antlr)
        if bench.baseline:
            yield Figure("the same", ours, bench.baseline.label, theirs[0])
