"""Timing commands, and the repositories that several benchmarks share."""

import statistics
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

Command = list[str | Path]

ENGINES = {"embedded": [], "Neo4j": ["--neo4j", "local"]}
JAVA = Path(__file__).with_name("java")
GRAMMARDB: Command = [sys.executable, "-m", "grammardb_cli"]


@dataclass(frozen=True)
class Figure:
    """Times, or with another `unit` rates, of which more is better."""

    task: str
    ours: float
    peer: str = ""
    theirs: float | None = None
    unit: str = "s"

    def __str__(self) -> str:
        ratio = ""
        if self.theirs is not None and self.unit != "%":
            ratio = (
                f"{self.theirs / self.ours if self.unit == 's' else self.ours / self.theirs:.1f}"
            )
        cells = (self.task, self._text(self.ours), self.peer, self._text(self.theirs), ratio)
        return f"| {' | '.join(cells)} |"

    def _text(self, value: float | None) -> str:
        return (
            ""
            if value is None
            else f"{value:,.{2 if value < 10 else 1 if value <= 100 else 0}f} {self.unit}"
        )


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def measure(command: Command) -> Cost:
    """One run, with the peak of the memory that the process and its children hold together."""
    start, peak = time.perf_counter(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(time.perf_counter() - start, peak / 1e6)


def median_seconds(command: Command, runs: int = 5, status: int = 0) -> float:
    """Each run is a new process; the files that it reads are in the system's cache."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True)
        times.append(time.perf_counter() - start)
        if done.returncode != status:
            raise RuntimeError(f"{command} ended with {done.returncode}: {done.stderr[-500:]!r}")
    return statistics.median(times)


class Bench(ExitStack):
    def __init__(self, corpus: Path, scratch: Path) -> None:
        super().__init__()
        self.corpus = corpus
        self.scratch = scratch
        self._imports: dict[str, Cost] = {}

    def grammardb(self, engine: str) -> Command:
        """The command for a repository that holds the ANTLR grammars."""
        self.import_cost(engine)
        return [*GRAMMARDB, "--repo", self.scratch / engine]

    def new_repository(self, name: str, engine: str) -> Command:
        command = [*GRAMMARDB, "--repo", self.scratch / name]
        subprocess.run([*command, "init", *ENGINES[engine]], check=True, capture_output=True)
        if ENGINES[engine]:
            self.callback(subprocess.run, [*command, "server", "stop"], capture_output=True)
        return command

    def import_cost(self, engine: str) -> Cost:
        if engine not in self._imports:
            command = self.new_repository(engine, engine)
            self._imports[engine] = measure([*command, "import", self.corpus / "antlr"])
        return self._imports[engine]


def antlr_jar() -> Path:
    from jgo.maven import MavenContext

    release = MavenContext().project("org.antlr", "antlr4").at_version("4.13.2")
    return Path(release.artifact(classifier="complete").resolve())
