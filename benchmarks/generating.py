"""Generating beside Grammarinator: how fast, and how much of it the real parser accepts."""

import random
import runpy
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from grammarinator.runtime import RuleSize, simple_space_serializer

import grammardb
from benchmarks.harness import JAVA, Bench, Figure, antlr_jar

GRAMMARS = {"JSON": "json", "SQLite": "sql/sqlite", "Lua": "lua", "pascal": "pascal", "DOT": "dot"}
JUDGED, TIMED = 500, 3000

Sentences = Iterator[tuple[str, int]]


def run(bench: Bench) -> Iterator[Figure]:
    for name, folder in GRAMMARS.items():
        files, work = sorted((bench.corpus / "antlr" / folder).glob("*.g4")), bench.scratch / name
        dmg = grammardb.read(files[-1])
        start = dmg.start_rules[0]
        judge = _real_parser(files, name, start, work)
        (ours, speed), (theirs, peer) = map(
            _timed, (_ours(dmg), _grammarinator(files, start, work))
        )
        yield Figure(f"generate {name}", speed, "Grammarinator", peer, "tokens/s")
        task = f"of {JUDGED} sentences of {name}, ANTLR's parser accepts"
        yield Figure(task, judge(ours), "Grammarinator", judge(theirs), "%")


def _timed(sentences: Sentences) -> tuple[list[str], float]:
    start = time.perf_counter()
    texts, sizes = zip(*islice(sentences, TIMED), strict=True)
    return list(texts[:JUDGED]), sum(sizes) / (time.perf_counter() - start)


def _ours(dmg: grammardb.DMG) -> Sentences:
    yield from ((tad.text, len(tad.crone)) for tad in grammardb.Generator(dmg, seed=0).random())


def _grammarinator(files: list[Path], start: str, work: Path) -> Sentences:
    """Its generator is compiled before the clock starts. Its limit on tokens is our default."""
    process = [sys.executable, "-m", "grammarinator.process", "--no-actions", "-o", work]
    subprocess.run(
        [*process, "-D", "superClass=Generator", *files], check=True, capture_output=True
    )
    [module] = work.glob("*Generator.py")
    make = runpy.run_path(str(module))[module.stem]
    random.seed(0)
    roots = (getattr(make(limit=RuleSize(depth=30, tokens=60)), start)() for _ in range(TIMED))
    return ((simple_space_serializer(root), sum(1 for _ in root.tokens())) for root in roots)


def _real_parser(
    files: list[Path], name: str, start: str, work: Path
) -> Callable[[list[str]], float]:
    jar = antlr_jar()
    subprocess.run(["java", "-jar", jar, "-o", work, "-Xexact-output-dir", *files], check=True)
    sources = [*work.glob("*.java"), JAVA / "CountAccepted.java", JAVA / "LuaBases.java"]
    subprocess.run(["javac", "-nowarn", "-cp", jar, "-d", work, *sources], check=True)

    def share(sentences: list[str]) -> float:
        # The two characters that this file cannot hold stand only in strings and comments.
        text = "".join(sentence.replace("\0", "\1") + "\0" for sentence in sentences)
        (work / "sentences").write_bytes(text.encode(errors="replace"))
        command = ["java", "-cp", f"{jar}:{work}", "CountAccepted", name, start, work / "sentences"]
        return 100 * int(subprocess.check_output(command)) / len(sentences)

    return share
