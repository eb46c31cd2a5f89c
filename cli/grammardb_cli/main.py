"""The entry point: registers the commands, and turns errors into messages and exit statuses."""

import gc
import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from grammardb import GrammarDBError
from grammardb_cli.command import use_command_class
from grammardb_cli.commands import (
    building,
    checking,
    coverage,
    cypher,
    exporting,
    first,
    generating,
    grammars,
    keywords,
    labels,
    parsing,
    pictures,
    repository,
    structure,
    syncing,
    trees,
    uses,
    versions,
)
from grammardb_cli.display import terminal
from grammardb_cli.help import GroupWithHeadings

app = typer.Typer(
    name="grammardb",
    cls=GroupWithHeadings,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for module in (
    building,
    checking,
    coverage,
    cypher,
    exporting,
    first,
    generating,
    grammars,
    keywords,
    labels,
    parsing,
    pictures,
    repository,
    structure,
    syncing,
    trees,
    uses,
    versions,
):
    app.add_typer(module.app)
use_command_class(app)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"grammardb {version('grammardb')}")
        raise typer.Exit


@app.callback()
def grammardb(
    context: typer.Context,
    repo: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The repository. Default: GRAMMARDB_REPO, else the nearest .grammardb "
            "in this folder or a parent.",
        ),
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """A repository of context-free grammars, kept as graphs.

    A REF names a stored grammar: NAME (its latest version), NAME@3 or NAME@tag.
    Commands about one grammar also take the path of a file.
    """
    context.obj = repo


def main() -> None:
    # Grammars are millions of small objects without cycles, which the collector scans in vain.
    gc.set_threshold(200_000, 20, 100)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        app()
    except GrammarDBError as error:
        terminal.complain(str(error))
        sys.exit(1)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        terminal.complain(f"{place}{error.strerror or error}")
        sys.exit(1)
