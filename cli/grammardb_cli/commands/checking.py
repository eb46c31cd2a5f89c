"""`check`: the errors and warnings of a grammar."""

from collections import Counter
from enum import StrEnum
from typing import Annotated

import typer

import grammardb
from grammardb_cli import access
from grammardb_cli.access import Format, Lexers, Ref, ShowCypher, Starts
from grammardb_cli.display import terminal
from grammardb_cli.display.output import Csv, Json, Output

app = typer.Typer()

_SEVERITY_STYLES = {"error": "red", "warning": "yellow", "note": "dim"}


class Threshold(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


@app.command()
def check(
    context: typer.Context,
    ref: Ref,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="CODE", help="Leave out findings of this code.")
    ] = None,
    fail_on: Annotated[
        Threshold, typer.Option(help="The least severity that gives exit status 1.")
    ] = Threshold.WARNING,
    format: Format = None,
    starts: Starts = None,
    lexers: Lexers = None,
    show: ShowCypher = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Report a grammar's errors and warnings.

    Example: grammardb check examples/calc/Calc.g4
    """
    output = Output(json, csv)
    if access.is_file(ref):
        dmg = access.dmg(context, ref, format, starts, warn=False, lexers=lexers)
        findings = [access.with_typed_path(ref, finding) for finding in grammardb.check(dmg)]
    else:
        findings = access.stored(context, ref, format, starts, lexers=lexers)[0].check(ref)
    findings = [finding for finding in findings if finding.code not in (ignore or ())]
    if output.is_text:
        for finding in findings:
            line = ("    " if finding.root else "") + terminal.plain(str(finding))
            print(
                terminal.paint(line, "dim" if finding.root else _SEVERITY_STYLES[finding.severity])
            )
    else:
        output.rows(findings, columns=grammardb.Finding)
    counts = Counter(finding.severity.value for finding in findings)
    totals = ", ".join(terminal.counted(number, severity) for severity, number in counts.items())
    output.summary(f"{totals or 'No findings'}.")
    severities = list(Threshold)  # the most severe first
    failing = severities[: severities.index(fail_on) + 1]
    if any(counts[severity] for severity in failing):
        raise typer.Exit(1)
