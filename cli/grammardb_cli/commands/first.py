"""`first`: FIRST and FOLLOW sets, and LL(1) conflicts."""

from dataclasses import replace
from typing import Annotated

import typer

import grammardb
from grammardb_cli import access
from grammardb_cli.access import Format, Lexers, Ref, Starts
from grammardb_cli.display import first_text
from grammardb_cli.display.output import Csv, Json, Output

app = typer.Typer()


@app.command()
def first(
    context: typer.Context,
    ref: Ref,
    rule: Annotated[str | None, typer.Argument(help="Only this rule, in full.")] = None,
    conflicts: Annotated[
        bool, typer.Option("--conflicts", help="List the LL(1) conflicts instead.")
    ] = False,
    format: Format = None,
    starts: Starts = None,
    lexers: Lexers = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """List FIRST and FOLLOW sets, or LL(1) conflicts.

    Example: grammardb first Imp statement
    """
    output, dmg = Output(json, csv), access.dmg(context, ref, format, starts, lexers=lexers)
    if conflicts:
        found = grammardb.ll1_conflicts(dmg, rule)
        found = [replace(each, file=access.typed_path(ref, each.file)) for each in found]
        if output.is_text:
            first_text.print_conflicts(found, in_full=rule is not None)
        else:
            output.rows(found, columns=grammardb.Conflict)
        return
    rows = grammardb.first_sets(dmg, rule)
    if output.is_text and rule is not None:
        first_text.print_sets(rows[0])
        return
    output.rows(rows, first_text.sets_row, columns=grammardb.RuleSets)
    if any(map(first_text.is_shortened, rows)):
        output.summary("Name a RULE, or use --json, to see whole sets.")
