"""How a command gets at the repository, or at the grammar that an argument names."""

from pathlib import Path
from typing import Annotated

import typer

import grammardb
from grammardb_cli.progress import Bars

Ref = Annotated[
    str, typer.Argument(metavar="REF", help="NAME, NAME@3, NAME@tag, or the path of a file.")
]
Format = Annotated[
    str | None, typer.Option(metavar="F", help="The file's notation, where it is not detected.")
]
Starts = Annotated[
    list[str] | None,
    typer.Option("--start", metavar="RULE", help="A start rule; may be given several times."),
]


def progress(context: typer.Context) -> Bars:
    bars = Bars()
    context.call_on_close(bars.close)
    return bars


def repository(context: typer.Context, create: bool = False) -> "grammardb.Repository":
    opened = grammardb.Repository(context.obj, create=create, progress=progress(context))
    return context.with_resource(opened)


def is_file(ref: str) -> bool:
    """No grammar's name has a slash, so `./NAME` is always a file and `NAME@3` never one."""
    return Path(ref).name != ref or ("." in ref and Path(ref).is_file())


def dmg(
    context: typer.Context, ref: str, format: str | None = None, starts: list[str] | None = None
) -> "grammardb.DMG":
    if is_file(ref):
        return grammardb.read(ref, format=format, starts=starts or ())
    if format or starts:
        raise typer.BadParameter("--format and --start are for a file, not a stored version")
    return repository(context).dmg(ref)
