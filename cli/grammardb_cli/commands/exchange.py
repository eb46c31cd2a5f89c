"""Getting grammars out."""

from pathlib import Path
from typing import Annotated

import typer

import grammardb
from grammardb_cli import access, terminal
from grammardb_cli.access import Format, Ref, Starts
from grammardb_cli.commands.grammars import imported_row
from grammardb_cli.files import Destination, write
from grammardb_cli.output import Csv, Json, Output

app = typer.Typer()


@app.command()
def export(
    context: typer.Context,
    ref: Ref,
    to: Annotated[
        str,
        typer.Option(
            metavar="FORMAT",
            help="antlr, bison, lark, bnf, w3c-ebnf, cfg, dmg-json, graphml; or source, "
            "for the original files.",
        ),
    ],
    destination: Destination = None,
    format: Format = None,
    starts: Starts = None,
) -> None:
    """Write a grammar in another notation.

    Example: grammardb export Calc --to bison
    """
    if to != "source":
        _write_export(access.dmg(context, ref, format, starts), to, destination)
    elif access.is_file(ref):
        raise typer.BadParameter("--to source is for a stored version; a file is its own source")
    else:
        _write_sources(access.repository(context).sources(ref), destination)


@app.command()
def extract(
    context: typer.Context,
    ref: Ref,
    rule: Annotated[str | None, typer.Argument(help="The rule whose sublanguage to keep.")] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="RULE", help="Remove a rule, and all that only it used."),
    ] = None,
    name: Annotated[str | None, typer.Option(metavar="N", help="Store it by this name.")] = None,
    to: Annotated[
        str | None, typer.Option(metavar="FORMAT", help="Export it, instead of storing it.")
    ] = None,
    destination: Destination = None,
    format: Format = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Make a sublanguage a grammar of its own, or take one out.

    Example: grammardb extract Imp expression
    """
    if not (rule or without):
        raise typer.BadParameter("name a RULE to keep, or one to remove with --without")
    if to:
        part = grammardb.extract(access.dmg(context, ref, format), rule, without=without or ())
        _write_export(part, to, destination, name)
    elif access.is_file(ref) or destination:
        raise typer.BadParameter("say with --to in which format to write the extract")
    else:
        stored = access.repository(context).extract(ref, rule, without=without or (), name=name)
        Output(json, csv).rows([stored], imported_row)


def _write_export(
    dmg: "grammardb.DMG", to: str, destination: Path | None, name: str | None = None
) -> None:
    exported = grammardb.export(dmg, to, name=destination.stem if destination else name)
    write(exported.text.encode("utf-8", "backslashreplace"), destination)
    for warning in exported.warnings:
        terminal.tell(f"warning: {warning}", "yellow")


def _write_sources(sources: dict[str, bytes], destination: Path | None) -> None:
    entry, *others = sources
    if destination and (destination.is_dir() or (others and not destination.suffix)):
        for name, data in sources.items():
            # A file from above the entry's folder lands inside the destination too.
            write(data, destination.joinpath(*(p for p in name.split("/") if p != "..")))
        return
    write(sources[entry], destination)
    if others:
        terminal.tell(
            f"warning: this is {entry} alone; -o FOLDER adds {', '.join(others)}", "yellow"
        )
