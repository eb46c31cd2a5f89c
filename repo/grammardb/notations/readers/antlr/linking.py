"""One grammar out of an ANTLR file, its lexer and all that they import."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from grammardb.grammar.codes import Code
from grammardb.grammar.expressions import AnyExcept, Expr, Leaf, Literal, Ref, leaves, substitute
from grammardb.grammar.model import END_OF_INPUT, Grammar, Rule, Token, with_body
from grammardb.notations.readers.antlr.syntax import File, kind_of
from grammardb.notations.readers.common import escapes
from grammardb.notations.readers.common.source import Source
from grammardb.utils import digraph

_VOCABULARY_LINE = re.compile(r"^(?:'(.+)'|(\w+))=(\d+)$", re.MULTILINE)


@dataclass(frozen=True)
class Version:
    """How one version of ANTLR reads a file, and the extensions that it tries for an import."""

    parse: Callable[[Source, bool], File]
    extensions: tuple[str, ...]

    def find(self, source: Source, name: str) -> Source | None:
        found = (source.include(name + extension) for extension in self.extensions)
        return next(filter(None, found), None)


def grammar_files(source: Source, version: Version) -> list[File]:
    """The files that give a grammar its rules."""
    if kind_of(source) == "lexer":
        cause = "this is a lexer, which is read with its parser; import the parser grammar"
        raise source.not_a_grammar(cause)
    return with_imports(source, version)


def link(files: list[File], lexers: list[File]) -> Grammar:
    """The rules of `files`, with their tokens and those of `lexers`. The first definition wins."""
    rules: dict[str, Rule] = {}
    for file in files:
        for rule in file.rules:
            rules.setdefault(rule.name, rule)
    files = files + lexers
    defined = (token for file in files for token in file.tokens)
    declared = (token for file in files for token in file.declared)
    tokens: dict[str, Token] = {}
    for token in (*defined, *declared):
        tokens.setdefault(token.name, with_body(token, token.body) if token.body else token)
    linked = tuple(rules.values())
    if any(file.ignore_case for file in files) or any(t.ignore_case for t in tokens.values()):
        linked = _with_case_of_tokens(linked, list(tokens.values()))
    name = files[0].name
    return Grammar(
        name=name.removesuffix("Parser").rstrip("_") or name,
        format="",
        rules=linked,
        tokens=tuple(tokens.values()),
    )


def with_imports(source: Source, version: Version) -> list[File]:
    """A file and its imports, depth first and once each: the order in which definitions win."""
    files = [version.parse(source, False)]
    importers: dict[Path, list[Path]] = {source.path: []}
    pending = [(files[0], *entry) for entry in reversed(files[0].imports)]
    while pending:
        importer, name, line = pending.pop()
        imported = version.find(importer.source, name)
        if imported is None:
            wanted = name + version.extensions[0]
            cause = f"cannot find {wanted}; put it in this folder, or import a folder with both"
            raise importer.source.error(cause, line)
        importers.setdefault(imported.path, []).append(importer.source.path)
        if any(file.source.path == imported.path for file in files):
            continue
        files.append(version.parse(imported, files[0].ignore_case))
        pending += [(files[-1], *entry) for entry in reversed(files[-1].imports)]
    # Files that import each other would all be parts, and leave no grammar.
    peers = digraph.reachable(importers, [source.path])
    for file in files:
        if file.kind != "combined" and file.source.path not in peers:
            file.source.mark_as_part()
    return files


def vocabulary(files: list[File], version: Version) -> list[File]:
    """The lexer that `tokenVocab` names, or else the list of its tokens."""
    parser = next((file for file in files if "tokenVocab" in file.options), None)
    if parser is None:
        return []
    name, line = parser.options["tokenVocab"]
    source = parser.source
    lexer = version.find(source, name) or version.find(source, name.removesuffix("Lexer"))
    if lexer and lexer.path != source.path:
        if kind_of(lexer) == "lexer":
            lexer.mark_as_part()
        return with_imports(lexer, version)
    if listing := source.include(f"{name}.tokens"):
        return [_listed_tokens(listing)]
    wanted = name + version.extensions[0]
    message = f"cannot find the lexer {wanted}, so keywords are guessed from the names of tokens"
    source.warn(Code.MISSING_LEXER, line, message)
    return [File(source, declared=named_tokens(files))]


def named_tokens(files: list[File]) -> list[Token]:
    """A bare declaration for each use of a token in a rule."""
    return [
        Token(leaf.name, None, rule.file, leaf.line)
        for file in files
        for rule in file.rules
        for leaf in leaves(rule.body)
        if isinstance(leaf, Ref) and leaf.name[0].isupper() and leaf.name != END_OF_INPUT
    ]


def _listed_tokens(source: Source) -> File:
    entries = list(_VOCABULARY_LINE.finditer(source.text))
    try:
        texts = {entry[3]: Literal(escapes.unescape(entry[1])) for entry in entries if entry[1]}
    except ValueError as error:
        raise source.error(str(error), 1) from None
    tokens = [
        Token(entry[2], texts.get(entry[3]), source.name, line)
        for line, entry in enumerate(entries, 1)
        if entry[2]
    ]
    return File(source, tokens=tokens)


def _with_case_of_tokens(rules: tuple[Rule, ...], tokens: list[Token]) -> tuple[Rule, ...]:
    """A literal in a rule stands for the token of that text, whose `caseInsensitive` holds."""
    literals = (token.literal for token in reversed(tokens) if not token.fragment)
    cases = {literal.text: literal.ignore_case for literal in literals if literal}

    def adopt(leaf: Leaf) -> Expr:
        if isinstance(leaf, Literal):
            return Literal(leaf.text, cases.get(leaf.text, leaf.ignore_case), leaf.line)
        return leaf

    def changes(expr: Expr) -> bool:
        parts = [leaf for leaf in leaves(expr) if type(leaf) is not Ref]
        return any(isinstance(leaf, AnyExcept) or adopt(leaf) != leaf for leaf in parts)

    return tuple(
        replace(rule, body=substitute(rule.body, adopt)) if changes(rule.body) else rule
        for rule in rules
    )
