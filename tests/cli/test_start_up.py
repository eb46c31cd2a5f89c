"""What the short commands may not import, and a Ctrl-C at awkward moments of their start."""

import subprocess
import sys

import pytest

from grammardb_cli import __version__

NEVER = (
    "alembic filelock jinja2 lark multiprocessing neo4j networkx platformdirs psutil psycopg "
    "pydantic regex rich.console sqlalchemy grammardb.drawing grammardb.importing "
    "grammardb.notations.writers grammardb.sentences grammardb.site "
    "grammardb_cli.commands.repository"
)
GRAPH = "arcadedb importlib.metadata grammardb.queries"
READERS = "grammardb.notations grammardb.analysis.lint"
MODEL = "grammardb.analysis grammardb.dmg grammardb.grammar grammardb.notations"
SCANNERS = " ".join(f"grammardb.notations.readers.lexers.{n}" for n in ("flex", "ocamllex", "re2c"))
UNWANTED = {
    "--version": f"typer grammardb {GRAPH}",
    "list": f"rich {GRAPH} {MODEL}",
    "show g": f"rich {GRAPH} {READERS}",
    "uses while": f"rich {MODEL}",
    "keywords g": f"rich {MODEL}",
    "keywords --json": f"rich {MODEL}",
    "check g.y": f"rich sqlite3 grammardb.storage {GRAPH} {SCANNERS}",
}


def run(before, *arguments, cwd=None):
    """Run the entry point after some code of the test's own."""
    program = f"import sys\n{before}\nfrom grammardb_cli.main import main\nmain()"
    command = [sys.executable, "-c", program, *arguments]
    return subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", timeout=60)


def test_short_commands_import_nothing_heavy_that_they_do_not_use(embedded):
    grammar = embedded.path / "g.y"
    grammar.write_text('%%\ns : "while" s | "skip" ;\n')
    embedded.import_paths(grammar)
    tell = "import atexit\natexit.register(lambda: print(*sys.modules))"
    found = {}
    for command, unwanted in UNWANTED.items():
        done = run(tell, *command.split(), cwd=embedded.path)
        assert done.returncode == 0, done.stderr
        loaded = set(done.stdout.splitlines()[-1].split())
        assert "grammardb_cli.main" in loaded
        found[command] = loaded.intersection(f"{NEVER} {unwanted}".split())
    assert found == {command: set() for command in UNWANTED}


@pytest.mark.parametrize("arguments", [["--version"], ["--repo", "x", "--version"]])
def test_the_version_is_the_same_with_and_without_typer(arguments):
    assert run("", *arguments).stdout == f"grammardb {__version__}\n"


# Each presses Ctrl-C as Typer is about to be imported.
PRESS = """
import signal, time, weakref

def press(*_):
    signal.raise_signal(signal.SIGINT)

def in_a_weakref_callback():
    weakref.finalize(set(), press)
    for _ in range(3000):
        time.sleep(0.01)

def in_a_class_statement():
    class Field:
        __set_name__ = press
    class Record:
        field = Field()

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(lambda event, details: event == "import" and details[0] == "typer" and {}())
"""


@pytest.mark.parametrize("moment", ["press", "in_a_weakref_callback", "in_a_class_statement"])
def test_ctrl_c_during_an_import_ends_the_command_quietly(moment):
    done = run(PRESS.format(moment), "--help")
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")


def test_other_errors_in_callbacks_are_still_reported():
    broken = "import atexit, weakref\natexit.register(lambda: weakref.finalize(set(), int, 'x'))"
    assert "ValueError" in run(broken, "--version").stderr
