"""The Typer application: the options before a command, and errors as messages and exit statuses."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from grammardb import GrammarDBError
from grammardb_cli import VERSION_LINE
from grammardb_cli.display import terminal
from grammardb_cli.help import GroupWithHeadings
from grammardb_cli.registry import LazyCommands


class _Root(GroupWithHeadings):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.commands = LazyCommands()


app = typer.Typer(
    name="grammardb",
    cls=_Root,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(VERSION_LINE)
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


def run() -> None:
    try:
        app()
    except GrammarDBError as error:
        terminal.complain(str(error))
        sys.exit(1)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        terminal.complain(f"{place}{error.strerror or error}")
        sys.exit(1)
