"""Timing commands, and the repositories that several benchmarks share."""

import shutil
import statistics
import subprocess
import sys
import time
import venv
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
            times = self.theirs / self.ours if self.unit == "s" else self.ours / self.theirs
            ratio = f"{times:.{2 if times < 2 else 1}f}"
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


def measure(command: Command, statuses: tuple[int, ...] = (0,)) -> Cost:
    """One run, with the peak of the memory that the process and its children hold together."""
    start, peak = time.perf_counter(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
    if process.returncode not in statuses:
        raise subprocess.CalledProcessError(process.returncode, command)
    return Cost(time.perf_counter() - start, peak / 1e6)


def median_seconds(command: Command, runs: int = 5, status: int = 0) -> float:
    return side_by_side([command], runs, status)[0]


def side_by_side(commands: list[Command], runs: int, status: int = 0) -> list[float]:
    """The median time of each command. They take turns, so that a slow minute slows them all."""
    rounds = [[_seconds(command, status) for command in commands] for _ in range(runs)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def _seconds(command: Command, status: int) -> float:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True)
    if done.returncode != status:
        raise RuntimeError(f"{command} ended with {done.returncode}: {done.stderr[-500:]!r}")
    return time.perf_counter() - start


class Bench(ExitStack):
    """The repositories of one build of grammardb, and the `baseline` build to compare it with."""

    def __init__(self, corpus: Path, scratch: Path, program: Command = GRAMMARDB) -> None:
        super().__init__()
        self.corpus = corpus
        self.scratch = scratch
        self.program = program
        self.label = "grammardb"
        self.baseline: Bench | None = None
        self.history: Path | None = None
        self._filled: set[str] = set()

    def install_baseline(self, commit: str) -> None:
        """Install a commit of this project in a virtual environment of its own."""
        folder = self.scratch / "baseline"
        venv.create(folder / "venv", with_pip=True)
        python, source = folder / "venv/bin/python", folder / "source.tar"
        project = Path(__file__).parent.parent
        archive = ["archive", "--prefix=source/", f"--output={source}", "--end-of-options", commit]
        subprocess.run(["git", "-C", project, *archive], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", source], check=True)
        baseline = Bench(self.corpus, folder, [python, "-m", "grammardb_cli"])
        baseline.label = f"commit {commit}"
        self.baseline = self.enter_context(baseline)

    def grammardb(self, engine: str) -> Command:
        """The command for a repository that holds the ANTLR grammars."""
        if engine not in self._filled:
            self.import_cost(engine)
        return self._command(engine)

    def new_repository(self, name: str, engine: str) -> Command:
        command = self._command(name)
        subprocess.run([*command, "init", *ENGINES[engine]], check=True, capture_output=True)
        if ENGINES[engine]:
            self.callback(subprocess.run, [*command, "server", "stop"], capture_output=True)
        return command

    def import_cost(self, engine: str) -> Cost:
        """Import the ANTLR grammars into a new repository, which replaces the last such one."""
        if engine in self._filled:
            subprocess.run([*self._command(engine), "server", "stop"], capture_output=True)
            shutil.rmtree(self.scratch / engine)
        self._filled.add(engine)
        return measure([*self.new_repository(engine, engine), "import", self.corpus / "antlr"])

    @property
    def builds(self) -> list["Bench"]:
        return [self, self.baseline] if self.baseline else [self]

    def _command(self, repository: str) -> Command:
        return [*self.program, "--repo", self.scratch / repository]


def antlr_jar() -> Path:
    from jgo.maven import MavenContext

    release = MavenContext().project("org.antlr", "antlr4").at_version("4.13.2")
    return Path(release.artifact(classifier="complete").resolve())
