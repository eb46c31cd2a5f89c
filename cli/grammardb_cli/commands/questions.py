"""Questions across all the grammars."""

import json as jsonlib
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import grammardb
from grammardb_cli import access, graph_text, terminal
from grammardb_cli.output import Csv, Json, Output
from grammardb_cli.table import Cell

app = typer.Typer()

Parameters = Annotated[
    list[str] | None,
    typer.Option("--param", metavar="K=V", help="A parameter; V is JSON, or else text."),
]
Timeout = Annotated[float, typer.Option(metavar="SECONDS", min=0.001, help="The time limit.")]


# Unknown options are words too, so that `uses ->` and `uses -=` work.
@app.command(context_settings={"ignore_unknown_options": True})
def uses(
    context: typer.Context,
    word: Annotated[str, typer.Argument(help="A keyword, punctuation, or a token or rule's name.")],
    grammars: Annotated[
        str, typer.Option("--in", metavar="GLOB", help="Only in grammars of such names.")
    ] = "*",
    all_versions: Annotated[
        bool, typer.Option("--all-versions", help="In older versions too.")
    ] = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Find where a word is used, in every grammar.

    Example: grammardb uses while
    """
    output = Output(json, csv)
    repository = access.repository(context)
    found = repository.uses(word, grammars=grammars, all_versions=all_versions)
    output.rows(found, lambda use: _use(use, all_versions))
    if not found:
        guesses = repository.near_words(word)
        where = "" if grammars == "*" else f" in {grammars}"
        hint = f" Near words: {', '.join(guesses)}." if guesses else ""
        terminal.tell(f"No rule{where} uses '{word}'.{hint}")
    elif output.for_people:
        holders = terminal.counted(len({use.grammar for use in found}), "grammar")
        terminal.tell(f"{terminal.counted(len(found), 'use')} in {holders}.", "dim")


def _use(use: "grammardb.Use", with_version: bool) -> dict[str, Any]:
    return {
        "grammar": Cell(f"{use.grammar}@{use.version}" if with_version else use.grammar, "bold"),
        "rule": use.rule,
        "place": Cell(f"{use.file}:{use.line}", "dim"),
        "alternative": Cell(use.alternative, marks=use.marks),
    }


@app.command()
def cypher(
    context: typer.Context,
    query: Annotated[str | None, typer.Argument(help="The query.")] = None,
    file: Annotated[
        Path | None, typer.Option(metavar="F", help="Read the query from a file; - is stdin.")
    ] = None,
    parameters: Parameters = None,
    timeout: Timeout = 30,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Run a Cypher query that only reads.

    Example: grammardb cypher "MATCH (g:Grammar) RETURN g.name ORDER BY g.name"
    """
    output = Output(json, csv)
    if (query is None) == (file is None):
        raise typer.BadParameter("give either a query or --file")
    text = _read_query(file) if file else query or ""
    rows = access.repository(context).cypher(text, parse_parameters(parameters), timeout=timeout)
    print_query_rows(output, rows)


def print_query_rows(output: Output, rows: list[dict[str, Any]]) -> None:
    def view(row: dict[str, Any]) -> dict[str, Any]:
        return {k: v if type(v) in (int, float) else graph_text.show(v) for k, v in row.items()}

    output.rows(rows, view)
    if not rows and output.for_people:
        terminal.tell("No rows.")


def parse_parameters(pairs: list[str] | None) -> dict[str, Any]:
    parameters = {}
    for pair in pairs or ():
        key, equals, text = pair.partition("=")
        if not (key and equals):
            raise typer.BadParameter(f"--param takes K=V, not {pair}")
        try:
            value = jsonlib.loads(text)
        except ValueError:
            value = text
        parameters[key] = value
    return parameters


def _read_query(file: Path) -> str:
    data = sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes()
    try:
        return data.decode(jsonlib.detect_encoding(data))
    except UnicodeDecodeError:
        raise grammardb.QueryError(f"{file} is not UTF-8; save it so") from None
