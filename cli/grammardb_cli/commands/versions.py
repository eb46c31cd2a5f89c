"""`log`, `tag`, `rm` and `diff`: a grammar's versions."""

import os
import sys
from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Any

import typer

import grammardb
from grammardb_cli import access
from grammardb_cli.access import Format, Lexers, Ref, StoredRef
from grammardb_cli.display import annotations, terminal
from grammardb_cli.display.breaking_text import print_breakage, search_summary
from grammardb_cli.display.diff_text import print_changes, print_sentences
from grammardb_cli.display.output import Csv, Json, Output
from grammardb_cli.display.report import ReportOption, output_beside, reporting_errors
from grammardb_cli.display.table import Cell
from grammardb_cli.lexers import by_ref

app = typer.Typer()


_SUBJECT_WIDTH = 40


@app.command()
def log(
    context: typer.Context,
    ref: StoredRef,
    symbol: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Only versions that changed this rule or word."),
    ] = None,
    limit: Annotated[
        int | None, typer.Option("-n", "--limit", min=1, metavar="N", help="Only the newest N.")
    ] = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """List a grammar's versions, and what each changed.

    Example: grammardb log Imp --symbol skip
    """
    repository = access.repository(context)
    entries = repository.log(ref, symbol=symbol, limit=limit, jobs=os.cpu_count() or 1)
    Output(json, csv).rows(entries, _log_row, columns=grammardb.LogEntry)


def _log_row(entry: "grammardb.LogEntry") -> dict[str, Any]:
    return {
        "version": Cell(" ".join([str(entry.version), *(f"@{tag}" for tag in entry.tags)]), "bold"),
        "date": entry.created[:10],
        "author": entry.author,
        "message": Cell(entry.message.partition("\n")[0]).shortened(_SUBJECT_WIDTH),
        "change": Cell(entry.summary, "dim" if entry.cosmetic else None),
    }


@app.command()
def tag(
    context: typer.Context,
    ref: StoredRef,
    tag: Annotated[str, typer.Argument(help="A name for the version.")],
    delete: Annotated[bool, typer.Option("--delete", help="Delete the tag.")] = False,
) -> None:
    """Tag a version. If another version has the tag, it is moved.

    Example: grammardb tag Imp@1 stable
    """
    repository = access.repository(context)
    if delete:
        repository.untag(ref, tag)
        terminal.tell(f"Deleted the tag {tag}.")
    else:
        version = repository.tag(ref, tag)
        terminal.tell(f"{version.grammar}@{tag} is version {version.version}.")


@app.command()
def rm(
    context: typer.Context,
    ref: Annotated[
        str, typer.Argument(metavar="REF", help="NAME@3 or NAME@tag; NAME is every version.")
    ],
    with_trees: Annotated[
        bool, typer.Option("--with-trees", help="Remove its saved trees too.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask for confirmation.")] = False,
) -> None:
    """Remove a version, or a whole grammar.

    Example: grammardb rm sum@1
    """
    repository = access.repository(context)
    if "@" not in ref and not yes and sys.stdin.isatty():
        name = repository.version(ref).grammar
        typer.confirm(f"Remove {name}, with all its versions?", abort=True, err=True)
    removed = repository.remove(ref, with_trees=with_trees)
    terminal.tell(f"Removed {', '.join(version.ref for version in removed)}.")


@app.command()
def diff(
    context: typer.Context,
    ref: Ref,
    other: Annotated[
        str | None,
        typer.Argument(
            metavar="OTHER", help="The newer version. Default: compare REF with its parent."
        ),
    ] = None,
    against: Annotated[
        str | None,
        typer.Option(metavar="GITREV", help="Compare the file with itself at this git revision."),
    ] = None,
    breaking: Annotated[
        bool,
        typer.Option(
            "--breaking",
            help="Look for texts that the newer rejects or groups differently; exit with 1 if any.",
        ),
    ] = False,
    examples: Annotated[
        bool, typer.Option("--examples", help="Add sentences that only one of them accepts.")
    ] = False,
    exit_code: Annotated[
        bool, typer.Option("--exit-code", help="Exit with 1 if anything changed.")
    ] = False,
    report: ReportOption = None,
    format: Format = None,
    lexers: Lexers = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Compare two versions, grammars or files.

    Example: grammardb diff Imp@1 Imp@2
    """
    output = output_beside(report, json, csv)
    if against is not None and other:
        raise typer.BadParameter("--against compares one file with its past; leave out OTHER")
    # The lines of a file at a revision are not those of today.
    with reporting_errors(report, on_its_line=against is None):
        if against is None:
            refs = (ref, other) if other else (access.parent(context, ref), ref)
            shares = by_ref(refs, lexers, same_grammar=True)
            old = _read(context, refs[0], format, shares[refs[0]], warn=not report)
        else:
            refs, shares = (against, ref), {ref: lexers or []}
            old = access.at_revision(ref, against, format, lexers)
    with reporting_errors(report):
        new = _read(context, refs[1], format, shares[refs[1]], warn=not report)
        breakage = grammardb.find_breaking(old, new) if breaking else None
        changes = list(breakage.changes) if breakage else grammardb.diff(old, new)
        row = grammardb.CheckedChange if breaking else grammardb.Change
        sentences = []
        if examples:
            sentences += [row("removed", "sentence", text) for text in grammardb.only_in(old, new)]
            sentences += [row("added", "sentence", text) for text in grammardb.only_in(new, old)]
    if report:
        entry = access.entry_file(context, refs[1])
        report.print(annotations.of_changes(changes + sentences, old, new, entry))
    elif output.is_text:
        print_changes(changes)
        print_sentences(sentences, *refs)
    else:
        output.rows(changes + sentences, columns=row)
    _summarise(changes, output)
    if examples and not sentences:
        output.summary("No sentence was found that only one accepts, which proves nothing.")
    if breakage:
        if report:
            terminal.tell(search_summary(breakage))
        else:
            print_breakage(breakage, output)
        if any(change.witness is not None for change in breakage.changes):
            raise typer.Exit(1)
    if exit_code and any(change.change != "reordered" for change in changes):
        raise typer.Exit(1)


def _read(
    context: typer.Context, ref: str, format: str | None, lexers: list[str], warn: bool
) -> "grammardb.DMG":
    own_format = format if access.is_file(ref) else None
    return access.dmg(context, ref, own_format, warn=warn, lexers=lexers)


def _summarise(changes: Sequence["grammardb.Change"], output: Output) -> None:
    counts = Counter((change.kind, change.change) for change in changes)
    totals = (f"{terminal.counted(number, kind)} {how}" for (kind, how), number in counts.items())
    output.summary(f"{', '.join(totals) or 'No change'}.")
    new_words = (c for c in changes if (c.change, c.kind) == ("added", "keyword"))
    if reserved := [change.name for change in new_words if "reserved" in change.added]:
        output.summary(f"Added and reserved: {', '.join(reserved)}.")
