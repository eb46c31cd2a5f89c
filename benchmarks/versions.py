"""Comparing two large versions, and asking about the latest among many older ones."""

import shutil
import subprocess
from collections.abc import Iterator

from benchmarks.harness import ENGINES, GRAMMARDB, Bench, Figure, median_seconds

OLDER = 10


def run(bench: Bench) -> Iterator[Figure]:
    text = (bench.corpus / "bison/postgresql-16/postgres16.y").read_text()
    command, file = [*GRAMMARDB, "--repo", bench.scratch / "diff"], bench.scratch / "pg.y"
    for version in (text, text.replace("opt_", "maybe_").replace("CASCADE", "CASCADING")):
        file.write_text(version)
        subprocess.run([*command, "import", file], check=True, capture_output=True)
    yield Figure(
        "`diff` two versions of PostgreSQL, cold", median_seconds([*command, "diff", "pg"])
    )

    copy = shutil.copytree(bench.corpus / "antlr", bench.scratch / "aging")
    for engine in ENGINES:
        crowded = bench.new_repository(f"aging-{engine}", engine)
        for round_ in range(OLDER + 1):
            for grammar in copy.rglob("*.g4"):
                grammar.chmod(0o644)
                grammar.write_bytes(grammar.read_bytes() + b"\n// %d\n" % round_)
            subprocess.run([*crowded, "import", copy], check=True, capture_output=True)
        times = (
            median_seconds([*c, "uses", "while"], 7) for c in (crowded, bench.grammardb(engine))
        )
        task = f"`uses while` with {OLDER} older versions of each grammar, {engine}"
        yield Figure(task, next(times), "the same with none", next(times))
