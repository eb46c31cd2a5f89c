"""`coverage`: the rules and alternatives that a project's inputs leave out."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import grammardb
from grammardb_cli import access
from grammardb_cli.access import Format, FromRule, Lexemes, Lexers, Ref, Starts
from grammardb_cli.display import coverage_text, terminal
from grammardb_cli.display.output import Csv, Json, Output
from grammardb_cli.files import input_text

app = typer.Typer()

_STDIN = Path("-")


@app.command()
def coverage(
    context: typer.Context,
    ref: Ref,
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE", help="A text, or a folder of them; - is stdin.")
    ],
    fail_under: Annotated[
        float, typer.Option(metavar="N", help="Exit with status 1 below this percentage.")
    ] = 0,
    suggest: Annotated[
        bool, typer.Option("--suggest", help="Generate a sentence for each one missed.")
    ] = False,
    rule: FromRule = None,
    lexemes: Lexemes = None,
    format: Format = None,
    starts: Starts = None,
    lexers: Lexers = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Report the rules and alternatives that no input takes.

    Example: grammardb coverage Imp examples/imp/programs --suggest
    """
    output = Output(json, csv)
    if not 0 <= fail_under <= 100:
        raise typer.BadParameter("--fail-under takes a percentage, from 0 to 100")
    if _STDIN in files and len(files) > 1:
        raise typer.BadParameter("- for stdin cannot be combined with other files")
    result = grammardb.coverage(
        access.dmg(context, ref, format, starts, lexers=lexers),
        {"-": input_text(_STDIN, None)} if _STDIN in files else files,
        rule=rule,
        lexemes=access.lexemes(lexemes),
        suggest=suggest,
        progress=access.progress(context),
    )
    rows = tuple(replace(row, file=access.typed_path(ref, row.file)) for row in result.uncovered)
    result = replace(result, uncovered=rows)
    if json:
        output.rows([result])
    elif csv:
        output.rows(rows, columns=grammardb.Uncovered)
    else:
        coverage_text.print_report(result, suggest)
    coverage_text.tell_about_inputs(result)
    if too_low := 100 * result.alternatives_taken / max(result.alternatives, 1) < fail_under:
        terminal.complain(f"the coverage of {result.percent:g}% is under {fail_under:g}%")
    if too_low or result.rejected:
        raise typer.Exit(1)
