"""Arguments that commands share, and opening the repository or grammar that they name."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import grammardb
from grammardb_cli.display import terminal
from grammardb_cli.display.progress import Bars


def _complete(context: typer.Context, incomplete: str) -> list[str]:
    """Complete a grammar's name, or a version or tag after `@`. If none, the shell offers files."""
    try:
        with grammardb.Repository(context.find_root().params.get("repo")) as stored:
            versions = stored.versions(all_versions=True)
    except grammardb.GrammarDBError:
        return []
    if "@" not in incomplete:
        return sorted({version.grammar for version in versions})
    return [f"{v.grammar}@{suffix}" for v in versions for suffix in (v.version, *v.tags)]


Ref = Annotated[
    str,
    typer.Argument(
        metavar="REF",
        help="NAME, NAME@3, NAME@tag, or the path of a file.",
        autocompletion=_complete,
    ),
]
Refs = Annotated[
    list[str],
    typer.Argument(
        metavar="REF",
        help="NAME, NAME@3, NAME@tag, or the path of a file.",
        autocompletion=_complete,
    ),
]
StoredRef = Annotated[
    str, typer.Argument(metavar="REF", help="NAME, NAME@3 or NAME@tag.", autocompletion=_complete)
]
Format = Annotated[
    str | None, typer.Option(metavar="FORMAT", help="The file's notation. Default: detected.")
]
Starts = Annotated[
    list[str] | None,
    typer.Option("--start", metavar="RULE", help="A start rule; may be given several times."),
]
Lexers = Annotated[
    list[str] | None,
    typer.Option(
        "--lexer",
        metavar="FILE",
        help="A scanner or keyword table of the grammar; may be repeated. Or auto, or none.",
    ),
]
Lexemes = Annotated[
    list[str] | None,
    typer.Option("--lexeme", metavar="TOKEN=TEXT", help="A text for a token; may be repeated."),
]
Lang = Annotated[
    str | None, typer.Option(metavar="LANG", help="Name nodes by their labels in this language.")
]
Precedence = Annotated[
    bool, typer.Option(help="Apply precedence and order as the notation's own parser does.")
]
FromRule = Annotated[
    str | None, typer.Option("--rule", metavar="RULE", help="Use this as the start rule.")
]


def _print_cypher(context: typer.Context, asked: bool) -> None:
    if asked:
        print(grammardb.cypher_of(context.command.name or ""))
        raise typer.Exit


ShowCypher = Annotated[
    bool,
    typer.Option(
        "--show", callback=_print_cypher, is_eager=True, help="Print the Cypher, and run nothing."
    ),
]


def progress(context: typer.Context) -> Bars:
    bars = Bars()
    context.call_on_close(bars.close)
    return bars


def repository(context: typer.Context, create: bool = False) -> "grammardb.Repository":
    opened = grammardb.Repository(context.obj, create=create, progress=progress(context))
    return context.with_resource(opened)


def _repository_of(context: typer.Context, ref: str) -> "grammardb.Repository":
    """Open the repository for a REF that is no file, though it may have been meant as one."""
    try:
        return repository(context)
    except grammardb.RepositoryError as error:
        if "." not in ref:
            raise
        raise grammardb.RepositoryError(f"there is no file {ref}, and {error}") from None


def is_file(ref: str) -> bool:
    """Whether a REF is a path. Grammar names have no slash, so `./NAME` is always a file."""
    return Path(ref).name != ref or ("." in ref and Path(ref).is_file())


def dmg(
    context: typer.Context,
    ref: str,
    format: str | None = None,
    starts: list[str] | None = None,
    warn: bool = True,
    lexers: list[str] | None = None,
) -> "grammardb.DMG":
    if not is_file(ref):
        _refuse_file_options(format, starts, lexers)
        return _repository_of(context, ref).dmg(ref)
    read = grammardb.read(ref, format=format, starts=starts or (), lexers=lexers or ())
    files_read(context).extend(read.grammar.paths)
    for note in read.grammar.notes:
        if warn and (note.severity is not grammardb.Severity.NOTE or note.code == "lexer"):
            terminal.tell(str(with_typed_path(ref, note)), "yellow")
    return read


def at_revision(
    ref: str, revision: str, format: str | None, lexers: list[str] | None
) -> "grammardb.DMG":
    if not is_file(ref):
        raise typer.BadParameter(f"--against needs a grammar's file, and {ref} is not one")
    return grammardb.read_revision(ref, revision, format=format, lexers=lexers or ())


def files_read(context: typer.Context) -> list[Path]:
    paths: list[Path] = context.meta.setdefault("grammardb.files_read", [])
    return paths


def parent(context: typer.Context, ref: str) -> str:
    if is_file(ref):
        raise typer.BadParameter("a file has no parent; name what to compare it with")
    version = repository(context).version(ref)
    if version.parent is None:
        raise typer.BadParameter(f"{version.ref} is the first version; name a second REF")
    return f"{version.grammar}@{version.parent}"


def entry_file(context: typer.Context, ref: str) -> Path:
    """The file that a REF names, or that its version was imported from."""
    if is_file(ref):
        return Path(ref)
    stored = repository(context)
    return stored.path / stored.version(ref).path


def with_typed_path(ref: str, finding: "grammardb.Finding") -> "grammardb.Finding":
    """Make a finding's path start from the folder in `ref`, as the user typed it."""
    return replace(finding, file=typed_path(ref, finding.file))


def typed_path(ref: str, file: str) -> str:
    """The path of one of a grammar's files from the folder in `ref`, if that is a path."""
    return os.path.normpath(Path(ref).parent / file)


def stored(
    context: typer.Context,
    ref: str,
    format: str | None = None,
    starts: list[str] | None = None,
    lexers: list[str] | None = None,
) -> tuple["grammardb.Repository", str]:
    """Return a repository and a REF in it. A file is imported into a temporary repository."""
    if not is_file(ref):
        _refuse_file_options(format, starts, lexers)
        return _repository_of(context, ref), ref
    from tempfile import TemporaryDirectory

    folder = context.with_resource(TemporaryDirectory(prefix="grammardb-"))
    scratch = context.with_resource(grammardb.Repository.init(folder))
    if Path(ref).is_dir():
        raise typer.BadParameter(f"{ref} is a folder; name a grammar's file")
    [result] = scratch.import_paths(ref, format=format, starts=starts or (), lexers=lexers or ())
    if result.grammar is None:
        raise grammardb.GrammarDBError(result.error)
    for warning in result.warnings:
        terminal.tell(str(warning), "yellow")
    return scratch, result.grammar


def stored_or_all(
    context: typer.Context, ref: str | None, lexers: list[str] | None
) -> tuple["grammardb.Repository", str | None]:
    """Like `stored`, for a command that is about the whole repository if it has no REF."""
    if ref:
        return stored(context, ref, lexers=lexers)
    refuse_lexers(lexers)
    return repository(context), None


def refuse_lexers(lexers: list[str] | None) -> None:
    """Refuse --lexer where a command has no grammar's file to apply it to."""
    if lexers:
        raise typer.BadParameter(
            "--lexer is for a grammar's file; a stored version gets one from `import --lexer`"
        )


def _refuse_file_options(
    format: str | None, starts: list[str] | None, lexers: list[str] | None
) -> None:
    refuse_lexers(lexers)
    if format or starts:
        raise typer.BadParameter("--format and --start are for a file, not a stored version")


def lexemes(pairs: list[str] | None) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for pair in pairs or ():
        token, equals, text = pair.partition("=")
        if not (token and equals and text):
            raise typer.BadParameter(f"--lexeme takes TOKEN=TEXT, not {pair}")
        values.setdefault(token, []).append(text)
    return values


def labelled(
    context: typer.Context, ref: str, lang: str, name: str | None = None
) -> tuple["grammardb.DMG", str | None]:
    """Return a version with its nodes renamed to their labels, and the label of `name`."""
    if is_file(ref):
        raise typer.BadParameter("--lang needs a stored version; a file has no labels")
    stored = repository(context)
    labels = {label.node: label.text for label in stored.labels(ref, lang)}
    if not labels:
        terminal.tell(f"{ref} has no labels in '{lang}'.", "yellow")
    return stored.labelled(ref, lang), name and labels.get(name, name)


def saved_version(context: typer.Context, name: str, ref: str | None) -> str:
    """Return the version that a saved tree belongs to, checking that it matches `ref`."""
    stored = repository(context)
    saved = stored.saved_tree(name)
    if ref and saved not in stored.saved_trees(ref):
        raise typer.BadParameter(f"{name} is a tree of {saved.grammar}@{saved.version}")
    return f"{saved.grammar}@{saved.version}"


def saved_tree(
    context: typer.Context, name: str, lang: str | None, ref: str | None = None
) -> "grammardb.TAD":
    version, tree = saved_version(context, name, ref), repository(context).tree(name)
    return tree.on(labelled(context, version, lang)[0]) if lang else tree
