"""Importing the ANTLR grammars."""

from collections.abc import Iterator

from benchmarks.harness import ENGINES, JAVA, Bench, Figure, antlr_jar, measure


def run(bench: Bench) -> Iterator[Figure]:
    facts = sorted((bench.corpus / "antlr").rglob("*.facts.json"))
    entries = [str(path).removesuffix(".facts.json") for path in facts]
    loader = JAVA / "LoadGrammars.java"
    antlr = measure(["java", "-cp", antlr_jar(), loader, *entries])
    for engine in ENGINES:
        cost = bench.import_cost(engine)
        task = f"`import` {len(entries)} ANTLR grammars, {engine} ({cost.megabytes:.0f} MB)"
        yield Figure(task, cost.seconds, "the ANTLR tool loads them", antlr.seconds)
        if old := bench.baseline:
            yield Figure("the same", cost.seconds, old.label, old.import_cost(engine).seconds)
