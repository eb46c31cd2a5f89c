"""How a command gets at the repository, or at the grammar that an argument names."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import grammardb
from grammardb_cli import terminal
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


def _print_cypher(context: typer.Context, asked: bool) -> None:
    if asked:
        print(grammardb.cypher_of(context.command.name or ""))
        raise typer.Exit


ShowCypher = Annotated[
    bool,
    typer.Option(
        "--show", callback=_print_cypher, is_eager=True, help="Print the Cypher, and run nothing."
    ),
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
    context: typer.Context,
    ref: str,
    format: str | None = None,
    starts: list[str] | None = None,
    warn: bool = True,
) -> "grammardb.DMG":
    if not is_file(ref):
        _refuse_file_options(format, starts)
        return repository(context).dmg(ref)
    read = grammardb.read(ref, format=format, starts=starts or ())
    for note in read.grammar.notes if warn else ():
        if note.severity is not grammardb.Severity.NOTE:
            terminal.tell(str(beside_entry(ref, note)), "yellow")
    return read


def beside_entry(ref: str, finding: "grammardb.Finding") -> "grammardb.Finding":
    """The finding with its file named as the user named the grammar's."""
    return replace(finding, file=os.path.normpath(Path(ref).parent / finding.file))


def stored(
    context: typer.Context, ref: str, format: str | None = None, starts: list[str] | None = None
) -> tuple["grammardb.Repository", str]:
    """A repository and a REF in it. A file is put into one that lasts as long as the command."""
    if not is_file(ref):
        _refuse_file_options(format, starts)
        return repository(context), ref
    from tempfile import TemporaryDirectory

    folder = context.with_resource(TemporaryDirectory(prefix="grammardb-"))
    scratch = context.with_resource(grammardb.Repository.init(folder))
    if Path(ref).is_dir():
        raise typer.BadParameter(f"{ref} is a folder; name a grammar's file")
    [result] = scratch.import_paths(ref, format=format, starts=starts or ())
    if result.grammar is None:
        raise grammardb.GrammarDBError(result.error)
    for warning in result.warnings:
        terminal.tell(str(warning), "yellow")
    return scratch, result.grammar


def _refuse_file_options(format: str | None, starts: list[str] | None) -> None:
    if format or starts:
        raise typer.BadParameter("--format and --start are for a file, not a stored version")
