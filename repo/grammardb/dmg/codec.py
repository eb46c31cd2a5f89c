"""A DMG and its grammar as bytes, for the catalog.

This is a stored format: a JSON document in which every record is an array. A later release may
append fields that have defaults; any other change needs a new FORMAT and a reader for this one.
The document is compressed with Zstandard; earlier releases used zlib.
"""

import json
import zlib
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import zstandard

from grammardb.dmg.model import DMG, Construct, Edge, Kind, Node
from grammardb.errors import RepositoryError
from grammardb.grammar.constraints import (
    Associativity,
    Atomic,
    Constraint,
    Cut,
    Exclusion,
    Immediate,
    Level,
    Lookahead,
    Precedence,
    Predicate,
    Priority,
)
from grammardb.grammar.dialects import DIALECTS, SPECIFICATION, Flavour
from grammardb.grammar.expressions import (
    AnyExcept,
    CharSet,
    Choice,
    Constrained,
    Expr,
    Literal,
    Pattern,
    Prose,
    Ref,
    Repeat,
    Sequence,
)
from grammardb.grammar.model import Defined, Finding, Grammar, Rule, Severity, Token
from grammardb.grammar.scanning import Do, Scanning, ScanRule, Step
from grammardb.grammar.token_roles import TokenRoles

FORMAT = 1

# The body of each token, and its packed form. A token's node mostly has the same definition.
Bodies = dict[str | None, tuple[Expr | None, Any]]

_as_edge = partial(tuple.__new__, Edge)  # `Edge._make`, without a call of Python code
_KINDS = {kind.value: kind for kind in Kind}
_CONSTRUCTS = {None: None} | {construct.value: construct for construct in Construct}
_DAMAGED = "a version in the catalog is damaged; restore a backup"


def encode(dmg: DMG) -> bytes:
    grammar = dmg.grammar
    tokens = [_pack_token(token) for token in grammar.tokens]
    bodies = _bodies(grammar, tokens)
    document = {
        "format": FORMAT,
        "grammar": {
            "name": grammar.name,
            "format": grammar.format,
            "rules": [[r.name, _pack(r.body), r.file, r.line] for r in grammar.rules],
            "tokens": tokens,
            "starts": grammar.starts,
            "notes": [_pack_finding(note) for note in grammar.notes],
            "scannerless": grammar.scannerless,
            "origin": grammar.origin,
        },
        "constraints": _pack_constraints(grammar),
        "nodes": [_pack_node(node, bodies) for node in dmg.nodes],
        "starts": dmg.starts,
        "findings": [_pack_finding(finding) for finding in dmg.findings],
    }
    if grammar.scanning:
        document["scanning"] = _pack_scanning(grammar.scanning)
    if grammar.token_roles:
        document["token_roles"] = grammar.token_roles
    return compress(json.dumps(document, separators=(",", ":"), check_circular=False).encode())


def compress(document: bytes) -> bytes:
    """Return the encoded DMG that has this JSON document."""
    return zstandard.ZstdCompressor(level=1, write_checksum=True).compress(document)


def document_of(data: bytes) -> bytes:
    """Return the JSON document of an encoded DMG. A document is returned as it is."""
    try:
        if data.startswith(zstandard.FRAME_HEADER):
            return zstandard.decompress(data)
        return data if data.startswith(b"{") else zlib.decompress(data)
    except (zstandard.ZstdError, zlib.error) as error:
        raise RepositoryError(_DAMAGED) from error


def decode(data: bytes) -> DMG:
    try:
        document = json.loads(document_of(data))
    except ValueError as error:
        raise RepositoryError(_DAMAGED) from error
    if document["format"] > FORMAT:
        raise RepositoryError("a newer grammardb stored this version; upgrade grammardb")
    stored = document["grammar"]
    flavour = DIALECTS.get(stored.get("origin") or stored["format"], SPECIFICATION).flavour
    grammar = Grammar(
        stored["name"],
        stored["format"],
        tuple(Rule(name, _unpack(body, flavour), *rest) for name, body, *rest in stored["rules"]),
        tuple(_unpack_token(part, flavour) for part in stored["tokens"]),
        tuple(stored["starts"]),
        tuple(map(_unpack_finding, stored["notes"])),
        stored["scannerless"],
        origin=stored.get("origin", ""),
    )
    if constraints := document.get("constraints"):
        grammar = _with_constraints(grammar, constraints)
    if scanning := document.get("scanning"):
        grammar = replace(grammar, scanning=_unpack_scanning(scanning, flavour))
    if roles := document.get("token_roles"):
        grammar = replace(grammar, token_roles=TokenRoles(*_frozen(roles)))
    bodies = _bodies(grammar, stored["tokens"])
    return DMG(
        grammar,
        tuple([_unpack_node(part, bodies, flavour) for part in document["nodes"]]),
        tuple(document["starts"]),
        tuple(map(_unpack_finding, document["findings"])),
    )


def _pack_constraints(grammar: Grammar) -> dict[str, Any]:
    def full_bodies(definitions: Iterable[Rule | Token]) -> dict[str, Any]:
        bodies = ((d.name, d.full_body) for d in definitions if d.full_body is not d.body)
        return {name: _pack(body) for name, body in bodies if body}

    return {
        "rules": full_bodies(grammar.rules),
        "tokens": full_bodies(grammar.tokens),
        "levels": list(map(_pack_level, grammar.levels)),
        "actions": {r.name: r.mid_rule_actions for r in grammar.rules if r.mid_rule_actions},
        **({"inlined": list(grammar.inlined)} if grammar.inlined else {}),
    }


def _with_constraints(grammar: Grammar, packed: dict[str, Any]) -> Grammar:
    flavour = grammar.dialect.flavour

    def restored(defined: Defined, bodies: dict[str, Any]) -> Defined:
        body = bodies.get(defined.name)
        return replace(defined, _full_body=_unpack(body, flavour)) if body else defined

    def with_actions(rule: Rule) -> Rule:
        places = packed.get("actions", {}).get(rule.name)
        return replace(rule, mid_rule_actions=tuple(map(tuple, places))) if places else rule

    return replace(
        grammar,
        rules=tuple(with_actions(restored(rule, packed["rules"])) for rule in grammar.rules),
        tokens=tuple(restored(token, packed["tokens"]) for token in grammar.tokens),
        levels=tuple(_unpack_level(part, flavour) for part in packed["levels"]),
        inlined=tuple(packed.get("inlined", ())),
    )


def _pack_scanning(scanning: Scanning) -> list[Any]:
    rules = [
        [
            *(e and _pack(e) for e in (r.pattern, r.trailing)),
            r.states,
            r.paths,
            r.at_line_start,
            r.file,
            r.line,
            r.written,
        ]
        for r in scanning.rules
    ]
    words = [[word.text, word.ignore_case, token] for word, token in scanning.words]
    return [rules, words, scanning.echoes, scanning.variables, scanning.twins]


def _unpack_scanning(packed: list[Any], flavour: Flavour) -> Scanning:
    def rule(pattern: Any, trailing: Any, states: Any, paths: Any, *rest: Any) -> ScanRule:
        head, tail = (part and _unpack(part, flavour) for part in (pattern, trailing))
        steps = tuple(tuple(Step(Do(do), *more) for do, *more in path) for path in paths)
        return ScanRule(head, states, steps, tail, *rest)

    rules, words, echoes, variables, twins = _frozen(packed)
    listed = tuple((Literal(text, any_case), token) for text, any_case, token in words)
    return Scanning(tuple(rule(*parts) for parts in rules), echoes, variables, listed, twins)


def _frozen(packed: Any) -> Any:
    return tuple(map(_frozen, packed)) if isinstance(packed, list) else packed


def _pack_level(level: Level) -> list[Any]:
    symbols = list(map(_pack, level.symbols))
    return [level.number, level.associativity, symbols, level.file, level.line, level.ranking]


def _unpack_level(packed: list[Any], flavour: Flavour) -> Level:
    number, associativity, symbols, *rest = packed
    named = tuple(
        s for s in [_unpack(part, flavour) for part in symbols] if isinstance(s, Ref | Literal)
    )
    return Level(number, Associativity(associativity), named, *rest)


def _pack_constraint(constraint: Constraint) -> list[Any]:
    match constraint:
        case Precedence(level, associativity, name):
            return ["precedence", level, associativity, name]
        case Priority(value, lexical):
            return ["priority", value, lexical]
        case Lookahead(expr, negated, limit):
            return ["lookahead", _pack(expr), negated, *([] if limit is None else [limit])]
        case Exclusion(expr):
            return ["exclusion", _pack(expr)]
        case Predicate(text):
            return ["predicate", text]
        case Cut():
            return ["cut"]
        case Immediate():
            return ["immediate"]
        case Atomic(negated):
            return ["atomic", negated]


def _unpack_constraint(packed: list[Any], flavour: Flavour) -> Constraint:
    match packed:
        case ["precedence", level, associativity, *rest]:
            return Precedence(level, Associativity(associativity), *rest)
        case ["priority", value, *rest]:
            return Priority(value, *rest)
        case ["lookahead", expr, negated, *rest]:
            return Lookahead(_unpack(expr, flavour), negated, *rest)
        case ["exclusion", expr]:
            return Exclusion(_unpack(expr, flavour))
        case ["predicate", text]:
            return Predicate(text)
        case ["cut"]:
            return Cut()
        case ["immediate"]:
            return Immediate()
        case ["atomic", negated]:
            return Atomic(negated)
    raise RepositoryError("a newer grammardb stored this version; upgrade grammardb")


def _pack(expr: Expr) -> list[Any]:
    if isinstance(expr, Ref):
        return ["ref", expr.name, expr.line]
    if isinstance(expr, Literal):
        return ["literal", expr.text, expr.ignore_case, expr.line]
    match expr:
        case Constrained(items, label, line, constraint=constraint):
            packed = list(map(_pack, items))
            return ["constrained", packed, label, line, _pack_constraint(constraint)]
        case Sequence():
            return ["sequence", list(map(_pack, expr.items)), expr.label, expr.line]
        case Choice():
            return ["choice", list(map(_pack, expr.alternatives)), expr.line]
        case Repeat():
            return ["repeat", _pack(expr.item), expr.least, expr.most, expr.greedy, expr.line]
        case CharSet(ranges, negated, classes, line):
            return ["chars", ranges, negated, classes, line]
        case Pattern(regex, flags, line):
            return ["pattern", regex, flags, line]
        case AnyExcept(excluded, line):
            return ["except", list(map(_pack, excluded)), line]
        case Prose(text, line):
            return ["prose", text, line]


def _unpack(packed: list[Any], flavour: Flavour) -> Expr:
    if packed[0] == "ref":
        return Ref(packed[1], packed[2])
    tag, first, *rest = packed
    match tag:
        case "literal":
            return Literal(first, *rest)
        case "sequence":
            return Sequence(_unpack_all(first, flavour), *rest)
        case "constrained":
            label, line, constraint = rest
            items = _unpack_all(first, flavour)
            return Constrained(
                items, label, line, constraint=_unpack_constraint(constraint, flavour)
            )
        case "choice":
            return Choice(_unpack_all(first, flavour), *rest)
        case "repeat":
            return Repeat(_unpack(first, flavour), *rest)
        case "chars":
            return CharSet(tuple(map(tuple, first)), rest[0], tuple(rest[1]), rest[2])
        case "pattern":
            return Pattern(first, rest[0], rest[1], flavour)
        case "except":
            return AnyExcept(_unpack_all(first, flavour), *rest)
    return Prose(first, *rest)


def _unpack_all(packed: list[Any], flavour: Flavour) -> tuple[Expr, ...]:
    return tuple([_unpack(part, flavour) for part in packed])


def _pack_token(t: Token) -> list[Any]:
    body = t.body and _pack(t.body)
    return [t.name, body, t.file, t.line, t.fragment, t.ignore_case, t.mode, t.commands]


def _unpack_token(packed: list[Any], flavour: Flavour) -> Token:
    name, body, file, line, fragment, ignore_case, mode, commands = packed
    commands = tuple(map(tuple, commands))
    return Token(
        name, body and _unpack(body, flavour), file, line, fragment, ignore_case, mode, commands
    )


def _bodies(grammar: Grammar, packed_tokens: list[Any]) -> Bodies:
    tokens = zip(grammar.tokens, packed_tokens, strict=True)
    return {token.name: (token.body, packed[1]) for token, packed in tokens}


def _pack_node(n: Node, bodies: Bodies) -> list[Any]:
    if n.rule is not None:
        return [n.name, n.kind, n.file, n.line, n.rule, n.construct, n.edges]
    body, packed = bodies.get(n.token, (None, None))
    definition = packed if n.definition is body else n.definition and _pack(n.definition)
    return [n.name, n.kind, n.file, n.line, n.token, n.spellings, n.inferred, definition]


def _unpack_node(packed: list[Any], bodies: Bodies, flavour: Flavour) -> Node:
    if packed[1] in ("And", "Or"):
        name, kind, file, line, rule, construct, edges = packed
        edges = tuple(map(_as_edge, edges))
        return Node(name, _KINDS[kind], edges, rule, _CONSTRUCTS[construct], file, line)
    name, kind, file, line, token, spellings, inferred, definition = packed
    body, packed_body = bodies.get(token, (None, None))
    if definition != packed_body:
        body = definition and _unpack(definition, flavour)
    spellings = tuple(spellings)
    return Node(name, _KINDS[kind], (), None, None, file, line, token, spellings, inferred, body)


def _pack_finding(f: Finding) -> list[Any]:
    return [f.code, f.severity, f.symbol, f.file, f.line, f.message]


def _unpack_finding(packed: list[Any]) -> Finding:
    code, severity, *rest = packed
    return Finding(code, Severity(severity), *rest)
