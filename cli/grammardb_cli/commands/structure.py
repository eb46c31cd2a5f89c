"""`cycles`, `sublanguages`, `stats` and `similar`: the structure of a grammar."""

from typing import Annotated, Any

import typer

import grammardb
from grammardb_cli import access
from grammardb_cli.access import Format, Lexers, Ref, ShowCypher, Starts
from grammardb_cli.display import terminal
from grammardb_cli.display.output import Csv, Json, Output, data
from grammardb_cli.display.table import Cell
from grammardb_cli.lexers import by_ref

app = typer.Typer()

_HEADINGS = {
    "named_and": "AND",
    "synthetic_and": "+synthetic",
    "or_nodes": "OR",
    "deterministic_zone": "ZD",
    "nondeterministic_zone": "ZnD",
    "largest_level": "largest",
    "longest_chain": "chain",
}


@app.command()
def cycles(
    context: typer.Context,
    ref: Ref,
    left: Annotated[bool, typer.Option("--left", help="Left recursion only.")] = False,
    elementary: Annotated[
        bool, typer.Option("--elementary", help="Single cycles instead of groups, shortest first.")
    ] = False,
    limit: Annotated[
        int, typer.Option(min=1, metavar="N", help="The most cycles for --elementary.")
    ] = 100,
    format: Format = None,
    starts: Starts = None,
    lexers: Lexers = None,
    show: ShowCypher = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Find the groups of mutually recursive rules.

    Example: grammardb cycles nested
    """
    output = Output(json, csv)
    repository, ref = access.stored(context, ref, format, starts, lexers=lexers)
    if elementary:
        found = repository.elementary_cycles(ref, left=left, limit=limit)
    else:
        found = repository.cycles(ref, left=left)
    output.rows(found, lambda cycle: _cycle(cycle, left), columns=grammardb.Cycle)
    if output.is_text:
        noun = "cycle" if elementary else "group"
        if left:
            noun = f"left-recursive {noun}"
        more = " (the limit)" if elementary and len(found) == limit else ""
        language = repository.stats(ref)[0].language
        output.summary(f"{terminal.counted(len(found), noun)}{more}. The language is {language}.")


def _cycle(cycle: "grammardb.Cycle", left: bool) -> dict[str, Any]:
    return {
        "rules": len(cycle.rules),
        **({"kind": cycle.kind} if left else {"self-embedding": cycle.self_embedding}),
        "place": Cell(f"{cycle.file}:{cycle.line}", "dim"),
        "cycle": " → ".join(cycle.path),
    }


@app.command()
def sublanguages(
    context: typer.Context,
    ref: Ref,
    trivial: Annotated[
        bool, typer.Option("--all", help="Include the whole grammar and small parts.")
    ] = False,
    limit: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Only the N largest by own rules; 30 in a table."),
    ] = None,
    format: Format = None,
    starts: Starts = None,
    lexers: Lexers = None,
    show: ShowCypher = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Find a grammar's self-contained parts, and how they nest.

    Example: grammardb sublanguages Query
    """
    output = Output(json, csv)
    repository, ref = access.stored(context, ref, format, starts, lexers=lexers)
    found = repository.sublanguages(ref, trivial=trivial)
    limit = limit or (30 if output.is_text and not trivial else None)
    largest = {part.entry for part in sorted(found, key=lambda part: -part.own)[:limit]}
    shown = [part for part in found if part.entry in largest]
    output.rows(shown, _sublanguage, columns=grammardb.Sublanguage)
    rest = ""
    if len(largest) < len(found):
        rest = f"; showing the {limit} with the most rules of their own (--limit shows more)"
    output.summary(f"{terminal.counted(len(found), 'sublanguage')}{rest}.")


def _sublanguage(part: "grammardb.Sublanguage") -> dict[str, Any]:
    others = f" +{len(part.entry) - 1}" if len(part.entry) > 1 else ""
    return {
        "entry": f"{'  ' * min(part.depth, 20)}{part.entry[0]}{others}",
        "rules": part.size,
        "own": part.own,
        "place": Cell(f"{part.file}:{part.line}", "dim"),
        "keywords": _abbreviated(part.keywords),
    }


def _abbreviated(words: tuple[str, ...]) -> str:
    return " ".join(words) if len(words) <= 8 else f"{len(words)}: {' '.join(words[:6])} …"


@app.command()
def stats(
    context: typer.Context,
    refs: Annotated[
        list[str] | None, typer.Argument(metavar="REF", help="Default: every grammar.")
    ] = None,
    lexers: Lexers = None,
    show: ShowCypher = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Count a grammar's rules, nodes and edges.

    Example: grammardb stats Imp Query
    """
    output = Output(json, csv)
    shares = by_ref(refs or (), lexers)
    subjects = [access.stored(context, ref, lexers=shares[ref]) for ref in refs or ()]
    rows = [row for repository, ref in subjects for row in repository.stats(ref)]
    output.rows(
        rows if refs else access.repository(context).stats(),
        lambda row: {_HEADINGS.get(key, key): value for key, value in data(row).items()},
        columns=grammardb.Stats,
    )


@app.command()
def similar(
    context: typer.Context,
    ref: Annotated[str | None, typer.Argument(help="Only matches of this grammar.")] = None,
    nearest: Annotated[
        bool, typer.Option("--nearest", help="Rank whole grammars by their similarity to REF.")
    ] = False,
    nested: Annotated[
        bool, typer.Option("--all", help="Include matches implied by larger ones.")
    ] = False,
    lexers: Lexers = None,
    show: ShowCypher = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Find parts of grammars that have the same structure.

    Example: grammardb similar Imp --nearest
    """
    output = Output(json, csv)
    repository, ref = access.stored_or_all(context, ref, lexers)
    if not nearest:
        twins = repository.similar(ref, nested=nested)
        output.rows(twins, _twin, columns=grammardb.Twin)
        output.summary(f"{terminal.counted(len({t.shape for t in twins}), 'shared shape')}.")
    elif ref:
        output.rows(repository.nearest(ref), columns=grammardb.Neighbour)
    else:
        raise typer.BadParameter("--nearest needs a REF")


def _twin(twin: "grammardb.Twin") -> dict[str, Any]:
    return {
        "shape": Cell(twin.shape[:8], "dim"),
        "rules": twin.size,
        "grammar": twin.grammar,
        "rule": twin.rule,
        "place": Cell(f"{twin.file}:{twin.line}", "dim"),
    }
