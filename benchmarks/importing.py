"""Importing the ANTLR grammars, and the first question after it."""

from collections.abc import Iterator

from benchmarks.harness import ENGINES, JAVA, Bench, Figure, antlr_jar, measure, median_seconds


def run(bench: Bench) -> Iterator[Figure]:
    facts = sorted((bench.corpus / "antlr").rglob("*.facts.json"))
    entries = [str(path).removesuffix(".facts.json") for path in facts]
    loader = JAVA / "LoadGrammars.java"
    antlr = measure(["java", "-cp", antlr_jar(), loader, *entries])
    for engine in ENGINES:
        cost = bench.import_cost(engine)
        task = f"`import` {len(entries)} ANTLR grammars, {engine} ({cost.megabytes:.0f} MB)"
        yield Figure(task, cost.seconds, "the ANTLR tool loads them", antlr.seconds)
        uses = median_seconds([*bench.grammardb(engine), "uses", "while"])
        yield Figure(f"`uses while`, cold, {engine}", uses)
