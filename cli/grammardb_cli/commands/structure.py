"""`cycles`, `sublanguages`, `stats` and `similar`: the structure of a grammar."""

from typing import Annotated, Any

import typer

import grammardb
from grammardb_cli import access
from grammardb_cli.access import Format, Lexers, Ref, ShowCypher, Starts
from grammardb_cli.display import structure_text, terminal
from grammardb_cli.display.output import Csv, Json, Output, data
from grammardb_cli.display.table import Cell
from grammardb_cli.lexers import by_ref

app = typer.Typer()

_CONTENTS_ROWS = 20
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
    """Find the groups of mutually recursive rules, and their hubs.

    Example: grammardb cycles nested
    """
    output = Output(json, csv)
    repository, ref = access.stored(context, ref, format, starts, lexers=lexers)
    if elementary:
        found = repository.elementary_cycles(ref, left=left, limit=limit)
    else:
        found = repository.cycles(ref, left=left)
    if not output.is_text:
        output.rows(found, columns=grammardb.Cycle)
        return
    lines = structure_text.single_cycles if elementary else structure_text.groups
    for line in lines(found, left):
        print(line)
    noun = "cycle" if elementary else "group"
    if left:
        noun = f"left-recursive {noun}"
    more = " (the limit)" if elementary and len(found) == limit else ""
    language = repository.stats(ref)[0].language
    output.summary(f"{terminal.counted(len(found), noun)}{more}. The language is {language}.")


@app.command()
def sublanguages(
    context: typer.Context,
    ref: Ref,
    trivial: Annotated[
        bool, typer.Option("--all", help="Include the whole grammar, small parts and lists.")
    ] = False,
    limit: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Only the N largest by own rules; 20 in a table."),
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
    if output.is_text and not trivial:
        lines, notes = structure_text.contents(found, limit or _CONTENTS_ROWS)
        for line in lines:
            print(line)
    else:
        largest = {part.entry for part in sorted(found, key=lambda part: -part.own)[:limit]}
        shown = [part for part in found if part.entry in largest]
        output.rows(shown, structure_text.sublanguage, columns=grammardb.Sublanguage)
        notes = [structure_text.beyond(len(shown))] if len(shown) < len(found) else []
    output.summary(f"{'; '.join([terminal.counted(len(found), 'sublanguage'), *notes])}.")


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
