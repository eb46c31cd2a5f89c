"""Digests of what `diff` looks at, by symbol, so that a long history can be searched without it.

If a name has equal digests in two grammars, `diff` says nothing about it and the same rules use it.
The converse need not hold. Whatever `diff` learns to compare has to be added here, and `EDITION`
raised, since digests are stored with each version that is imported from git.
"""

import json
import re
from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, fields, is_dataclass
from functools import lru_cache
from hashlib import blake2b
from typing import NamedTuple

from grammardb.analysis.diff.symbols import Form, Symbol, Symbols, atoms
from grammardb.analysis.reserved import reservations
from grammardb.dmg import codec
from grammardb.dmg.model import DMG, forget_memos
from grammardb.grammar.codes import Code
from grammardb.grammar.constraints import Level, Priority
from grammardb.grammar.dialects import Algorithm
from grammardb.grammar.expressions import Expr, Literal, leaves
from grammardb.grammar.model import Finding, Grammar, Rule, Severity, Token
from grammardb.grammar.scanning import Scanning, ScanRule, returned

EDITION = 1

# Digests are the last field of a DMG's document, which can be read without parsing the others.
_FIELD = b',"symbol digests %d":' % EDITION
# Escaped in names, so that the catalog's template of the document has the field unchanged.
_REWRITTEN = re.compile(r"[%\[]|,(?=\d)")
_RULE = ":"
_ORDERED = (Algorithm.PEG, Algorithm.LL, Algorithm.ALL_STAR)
_ROLES = (Code.EXTRA, Code.EXTERNAL, Code.GENERALISED)
_FORMS_KEPT = 8192  # a revision has nearly all the forms of the one before
# The records that have places in them, each with its other fields.
_CONTENT: dict[type, list[str]] = {
    record: [field.name for field in fields(record) if field.name not in ("file", "line")]
    for record in (Grammar, Rule, Token, Level, Finding, Scanning, ScanRule)
}
# The last grammar and its field. Many revisions change only actions and comments.
_RECENT: deque[tuple[object, bytes]] = deque(maxlen=1)

_Facts = dict[str, list[object]]


@dataclass(frozen=True)
class Digests:
    """The digests of one grammar.

    Attributes:
        context: What may concern any symbol: the notation, start rules, modes and roles.
        rules: All rules.
        shapes: All rules, if no name counted.
        scanner: The rules of a flex scanner.
        notes: What the grammar says only in notes.
        names: For each rule and token, its definition, rank and users. A rule's has a mark.
        words: For each case-folded spelling, its tokens, their users and whether it is reserved.
    """

    context: str
    rules: str
    shapes: str
    scanner: str
    notes: str
    names: dict[str, str]
    words: dict[str, str]

    def may_differ(self, other: "Digests", name: str) -> bool:
        """False only if nothing about a rule, token, keyword or `<start condition>` changed."""
        own, theirs = ((d.names.get(name), d.words.get(name.casefold())) for d in (self, other))
        # Where only names changed, `diff` may find that two rules have swapped theirs. That
        # leaves tokens alone, and their users are the same under the new names.
        may_have_swapped = self.shapes == other.shapes and self.rules != other.rules
        return (
            own != theirs
            or self.context != other.context
            or (may_have_swapped and self.names.get(name, "").startswith(_RULE))
            or (name.startswith("<") and self.scanner != other.scanner)
        )


def with_digests(data: bytes, dmg: DMG) -> bytes:
    """Add a DMG's digests to its encoded form."""
    content = dmg.starts, _without_places(dmg.grammar)
    field = next((field for other, field in tuple(_RECENT) if other == content), None)
    if field is None:
        text = json.dumps(vars(digests_of(dmg)), separators=(",", ":"))
        field = _REWRITTEN.sub(lambda found: f"\\u{ord(found[0]):04x}", text).encode()
        _RECENT.append((content, field))
        forget_memos(dmg)
    return codec.compress(b"".join([codec.document_of(data)[:-1], _FIELD, field, b"}"]))


def _without_places(value: object) -> object:
    """A grammar, or a part of it, in a form that compares equal wherever its definitions stand."""
    if type(value) in _CONTENT:
        return [_without_places(getattr(value, name)) for name in _CONTENT[type(value)]]
    if isinstance(value, tuple) and value and type(value[0]) in _CONTENT:
        return list(map(_without_places, value))
    return value


def stored_digests(text: bytes) -> Digests | None:
    """The digests of this edition in a DMG's document, or in the catalog's template of it."""
    start = text.rfind(_FIELD + b"{")
    return Digests(**json.loads(text[start + len(_FIELD) : -1])) if start >= 0 else None


def digests_of(dmg: DMG) -> Digests:
    grammar, symbols = dmg.grammar, Symbols(dmg)
    forms = {key: _summary(symbol.form) for key, symbol in symbols.items()}
    rules = sorted(key for key, symbol in symbols.items() if symbol.kind == "rule")
    definitions = {
        key: (key, symbol.kind, forms[key].digest, _ranks_and_order(symbols, symbol))
        for key, symbol in symbols.items()
    }
    names: _Facts = defaultdict(list)
    words: _Facts = defaultdict(list)
    for key, symbol in symbols.items():
        names[symbol.name].append(definitions[key])
    scanner = _scanner(dmg)
    for name, fact in (*_levels(symbols), *_lexer(symbols, definitions, scanner)):
        names[name].append(fact)
    _add_users(dmg, names, words)
    for word, verdict in dmg.memo(reservations).items():
        words[word.casefold()].append(verdict.reserved)
    undefined = set().union(*(form.names for form in forms.values())) - symbols.keys()
    notes = (note for note in grammar.notes if note.severity is Severity.NOTE)
    return Digests(
        context=_digest((_context(symbols), sorted(undefined))),
        rules=_digest([(key, forms[key].digest) for key in rules]),
        shapes=_digest(sorted(forms[key].shape for key in rules)),
        scanner=scanner,
        notes=_digest(sorted((str(note.code), note.message) for note in notes)),
        names={n: _RULE * (n in dmg.rules) + _digest(names[n]) for n in sorted(names)},
        words={word: _digest(words[word]) for word in sorted(words)},
    )


def _context(symbols: Symbols) -> object:
    grammar = symbols.dmg.grammar
    by_token = grammar.dialect.algorithm is Algorithm.LALR
    return (
        (grammar.format, grammar.origin, grammar.scannerless, grammar.scanning is None),
        symbols.dmg.start_rules,
        sorted({token.mode for token in grammar.tokens}),
        sorted(symbols.reserved),
        [(str(n.code), n.symbol, n.message) for n in grammar.notes if n.code in _ROLES],
        by_token or [(own.number, own.ranking, _text(own.symbols)) for own in grammar.levels],
    )


def _ranks_and_order(symbols: Symbols, symbol: Symbol) -> object:
    """What a symbol's form leaves out: its precedences, and its order where that counts."""
    body = symbol.full_body
    is_ordered = symbols.dmg.grammar.dialect.algorithm in _ORDERED
    if body is None or (body is symbol.body and not is_ordered):
        return None
    digest, literals = _as_written(body)
    return digest, [_text(symbols.form(literal)) for literal in literals]


def _levels(symbols: Symbols) -> Iterator[tuple[str, object]]:
    """Each ranked token with its rank. A change of precedence is said of one whose rank changed."""
    for level in symbols.dmg.grammar.levels:
        for key in map(symbols.form, level.symbols):
            if isinstance(key, str) and key in symbols:
                yield symbols[key].name, (level.number, str(level.associativity))


def _lexer(
    symbols: Symbols, definitions: dict[str, tuple[str, str, str, object]], scanner: str
) -> Iterator[tuple[str, str]]:
    """Each token that competes with others for a text, with a digest of all that settles that."""
    dmg = symbols.dmg
    if scanning := dmg.grammar.scanning:
        terms = {returned(path) for rule in scanning.rules for path in rule.paths}
        rivals = {term[1] for term in terms if isinstance(term, tuple) and term[0] == "token"}
        digest = scanner
    else:
        rivals = {s.name for s in symbols.values() if s.kind == "token" and s.full_body}
        rivals |= {node.name for node in dmg.nodes if node.definition and not node.token}
        rules_count = Priority in symbols.constraint_types
        deciding = (key for key, s in symbols.items() if s.kind == "token" or rules_count)
        digest = _digest([definitions[key] for key in deciding])
    return ((name, digest) for name in rivals)


def _scanner(dmg: DMG) -> str:
    if not (scanning := dmg.grammar.scanning):
        return ""
    rules = ((r.pattern, r.trailing, r.at_line_start, r.states, r.paths) for r in scanning.rules)
    return _digest_of_scanner((*rules, scanning.echoes))


@lru_cache(maxsize=4)
def _digest_of_scanner(parts: Hashable) -> str:
    return _digest(_text(parts))


def _add_users(dmg: DMG, names: _Facts, words: _Facts) -> None:
    users: dict[int, set[str]] = defaultdict(set)
    for node in dmg.nodes:
        if node.rule:
            for edge in node.edges:
                users[edge.target].add(node.rule)
    for index, node in enumerate(dmg.nodes):
        if not node.synthetic:
            own = sorted(users[index])
            names[node.token or node.name].append(own)
            for word in node.spellings:
                words[word].append((node.token or node.name, own))


class _Summary(NamedTuple):
    """A form's digest, that of its shape alone, and the names in it."""

    digest: str
    shape: str
    names: frozenset[str]


@lru_cache(maxsize=_FORMS_KEPT)
def _summary(form: Form) -> _Summary:
    names = frozenset(atom for atom in atoms(form) if isinstance(atom, str))
    return _Summary(_digest(_text(form)), _digest(_shape(form)), names)


@lru_cache(maxsize=_FORMS_KEPT)
def _as_written(body: Expr) -> tuple[str, tuple[Literal, ...]]:
    """A digest of a body, and the literals in it."""
    literals = dict.fromkeys(leaf for leaf in leaves(body) if isinstance(leaf, Literal))
    return _digest(_text(body)), tuple(literals)


def _shape(form: Form) -> str:
    return "." if isinstance(form, str) else _joined(form.parts, map(_shape, form.parts))


def _text(value: object) -> str:
    """A value as text that is the same in every process, without the lines of expressions."""
    if isinstance(value, str):
        return str.__repr__(value)
    if isinstance(value, tuple | frozenset):
        return _joined(value, map(_text, value))
    if is_dataclass(value):
        compared = tuple(getattr(value, field.name) for field in fields(value) if field.compare)
        return type(value).__name__ + _text(compared)
    return repr(value)


def _joined(parts: Iterable[object], texts: Iterable[str]) -> str:
    return f"({','.join(texts)})" if isinstance(parts, tuple) else f"{{{','.join(sorted(texts))}}}"


def _digest(value: object) -> str:
    return blake2b(ascii(value).encode(), digest_size=6).hexdigest()
