"""Parsing beside Lark's Earley parser, which gets the same grammar as an export."""

import json
import random
import time
from collections.abc import Callable, Iterator

import lark

import grammardb
from benchmarks.harness import GRAMMARDB, Bench, Figure, measure


def json_text(size: int) -> str:
    chance = random.Random(0)
    records = [
        {"id": n, "name": f"item {n}", "tags": ["a", None, True], "at": {"x": chance.random()}}
        for n in range(size // 90)
    ]
    return json.dumps(records)


def run(bench: Bench) -> Iterator[Figure]:
    antlr = bench.corpus / "antlr"
    texts = {
        "json/JSON.g4": json_text(50_000),
        "dot/DOT.g4": "digraph {" + "".join(f"n{n} -> m [w={n}];" for n in range(500)) + "}",
        "tinyc/tinyc.g4": "{"
        + "while (i < 100) { i = i + (j - 1); if (i < j) j = 2; }" * 100
        + "}",
    }
    for path, text in texts.items():
        dmg = grammardb.read(antlr / path)
        # Of Lark's lexers for Earley, the basic one is the fastest.
        peer = lark.Lark(grammardb.export(dmg, "lark").text, parser="earley", lexer="basic")
        ours = _seconds(lambda text, d=dmg: grammardb.Parser(d).parse(text).tads()[0], text)
        task = f"parse {len(text) // 1000} kB of {dmg.grammar.name} to a tree"
        yield Figure(task, ours, "Lark's Earley", _seconds(peer.parse, text))

    costs = []
    for size in (250_000, 1_000_000):
        (file := bench.scratch / "input.json").write_text(json_text(size))
        costs.append(measure([*GRAMMARDB, "parse", antlr / "json/JSON.g4", file]))
    task = f"`parse` 1 MB of JSON ({costs[1].megabytes:.0f} MB)"
    yield Figure(task, costs[1].seconds, "4 × a quarter of it", 4 * costs[0].seconds)


def _seconds(parse: Callable[[str], object], text: str) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        parse(text)
        times.append(time.perf_counter() - start)
    return sorted(times)[1]
