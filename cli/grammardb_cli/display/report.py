"""`--report`: a command's results in a form that CI shows on the lines of a pull request."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import Annotated

import typer

import grammardb
from grammardb_cli.display import github_report, terminal
from grammardb_cli.display.annotations import Annotation, of_error, of_failure
from grammardb_cli.display.output import Output

_LEVELS = ("error", "warning", "note")


class Report(StrEnum):
    GITHUB = "github"
    SARIF = "sarif"

    def print(self, annotations: Iterable[Annotation]) -> None:
        """Print the report, with the errors first, since GitHub shows only so many."""
        ordered = sorted(annotations, key=lambda each: _LEVELS.index(each.level))
        if self is Report.GITHUB:
            for annotation in ordered:
                print(github_report.command(annotation))
        else:
            from grammardb_cli.display import sarif_report

            print(sarif_report.log(ordered))

    def complain(self, error: "grammardb.GrammarDBError") -> None:
        """Repeat an error on stderr if the report is one that goes to a file."""
        if self is Report.SARIF:
            terminal.complain(github_report.harmless(str(error)))


ReportOption = Annotated[
    Report | None,
    typer.Option(help="Print annotations for GitHub Actions, or a SARIF 2.1.0 log."),
]


def output_beside(report: Report | None, as_json: bool, as_csv: bool) -> Output:
    if report and (as_json or as_csv):
        raise typer.BadParameter("choose one of --report, --json and --csv")
    return Output(as_json, as_csv)


@contextmanager
def reporting_errors(report: Report | None, on_its_line: bool = True) -> Iterator[None]:
    """End the command with a report of the block's error, if a report was asked for."""
    try:
        yield
    except grammardb.GrammarDBError as error:
        if not report:
            raise
        report.print([of_error(error) if on_its_line else of_failure(error)])
        report.complain(error)
        raise typer.Exit(1) from None
