"""Opening, reading and writing the embedded graph."""

import os
import re
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from grammardb.errors import GraphError, QueryError
from grammardb.graph.embedded.seal import Seal
from grammardb.graph.embedded.values import convert
from grammardb.graph.engine import READ_ONLY, Row, Statement, out_of_time, statement, statements
from grammardb.locking import file_lock
from grammardb.progress import Progress

if TYPE_CHECKING:
    from grammardb.graph.projection import Projection

_JAVA_NOISE = re.compile(
    r"^.*?failed: | \(caused by .*|\b(?:com|java)\.[\w.$]+(?:Exception|Error): | Set arcadedb.*"
)
_NODES_PER_BATCH = 20_000
_RELATIONSHIPS = ("PART", "CHOICE", "SPELLS", "START", "PARENT", "HAS_VERSION")


@contextmanager
def connect(folder: Path, progress: Progress) -> Iterator["EmbeddedEngine"]:
    """Only one process may have the files open, so commands queue on a lock."""
    with file_lock(folder.with_suffix(".lock"), progress):
        engine = EmbeddedEngine(folder)
        try:
            yield engine
        finally:
            engine.close()


class EmbeddedEngine:
    def __init__(self, folder: Path) -> None:
        self._arcadedb = _library()
        self._folder = folder
        self._seal = Seal(folder)
        self._changed = self._torn = False
        if self._seal.holds():
            self._seal.discard_unsealed()
            with self._explained():
                self._database = self._arcadedb.open_database(str(folder))
        else:
            self._create()

    def close(self) -> None:
        if self._torn:
            with suppress(self._arcadedb.ArcadeDBError):
                self._database.close()
            return
        with self._explained():
            self._database.close()
        if self._changed:
            self._seal.renew()

    def read(self, statement: Statement) -> list[Row]:
        with self._explained():
            return self._query(statement)

    def ask(self, statement: Statement, seconds: float) -> list[Row]:
        with self._explained():
            self._configure("opencypher.loadCsv.allowFileUrls", False)
            self._configure("opencypher.loadCsv.allowRemoteUrls", False)
            self._configure("command.timeout", max(1, round(seconds * 1000)))
            try:
                return [convert(self._database, row) for row in self._query(statement)]
            except self._arcadedb.ArcadeDBError as error:
                if "NotIdempotent" in str(error):
                    raise QueryError(READ_ONLY) from None
                timed_out = "TimeoutException" in str(error)
                raise QueryError(out_of_time(seconds) if timed_out else _cause(error)) from None
            finally:
                self._configure("command.timeout", 0)

    def write(self, statements: Iterable[Statement]) -> None:
        with self._writing():
            self._transact(statements)

    def load(self, projections: Iterable["Projection"]) -> None:
        batch: list[Projection] = []
        for projection in projections:
            batch.append(projection)
            if sum(member.size for member in batch) >= _NODES_PER_BATCH:
                self._load_batch(batch)
                batch = []
        if batch:
            self._load_batch(batch)

    def claim(self, repository: str) -> None:
        """The folder holds nothing but our index, so another catalog's graph is thrown away."""
        owners = [row["id"] for row in self.read(statement("store/marker"))]
        if owners and owners != [repository]:
            self._database.close()
            self._create()
        self.write([statement("store/claim", id=repository)])

    def _create(self) -> None:
        with self._writing():
            shutil.rmtree(self._folder, ignore_errors=True)
            self._database = self._arcadedb.create_database(str(self._folder))
            for step in statements("embedded/schema"):
                self._database.command("opencypher", step.text)
            for relationship in _RELATIONSHIPS:
                self._database.command("sql", f"CREATE EDGE TYPE {relationship}")

    def _load_batch(self, projections: list["Projection"]) -> None:
        words = sorted({word for p in projections for _, word, _ in p.spellings})
        known = self.read(statement("embedded/keywords", words=words))
        keywords = {row["word"]: row["id"] for row in known}
        new = [word for word in words if word not in keywords]
        with self._writing():
            with self._database.graph_batch(
                use_wal=False,
                parallel_flush=False,
                pre_allocate_edge_chunks=False,
                commit_every=_NODES_PER_BATCH,
            ) as batch:
                made = batch.create_vertices("Keyword", [{"text": word} for word in new])
                keywords.update(zip(new, made, strict=True))
                for projection in projections:
                    _add(batch, projection, keywords)
            self._transact(step for projection in projections for step in projection.publish())

    def _query(self, step: Statement) -> list[Row]:
        rows: list[Row] = self._database.query(
            "opencypher", step.text, dict(step.parameters)
        ).to_list()
        return rows

    def _transact(self, steps: Iterable[Statement]) -> None:
        with self._database.transaction():
            for step in steps:
                self._database.command("opencypher", step.text, dict(step.parameters))

    def _configure(self, setting: str, value: int) -> None:
        self._database.command("sql", f"ALTER DATABASE `arcadedb.{setting}` {str(value).lower()}")

    @contextmanager
    def _writing(self) -> Iterator[None]:
        self._seal.remove()
        with _uninterrupted(), self._explained():
            self._changed = self._torn = True
            yield
            self._torn = False

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except self._arcadedb.ArcadeDBError as error:
            raise GraphError(
                f"the embedded graph in {self._folder} failed: {_cause(error)}. The catalog is "
                "unharmed; check that the disk has room, and run the command again"
            ) from None


def _add(batch: Any, projection: "Projection", keywords: dict[str, str]) -> None:
    ids = [
        identity
        for label, rows in projection.symbols.items()
        for identity in batch.create_vertices("~".join(sorted([label, "Symbol"])), rows)
    ]
    links = {
        kind: [(ids[start], ids[end], properties) for start, end, properties in rows]
        for kind, rows in projection.links.items()
    }
    links["SPELLS"] = [
        (ids[symbol], keywords[word], {"inferred": inferred})
        for symbol, word, inferred in projection.spellings
    ]
    for kind, rows in links.items():
        if rows:
            starts, ends, properties = zip(*rows, strict=True)
            batch.new_edges(starts, kind, ends, properties)


def _library() -> Any:
    os.environ.setdefault("ARCADEDB_LOG_CONSOLE", "0")
    # Left alone, the heap grows to half of the machine's memory before it is collected.
    os.environ.setdefault("ARCADEDB_NATIVE_ISOLATE_ARGS", "-Xmx900m -Xms600m -Xmn400m")
    try:
        import arcadedb
    except ImportError:
        raise GraphError(
            "the embedded graph (arcadedb) is not installed, or has no build for this platform; "
            "use `grammardb init --neo4j local`"
        ) from None
    return arcadedb


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C until a write is whole, since a torn one costs a rebuild."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed:
        raise KeyboardInterrupt


def _cause(error: Exception) -> str:
    return _JAVA_NOISE.sub("", str(error))
