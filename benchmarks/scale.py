"""Whether importing grows linearly: each size is the peer of one four times as large."""

import random
from collections.abc import Iterator

from benchmarks.harness import GRAMMARDB, Bench, Cost, Figure, measure


def wide(rules: int) -> str:
    """Shaped like an SQL dialect: many keywords, options and lists, and one large cycle."""
    chance = random.Random(rules)

    def body(number: int) -> str:
        a, b, c = (f"r{chance.randrange(rules)}" for _ in range(3))
        return f"'k{number}' {a}? ('x' | 'y{number % 99}' {b})* | '(' {c} (',' {c})+ ')' | ID"

    return "\n".join(f"r{n} : {body(n)} ;" for n in range(rules)) + "\nID : [a-z]+ ;"


def deep(rules: int) -> str:
    return "\n".join(f"r{n} : 'k' r{n + 1} ;" for n in range(rules)) + f"\nr{rules} : 'end' ;"


def run(bench: Bench) -> Iterator[Figure]:
    def cost(name: str, text: str) -> Cost:
        path = bench.scratch / f"{name}.g4"
        path.write_text(f"grammar G;\n{text}")
        return measure([*GRAMMARDB, "--repo", bench.scratch / name, "import", path])

    for shape, rules in ((wide, 12_000), (deep, 10_000)):
        small, large = (cost(f"{shape.__name__}{n}", shape(n)) for n in (rules // 4, rules))
        task = f"`import` a {shape.__name__} grammar of {rules:,} rules ({large.megabytes:.0f} MB)"
        peer = f"4 × one of {rules // 4:,} rules ({small.megabytes:.0f} MB)"
        yield Figure(task, large.seconds, peer, 4 * small.seconds)
