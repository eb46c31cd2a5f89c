"""`keywords`: which grammars have a word, whether it is reserved, and since when."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Annotated, NamedTuple

import typer

import grammardb
from grammardb_cli import access
from grammardb_cli.access import Lexers, ShowCypher
from grammardb_cli.display import keyword_text, terminal
from grammardb_cli.display.keyword_text import tell_guessed
from grammardb_cli.display.output import Csv, Json, Output
from grammardb_cli.lexers import by_ref

app = typer.Typer()

_WIDEST_MATRIX = 16


class _Answer(NamedTuple):
    """A word's status, with the REF that was asked about."""

    found: "grammardb.WordStatus"
    ref: str
    is_file: bool = False


@app.command()
def keywords(
    context: typer.Context,
    refs: Annotated[
        list[str] | None, typer.Argument(metavar="REF", help="Default: every grammar.")
    ] = None,
    words: Annotated[
        list[str] | None,
        typer.Option(
            "--word", metavar="WORD", help="Is it reserved, and since when? May be repeated."
        ),
    ] = None,
    differing: Annotated[
        bool, typer.Option("--differing", help="Only words on which the grammars differ.")
    ] = False,
    common: Annotated[bool, typer.Option("--common", help="Only words that all have.")] = False,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="REF", help="Only words that this one has, and the others lack."),
    ] = None,
    reserved: Annotated[
        bool | None,
        typer.Option("--reserved/--unreserved", help="Count only words of this kind."),
    ] = None,
    punctuation: Annotated[
        bool, typer.Option("--punctuation", help="Include punctuation and other literals.")
    ] = False,
    lexers: Lexers = None,
    show: ShowCypher = False,
    json: Json = False,
    csv: Csv = False,
) -> None:
    """List or compare keywords, or tell since when.

    Example: grammardb keywords Query Imp --only Query
    """
    output = Output(json, csv)
    if common and only:
        raise typer.BadParameter("choose one of --common and --only")
    if differing and refs and len({_identity(ref) for ref in (*refs, *(only or ()))}) == 1:
        raise typer.BadParameter("--differing compares grammars; name several, or none for all")
    if words:
        if common or only or punctuation:
            raise typer.BadParameter("--word does not go with --common, --only or --punctuation")
        if not all(word.strip() for word in words):
            raise typer.BadParameter("--word is empty")
        _print_statuses(_statuses(context, words, refs or [], lexers), differing, reserved, output)
        return
    named = refs or [version.grammar for version in access.repository(context).versions()]
    as_typed = {_identity(ref): ref for ref in (*(only or ()), *named)}
    compared = list(dict.fromkeys(as_typed[_identity(ref)] for ref in (*named, *(only or ()))))
    found = _keywords_by_ref(context, compared, lexers, punctuation, reserved)
    if refs and len(found) == 1:
        output.rows(found[compared[0]], columns=grammardb.Keyword)
        return
    chosen = [as_typed[_identity(ref)] for ref in only or ()]
    shared = grammardb.compare_keywords(found, common=common, only=chosen, differing=differing)
    marks = keyword_text.marks(found)
    view = partial(keyword_text.matrix_row, grammars=compared, marked=marks)
    if len(found) > _WIDEST_MATRIX:
        shared.sort(key=lambda word: -len(word.grammars))
        view = partial(keyword_text.counts_row, marked=marks)
    output.rows(shared, view, columns=grammardb.SharedKeyword)
    legend = keyword_text.LEGEND + (", ✓ not a word" if punctuation else "")
    output.summary(f"{terminal.counted(len(shared), 'keyword')}; {legend}.")


def _keywords_by_ref(
    context: typer.Context,
    refs: list[str],
    lexers: list[str] | None,
    punctuation: bool,
    reserved: bool | None,
) -> dict[str, list["grammardb.Keyword"]]:
    shares = by_ref(refs, lexers)
    stored = {}
    if names := [ref for ref in refs if not access.is_file(ref)]:
        stored = access.repository(context).keywords_by_ref(*names, punctuation=punctuation)
    words, guessed = {}, []
    for ref in refs:
        if (found := stored.get(ref)) is None:
            repository, name = access.stored(context, ref, lexers=shares[ref])
            found = repository.keywords(name, punctuation=punctuation)
        if any(word.inferred for word in found):
            guessed.append(ref)
        unknown = sum(word.reserved is None for word in found)
        if reserved is not None and unknown:
            left_out = terminal.counted(unknown, "keyword")
            terminal.tell(
                f"Left out {left_out} of {ref} that may or may not be reserved.", "yellow"
            )
        words[ref] = [word for word in found if reserved in (None, word.reserved)]
    tell_guessed(guessed)
    return words


def _statuses(
    context: typer.Context, words: list[str], refs: list[str], lexers: list[str] | None
) -> list[_Answer]:
    """Each word's status in each REF, or else in every grammar."""
    refs = list({_identity(ref): ref for ref in refs}.values())
    shares = by_ref(refs, lexers)
    stored = [ref for ref in refs if not access.is_file(ref)]
    if not refs:
        return [_Answer(row, row.grammar) for row in access.repository(context).word_status(words)]
    rows = access.repository(context).word_status(words, *stored) if stored else []
    columns = {ref: rows[at :: len(stored)] for at, ref in enumerate(stored)}
    for file in filter(access.is_file, refs):
        repository, name = access.stored(context, file, lexers=shares[file])
        columns[file] = [replace(row, grammar=file) for row in repository.word_status(words, name)]
    return [
        _Answer(row, ref, ref not in stored)
        for of_word in zip(*(columns[ref] for ref in refs), strict=True)
        for row, ref in zip(of_word, refs, strict=True)
    ]


def _print_statuses(
    answers: list[_Answer], differing: bool, reserved: bool | None, output: Output
) -> None:
    tell_guessed(list(dict.fromkeys(answer.ref for answer in answers if answer.found.inferred)))
    odd = (a.found.word for a in answers if a.found.reason.startswith("not a word"))
    for word in dict.fromkeys(odd):
        terminal.tell(f"'{word}' does not count as a keyword; `uses` finds any text.", "yellow")
    if differing:
        kinds = {(a.found.word, a.found.status, a.found.reserved) for a in answers}
        counts = Counter(word for word, _, _ in kinds)
        answers = [answer for answer in answers if counts[answer.found.word] > 1]
    answers = [answer for answer in answers if reserved in (None, answer.found.reserved)]
    if output.is_text:
        output.rows(answers, lambda answer: keyword_text.status_row(*answer))
    else:
        output.rows([answer.found for answer in answers], columns=grammardb.WordStatus)
    if not answers:
        output.summary("No grammar matches.")


def _identity(ref: str) -> str:
    """Normalise a REF for comparison: grammar names ignore case, tags and paths do not."""
    name, at, version = ref.partition("@")
    return ref if access.is_file(ref) else name.casefold() + at + version
