"""`check`: the errors and warnings of a grammar."""

import os
from collections import Counter
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import grammardb
from grammardb_cli import access
from grammardb_cli.access import Format, Lexers, Refs, ShowCypher, Starts
from grammardb_cli.display import annotations, github_report, terminal
from grammardb_cli.display.output import Csv, Json, Output
from grammardb_cli.display.report import ReportOption, output_beside
from grammardb_cli.lexers import by_ref

app = typer.Typer()

_SEVERITY_STYLES = {"error": "red", "warning": "yellow", "note": "dim"}


class Threshold(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


@app.command()
def check(
    context: typer.Context,
    refs: Refs,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="CODE", help="Leave out findings of this code.")
    ] = None,
    fail_on: Annotated[
        Threshold, typer.Option(help="The least severity that gives exit status 1.")
    ] = Threshold.WARNING,
    parts: Annotated[
        bool,
        typer.Option(
            "--parts",
            help="For a lexer or imported file, check the grammars that use it. "
            "Several REFs imply this.",
        ),
    ] = False,
    report: ReportOption = None,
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
    output = output_beside(report, json, csv)
    _warn_of_unknown_codes(ignore or [])
    alone = len(refs) == 1 and not parts
    found, errors = [], []
    for ref, own in by_ref(refs if alone else _whole_grammars(refs), lexers).items():
        try:
            found.append(_findings(context, ref, format, starts, own))
        except grammardb.GrammarDBError as error:
            if alone and not report:
                raise
            errors.append(error)
    errors = list({str(error): error for error in errors}.values())
    findings = [finding for finding in _merged(found) if finding.code not in (ignore or ())]
    if report:
        report.print([*map(annotations.of_error, errors), *annotations.of_findings(findings)])
    else:
        _print_findings(findings, output)
    for failure in errors:
        if report:
            report.complain(failure)
        else:
            terminal.complain(str(failure))
    counts = Counter(["error"] * len(errors) + [finding.severity.value for finding in findings])
    totals = ", ".join(
        terminal.counted(counts[level], level) for level in Threshold if counts[level]
    )
    output.summary(f"{totals or 'No findings'}.")
    severities = list(Threshold)  # the most severe first
    failing = severities[: severities.index(fail_on) + 1]
    if any(counts[severity] for severity in failing):
        raise typer.Exit(1)


def _warn_of_unknown_codes(codes: list[str]) -> None:
    for code in dict.fromkeys(codes):
        if code not in (known := grammardb.finding_codes()):
            from difflib import get_close_matches

            guess = "".join(f"; did you mean {c}?" for c in get_close_matches(code, known, n=1))
            terminal.tell(f"warning: --ignore: no finding has the code '{code}'{guess}", "yellow")


def _whole_grammars(refs: list[str]) -> list[str]:
    """The REFs, with each lexer and imported file replaced by the grammars that use it."""
    files = [ref for ref in refs if access.is_file(ref)]
    entries = grammardb.entry_files(files)
    typed = {os.path.realpath(ref): ref for ref in reversed(files)}
    whole = []
    for ref in refs:
        if not access.is_file(ref):
            whole.append(ref)
        elif paths := entries[Path(ref)]:
            whole += [typed.get(os.path.realpath(path), _as_ref(path)) for path in paths]
        else:
            message = f"Skipped {ref}: it is a lexer that no grammar beside it uses."
            terminal.tell(github_report.harmless(message), "dim")
    return whole


def _as_ref(path: Path) -> str:
    here = Path.cwd().resolve()
    return f"./{path.relative_to(here)}" if path.is_relative_to(here) else str(path)


def _findings(
    context: typer.Context,
    ref: str,
    format: str | None,
    starts: list[str] | None,
    lexers: list[str],
) -> list["grammardb.Finding"]:
    if not access.is_file(ref):
        return access.stored(context, ref, format, starts, lexers=lexers)[0].check(ref)
    dmg = access.dmg(context, ref, format, starts, warn=False, lexers=lexers)
    return [access.with_typed_path(ref, finding) for finding in grammardb.check(dmg)]


def _merged(found: list[list["grammardb.Finding"]]) -> list["grammardb.Finding"]:
    """The findings of several grammars. One in a file that they share is given once."""
    merged: list[grammardb.Finding] = []
    seen: set[grammardb.Finding] = set()
    for findings in found:
        real = {file: os.path.realpath(file) for file in {finding.file for finding in findings}}
        keys = [replace(finding, file=real[finding.file]) for finding in findings]
        merged += [finding for finding, key in zip(findings, keys, strict=True) if key not in seen]
        seen.update(keys)
    return merged


def _print_findings(findings: list["grammardb.Finding"], output: Output) -> None:
    if not output.is_text:
        output.rows(findings, columns=grammardb.Finding)
        return
    for finding in findings:
        line = ("    " if finding.root else "") + terminal.plain(str(finding))
        print(terminal.paint(line, "dim" if finding.root else _SEVERITY_STYLES[finding.severity]))
