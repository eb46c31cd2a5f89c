"""Bring a server up, from whatever state its home was left in."""

import os
import re
import secrets
import shutil
import socket
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from grammardb.errors import GraphError
from grammardb.storage.graph.local import processes
from grammardb.storage.graph.local.home import HOST, Home, Launch, write_private
from grammardb.storage.graph.local.jars import PINS, fetch_jars, pinned_jars
from grammardb.storage.graph.local.java import find_java
from grammardb.storage.graph.local.release import Release
from grammardb.utils.progress import Progress

_PATIENCE_SECONDS = 300
_OPENED_PACKAGES = ("java.nio", "java.io", "sun.nio.ch", "java.util.concurrent")
_JAVA_OPTIONS = (
    "-Xmx1g",
    "-XX:+UseSerialGC",  # on a few cores, a concurrent collector costs more than it saves
    "-Xmn400m",
    # Left alone, the optimising compiler takes nearly as long as the import that it speeds up.
    "-XX:MaxInlineLevel=4",
    "-XX:FreqInlineSize=80",
    "-XX:InlineSmallCode=500",
    "-XX:LoopOptsCount=5",
    "-XX:-DoEscapeAnalysis",
    "-XX:+IgnoreUnrecognizedVMOptions",  # the next two need Java 25, and Linux
    "-XX:+UseCompactObjectHeaders",
    "-XX:+UseTransparentHugePages",
    "-XX:+ExitOnOutOfMemoryError",  # the next command restarts a dead server, but not a stuck one
    "--enable-native-access=ALL-UNNAMED",
    *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in _OPENED_PACKAGES),
)
_STARTED = re.compile(r"INFO +Started\.$", re.MULTILINE)
_STORE_FAILED = re.compile(r'Failed to start DatabaseId.*?"stacktrace":"(.*?)\\n')
_PORT_TAKEN = re.compile("BindException|already in use")


def boot(home: Home, release: Release, progress: Progress) -> Launch:
    """Start the server and wait until it answers. The caller holds the home's lock."""
    processes.end_all(home)
    find_java()  # before a download that would be of no use without it
    library = fetch_jars(pinned_jars(release.pins or PINS), progress)
    progress.say("Starting Neo4j, which keeps running until `grammardb server stop`")
    try:
        return _attempt(home, release, library)
    except GraphError as error:
        # Another program can take the port in the seconds that Neo4j needs to bind it.
        if not _PORT_TAKEN.search(str(error)):
            raise
        return _attempt(home, release, library)


def _attempt(home: Home, release: Release, library: Path) -> Launch:
    previous = home.last_launch()
    launch = Launch(secrets.token_hex(8), _free_port(previous.port if previous else 0))
    home.record(launch)
    _configure(home, release, launch.port)
    if home.unfinished.exists() or not home.data.exists():
        _prepare_store(home, launch, library)
    launch = replace(launch, pid=_run_server(home, launch, library, release.main_class))
    home.unfinished.unlink(missing_ok=True)
    home.record(launch)
    return launch


def _free_port(preferred: int) -> int:
    """Choose a port: the last run's if it is free, so that the URI stays the same."""
    with suppress(OSError), socket.create_server((HOST, preferred)) as probe:
        return int(probe.getsockname()[1])
    with socket.create_server((HOST, 0)) as probe:
        return int(probe.getsockname()[1])


def _configure(home: Home, release: Release, port: int) -> None:
    template = Path(__file__).with_name("neo4j.conf").read_text(encoding="utf-8")
    home.conf.mkdir(exist_ok=True)
    lines = [template.format(port=port), *release.settings]
    write_private(home.conf / "neo4j.conf", "\n".join(lines))


def _prepare_store(home: Home, launch: Launch, library: Path) -> None:
    """Begin an empty store with a new password."""
    home.unfinished.touch()
    if home.data.exists():  # half made, and no client has ever used it
        shutil.rmtree(home.data)
    password = secrets.token_hex(24)
    write_private(home.password_file, password)
    # Every user can read a command line, so Java takes these arguments from a file.
    arguments = home.path / "arguments"
    write_private(arguments, f"org.neo4j.cli.AdminTool dbms set-initial-password {password}")
    try:
        with _java(home, launch, library, f"@{arguments.name}") as tool:
            if tool.wait(_PATIENCE_SECONDS):
                raise _failure(home, "could not set its password")
    except subprocess.TimeoutExpired:
        raise _failure(home, f"did not set its password in {_PATIENCE_SECONDS} s") from None
    finally:
        arguments.unlink(missing_ok=True)


def _run_server(home: Home, launch: Launch, library: Path, main: str) -> int:
    options = (f"--home-dir={home.path}", f"--config-dir={home.conf}", "--console-mode")
    deadline = time.monotonic() + _PATIENCE_SECONDS
    home.debug_log.unlink(missing_ok=True)  # so that it tells of this run alone
    with _java(home, launch, library, main, *options) as server:
        while not _STARTED.search(_read(home.log_file)):
            _check_store(home)
            if server.poll() is not None:
                raise _failure(home, f"died while starting (status {server.returncode})")
            if time.monotonic() > deadline:
                raise _failure(home, f"did not start in {_PATIENCE_SECONDS} s")
            time.sleep(0.1)
        _check_store(home)
    # Reap it, should it end before this process does.
    threading.Thread(target=server.wait, daemon=True).start()
    return server.pid


@contextmanager
def _java(
    home: Home, launch: Launch, library: Path, *arguments: str
) -> Iterator[subprocess.Popen[bytes]]:
    """Run Java, detached from the caller's terminal and files. Only an error ends it."""
    command = [str(find_java()), *processes.marks(home, launch), *_JAVA_OPTIONS]
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("NEO4J_")}
    with home.log_file.open("wb") as log:
        process = subprocess.Popen(
            [*command, "-cp", str(library / "*"), *arguments],
            cwd=home.path,
            env=inherited | {"NEO4J_HOME": str(home.path), "NEO4J_CONF": str(home.conf)},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
            creationflags=getattr(subprocess, "DETACHED_PROCESS", 0),  # the same for Windows
        )
    try:
        yield process
    except BaseException:
        process.kill()
        process.wait()
        raise


def _check_store(home: Home) -> None:
    """Fail if the log shows a damaged store, over which Neo4j itself does not exit."""
    if home.debug_log.exists() and (failed := _STORE_FAILED.search(_read(home.debug_log))):
        raise GraphError(
            f"the local Neo4j server cannot open its store: {failed[1]}\nSee {home.debug_log}. "
            f"If the store is damaged, delete {home.path} and run `grammardb rebuild`"
        )


def _read(log: Path) -> str:
    return log.read_text(encoding="utf-8", errors="replace")


def _failure(home: Home, what: str) -> GraphError:
    """An error that quotes the log: the innermost cause, else the last error, else the end."""
    log = _read(home.log_file)
    causes = (
        re.findall(r"^Caused by: (.+)", log, re.MULTILINE)
        or re.findall(r"\bERROR +(.+)", log)
        or re.findall(r"^\S.*", log, re.MULTILINE)
        or ["it wrote nothing"]
    )
    return GraphError(f"the local Neo4j server {what}: {causes[-1][:500]}\nSee {home.log_file}")
