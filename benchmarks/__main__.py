import argparse
import os
import platform
import tempfile
from importlib import import_module
from pathlib import Path

from benchmarks.harness import Bench

BENCHMARKS = (
    "importing",
    "startup",
    "history",
    "scale",
    "questions",
    "generating",
    "parsing",
    "first_trees",
    "site",
    "versions",
)


def main() -> None:
    parser = argparse.ArgumentParser(description="Print a Markdown table of timings.")
    parser.add_argument("corpus", type=Path, help="a folder of real grammars")
    parser.add_argument("names", nargs="*", help=f"of {', '.join(BENCHMARKS)}; default: all")
    parser.add_argument("--baseline", metavar="COMMIT", help="an earlier commit to compare with")
    parser.add_argument("--history", metavar="FILE", help="PostgreSQL's gram.y in a git clone")
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {', '.join(unknown)}")
    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Task | grammardb | Peer | Peer's figure | Times as fast |\n|---|--:|---|--:|--:|")
    corpus = arguments.corpus.resolve()
    with tempfile.TemporaryDirectory() as scratch, Bench(corpus, Path(scratch)) as bench:
        bench.history = Path(arguments.history).resolve() if arguments.history else None
        if arguments.baseline:
            bench.install_baseline(arguments.baseline)
        for name in arguments.names or BENCHMARKS:
            for figure in import_module(f"benchmarks.{name}").run(bench):
                print(figure, flush=True)


main()
