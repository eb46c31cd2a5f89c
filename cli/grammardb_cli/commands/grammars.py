"""`import`, `list` and `show`: storing grammars and looking at them."""

import os
from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

import grammardb
from grammardb_cli import access
from grammardb_cli.access import Format, Lang, Lexers, Ref, Starts
from grammardb_cli.display import terminal
from grammardb_cli.display.output import Csv, Json, Output
from grammardb_cli.display.table import Cell

app = typer.Typer()

_STATUS_STYLES = {"added": "green", "unchanged": "dim", "failed": "red", "skipped": "yellow"}
_SKIPS_EXPLAINED = 3
_WIDEST_LINE = 100


@app.command("import")
def import_(
    context: typer.Context,
    paths: Annotated[list[Path], typer.Argument(metavar="PATH", help="Files and folders.")],
    name: Annotated[
        str | None, typer.Option(metavar="NAME", help="The grammar to create or add a version to.")
    ] = None,
    format: Format = None,
    starts: Starts = None,
    lexers: Lexers = None,
    tag: Annotated[str | None, typer.Option(metavar="TAG", help="Tag the versions.")] = None,
    message: Annotated[
        str, typer.Option("-m", "--message", metavar="TEXT", help="Describe the change.")
    ] = "",
    git: Annotated[
        bool, typer.Option("--git", help="Make a version of each commit that changed the grammar.")
    ] = False,
    url: Annotated[
        str | None,
        typer.Option("--from", metavar="URL", help="Read PATH and --lexer in this git repository."),
    ] = None,
    ref: Annotated[
        str | None, typer.Option("--ref", metavar="REF", help="The branch or commit of --from.")
    ] = None,
    tags: Annotated[
        list[str] | None,
        typer.Option("--tags", metavar="GLOB", help="Make a version of each matching git tag."),
    ] = None,
    since: Annotated[
        str | None, typer.Option(metavar="DATE", help="Leave out earlier commits or tags.")
    ] = None,
    changes_only: Annotated[
        bool,
        typer.Option("--changes-only", help="Leave out commits to actions and comments only."),
    ] = False,
    force: Annotated[
        bool,
        typer.Option("--force", help="Add the version even to an unrelated or a newer grammar."),
    ] = False,
    reread: Annotated[
        bool,
        typer.Option("--reread", help="Add a version where an unchanged file now reads otherwise."),
    ] = False,
    jobs: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Worker processes. Default: one per core."),
    ] = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Import grammars. Changed files add a version.

    Example: grammardb import examples
    """
    output = Output(json, csv)
    results = access.repository(context, create=True).import_paths(
        *paths,
        name=name,
        format=format,
        starts=starts or (),
        tag=tag,
        message=message,
        git=git,
        url=url,
        ref=ref,
        tags=tags,
        since=since,
        changes_only=changes_only,
        force=force,
        reread=reread,
        lexers=lexers or (),
        jobs=jobs or os.cpu_count() or 1,
    )
    output.rows(results, imported_row, columns=grammardb.Imported)
    for result in results:
        for warning in result.news:
            terminal.tell(str(warning), "yellow")
        if result.error and result.status == "failed":
            terminal.complain(result.error)
    skips = [result.error for result in results if result.status == "skipped"]
    for reason in skips[-_SKIPS_EXPLAINED:]:
        terminal.tell(f"Passed over: {reason}", "yellow")
    if len(skips) > _SKIPS_EXPLAINED:
        terminal.tell(
            f"Passed over {len(skips) - _SKIPS_EXPLAINED} more; --json says why.", "yellow"
        )
    counts = Counter(result.status for result in results)
    summary = ", ".join(f"{number} {status}" for status, number in sorted(counts.items()))
    terminal.tell(f"{summary or 'No grammar was found there'}.")
    # Only a file's last revision decides the exit status; older failures are passed over.
    outcomes = {result.path: result.status for result in results if result.status != "skipped"}
    if "failed" in outcomes.values() or not results:
        raise typer.Exit(1)


def imported_row(result: "grammardb.Imported") -> dict[str, Any]:
    return {
        "status": Cell(result.status, _STATUS_STYLES[result.status]),
        "grammar": result.grammar,
        "version": result.version,
        "rules": result.rules,
        **({"tag": result.tag} if result.tag else {}),
        **({"commit": result.commit[:10]} if result.commit else {}),
        "path": result.path,
    }


@app.command("list")
def list_(
    context: typer.Context,
    all_versions: Annotated[
        bool, typer.Option("--all-versions", help="Include older versions.")
    ] = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """List the grammars.

    Example: grammardb list
    """
    shown = ("grammar", "version", "format", "rules", "tags", "path")
    versions = access.repository(context).versions(all_versions=all_versions)
    Output(json, csv).rows(
        versions, lambda version: {c: getattr(version, c) for c in shown}, columns=grammardb.Version
    )


@app.command()
def show(
    context: typer.Context,
    ref: Ref,
    rule: Annotated[str | None, typer.Argument(help="Only this rule or token.")] = None,
    dnd: Annotated[
        bool, typer.Option("--dnd", help="Show one rule for each graph node (the DnD form).")
    ] = False,
    lang: Lang = None,
    format: Format = None,
    starts: Starts = None,
    lexers: Lexers = None,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """Show a grammar's rules.

    Example: grammardb show nested --dnd
    """
    output = Output(json, csv)
    dmg = access.dmg(context, ref, format, starts, lexers=lexers)
    if lang:
        dmg, rule = access.labelled(context, ref, lang, rule)
    definitions = grammardb.definitions(dmg, rule, dnd=dnd)
    if not output.is_text:
        output.rows(definitions)
        return
    lines = []
    if rule is None:
        rules = terminal.counted(len(dmg.rules), "rule")
        start = ", ".join(dmg.nodes[index].name for index in dmg.starts)
        lines.append(_comment(f"# {dmg.grammar.format}, {rules}, from {start}"))
    if not dnd and (levels := definitions[0].levels if rule else grammardb.precedence_levels(dmg)):
        lines.append(_comment("# precedence: a higher level binds tighter"))
        lines += [_comment(f"#   {level}") for level in levels]
    room = min(terminal.width() or _WIDEST_LINE, _WIDEST_LINE)
    for definition in definitions:
        if rule is not None and not dnd:
            lines.append(_comment(f"# {definition.file}:{definition.line}"))
        lines.append(_rule_text(definition, "!" if dnd else "|", room))
        lines += [_comment(f"    # {note}") for note in definition.other_notes]
    terminal.show(lines)


def _comment(text: str) -> str:
    return terminal.paint(terminal.plain(text), "dim")


def _rule_text(definition: "grammardb.Definition", bar: str, room: int) -> str:
    """A rule on one line if it fits, and else with a line for each alternative."""
    name = terminal.plain(definition.name)
    alternatives = list(map(terminal.plain, definition.full_alternatives))
    fits = len(f"{name} → {' | '.join(alternatives)}") <= room
    separator = f" {bar} " if fits else f"\n{' ' * min(len(name), 30)} {bar} "
    return f"{terminal.paint(name, 'bold')} → {separator.join(alternatives)}"
