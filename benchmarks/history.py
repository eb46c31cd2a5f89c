"""Importing every revision of PostgreSQL's grammar, and the questions after it."""

import json
import subprocess
import sys
from collections.abc import Iterator

from benchmarks.harness import Bench, Figure, measure, median_seconds, side_by_side

RUNS_OF_BISON = 150


def run(bench: Bench) -> Iterator[Figure]:
    if not (file := bench.history):
        print("Skipped the history, for want of --history.", file=sys.stderr)
        return
    whole, single = (bench.new_repository(name, "embedded") for name in ("history", "single"))
    bison = median_seconds(["bison", "-o", bench.scratch / "parser.c", file], 9)
    cost = measure([*whole, "import", "--git", file], statuses=(0, 1))  # a few revisions are faulty
    listed = subprocess.run([*whole, "list", "--json"], check=True, capture_output=True)
    [latest] = json.loads(listed.stdout)
    disk = sum(path.stat().st_size for path in (bench.scratch / "history").rglob("*"))
    sizes = f"{cost.megabytes:,.0f} MB; {disk / 1e6:.0f} MB on disk"
    task = f"`import --git` {latest['version']:,} versions of {file.name} ({sizes})"
    yield Figure(task, cost.seconds, f"{RUNS_OF_BISON} runs of bison", RUNS_OF_BISON * bison)

    log = [*whole, "log", latest["grammar"], "--symbol", "lateral"]
    yield Figure("`log --symbol lateral` after it, the first time", median_seconds(log, 1))
    subprocess.run([*single, "import", file], check=True, capture_output=True)
    many, one = side_by_side([[*command, "uses", "lateral"] for command in (whole, single)], 15)
    yield Figure("`uses lateral` after it", many, "the same with one version", one)
